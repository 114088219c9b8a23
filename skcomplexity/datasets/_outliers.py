"""Simulated outliers, after Lo et al. (2015)."""

import numpy as np
from numpy.typing import ArrayLike

from skcomplexity._common.checks import Floats, as_series, check_choice, check_real, check_seed
from skcomplexity.exceptions import ParameterError, RecordingError

_BEFORE = 4
_NEAREST = 10


def add_outliers(
    x: ArrayLike, kind: str, rate: float, *, pool: ArrayLike | None = None, random_state: int = 0
) -> Floats:
    """Turn a share of the intervals, chosen at random, into simulated outliers.

    Parameters
    ----------
    x : array-like of shape (n,)
        At least 11 intervals. The first four are never changed.
    kind : {"premature", "arrhythmic", "spike"}
        A premature beat is 30 to 100% of the mean of the four original intervals before it. An
        arrhythmic one is drawn from `pool`. A spike adds, with either sign, a normal amplitude
        whose mean is half the median of the ten nearest intervals and whose SD is theirs.
    rate : float
        The share to change, from 0 to 1.
    pool : array-like, default=None
        Real arrhythmic intervals, in the unit of `x`.
    random_state : int, default=0
        The seed.

    Returns
    -------
    ndarray of shape (n,)
        A changed copy.
    """
    check_choice("kind", kind, ("premature", "arrhythmic", "spike"))
    series, rate = as_series(x), check_real("rate", rate, 0, 1, inclusive=True)
    if len(series) <= _NEAREST:
        raise RecordingError(f"Outliers need more than {_NEAREST} intervals; got {len(series)}.")
    generator = np.random.default_rng(check_seed(random_state))
    at = generator.permutation(np.arange(_BEFORE, len(series)))[: round(rate * len(series))]
    changed = series.copy()
    if kind == "premature":
        before = series[at[:, None] - np.arange(1, _BEFORE + 1)]
        changed[at] = generator.uniform(0.3, 1.0, len(at)) * before.mean(axis=1)
    elif kind == "arrhythmic":
        if pool is None or not np.size(pool):
            raise ParameterError("pool must hold arrhythmic intervals when kind='arrhythmic'.")
        changed[at] = generator.choice(as_series(pool, "pool"), len(at))
    else:
        first = np.clip(at - _NEAREST // 2, 0, len(series) - _NEAREST - 1)
        others = first[:, None] + np.arange(_NEAREST)
        nearest = series[others + (others >= at[:, None])]
        amplitude = generator.normal(np.median(nearest, axis=1) / 2, nearest.std(axis=1, ddof=1))
        changed[at] += generator.choice([-1, 1], len(at)) * amplitude
    return changed
