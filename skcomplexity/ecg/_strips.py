"""The stretches of an ECG that are worth a look, kept while it is read."""

from typing import NamedTuple

import numpy as np

from skcomplexity._common.checks import Floats
from skcomplexity.ecg._piece import Detection

_SECONDS, _MOST_LEADS, _N_WORST = 10, 3, 6


class Strip(NamedTuple):
    doubt: float
    reason: str
    start: float
    samples: Floats


class Inspection(NamedTuple):
    detection: Detection
    sampling_rate: float
    leads: list[str]
    # The worst first, and last a typical one.
    strips: list[Strip]


def _doubts(found: Detection, start: float) -> tuple[float, str]:
    stop = start + _SECONDS
    first, last = np.searchsorted(found.times, (start, stop))
    blind = np.diff(np.clip(found.gaps, start, stop)).sum() / _SECONDS
    if blind > 0:
        # The edge of a gap tells more than its middle.
        return (3 if blind < 0.9 else 2), "no beats can be seen for part of it"
    jumps = np.abs(np.diff(np.log(np.diff(found.times[first:last]))))
    noise, jump = 3 / found.contrast[first:last].min(initial=100), jumps.max(initial=0) / 2
    return min(noise + jump, 1.9), "noise" if noise > jump else "uneven intervals"


class StripKeeper:
    """Watches the detection, and holds only the strips that it will show."""

    def __init__(self, sampling_rate: float) -> None:
        self._rate, self._done = sampling_rate, 0.0
        self._worst: list[Strip] = []
        self._typical: list[Strip] = []

    def __call__(self, start: float, piece: Floats, found: Detection) -> None:
        starts = np.arange(self._done, max(found.duration - _SECONDS / 2, self._done + 1), _SECONDS)
        ranked = sorted(((*_doubts(found, own), own) for own in starts), key=lambda own: -own[0])
        self._done = found.duration

        def strip(doubt: float, reason: str, time: float) -> Strip:
            first = round((time - start) * self._rate)
            samples = piece[first : first + round(_SECONDS * self._rate), :_MOST_LEADS]
            return Strip(doubt, reason, time, samples.astype(np.float32))

        # Gaps take only half of the places, so that doubtful beats are seen too.
        candidates = [strip(*own) for own in ranked] + self._worst
        candidates.sort(key=lambda own: -own.doubt)
        gaps = [own for own in candidates if own.doubt >= 2][: _N_WORST // 2]
        self._worst = (gaps + [own for own in candidates if own.doubt < 2])[:_N_WORST]
        self._typical.append(strip(*ranked[len(ranked) // 2])._replace(reason="a typical stretch"))
        self._typical = sorted(self._typical, key=lambda own: own.doubt)[
            :: 1 + (len(self._typical) > 50)
        ]

    @property
    def strips(self) -> list[Strip]:
        typical = self._typical[len(self._typical) // 2]
        return [*(own for own in self._worst if own.start != typical.start), typical]
