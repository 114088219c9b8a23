"""Multiscale, sample and approximate entropy."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from skcomplexity._common.checks import (
    Floats,
    check_choice,
    check_integer,
    check_real,
    check_scales,
)
from skcomplexity._common.compiling import kernel
from skcomplexity.exceptions import ParameterError
from skcomplexity.measures._base import FeatureMeasure, Note, Outcome, undefined
from skcomplexity.measures._matching import count_pairs, count_per_template

# A tie at r is a match whatever the rounding, so that seconds and milliseconds agree.
_TIE_MARGIN = 1 + 1e-9
_IQR_OF_NORMAL = 1.349
_EXTREME_SDS = 5.0

_TOO_SHORT = undefined(
    "the entropy is NaN at scales with too few windows to compare (the recording is too short). "
    "Use fewer scales or longer recordings."
)
_NO_MATCH = undefined(
    "the entropy is NaN at scales where no two templates match. Use a larger r, a smaller m, "
    "method='refined_composite' or longer recordings."
)
_EXTREME = Note(
    "ExtremeValuesWarning",
    "a few extreme values make up most of the variance, so r as a multiple of the SD is "
    "meaningless. Drop gaps with RRCleaner; for ectopic beats use its recursive_filter, or "
    "r_mode='robust'.",
)


@kernel
def _spread(series: Floats) -> tuple[float, bool]:
    """Return the SD (ddof 1), and whether values beyond five SDs hold most of the variance."""
    mean = series.mean()
    total = 0.0
    for value in series:
        total += (value - mean) ** 2
    variance = total / (len(series) - 1)
    extreme = 0.0
    for value in series:
        if (value - mean) ** 2 > _EXTREME_SDS**2 * variance:
            extreme += (value - mean) ** 2
    return math.sqrt(variance), extreme > total / 2


@kernel
def _window_means(series: Floats, scale: int, offset: int, n_windows: int) -> Floats:
    means = np.empty(n_windows)
    for window in range(n_windows):
        total = 0.0
        for value in series[offset + window * scale : offset + (window + 1) * scale]:
            total += value
        means[window] = total / scale
    return means


def _approximate(series: Floats, m: int, tolerance: float) -> float:
    shorter, longer = count_per_template(series, m, tolerance)
    # The last template of length m has no continuation, so the kernel has not seen it.
    n_templates = len(series) - m + 1
    matches_last = np.ones(n_templates, dtype=bool)
    for k in range(m):
        matches_last &= np.abs(series[k : k + n_templates] - series[k - m]) <= tolerance
    shorter = np.append(shorter + matches_last[:-1], matches_last.sum())
    return float(np.log(shorter / n_templates).mean() - np.log(longer / len(longer)).mean())


def _log_ratio(shorter: int, longer: int) -> float:
    return math.log(shorter / longer) if longer else math.nan


class MultiscaleEntropy(FeatureMeasure):
    def __init__(
        self,
        scales: int | Sequence[int],
        m: int,
        r: float,
        r_mode: str,
        method: str,
        statistic: str,
    ) -> None:
        self.scales = check_scales(scales)
        self.m = check_integer("m", m, 1)
        self.r = check_real("r", r, 0)
        self.r_mode = check_choice("r_mode", r_mode, ("sd", "robust", "absolute"))
        self.method = check_choice("method", method, ("plain", "composite", "refined_composite"))
        self.statistic = check_choice("statistic", statistic, ("sample", "approximate"))
        if (self.method, self.statistic) == ("refined_composite", "approximate"):
            raise ParameterError(
                "method must be 'plain' or 'composite' with statistic='approximate': "
                "the refined composite is defined for sample entropy only."
            )

    @property
    def columns(self) -> list[str]:
        return [f"mse_{scale}" for scale in self.scales]

    def __call__(self, series: Floats) -> Outcome:
        values = np.full(len(self.scales), np.nan)
        if len(series) < self.m + 2:
            return Outcome(values, (_TOO_SHORT,))
        tolerance, notes = self._tolerance(series)
        for index, scale in enumerate(self.scales):
            n_offsets = 1 if self.method == "plain" else scale
            n_windows = (len(series) - n_offsets + 1) // scale
            if n_windows < self.m + 2:
                notes.append(_TOO_SHORT)
                break
            coarse = [
                _window_means(series, scale, offset, n_windows) for offset in range(n_offsets)
            ]
            values[index] = value = self._entropy(coarse, tolerance)
            if math.isnan(value) and _NO_MATCH not in notes:
                notes.append(_NO_MATCH)
        return Outcome(values, tuple(notes))

    def _tolerance(self, series: Floats) -> tuple[float, list[Note]]:
        if self.r_mode == "absolute":
            return self.r * _TIE_MARGIN, []
        if self.r_mode == "robust":
            low, high = np.percentile(series, [25, 75])
            if high > low:
                return self.r * float(high - low) / _IQR_OF_NORMAL * _TIE_MARGIN, []
        sd, dominated = _spread(series)
        return self.r * sd * _TIE_MARGIN, [_EXTREME] if dominated else []

    def _entropy(self, coarse: list[Floats], tolerance: float) -> float:
        if self.statistic == "approximate":
            return sum(_approximate(series, self.m, tolerance) for series in coarse) / len(coarse)
        counts = [count_pairs(series, self.m, tolerance) for series in coarse]
        if self.method == "refined_composite":
            return _log_ratio(*map(sum, zip(*counts, strict=True)))
        return sum(_log_ratio(*pair) for pair in counts) / len(counts)


def multiscale_entropy(
    x: ArrayLike,
    scales: int | Sequence[int] = 20,
    m: int = 2,
    r: float = 0.15,
    r_mode: str = "sd",
    method: str = "plain",
    *,
    statistic: str = "sample",
) -> Floats:
    """Compute the entropy of a series' window means, at several window lengths.

    Parameters
    ----------
    x : array-like of shape (n,)
        Any real series.
    scales : int or increasing sequence of int, default=20
        The window lengths. A number n means 1 to n.
    m : int, default=2
        The template length.
    r : float, default=0.15
        The tolerance. It is set at scale 1 and is the same at every scale.
    r_mode : {"sd", "robust", "absolute"}, default="sd"
        Whether `r` multiplies the SD (ddof 1), multiplies IQR / 1.349 (the SD where that is 0),
        or is in the unit of `x`.
    method : {"plain", "composite", "refined_composite"}, default="plain"
        The composite methods use every offset of the windows: they average the entropies, or
        add up the counts of matches.
    statistic : {"sample", "approximate"}, default="sample"
        The entropy to take at each scale.

    Returns
    -------
    ndarray of shape (n_scales,)
        NaN, with a warning, where the series is too short or no templates match.

    References
    ----------
    Costa, Goldberger and Peng, Phys Rev Lett 89:068102 (2002); Phys Rev E 71:021906 (2005).

    Examples
    --------
    >>> import numpy as np
    >>> from skcomplexity.measures import multiscale_entropy
    >>> noise = np.random.default_rng(0).normal(size=30_000)
    >>> multiscale_entropy(noise, scales=[1, 5, 20]).round(1)
    array([2.5, 1.7, 1. ])
    """
    return MultiscaleEntropy(scales, m, r, r_mode, method, statistic).run(x)


def sample_entropy(x: ArrayLike, m: int = 2, r: float = 0.15, r_mode: str = "sd") -> float:
    """Compute ln(B / A), where B and A count the matching pairs of templates at m and m + 1.

    Parameters
    ----------
    x : array-like of shape (n,)
        Any real series.
    m, r, r_mode
        As in :func:`multiscale_entropy`. A difference of exactly r is a match.

    Returns
    -------
    float
        NaN, with a warning, if A is 0. A constant series gives 0.

    Examples
    --------
    >>> from skcomplexity.measures import sample_entropy
    >>> sample_entropy([1, 2, 3, 4, 5, 6, 7, 8], r=2, r_mode="absolute")
    0.0
    """
    return float(MultiscaleEntropy(1, m, r, r_mode, "plain", "sample").run(x)[0])


def approximate_entropy(x: ArrayLike, m: int = 2, r: float = 0.15, r_mode: str = "sd") -> float:
    """Compute Φ(m) − Φ(m + 1), where Φ is the mean log share of templates that match each one.

    Parameters
    ----------
    x : array-like of shape (n,)
        Any real series.
    m, r, r_mode
        As in :func:`multiscale_entropy`. A template matches itself.

    Returns
    -------
    float
        NaN, with a warning, for fewer than m + 2 values.

    Examples
    --------
    >>> from skcomplexity.measures import approximate_entropy
    >>> round(approximate_entropy([0, 1] * 500), 3)
    0.0
    """
    return float(MultiscaleEntropy(1, m, r, r_mode, "plain", "approximate").run(x)[0])
