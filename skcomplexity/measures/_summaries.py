"""Slopes and sums of a curve over ranges of scales."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from skcomplexity._common.checks import Floats, as_series, check_integer, check_scales
from skcomplexity.exceptions import ParameterError
from skcomplexity.measures._base import slope

Ranges = Sequence[tuple[int, int]]
SLOPES = ((1, 5), (2, 5), (6, 20))
SUMS = ((1, 5), (6, 20))


def _check_ranges(name: str, ranges: Any, least_width: int) -> list[tuple[int, int]]:
    try:
        return [
            (check_integer(name, low, 1), check_integer(name, high, low + least_width))
            for low, high in (() if ranges is None else ranges)
        ]
    except (TypeError, ValueError):
        raise ParameterError(
            f"{name} must be a sequence of (first, last) scales with 1 <= first "
            f"{'<' if least_width else '<='} last, such as ((1, 5), (6, 20)); got {ranges!r}."
        ) from None


def summarise(
    curves: Floats, scales: Sequence[int], slopes: Ranges, sums: Ranges
) -> dict[str, Floats]:
    """Summarise along the last axis. Each name says which of the curve's scales its range holds."""
    at = np.asarray(scales)
    summaries = {}
    for kind, ranges, fewest in (("slope", slopes, 2), ("sum", sums, 1)):
        for low, high in _check_ranges(f"{kind}s", ranges, fewest - 1):
            inside = np.flatnonzero((at >= low) & (at <= high))
            if len(inside) >= fewest:
                part = np.ascontiguousarray(curves[..., inside])
                value = slope(at[inside], part) if kind == "slope" else part.sum(axis=-1)
                summaries[f"{kind}_{at[inside[0]]}_{at[inside[-1]]}"] = value
    return summaries


def summarise_curve(
    curve: ArrayLike, scales: int | Sequence[int], slopes: Ranges = SLOPES, sums: Ranges = SUMS
) -> dict[str, float]:
    """Compute least-squares slopes and sums of a curve, over ranges that include both ends.

    Parameters
    ----------
    curve : array-like of shape (n_scales,)
        A value for each scale. One NaN in a range makes that summary NaN.
    scales : int or increasing sequence of int
        The curve's scales. A number n means 1 to n.
    slopes, sums : sequence of (int, int)
        The ranges. Each is cut to the curve's scales, and left out if too few remain.

    Returns
    -------
    dict
        The summaries, by names such as ``slope_1_5``.

    Examples
    --------
    >>> from skcomplexity.measures import summarise_curve
    >>> summarise_curve([1, 2, 3], scales=3)
    {'slope_1_3': 1.0, 'slope_2_3': 1.0, 'sum_1_3': 6.0}
    """
    values, at = as_series(curve, "The curve", finite=False), check_scales(scales)
    if len(values) != len(at):
        raise ParameterError(f"scales must name each of the {len(values)} values; got {len(at)}.")
    return {name: float(value) for name, value in summarise(values, at, slopes, sums).items()}
