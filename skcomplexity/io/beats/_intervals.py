"""What a column of numbers is (intervals, beat times or neither), and in which unit."""

from typing import NamedTuple

import numpy as np

from skcomplexity._common.checks import Floats
from skcomplexity._common.units import PER_SECOND, UNIT_NAMES, detect_unit
from skcomplexity.exceptions import FileFormatError
from skcomplexity.io._errors import NoRecordingError, option
from skcomplexity.io._options import ReadOptions
from skcomplexity.io.beats._headers import Header
from skcomplexity.io.beats._rising import FASTEST_BEAT, is_clock, step_unit
from skcomplexity.io.beats._waveform import is_waveform

_SAMPLE = 10_000
# The median interval of any animal that is studied lies between these, in seconds.
_SHORTEST_MEDIAN, _LONGEST_MEDIAN = 0.02, 4


class Unit(NamedTuple):
    name: str
    per_second: float


def _unit(name: str, rate: float | None = None) -> Unit:
    return Unit(UNIT_NAMES[name], rate or PER_SECOND[name])


def _declared_unit(header: Header, options: ReadOptions) -> Unit | None:
    if options.sampling_rate:
        if options.unit != "auto" or header.unit in PER_SECOND:
            raise FileFormatError(
                f"has a unit of time, not samples. Leave out {option('sampling_rate')}."
            )
        return _unit("samples", options.sampling_rate)
    if options.unit != "auto":
        return _unit(options.unit)
    if header.unit == "samples" and not header.sampling_rate:
        raise FileFormatError(f"counts in samples. Give {option('sampling_rate')}.")
    return _unit(header.unit, header.sampling_rate) if header.unit else None


def are_times(present: Floats, header: Header, options: ReadOptions) -> bool:
    if options.kind != "auto":
        return options.kind == "times"
    head = present[:_SAMPLE]
    if header.role == "clock" and len(head) >= 5 and (np.diff(head) >= 0).all() and np.ptp(head):
        return True
    return is_clock(head / (options.sampling_rate or header.sampling_rate or 1))


def unit_of_times(times: Floats, header: Header, options: ReadOptions) -> Unit:
    unit = _declared_unit(header, options)
    if unit is None and (found := step_unit(times)):
        unit = _unit(found)
    steps = np.diff(times)
    steps = steps[steps > 0]
    if not unit or not len(steps) or not FASTEST_BEAT <= np.median(steps) / unit.per_second < 10:
        raise FileFormatError(
            "only rises, but not in steps of a heartbeat. For beat times in samples give "
            f"{option('sampling_rate')}; otherwise {option('unit')} or {option('kind')}."
        )
    return unit


def _check_header(header: Header, intervals: Floats) -> None:
    if header.unit in PER_SECOND and header.unit != detect_unit(intervals):
        raise FileFormatError(
            f"says {UNIT_NAMES[str(header.unit)]}, but its median interval is "
            f"{np.nanmedian(intervals):g}. State the true unit with {option('unit')}."
        )


def _check_rhythm(values: Floats, header: Header, unit: Unit) -> None:
    sample = values[:: len(values) // _SAMPLE + 1]
    typical = float(np.median(sample))
    in_samples = unit.name == UNIT_NAMES["samples"]
    if not in_samples and (header.role == "rate" or (not header.unit and 20 <= typical <= 100)):
        raise NoRecordingError(
            f"looks like heart rate in bpm (median {typical:g}), and these are not intervals. "
            f"Export the RR intervals. For mice give {option('unit', 'ms')}; for counts of "
            f"samples, {option('sampling_rate')}."
        )
    counts = (
        unit.per_second == 1 and typical % 0.5 == 0 and np.ptp(sample) and not (sample % 1).any()
    )
    if counts or not _SHORTEST_MEDIAN <= typical / unit.per_second < _LONGEST_MEDIAN:
        raise NoRecordingError(
            f"is no heart's rhythm in {unit.name} (median {typical:g}). Check the column, "
            f"and give {option('unit')} or {option('sampling_rate')}."
        )


def unit_of_intervals(present: Floats, header: Header, options: ReadOptions) -> Unit:
    unit = _declared_unit(header, options) or _unit(detect_unit(present))
    unsure = options.kind == "auto" and header.role != "interval"
    if unsure and (header.role == "waveform" or is_waveform(present)):
        raise NoRecordingError(
            "looks like an ECG waveform, not intervals. To detect its beats, give it a file of its "
            f"own, and no unit. If these are intervals, give {option('kind', 'intervals')}."
        )
    if options.unit == "auto":
        _check_header(header, present)
        _check_rhythm(present, header, unit)
    return unit
