"""What every measure shares: it returns its warnings as data.

Warnings raised in a worker are lost, and cannot be cached. So a measure gives *notes*, and the
caller turns them into warnings.
"""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from skcomplexity import exceptions
from skcomplexity._common.checks import Floats, as_series


class Note(NamedTuple):
    """A warning to be. Its text does not depend on the recording, so that notes can be grouped."""

    category: str
    text: str

    @property
    def warning(self) -> type[Warning]:
        return getattr(exceptions, self.category)


def undefined(reason: str) -> Note:
    return Note("UndefinedFeatureWarning", reason)


class Outcome(NamedTuple):
    values: Floats
    notes: tuple[Note, ...] = ()


class Measure(ABC):
    """A method with checked parameters. Its attributes are all that its result depends on."""

    @abstractmethod
    def __call__(self, series: Floats) -> Outcome:
        """Measure a series that has passed `as_series`."""

    def __repr__(self) -> str:
        return f"{type(self).__name__}{sorted(vars(self).items())}"

    def run(self, x: ArrayLike) -> Floats:
        """Measure any array, and warn on behalf of the public function that called."""
        values, notes = self(as_series(x))
        warn(notes, stacklevel=4)
        return values


class FeatureMeasure(Measure):
    """A measure that gives a fixed set of named numbers."""

    def prepare(self, series: Floats, after_gap: np.ndarray | None) -> Floats:
        """Return what it measures, given which intervals follow a gap. Most take no notice."""
        return series

    @property
    @abstractmethod
    def columns(self) -> list[str]:
        """The names of the values."""

    def each(self, rows: Floats) -> list[Outcome]:
        """Measure each row of a table. A measure may override this to share work among them."""
        return [self(row) for row in rows]


def warn(notes: Iterable[Note], stacklevel: int) -> None:
    for note in notes:
        warnings.warn(note.text[0].upper() + note.text[1:], note.warning, stacklevel=stacklevel)


def slope(x: ArrayLike, y: Floats) -> Floats:
    """Return the least-squares slope of `y` against `x`, along the last axis."""
    centred = np.asarray(x, dtype=np.float64) - np.mean(np.asarray(x))
    # Not a matrix product: the result must not depend on how many rows come together.
    return (y * centred).sum(axis=-1) / (centred @ centred)


def rounding_margin(series: Floats) -> float:
    """Return the largest difference that is rounding, not a rise or a fall."""
    if len(series) < 2:
        return 0.0
    return float(min(1e-6 * np.median(np.abs(series)), 1e-3 * series.std(ddof=1)))
