"""Every setting's features, computed once for a whole study.

A recording's features depend on it alone, so computing them before the folds leaks nothing.
"""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone

from skcomplexity._common.checks import Floats
from skcomplexity.estimators._families import (
    CLEANER,
    FAMILIES,
    Settings,
    clean_recordings,
    for_model,
    measure_family,
    own_parameters,
)
from skcomplexity.estimators._recordings import Recordings
from skcomplexity.estimators._running import warn_once
from skcomplexity.evaluation._learners import Variant
from skcomplexity.evaluation._target import warn_of_copies
from skcomplexity.exceptions import CohortError
from skcomplexity.measures._base import Note


def _grid_points(name: str, step: Any, fixed: Settings) -> list[dict[str, Any]]:
    """Return what to try for a family. A parameter that the user has set is not searched."""
    grid = {
        key: values for key, values in FAMILIES[name].grid.items() if key not in fixed.get(name, {})
    }
    if getattr(step, "r_mode", None) == "absolute":
        grid.pop("r", None)  # the grid's values are multiples of an SD
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


def _merge_notes(default: tuple[Note, ...], *tuned: tuple[Note, ...]) -> list[Note]:
    others = [note for notes in tuned for note in notes if note not in default]
    prefix = "at some of the settings that tuning tries, "
    return [*default, *(note._replace(text=prefix + note.text) for note in others)]


class FeatureBank:
    def __init__(
        self, recordings: Recordings, steps: dict[str, Any], fixed: Settings, tune: bool
    ) -> None:
        self._steps = steps
        names = recordings.names
        cleaned, quality, notes = clean_recordings(steps[CLEANER], recordings.series)
        warn_once(CLEANER, names, notes)
        self.copies = warn_of_copies(cleaned, names)
        self.inputs: dict[str, list[str]] = {}
        self._variants: dict[str, list[Variant]] = {}
        shown: dict[str, Floats] = {}
        for name, step in steps.items():
            if name == CLEANER:
                continue
            self.inputs[name] = list(for_model(name, step).get_feature_names_out())
            self._variants[name] = []
            all_notes: list[list[tuple[Note, ...]]] = []
            for point in _grid_points(name, step, fixed) if tune else [{}]:
                columns, notes = measure_family(name, clone(step).set_params(**point), cleaned)
                table = np.column_stack([columns[column] for column in self.inputs[name]])
                self._variants[name].append(({f"{name}.{k}": v for k, v in point.items()}, table))
                shown = shown | columns if not all_notes else shown  # the defaults come first
                all_notes.append(notes)
            warn_once(name, names, (_merge_notes(*notes) for notes in zip(*all_notes, strict=True)))
        # At the default or given settings.
        self.features = pd.DataFrame(quality | shown, pd.Index(names, name="recording"))

    def check_defined(self, families: Sequence[str]) -> None:
        if self.features[self.columns(families)].isna().all(axis=None):
            raise CohortError(
                "No recording has any complexity feature: they are too short, or the cleaner "
                "dropped their intervals. Check the unit, min_rr and max_rr (--min-rr, --max-rr)."
            )

    def columns(self, families: Sequence[str]) -> list[str]:
        return [column for name in families for column in self.inputs[name]]

    def variants(self, families: Sequence[str], covariates: dict[str, Floats]) -> list[Variant]:
        """Return a table for each combination of the families' settings."""
        return [
            (
                {key: value for setting, _ in parts for key, value in setting.items()},
                np.column_stack([*(table for _, table in parts), *covariates.values()]),
            )
            for parts in product(*(self._variants[name] for name in families))
        ]

    def settings(
        self, families: Sequence[str], chosen: dict[str, Any]
    ) -> dict[str, dict[str, Any]]:
        """Return every parameter of the cleaner and the families, as chosen."""
        return {
            name: {
                key: chosen.get(f"{name}.{key}", value)
                for key, value in own_parameters(self._steps[name]).items()
            }
            for name in (CLEANER, *families)
        }
