"""Columns that rise: indices, clocks and the times of beats."""

import numpy as np

from skcomplexity._common.checks import Floats
from skcomplexity._common.units import PER_SECOND, detect_unit

SLOWEST_BEAT = 2.5
FASTEST_BEAT = 0.06
# Whole steps below 300 are as likely to be samples as milliseconds.
_FASTEST_UNDECLARED = 0.3
_SAMPLE = 10_000


def step_unit(times: Floats) -> str | None:
    """Return the unit in which most steps are a heartbeat long."""
    steps = np.diff(times[:_SAMPLE])
    steps = steps[steps != 0] if (steps >= 0).all() else steps
    whole = (times == np.rint(times)).all()
    # Small steps count only in a column that has climbed past any single interval.
    fastest = FASTEST_BEAT if times[0] < 1 and times[-1] > SLOWEST_BEAT else _FASTEST_UNDECLARED
    for unit, shortest in (("s", np.inf if whole else fastest), ("ms", _FASTEST_UNDECLARED)):
        seconds = steps / PER_SECOND[unit]
        if len(steps) and np.mean((seconds >= shortest) & (seconds <= SLOWEST_BEAT)) > 0.7:
            return unit
    return None


def is_clock(values: Floats) -> bool:
    """Say whether a column rises as time does, allowing for repeats and a few steps back."""
    head = values[:_SAMPLE]
    steps = np.diff(head)
    if len(steps) < 2 or np.mean(steps < 0) > (0.15 if len(steps) >= 20 else 0):
        return False
    if np.mean(steps > 0) < 0.5:
        if (steps < 0).any() or len(np.unique(head)) <= 20:
            return False
        return bool(head[-1] > 2 * head[0] or head[0] > 10**4 or step_unit(head))
    seconds = head / PER_SECOND[detect_unit(head)]
    could_be_intervals = seconds.min() >= 0.15 and seconds.max() <= SLOWEST_BEAT
    return step_unit(head) is not None or not could_be_intervals


def is_index(values: Floats) -> bool:
    return (
        len(values) > 1 and (np.diff(values) == 1).all() and (values[0] < 150 or len(values) > 20)
    )


def differences(times: Floats, per_second: float) -> Floats:
    """Round to nanoseconds, or as finely as the size of the times allows (epoch times do not)."""
    if (times == np.rint(times))[~np.isnan(times)].all():
        decimals = 9
    else:
        resolution = np.spacing(np.nanmax(np.abs(times))) / per_second
        decimals = int(np.clip(-np.log10(2 * resolution), 0, 9))
    return np.round(np.diff(times) / per_second, decimals)
