"""Recognising an ECG that was handed in as intervals."""

import numpy as np

from skcomplexity._common.checks import Floats

_FEWEST_SAMPLES = 500
_SAMPLE = 10_000


def is_waveform(values: Floats) -> bool:
    """Look for many negative values, or for narrow, regular peaks over a flat baseline."""
    head = values[:_SAMPLE]
    if np.mean(head < 0) > 0.2:
        return True
    if len(head) < _FEWEST_SAMPLES:
        return False
    ordered = np.sort(head)
    low, first, middle, third, high = (
        ordered[int(share * len(head))] for share in (0.005, 0.25, 0.5, 0.75, 0.995)
    )
    height = max(high - middle, low - middle, key=abs)
    if abs(height) <= 2.5 * (third - first):
        return False
    edges = np.diff((head - middle) / height > 0.6, prepend=False, append=False).nonzero()[0]
    starts, widths = edges[::2], edges[1::2] - edges[::2]
    if len(starts) < 4:
        return False
    spacings = np.diff(starts)
    spacing = int(np.median(spacings))
    regular = np.abs(spacings - spacing) < 0.35 * spacing
    # An ectopic beat is one value wide, while a QRS complex spans several samples.
    narrow = 2 <= np.median(widths) <= 0.1 * spacing
    if not (narrow and spacing >= 30 and spacings[regular].sum() > 0.6 * len(head)):
        return False
    # Unlike bursts of ectopic beats, heart cycles look alike.
    cycles = head[starts[starts + spacing <= len(head), None] + np.arange(spacing * 2 // 3)]
    cycles = cycles - cycles.mean(axis=1, keepdims=True)
    changes = np.square(np.diff(cycles, axis=0)).sum(axis=1)
    return bool(
        len(changes) > 1 and np.median(changes) < 0.2 * np.square(cycles).sum(axis=1).mean()
    )
