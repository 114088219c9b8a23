"""Ranks, and each value's window of ranks within a tolerance."""

import numpy as np
from numpy.typing import NDArray

from skcomplexity._common.checks import Floats
from skcomplexity._common.compiling import kernel

Indices = NDArray[np.uint32]

# Buckets up to this size are left to the final insertion pass.
_SMALL_BUCKET = 16


@kernel
def _distribute(
    values: Floats, order: Indices, start: int, stop: int, low: float, high: float
) -> Indices:
    """Spread one stretch over buckets of equal width, in place; return the buckets' ends."""
    size = stop - start
    n_buckets = min(size, 1 << 16)
    source, source_order = values[start:stop].copy(), order[start:stop].copy()
    buckets = np.empty(size, np.uint32)
    for i in range(size):
        buckets[i] = np.int32((source[i] - low) / (high - low) * (n_buckets - 1))
    ends = np.zeros(n_buckets, np.uint32)
    for i in range(size):
        ends[buckets[i]] += 1
    total = start
    for bucket in range(n_buckets):
        count = ends[bucket]
        ends[bucket] = total
        total += count
    for i in range(size):
        place = ends[buckets[i]]
        ends[buckets[i]] = place + 1
        values[place] = source[i]
        order[place] = source_order[i]
    return ends


@kernel
def sort_with_order(series: Floats) -> tuple[Floats, Indices]:
    """Sort by buckets, and again within every large bucket.

    Values on a grid need one pass, and so do smooth distributions. Each further pass narrows the
    range at least 16-fold, so no input takes more than a bounded number of them.
    """
    n = len(series)
    values = series.copy()
    order = np.empty(n, np.uint32)
    for i in range(n):
        order[i] = i
    pending = np.empty((n // _SMALL_BUCKET + 1, 2), np.int64)
    pending[0, 0], pending[0, 1] = 0, n
    n_pending = 1 if n > _SMALL_BUCKET else 0
    while n_pending:
        n_pending -= 1
        start, stop = pending[n_pending, 0], pending[n_pending, 1]
        low = high = values[start]
        for value in values[start:stop]:
            low = value if value < low else low
            high = value if value > high else high
        if low == high:
            continue
        for end in _distribute(values, order, start, stop, low, high):
            if end - start > _SMALL_BUCKET:
                pending[n_pending, 0], pending[n_pending, 1] = start, end
                n_pending += 1
            start = np.int64(end)
    for i in range(1, n):
        value = values[i]
        if value < values[i - 1]:
            index, j = order[i], i
            while j > 0 and values[j - 1] > value:
                values[j], order[j] = values[j - 1], order[j - 1]
                j -= 1
            values[j], order[j] = value, index
    return values, order


@kernel
def rank_windows(series: Floats, tolerance: float) -> tuple[Indices, Indices]:
    """Return the sorting order, and a row (rank, low, high) for each value.

    Ranks are distinct. A value matches exactly those whose rank is in ``range(low, high)``.
    """
    values, order = sort_with_order(series)
    n = len(values)
    windows = np.empty((n, 3), np.uint32)
    low = high = 0
    for rank in range(n):
        value = values[rank]
        while value - values[np.uint32(low)] > tolerance:
            low += 1
        while high < n and values[np.uint32(high)] - value <= tolerance:
            high += 1
        index = order[rank]
        windows[index, 0], windows[index, 1], windows[index, 2] = rank, low, high
    return order, windows
