"""Detecting beats in a signal of any length, a piece at a time."""

import warnings
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from skcomplexity._common.checks import Floats, check_real
from skcomplexity.ecg._piece import Detection, beats_in
from skcomplexity.exceptions import CleaningWarning, RecordingError

Watcher = Callable[[float, Floats, Detection], None]

LOWEST_RATE = 50
_PIECE_SECONDS, _MARGIN_SECONDS = 600, 10
_MOST_VALUES = 4_000_000
# A signal is an ECG if this share of it can be read, or this many seconds.
_LEAST_READABLE, _ENOUGH_SECONDS = 0.25, 600
_ADVICE = "It is no ECG, or too noisy or too short. Check the lead and the sampling rate."


def _pieces(blocks: Iterable[Floats], sampling_rate: float) -> Iterator[tuple[int, Floats, bool]]:
    """Yield overlapping pieces with their first samples, and whether each is the last."""
    held: list[Floats] = []
    first, overlap = 0, round(2 * _MARGIN_SECONDS * sampling_rate)
    for block in blocks:
        held.append(block)
        size = max(
            3 * overlap, min(round(_PIECE_SECONDS * sampling_rate), _MOST_VALUES // block.shape[1])
        )
        # The last piece is left long enough to learn from.
        while sum(map(len, held)) >= size + size // 4:
            values = np.vstack(held) if len(held) > 1 else held[0]
            yield first, values[:size].astype(np.float64, copy=False), False
            first, held = first + size - overlap, [values[size - overlap :]]
    if held:
        yield first, np.vstack(held).astype(np.float64, copy=False), True


def _offset(earlier: Floats, later: Floats) -> float:
    """Two pieces may time a beat by different waves. The beats that they share tell by how much."""
    differences = np.subtract.outer(earlier[-40:], later[:40])
    shared = differences[np.abs(differences) < 0.08]
    return float(np.median(shared)) if len(shared) > 2 else 0.0


def detect_in_blocks(
    blocks: Iterable[Floats],
    sampling_rate: float,
    watch: Watcher | None = None,
) -> Detection:
    """`watch` sees each piece's start, its samples, and the beats that were kept from it."""
    check_real("sampling_rate (in Hz)", sampling_rate, LOWEST_RATE, 100_000, inclusive=True)
    parts, previous, done, last_beat, end = [], np.empty(0), 0.0, -1.0, 0.0
    for first, piece, is_last in _pieces(blocks, sampling_rate):
        start, found = first / sampling_rate, beats_in(piece, sampling_rate)
        times = found.times + start
        previous = times = times + _offset(previous, times)
        end = start + found.duration - _MARGIN_SECONDS * (not is_last)
        kept = (times > max(done - 0.1, last_beat + 0.15, 0)) & (times < end)
        gaps = np.clip(found.gaps + start, done, end)
        parts.append(
            Detection(
                times[kept].round(6), found.contrast[kept], gaps[gaps[:, 1] > gaps[:, 0]], end
            )
        )
        done, last_beat = end, times[kept].max(initial=last_beat)
        if watch:
            watch(start, piece, parts[-1])
    if not parts or sum(len(part.times) for part in parts) < 2:
        raise RecordingError(f"No heartbeats can be seen in this signal. {_ADVICE}")
    times, contrast, gaps = (np.concatenate([part[k] for part in parts]) for k in range(3))
    joined = np.flatnonzero(gaps[1:, 0] <= gaps[:-1, 1] + 1e-6)
    gaps = np.column_stack([np.delete(gaps[:, 0], joined + 1), np.delete(gaps[:, 1], joined)])
    result = Detection(times, contrast, gaps, end)
    if end - result.unreadable < min(_LEAST_READABLE * end, _ENOUGH_SECONDS):
        raise RecordingError(f"Under a quarter of this signal looks like an ECG. {_ADVICE}")
    return result


def detect_beats(signal: ArrayLike, sampling_rate: float) -> Floats:
    """Detect the heartbeats in an ECG, from all its leads together.

    The result does not depend on the signal's polarity, unit or offset. A stretch that is missing,
    flat, saturated or unreadable in every lead gives no beats, and a warning. It needs the ``ecg``
    extra.

    Parameters
    ----------
    signal : array-like of shape (n_samples,) or (n_samples, n_leads)
        The ECG of a human heart. NaN stands for a missing sample.
    sampling_rate : float
        In Hz; 50 or more.

    Returns
    -------
    ndarray
        The beats' times in seconds from the first sample, finer than one sample.

    Raises
    ------
    RecordingError
        If the signal is no ECG.

    Examples
    --------
    >>> import numpy as np
    >>> from skcomplexity.ecg import detect_beats
    >>> t = np.arange(2500) / 250  # simulated: a narrow peak every 0.8 s
    >>> detect_beats(np.exp(-(((t % 0.8 - 0.5) / 0.012) ** 2)), 250)[:3].round(3)
    array([0.5, 1.3, 2.1])
    """
    values = np.asarray(signal)
    values = values[:, None] if values.ndim == 1 else values
    if values.ndim != 2 or values.dtype.kind not in "iuf" or not 0 < values.shape[1] < len(values):
        raise RecordingError(
            f"signal must be numbers, as samples or samples × leads; got {values.dtype} of shape "
            f"{np.shape(signal)}. If a row is a lead, transpose it."
        )
    found = detect_in_blocks([values], sampling_rate)
    if len(found.gaps):
        message = (
            f"No beats can be seen for {found.unreadable:.0f} s of {found.duration:.0f}, in "
            f"{len(found.gaps)} gaps; the first is at {found.gaps[0, 0]:.0f} s. The time across a "
            "gap is no interval."
        )
        warnings.warn(message, CleaningWarning, stacklevel=2)
    return found.times
