"""The AUC, and intervals for it in which the patient is the unit."""

from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from skcomplexity._common.checks import Floats
from skcomplexity.evaluation._target import Target

_Z_95 = 1.959963984540054
# DeLong's variance takes predictions as independent, but those of cross-validation come from
# overlapping training sets. This factor on the standard error restores the coverage in
# tests/benchmarks/interval_coverage.py.
WIDENING = 1.3


class Estimate(NamedTuple):
    """A value with its 95% interval."""

    value: float
    low: float
    high: float


def auc(truth: np.ndarray, scores: Floats) -> np.ndarray:
    """Return the AUC along the last axis; a tie counts as half."""
    n_positive = truth.sum()
    ranks = rankdata(scores, axis=-1)[..., truth].sum(axis=-1)
    return (ranks - n_positive * (n_positive + 1) / 2) / (n_positive * (len(truth) - n_positive))


def _influences(target: Target, scores: Floats) -> Floats:
    """Return each patient's part in the AUC's error. Their squares sum to DeLong's variance."""
    ranks, parts = rankdata(scores), np.empty(len(scores))
    sides = zip((target.truth, ~target.truth), (1, -1), target.class_sizes, strict=True)
    for side, sign, n_patients in sides:
        beaten = (ranks[side] - rankdata(scores[side])) / (~side).sum()
        correction = np.sqrt(n_patients / (n_patients - 1))
        parts[side] = sign * (beaten - beaten.mean()) / side.sum() * correction
    return np.bincount(target.patients, parts).astype(np.float64)


def wilson(value: float, size: float) -> Estimate:
    """Return Wilson's interval for a share of `size` independent cases."""
    spread = _Z_95**2 / size
    centre = (value + spread / 2) / (1 + spread)
    half = np.sqrt(spread * value * (1 - value) + spread**2 / 4) / (1 + spread)
    return Estimate(
        value, float(np.clip(centre - half, 0, value)), float(np.clip(centre + half, value, 1))
    )


def auc_estimate(target: Target, scores: Floats, widening: float = WIDENING) -> Estimate:
    """Use Wilson's interval at the effective sample size, which keeps a width at an AUC of 1."""
    value = float(auc(target.truth, scores))
    variance = np.square(_influences(target, scores)).sum()
    size = value * (1 - value) / variance if variance > 1e-20 else min(target.class_sizes)
    return wilson(value, min(size, sum(target.class_sizes)) / widening**2)


def difference_estimate(
    target: Target, first: Floats, second: Floats, widening: float = WIDENING
) -> Estimate:
    """Combine the two AUCs' intervals by their correlation (the MOVER method)."""
    a, b = (auc_estimate(target, scores, widening) for scores in (first, second))
    parts_a, parts_b = (_influences(target, scores) for scores in (first, second))
    norm = np.sqrt((parts_a @ parts_a) * (parts_b @ parts_b))
    correlation = parts_a @ parts_b / norm if norm > 1e-20 else 0.0

    def reach(x: float, y: float) -> float:
        return float(np.sqrt(max(x * x + y * y - 2 * correlation * x * y, 0)))

    value = a.value - b.value
    return Estimate(
        value,
        value - reach(a.value - a.low, b.high - b.value),
        value + reach(a.high - a.value, b.value - b.low),
    )


def best_cutoff(truth: np.ndarray, scores: Floats, *, balanced: bool) -> tuple[float, float]:
    """Return the cut-off with the best correct rate, plain or balanced (Youden's), and that rate.

    Scores at or above it are positive. It lies midway between two scores.
    """
    values = np.unique(scores)
    cutoffs = np.concatenate(
        [values[:1], (values[:-1] + values[1:]) / 2, [np.nextafter(values[-1], np.inf)]]
    )
    positives, negatives = np.sort(scores[truth]), np.sort(scores[~truth])
    hits = len(positives) - np.searchsorted(positives, cutoffs)
    rejections = np.searchsorted(negatives, cutoffs)
    weights = (len(negatives), len(positives)) if balanced else (1, 1)
    right = hits * weights[0] + rejections * weights[1]
    best = np.flatnonzero(right == right.max())
    total = len(positives) * weights[0] + len(negatives) * weights[1]
    return float(cutoffs[best[len(best) // 2]]), float(right.max() / total)
