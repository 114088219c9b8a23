"""Bringing leads to one rate and one scale, and finding where each shows nothing."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import ndimage, signal

from skcomplexity._common.checks import Floats

# Every signal is judged at about this rate, so that its own does not matter.
WORKING_RATE = 180
_QRS_BAND = (7, 30)
_QRS_SECONDS = 0.09
# No ECG stays at one value for this long, or at the end of its range for this long.
_FLAT_SECONDS, _CLIPPED_SECONDS = 1.2, 0.25
# The filter rings for about this long after a step.
_RINGING_SECONDS = 0.15


class Lead(NamedTuple):
    wave: np.ndarray
    # The QRS band, and its strength over the length of a complex.
    band: np.ndarray
    strength: np.ndarray
    # False where the lead is missing, flat or saturated.
    live: np.ndarray


def working_ratio(sampling_rate: float) -> Fraction:
    return Fraction(sampling_rate / WORKING_RATE).limit_denominator(8) ** -1


def runs(mask: np.ndarray) -> np.ndarray:
    """Return a row of start and stop for each run of True."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def _dead_stretches(values: np.ndarray, rate: float) -> np.ndarray:
    same = runs(values[1:] == values[:-1]) + np.array([0, 1])
    seconds = (same[:, 1] - same[:, 0]) / rate
    same, seconds = same[seconds >= _CLIPPED_SECONDS], seconds[seconds >= _CLIPPED_SECONDS]
    known = np.isfinite(values)
    ends = (values[known].min(), values[known].max()) if len(same) and known.any() else ()
    # A noiseless signal rests on its lowest value between beats, so a rail must also be unusual.
    railed = np.isin(values[same[:, 0]], ends)
    railed &= len(same) < len(values) / rate / 4
    return np.vstack([same[(seconds >= _FLAT_SECONDS) | railed], runs(~known)])


def prepare(values: Floats, sampling_rate: float) -> Lead | None:
    """Return None for a lead that shows nothing at all."""
    ratio = working_ratio(sampling_rate)
    rate, dead = sampling_rate * ratio, _dead_stretches(values, sampling_rate)
    if (dead[:, 1] - dead[:, 0]).sum() > len(values) - sampling_rate:
        return None
    if len(dead):
        sound = np.ones(len(values), bool)
        for start, stop in dead:
            sound[start:stop] = False
        values = np.interp(np.arange(len(values)), np.flatnonzero(sound), values[sound])
    centred = values - values[0]
    centred = (centred / (np.abs(centred).max() or 1)).astype(np.float32)
    wave = signal.resample_poly(centred, ratio.numerator, ratio.denominator, padtype="edge")
    live, margin = np.ones(len(wave), bool), _RINGING_SECONDS * rate
    # A lost sample or two are bridged.
    for start, stop in dead[dead[:, 1] - dead[:, 0] > 0.02 * sampling_rate] * float(ratio):
        live[max(0, int(start - margin)) : int(stop + margin)] = False
    sections = signal.butter(2, _QRS_BAND, "bandpass", fs=float(rate), output="sos")
    band = signal.sosfiltfilt(sections, wave).astype(np.float32)
    power = ndimage.uniform_filter1d(band * band, int(_QRS_SECONDS * rate) | 1)
    return Lead(wave, band, np.sqrt(np.maximum(power, 0)), live)
