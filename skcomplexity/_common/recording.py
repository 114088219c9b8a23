"""A recording with its clock: what the readers hand to the recipe."""

from typing import NamedTuple

import numpy as np

from skcomplexity._common.checks import Floats

# No gap lasts years. A value beyond this is a fault, and would swallow the clock's precision.
_LONGEST_GAP = 1e8


class Recording(NamedTuple):
    rr: Floats
    # When each interval began, in seconds from the start. None means that none was left out.
    starts: Floats | None = None
    # What its file held, in words.
    detected: str = ""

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
