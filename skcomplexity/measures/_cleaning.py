"""From raw intervals to clean seconds."""

import numpy as np
from numpy.typing import ArrayLike

from skcomplexity._common.checks import Floats, as_series, check_choice, check_flag, check_real
from skcomplexity._common.units import PER_SECOND, UNITS, detect_unit
from skcomplexity.measures._base import Measure, Note, Outcome, warn
from skcomplexity.measures._compile import kernel
from skcomplexity.measures._outlier_filter import filter_outliers

MUCH_DROPPED = 0.1


@kernel
def _keep_in_range(intervals: Floats, per_second: float, low: float, high: float) -> Floats:
    # Whole nanoseconds keep equal intervals equal after a change of unit or a diff of beat times.
    kept = np.empty(len(intervals))
    for i in range(len(intervals)):
        kept[i] = np.rint(intervals[i] * (1e9 / per_second)) / 1e9
    count = np.uint64(0)
    for i in range(len(kept)):
        kept[count] = value = kept[i]
        count += np.uint64((value >= low) & (value <= high))
    return kept[: np.int64(count)]


class Cleaning(Measure):
    def __init__(self, unit: str, min_rr: float, max_rr: float, recursive_filter: bool) -> None:
        self.unit = check_choice("unit", unit, UNITS)
        self.min_rr = check_real("min_rr (in seconds)", min_rr, 0, 10, inclusive=True)
        self.max_rr = check_real("max_rr (in seconds)", max_rr, self.min_rr)
        self.recursive_filter = check_flag("recursive_filter", recursive_filter)

    def __call__(self, series: Floats) -> Outcome:
        unit = detect_unit(series) if self.unit == "auto" else self.unit
        kept = _keep_in_range(series, PER_SECOND[unit], self.min_rr, self.max_rr)
        notes: tuple[Note, ...] = ()
        if len(series) - len(kept) > MUCH_DROPPED * len(series):
            share = f"over {MUCH_DROPPED:.0%}" if len(kept) else "all"
            text = (
                f"{share} of the intervals were dropped, being NaN or outside "
                f"min_rr={self.min_rr:g} to max_rr={self.max_rr:g} s (the values were taken as "
                f"{unit}). Check the unit; for small animals lower min_rr."
            )
            notes = (Note("CleaningWarning", text),)
        return Outcome(filter_outliers(kept) if self.recursive_filter else kept, notes)


def clean_rr(
    x: ArrayLike,
    unit: str = "auto",
    min_rr: float = 0.2,
    max_rr: float = 2.0,
    *,
    recursive_filter: bool = False,
) -> Floats:
    """Convert intervals to seconds, and drop those that are NaN or out of range.

    Parameters
    ----------
    x : array-like of shape (n,)
        RR intervals.
    unit : {"auto", "s", "ms"}, default="auto"
        "auto" takes a median below 10 for seconds.
    min_rr, max_rr : float, default=0.2 and 2.0
        The range to keep, in seconds, ends included.
    recursive_filter : bool, default=False
        Whether to apply :func:`filter_outliers` afterwards.

    Returns
    -------
    ndarray
        Seconds, rounded to nanoseconds. There is a warning if over 10% were dropped.

    Examples
    --------
    >>> from skcomplexity.measures import clean_rr
    >>> clean_rr([9000] + [810, 790, 805] * 4)[:3]
    array([0.81 , 0.79 , 0.805])
    """
    cleaned, notes = Cleaning(unit, min_rr, max_rr, recursive_filter)(as_series(x, finite=False))
    warn(notes, stacklevel=3)
    return cleaned
