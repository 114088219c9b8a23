"""A recording with its clock: what the readers hand to the recipe."""

from typing import Any, NamedTuple

import numpy as np

from skcomplexity._common.checks import Floats

# No gap lasts years. A value beyond this is a fault, and would swallow the clock's precision.
_LONGEST_GAP = 1e8
_SHORTEST_GAP = 0.1


class Recording(NamedTuple):
    rr: Floats
    # When each interval began, in seconds from the start. None means that none was left out.
    starts: Floats | None = None
    # What its file held, in words.
    detected: str = ""
    # That of the ECG in which the beats were detected. Their times are finer, and do not show it.
    sampling_rate: float | None = None

    def after_gap(self, seconds: Floats) -> np.ndarray:
        """Find the intervals that began later than the one before them ended."""
        if self.starts is None:
            return np.zeros(len(seconds), bool)
        return np.append(False, np.diff(self.starts) - seconds[:-1] > _SHORTEST_GAP)[: len(seconds)]

    def select(self, kept: np.ndarray) -> "Recording":
        """Leave intervals out, and remember when the others began."""
        if kept.all():
            return self
        starts = running_starts(self.rr) if self.starts is None else self.starts
        return self._replace(rr=self.rr[kept], starts=starts[kept])


def running_starts(seconds: Floats) -> Floats:
    """Return when each of consecutive intervals began. One of unknown length takes no time."""
    lengths = np.where((seconds > 0) & (seconds < _LONGEST_GAP), seconds, 0)
    return np.append(0, np.cumsum(lengths))[:-1]


class Joined(np.ndarray):
    """Cleaned intervals that remember which of them follow a gap. A slice or a copy forgets."""

    after_gap: np.ndarray | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return joined, (np.asarray(self), self.after_gap)

    def __repr__(self) -> str:
        return repr(np.asarray(self))

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else np.asarray(array)


def joined(values: Floats, after_gap: np.ndarray | None) -> Floats:
    if after_gap is None or not after_gap[1:].any():
        return values
    marked = values.view(Joined)
    marked.after_gap = after_gap
    return marked


def gaps_in(x: Any) -> np.ndarray | None:
    return x.after_gap if isinstance(x, Joined) else None
