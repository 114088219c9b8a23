"""Recognising, from the values alone, intervals that were resampled at a fixed rate."""

import numpy as np

from skcomplexity._common.checks import Floats

_SAMPLE = 1500
_FEWEST_VALUES = 100


def is_held(seconds: Floats) -> bool:
    """Even a paced heart has many values that stand once; here nearly each is repeated."""
    head = seconds[:_SAMPLE]
    changes = np.flatnonzero(np.diff(head))
    if len(changes) < 10 or 2 * len(changes) > len(head):
        return False
    return np.mean(np.diff(changes) == 1) < 0.02 and len(np.unique(head)) >= 5


def is_interpolated(seconds: Floats) -> bool:
    """Look for straight pieces, or for a curve without the jitter that every heart has."""
    head = seconds[:_SAMPLE]
    if len(head) < _FEWEST_VALUES:
        return False
    slopes = np.diff(head)
    bends = np.abs(np.diff(slopes))
    # Rounding to milliseconds bends a straight line by up to one.
    steep = np.abs(slopes[1:]) > 0.0045
    straight = np.count_nonzero(bends[steep] < 0.0011) > max(20, 0.45 * np.count_nonzero(steep))
    if not straight and np.abs(np.diff(slopes, 3)).sum() >= 0.6 * np.abs(slopes).sum():
        return False
    # A ramp or a pure tone was simulated, not resampled.
    power = np.abs(np.fft.rfft((head - head.mean()) * np.hanning(len(head)))) ** 2
    is_tone = np.sort(power)[-4:].sum() > 0.99 * power.sum()
    return not is_tone and len(np.unique(slopes.round(4))) >= 10
