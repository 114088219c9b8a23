"""Imputing, scaling and Newton's method, for a stack of tables at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from skcomplexity._common.checks import Floats

TOLERANCE = 1e-7
MOST_STEPS = 100


class Scaling(NamedTuple):
    """Each has the shape (n_tables, 1, n_columns)."""

    fill: Floats
    mean: Floats
    scale: Floats

    @classmethod
    def of(cls, tables: Floats, weights: Floats) -> "Scaling":
        missing = np.isnan(tables)
        order = np.argsort(tables, axis=1)
        totals = np.cumsum(weights[order] * ~np.take_along_axis(missing, order, axis=1), axis=1)
        half = totals[:, -1:] / 2
        # The weighted median. With equal weights it is the ordinary one.
        ends = [
            (totals < half * edge).sum(axis=1, keepdims=True) for edge in (1 - 1e-12, 1 + 1e-12)
        ]
        low, high = (np.take_along_axis(tables, np.take_along_axis(order, at, 1), 1) for at in ends)
        fill = np.where(half > 0, (low + high) / 2, 0)
        return cls._around(np.where(missing, fill, tables), weights, fill)

    @classmethod
    def _around(cls, filled: Floats, weights: Floats, fill: Floats) -> "Scaling":
        shares = weights[None] / weights.sum()
        mean = shares @ filled
        scale = np.sqrt(shares @ np.square(filled - mean))
        scale[scale <= filled.shape[1] * np.finfo(float).eps * np.abs(mean)] = 1
        return cls(fill, mean, scale)

    @classmethod
    def of_complete(cls, tables: Floats, weights: Floats) -> "Scaling":
        """Skip the medians, for tables that will never need them."""
        return cls._around(tables, weights, np.zeros(1))

    def __call__(self, tables: Floats) -> Floats:
        return (np.where(np.isnan(tables), self.fill, tables) - self.mean) / self.scale


def standardised(table: Floats, weights: Floats) -> Floats:
    return Scaling.of(table[None], weights)(table[None])[0]


def newton(
    tables: Floats,
    penalties: Floats,
    derivatives: Callable[[Floats], tuple[Floats, Floats]],
    misfit: Callable[[Floats], Floats],
    start: Floats,
) -> Floats:
    """Minimise a convex misfit of the margins, plus a ridge penalty for each table and column."""
    penalties, coefficients = penalties[..., None], start[..., None]
    ridge = penalties * np.eye(tables.shape[2])

    def loss(trial: Floats) -> Floats:
        return misfit(tables @ trial) + (penalties * trial**2).sum(axis=1, keepdims=True) / 2

    for _ in range(MOST_STEPS if tables.shape[2] else 0):
        gradient, hessian = derivatives(tables @ coefficients)
        step = np.linalg.solve(hessian + ridge, gradient + penalties * coefficients)
        # A full step is safe when no margin moves much. Halve longer ones that overshoot.
        if np.abs(tables @ step).max() > 1:
            before = loss(coefficients) + 1e-9
            while (overshoots := loss(coefficients - step) > before).any():
                step = np.where(overshoots, step / 2, step)
        coefficients = coefficients - step
        if np.abs(step).max() < TOLERANCE:
            break
    return coefficients[..., 0]
