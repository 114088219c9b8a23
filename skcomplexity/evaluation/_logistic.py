"""The default model (impute, scale, logistic regression), fitted to many tables at once.

A tuned study needs some 80,000 small fits, on which scikit-learn's overhead would outweigh the
features many times. The tests hold this to scikit-learn's probabilities.
"""

import numpy as np
from scipy.special import expit

from skcomplexity._common.checks import Floats

_TOLERANCE = 1e-7
_MOST_STEPS = 100


def standardise(train: Floats, test: Floats) -> tuple[Floats, Floats]:
    """Impute and scale stacks of tables by their training rows, and add a column of ones."""
    if np.isnan(train).any() or np.isnan(test).any():
        ordered, counts = np.sort(train, axis=1), (~np.isnan(train)).sum(axis=1, keepdims=True)
        middles = [
            np.take_along_axis(ordered, at, axis=1) for at in ((counts - 1) // 2, counts // 2)
        ]
        medians = np.where(counts, (middles[0] + middles[1]) / 2, 0)
        train, test = (np.where(np.isnan(rows), medians, rows) for rows in (train, test))
    mean, sd = train.mean(axis=1, keepdims=True), train.std(axis=1, keepdims=True)
    sd[sd <= train.shape[1] * np.finfo(float).eps * np.abs(mean)] = 1

    def scaled(rows: Floats) -> Floats:
        return np.concatenate([(rows - mean) / sd, np.ones((*rows.shape[:2], 1))], axis=2)

    return scaled(train), scaled(test)


def fit_weights(tables: Floats, truth: np.ndarray, C: float, weights: Floats) -> Floats:
    """Run Newton's method from `weights`, of shape (n_tables, n_columns, 1)."""
    penalty = np.append(np.full(tables.shape[2] - 1, 1 / C), 0)[:, None]
    transposed, outcome = tables.transpose(0, 2, 1), truth[:, None]

    def loss(trial: Floats) -> Floats:
        margins = tables @ trial
        misfit = (np.logaddexp(0, margins) - outcome * margins).sum(axis=1, keepdims=True)
        return misfit + (penalty * trial**2).sum(axis=1, keepdims=True) / 2

    for _ in range(_MOST_STEPS):
        chances = expit(tables @ weights)
        gradient = transposed @ (chances - outcome) + penalty * weights
        hessian = transposed @ (chances * (1 - chances) * tables) + np.diagflat(penalty)
        step = np.linalg.solve(hessian, gradient)
        # A full step is safe when no margin moves much. Halve longer ones that overshoot.
        if np.abs(tables @ step).max() > 1:
            before = loss(weights) + 1e-9
            while (overshoots := loss(weights - step) > before).any():
                step = np.where(overshoots, step / 2, step)
        weights = weights - step
        if np.abs(step).max() < _TOLERANCE:
            break
    return weights
