"""One piece of a signal: its beats, where they can be believed, and their exact times."""

from typing import NamedTuple

import numpy as np

from skcomplexity._common.checks import Floats
from skcomplexity.ecg._choice import (
    Evidence,
    choose_beats,
    likeness,
    running_median,
    shapes,
    template_of,
    vertex,
    weigh,
)
from skcomplexity.ecg._leads import Lead, prepare, runs, working_ratio

_SHORTEST_SECONDS = 2
# By how far beats stand above the noise, how alike they must be. Noise has peaks of twice its
# usual strength, which are unlike each other.
_CONTRASTS, _LIKENESSES = (1.6, 2.8, 6.0), (np.inf, 0.87, 0.7, 0.64)
_FEWEST_IN_A_ROW = 8
# Beside a pause this long, a peak must look like a beat. A longer one is a gap.
_PAUSE_SECONDS, _GAP_SECONDS, _LIKE_A_BEAT = 2.0, 3.5, 0.8
# A pulse or a breath has hardly any of its swing in the band of a QRS complex.
_LEAST_SHARPNESS = 0.12


class Detection(NamedTuple):
    times: Floats
    # For each beat, how far it stands above the noise.
    contrast: Floats
    # A row of start and end, in seconds, for each stretch in which beats could not be seen.
    gaps: Floats
    duration: float

    @property
    def unreadable(self) -> float:
        return float(np.diff(self.gaps).sum())

    def intervals(self) -> Floats:
        """Return the time between beats, with NaN across a gap."""
        intervals = np.diff(self.times).round(6)
        after = np.searchsorted(self.times, self.gaps.mean(axis=1))
        intervals[after[(after > 0) & (after < len(self.times))] - 1] = np.nan
        return intervals


def _best_neighbour(evidence: Evidence, beats: np.ndarray, rate: float) -> Floats:
    """Return each beat's correlation with the one most like it among the four on either side."""
    slack, half = round(0.035 * rate), round(0.05 * rate)
    # Longer than for the template: the more of a beat is compared, the less can noise fit.
    wide = shapes(evidence, beats, rate, half + slack)
    width, best = wide.shape[2] - 2 * slack, np.zeros(len(beats))
    shifted = np.lib.stride_tricks.sliding_window_view(wide, width, axis=2)[:, :, ::2]
    shifted = shifted.transpose(0, 2, 1, 3).reshape(len(beats), shifted.shape[2], -1)
    shifted = shifted / (np.sqrt(np.einsum("bsi,bsi->bs", shifted, shifted))[..., None] + 1e-12)
    for lag in range(1, min(5, len(beats))):
        alike = np.einsum("bsi,bi->bs", shifted[lag:], shifted[:-lag, slack // 2]).max(axis=1)
        best[lag:], best[:-lag] = np.maximum(best[lag:], alike), np.maximum(best[:-lag], alike)
    return best


def _has_complexes(lead: Lead, beats: np.ndarray, rate: float) -> bool:
    """A complex is sharp, and unlike a step it comes back."""
    half = round(0.15 * rate)
    some = beats[:: len(beats) // 50 + 1, None]
    near = np.clip(some + np.arange(-half, half), 0, len(lead.wave) - 1)
    waves, swings = lead.wave[near], np.ptp(lead.wave[near], axis=1) + 1e-12
    sharp = np.median(np.ptp(lead.band[near], axis=1) / swings) >= _LEAST_SHARPNESS
    return bool(sharp and np.median(np.abs(waves[:, -1] - waves[:, 0]) / swings) < 0.7)


def _readable(seconds: Floats, contrast: Floats, repeats: Floats, duration: float) -> np.ndarray:
    needed = np.take(_LIKENESSES, np.searchsorted(_CONTRASTS, running_median(contrast, 7)))
    readable = running_median(repeats, 7) > needed
    for _ in range(3):
        rows = np.flatnonzero(readable)
        pauses = np.diff(seconds[rows], prepend=0, append=duration) > _PAUSE_SECONDS
        readable[rows] = ~(pauses[:-1] | pauses[1:]) | (repeats[rows] > _LIKE_A_BEAT)
    # A few beats amid noise are noise that happened to look alike.
    for start, stop in runs(readable):
        readable[start:stop] = stop - start >= min(_FEWEST_IN_A_ROW, len(seconds) / 2)
    return readable


def _gaps(evidence: Evidence, beats: np.ndarray, readable: np.ndarray, rate: float) -> Floats:
    blind = evidence.shares.sum(axis=0) == 0
    edges, margin = np.r_[0, beats, len(blind)], round(0.1 * rate)
    doubted = np.r_[False, ~readable, False]
    for k in np.flatnonzero(doubted[:-1] | doubted[1:] | (np.diff(edges) > _GAP_SECONDS * rate)):
        start, stop = (
            edges[k + end] + sign * margin * (0 < k + end <= len(beats) and not doubted[k + end])
            for end, sign in ((0, 1), (1, -1))
        )
        blind[start : max(stop, start + 1)] = True
    return runs(blind) / rate


def _peak_position(energy: np.ndarray) -> Floats:
    """Return each row's peak, in samples from its middle."""
    rows, top = np.arange(len(energy)), np.clip(energy.argmax(axis=1), 1, energy.shape[1] - 2)
    return top - energy.shape[1] // 2 + vertex(*(energy[rows, top + k] for k in (-1, 0, 1)))


def beats_in(piece: Floats, sampling_rate: float) -> Detection:
    rate, duration = float(sampling_rate * working_ratio(sampling_rate)), len(piece) / sampling_rate
    nothing = Detection(np.empty(0), np.empty(0), np.array([[0, duration]]), duration)
    if duration < _SHORTEST_SECONDS:
        return nothing
    prepared = (prepare(np.ascontiguousarray(values), sampling_rate) for values in piece.T)
    leads = list(filter(None, prepared))
    evidence = weigh(leads, rate) if leads else None
    beats = choose_beats(evidence, rate) if evidence else np.empty(0, int)
    if not evidence or len(beats) < 2 or not any(_has_complexes(own, beats, rate) for own in leads):
        return nothing
    template = template_of(evidence, beats, rate)
    alike, shifts = likeness(evidence, beats, template, rate)
    contrast = evidence.strength[beats] / (evidence.noise[beats] + 1e-3)
    repeats = np.maximum(alike, _best_neighbour(evidence, beats, rate))
    readable = _readable(beats / rate, contrast, repeats, duration)
    # A beat like the others is timed by its whole shape, and an odd one by its largest swing.
    usual = shifts + _peak_position(np.square(template).sum(axis=0)[None])
    odd = _peak_position(np.square(shapes(evidence, beats, rate)).sum(axis=1))
    times = (beats + np.where(alike > 0.6, usual, odd)) / rate
    kept = readable & (np.diff(times, prepend=-1) > 0.15)
    return Detection(times[kept], contrast[kept], _gaps(evidence, beats, readable, rate), duration)
