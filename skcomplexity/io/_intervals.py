"""What a column of numbers is (intervals, beat times or neither), and in which unit."""

from typing import NamedTuple

import numpy as np

from skcomplexity._common.checks import Floats
from skcomplexity._common.recording import Recording
from skcomplexity._common.units import PER_SECOND, UNIT_NAMES, detect_unit
from skcomplexity.exceptions import FileFormatError
from skcomplexity.io._beats import differences, is_mark, select_intervals
from skcomplexity.io._headers import Header
from skcomplexity.io._options import ReadOptions, bad_line, option
from skcomplexity.io._waveform import is_waveform

_SLOWEST_BEAT = 2.5
_FASTEST_BEAT = 0.06
# Whole steps below 300 are as likely to be samples as milliseconds.
_FASTEST_UNDECLARED = 0.3
_SAMPLE = 10_000


class Column(NamedTuple):
    values: Floats
    labels: np.ndarray | None = None
    header: Header = Header()
    lines: np.ndarray | None = None
    where: str = ""


class Reading(NamedTuple):
    """A recording, and what was detected in its file.

    Attributes
    ----------
    rr : ndarray
        The intervals, in seconds.
    detected : str
        What the file held, in words.
    """

    rr: Floats
    detected: str


def _step_unit(times: Floats) -> str | None:
    """Return the unit in which most steps are a heartbeat long."""
    steps = np.diff(times[:_SAMPLE])
    whole = (times == np.rint(times)).all()
    # Small steps count only in a column that has climbed past any single interval.
    fastest = _FASTEST_BEAT if times[0] < 1 and times[-1] > _SLOWEST_BEAT else _FASTEST_UNDECLARED
    for unit, shortest in (("s", np.inf if whole else fastest), ("ms", _FASTEST_UNDECLARED)):
        seconds = steps / PER_SECOND[unit]
        if len(steps) and np.mean((seconds >= shortest) & (seconds <= _SLOWEST_BEAT)) > 0.7:
            return unit
    return None


def is_clock(values: Floats) -> bool:
    """Say whether a column rises as time does, allowing for repeats and a few steps back."""
    head = values[:_SAMPLE]
    steps = np.diff(head)
    if len(steps) < 2 or np.mean(steps < 0) > (0.15 if len(steps) >= 20 else 0):
        return False
    if np.mean(steps > 0) < 0.5:
        return bool((steps >= 0).all() and len(np.unique(head)) > 20 and head[-1] > 2 * head[0])
    seconds = head / PER_SECOND[detect_unit(head)]
    could_be_intervals = seconds.min() >= 0.15 and seconds.max() <= _SLOWEST_BEAT
    return _step_unit(head) is not None or not could_be_intervals


def _declared_unit(header: Header, options: ReadOptions) -> str | None:
    if options.sampling_rate:
        if options.unit != "auto" or header.unit in PER_SECOND:
            raise FileFormatError(
                f"has a unit of time, not samples. Leave out {option('sampling_rate')}."
            )
        return "samples"
    if options.unit == "auto" and header.unit == "samples":
        raise FileFormatError(f"counts in samples. Give {option('sampling_rate')}.")
    return header.unit if options.unit == "auto" else options.unit


def _check_header(header: Header, intervals: Floats) -> None:
    if header.unit in PER_SECOND and header.unit != detect_unit(intervals):
        raise FileFormatError(
            f"says {UNIT_NAMES[str(header.unit)]}, but its median interval is "
            f"{np.nanmedian(intervals):g}. State the true unit with {option('unit')}."
        )


