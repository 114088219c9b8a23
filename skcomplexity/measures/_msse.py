"""Multiscale symbolic entropy."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skcomplexity._common.checks import Floats, check_integer, check_real, check_scales
from skcomplexity._common.compiling import kernel
from skcomplexity.measures._base import FeatureMeasure, Outcome, rounding_margin, undefined

# All 2**m words are ranked, so m has a limit.
_LONGEST_WORD = 16
_TILE = 128

_TOO_SHORT = undefined(
    "the symbolic entropy is NaN at scales with fewer than m + 1 windows (the recording is too "
    "short). Use fewer scales or longer recordings."
)


class SymbolicEntropy(NamedTuple):
    """The two curves of :func:`multiscale_symbolic_entropy`."""

    esc: Floats
    eec: Floats


@lru_cache(maxsize=16)
def word_ranks(m: int, dimension: int) -> NDArray[np.int64]:
    """Rank every m-bit word by its conditional probability; its first bit is the highest."""
    words = np.arange(2**m)

    def equal_pairs(length: int) -> NDArray[np.int64]:
        vectors = [(words >> (m - start - length)) % 2**length for start in range(m - dimension)]
        pairs = np.zeros_like(words)
        for index, vector in enumerate(vectors):
            for earlier in vectors[:index]:
                pairs += vector == earlier
        return pairs

    counts = np.column_stack([equal_pairs(dimension + 1), equal_pairs(dimension)])
    distinct, kind_of_word = np.unique(counts, axis=0, return_inverse=True)
    chances = [Fraction(int(longer), int(shorter) or 1) for longer, shorter in distinct]
    descending = sorted(set(chances), reverse=True)
    return np.array([descending.index(chance) + 1 for chance in chances])[kind_of_word.ravel()]


@kernel
def _window_medians(series: Floats, scale: int) -> Floats:
    """Sort many windows at once by Batcher's merge exchange, which does not branch on data."""
    n_windows = len(series) // scale
    medians = np.empty(n_windows)
    tile = np.empty((scale, min(_TILE, n_windows)))
    top = 1
    while 2 * top < scale:
        top *= 2
    for first in range(0, n_windows, _TILE):
        width = min(_TILE, n_windows - first)
        windows = series[first * scale : (first + width) * scale].reshape((width, scale))
        for row in range(scale):
            for lane in range(width):
                tile[row, lane] = windows[lane, row]
        p = top
        while p:
            q, wanted, distance = top, 0, p
            while distance:
                for row in range(scale - distance):
                    if row & p == wanted:
                        other = np.uint64(row + distance)
                        for lane in range(width):
                            a, b = tile[row, lane], tile[other, lane]
                            tile[row, lane] = a if a < b else b
                            tile[other, lane] = b if a < b else a
                q, wanted, distance = q // 2, p, q - p
            p //= 2
        for lane in range(width):
            medians[first + lane] = (tile[(scale - 1) // 2, lane] + tile[scale // 2, lane]) / 2
    return medians


@kernel
def _count_words(medians: Floats, m: int, margin: float, quantization: float) -> Floats:
    counts = np.zeros(1 << m, np.int64)
    word = 0
    for i in range(len(medians) - 1):
        step = medians[i + 1] - medians[i]
        rise = (step > margin) & (step >= quantization - margin)
        word = (2 * word + rise) & ((1 << m) - 1)
        counts[np.uint64(word)] += i >= m - 1
    return counts.astype(np.float64)


class MultiscaleSymbolicEntropy(FeatureMeasure):
    def __init__(
        self, scales: int | Sequence[int], m: int, dimension: int, quantization: float
    ) -> None:
        self.scales = check_scales(scales)
        self.m = check_integer("m", m, 3, _LONGEST_WORD)
        self.dimension = check_integer("dimension", dimension, 1, self.m - 2)
        self.quantization = check_real("quantization", quantization, 0, inclusive=True)

    @property
    def columns(self) -> list[str]:
        return [f"{curve}_{scale}" for curve in SymbolicEntropy._fields for scale in self.scales]

    def __call__(self, series: Floats) -> Outcome:
        curves = np.full((2, len(self.scales)), np.nan)
        margin = rounding_margin(series)
        ranks = word_ranks(self.m, self.dimension)
        for index, scale in enumerate(self.scales):
            if len(series) // scale <= self.m:
                return Outcome(curves.ravel(), (_TOO_SHORT,))
            words = _count_words(_window_medians(series, scale), self.m, margin, self.quantization)
            by_rank = np.bincount(ranks, weights=words)
            seen = by_rank.nonzero()[0]
            shares = by_rank[seen] / by_rank.sum()
            curves[:, index] = shares @ np.log(1 / shares), shares @ seen
        return Outcome(curves.ravel())


def multiscale_symbolic_entropy(
    x: ArrayLike,
    scales: int | Sequence[int] = 20,
    m: int = 8,
    dimension: int = 1,
    quantization: float = 0.0,
) -> SymbolicEntropy:
    """Compute the entropy of the rises and falls of a series' window medians.

    Each word of `m` rises and falls gets a rank, from 1 for the most predictable.

    Parameters
    ----------
    x : array-like of shape (n,)
        Any real series.
    scales : int or increasing sequence of int, default=20
        The window lengths. A number n means 1 to n.
    m : int, default=8
        The bits in a word, from 3 to 16.
    dimension : int, default=1
        The length D of the vectors compared within a word, from 1 to ``m - 2``.
    quantization : float, default=0.0
        The smallest step that is a rise, in the unit of `x`.

    Returns
    -------
    esc : ndarray of shape (n_scales,)
        The Shannon entropy of the ranks.
    eec : ndarray of shape (n_scales,)
        The mean rank. Both are NaN, with a warning, where the series is too short.

    References
    ----------
    Lo et al., Sci Rep 5:8836 (2015).

    Examples
    --------
    >>> from skcomplexity.measures import multiscale_symbolic_entropy
    >>> multiscale_symbolic_entropy(range(100), scales=2)
    SymbolicEntropy(esc=array([0., 0.]), eec=array([1., 1.]))
    """
    values = MultiscaleSymbolicEntropy(scales, m, dimension, quantization).run(x)
    return SymbolicEntropy(*values.reshape(2, -1))
