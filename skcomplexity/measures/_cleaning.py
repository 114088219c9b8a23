"""From raw intervals to clean seconds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skcomplexity._common.checks import (
    Floats,
    as_series,
    check_choice,
    check_flag,
    check_real,
    read_only,
)
from skcomplexity._common.units import PER_SECOND, UNIT_NAMES, UNITS, detect_unit
from skcomplexity.measures._base import Measure, Note, Outcome, warn
from skcomplexity.measures._compile import kernel
from skcomplexity.measures._grid import is_finer, move_to_grid, own_grid
from skcomplexity.measures._outlier_filter import filter_outliers

MUCH_DROPPED = 0.1


class Cleaned(NamedTuple):
    rr: Floats
    # Which of the raw intervals were kept, and all of those in seconds.
    kept: NDArray[np.bool_]
    raw: Floats
    # The recording's own grid in Hz, or NaN.
    grid: float
    notes: tuple[Note, ...]


@kernel
def _keep_in_range(
    intervals: Floats, per_second: float, low: float, high: float
) -> tuple[Floats, NDArray[np.bool_]]:
    # Whole nanoseconds keep equal intervals equal after a change of unit or a diff of beat times.
    values, kept = np.empty(len(intervals)), np.empty(len(intervals), np.bool_)
    for i in range(len(intervals)):
        values[i] = value = np.rint(intervals[i] * (1e9 / per_second)) / 1e9
        kept[i] = (value >= low) & (value <= high)
    count = np.uint64(0)
    for i in range(len(values)):
        values[count] = values[i]
        count += np.uint64(kept[i])
    return values[: np.int64(count)], kept


class Cleaning(Measure):
    def __init__(
        self, unit: str, min_rr: float, max_rr: float, recursive_filter: bool, grid: float | None
    ) -> None:
        self.unit = check_choice("unit", unit, UNITS)
        self.min_rr = check_real("min_rr (in seconds)", min_rr, 0, 10, inclusive=True)
        self.max_rr = check_real("max_rr (in seconds)", max_rr, self.min_rr)
        self.recursive_filter = check_flag("recursive_filter", recursive_filter)
        self.grid = None
        if grid is not None:
            self.grid = check_real("grid (in Hz)", grid, 10, 100_000, inclusive=True)

    def __call__(self, series: Floats) -> Outcome:
        unit = self._unit_of(series)
        own = np.nan if self.grid is None else own_grid(series / PER_SECOND[unit])
        values, _, notes = self._clean(series, unit, own)
        return Outcome(values, notes)

    def in_detail(self, series: Floats) -> Cleaned:
        """Clean, and also say what the recording was like before."""
        unit = self._unit_of(series)
        seconds = series / PER_SECOND[unit]
        own = own_grid(seconds)
        values, kept, notes = self._clean(series, unit, own)
        return Cleaned(values, kept, seconds, own, notes)

    def _unit_of(self, series: Floats) -> str:
        return detect_unit(series) if self.unit == "auto" else self.unit

    def _clean(
        self, series: Floats, unit: str, own: float
    ) -> tuple[Floats, NDArray[np.bool_], tuple[Note, ...]]:
        per_second, problems = PER_SECOND[unit], []
        if self.grid is not None:
            series, per_second = read_only(move_to_grid(series / per_second, self.grid, own)), 1.0
            if is_finer(self.grid, own):
                problems.append(
                    f"grid={self.grid:g} is finer than the recording's own {own:g} Hz, and cannot "
                    f"restore what was not sampled. Use grid={own:g} (--grid {own:g}) or less."
                )
        values, kept = _keep_in_range(series, per_second, self.min_rr, self.max_rr)
        if len(series) - len(values) > MUCH_DROPPED * len(series):
            share = f"over {MUCH_DROPPED:.0%}" if len(values) else "all"
            problems.append(
                f"{share} of the intervals were dropped, being NaN or outside "
                f"min_rr={self.min_rr:g} to max_rr={self.max_rr:g} s (the values were taken as "
                f"{UNIT_NAMES[unit]}). Check the unit; for small animals lower min_rr."
            )
        notes = tuple(Note("CleaningWarning", text) for text in problems)
        return filter_outliers(values) if self.recursive_filter else values, kept, notes


def clean_rr(
    x: ArrayLike,
    unit: str = "auto",
    min_rr: float = 0.2,
    max_rr: float = 2.0,
    *,
    recursive_filter: bool = False,
    grid: float | None = None,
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
    grid : float, default=None
        First round the beat times to this sampling rate, in Hz, so that recordings of different
        devices can be compared. Choose the coarsest among them: a finer one gets a warning.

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
    cleaning = Cleaning(unit, min_rr, max_rr, recursive_filter, grid)
    cleaned, notes = cleaning(as_series(x, finite=False))
    warn(notes, stacklevel=3)
    return cleaned