def _check_rhythm(values: Floats, header: Header, unit: str, per_second: float) -> None:
    typical = float(np.median(values[:: len(values) // _SAMPLE + 1]))
    if unit != "samples" and (header.role == "rate" or (not header.unit and 20 <= typical <= 100)):
        raise FileFormatError(
            f"looks like heart rate in bpm (median {typical:g}), and these are not intervals. "
            f"Export the RR intervals. For mice give {option('unit', 'ms')}; for counts of "
            f"samples, {option('sampling_rate')}."
        )
    if not 0.02 <= typical / per_second < 10 or np.mean(values == 0) > 0.25:
        raise FileFormatError(
            f"is no heart's rhythm in {UNIT_NAMES[unit]} (median {typical:g}). Check the column, "
            f"and give {option('unit')} or {option('sampling_rate')}."
        )


def _from_times(column: Column, options: ReadOptions, unit: str | None) -> tuple[Floats, str]:
    present = np.flatnonzero(~np.isnan(column.values))
    times = column.values[present]
    steps = np.diff(times)
    backwards = np.flatnonzero(steps < 0 if options.kind == "times" else steps <= 0)
    if len(backwards):
        index = present[backwards[0] + 1]
        raise bad_line(
            index + 1 if column.lines is None else column.lines[index],
            "the values rise like a clock, but not here, so they are not beat times. Choose the "
            f"intervals with {option('column')} or {option('kind', 'intervals')}.",
        )
    unit = unit or _step_unit(times)
    per_second = options.sampling_rate or PER_SECOND.get(unit or "", np.nan)
    if not len(steps) or not _FASTEST_BEAT <= np.median(steps) / per_second < 10:
        raise FileFormatError(
            "only rises, but not in steps of a heartbeat. For beat times in samples give "
            f"{option('sampling_rate')}; otherwise {option('unit')} or {option('kind')}."
        )
    return differences(column.values, per_second), f"beat times in {UNIT_NAMES[str(unit)]}"


def _from_intervals(
    column: Column, present: Floats, options: ReadOptions, unit: str | None
) -> tuple[Floats, str]:
    header = column.header
    unsure = options.kind == "auto" and header.role != "interval"
    if unsure and (header.role == "waveform" or is_waveform(present)):
        raise FileFormatError(
            "looks like an ECG waveform, not intervals. Detect the beats first, for example with "
            f"NeuroKit2's ecg_peaks. If these are intervals, give {option('kind', 'intervals')}."
        )
    unit = unit or detect_unit(present)
    per_second = options.sampling_rate or PER_SECOND[unit]
    if options.unit == "auto":
        _check_header(header, present)
        _check_rhythm(present, header, unit, per_second)
    # Rounding off the division's error gives the very number that a file in seconds would.
    seconds = column.values if unit == "s" else np.round(column.values / per_second, 12)
    return seconds, f"intervals in {UNIT_NAMES[unit]}"


def interpret(column: Column, options: ReadOptions) -> Recording:
    if np.fmax.reduce(np.abs(column.values), initial=0) > 1e100:
        raise FileFormatError("holds infinite or absurdly large values. Write NA in their place.")
    beats = column
    if column.labels is not None and column.lines is not None:
        kept = ~is_mark(column.labels)
        beats = column._replace(
            values=column.values[kept], labels=column.labels[kept], lines=column.lines[kept]
        )
    missing = np.isnan(beats.values)
    present = beats.values[~missing] if missing.any() else beats.values
    if not len(present):
        raise FileFormatError("holds no intervals. Export one interval a line.")
    unit = _declared_unit(column.header, options)
    rate = options.sampling_rate
    if options.kind == "times" or (
        options.kind == "auto" and is_clock(present / rate if rate else present)
    ):
        intervals, detected = _from_times(beats, options, unit)
        labels = beats.labels
    else:
        # pandas heads an unnamed column with 0, and no interval is that.
        if (
            column.labels is None
            and column.values[0] == 0
            and len(present) > 1
            and present[1:].all()
        ):
            column, present = column._replace(values=column.values[1:]), present[1:]
        intervals, detected = _from_intervals(column, present, options, unit)
        # A row's label is that of the beat that ends its interval; the first start is unknown.
        labels = None if column.labels is None else np.append("", column.labels)
    detected = f"{detected}, {column.where}" if column.where else detected
    return select_intervals(Recording(intervals, None, detected), labels, options.normal_only)
