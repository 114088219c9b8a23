"""The table of feature families, which the pipeline, `evaluate` and `extract` all read."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from skcomplexity._common.checks import Floats, check_choice
from skcomplexity.estimators._base import FeatureTransformer
from skcomplexity.estimators._features import (
    DFAFeatures,
    HurstFeatures,
    IntrinsicModeFeatures,
    IrreversibilityFeatures,
    MSEFeatures,
    MSSEFeatures,
    TimeDomainFeatures,
)
from skcomplexity.estimators._preprocessing import RRCleaner
from skcomplexity.estimators._summaries import SlopeSummaries
from skcomplexity.exceptions import ParameterError
from skcomplexity.measures._base import Note

# Parameters by step: "clean", or a family's name.
Settings = Mapping[str, Mapping[str, Any]]


class Family(NamedTuple):
    title: str
    transformer: type[FeatureTransformer]
    # Whether a model gets slopes and sums instead of the transformer's own columns.
    summarised: bool = False
    # What tuning tries. Defaults come first, since the first of equal candidates wins.
    grid: Mapping[str, Sequence[Any]] = {}


FAMILIES = {
    "mse": Family("Multiscale entropy", MSEFeatures, True, {"m": (2, 1, 3), "r": (0.15, 0.1, 0.2)}),
    "msse": Family("Symbolic entropy", MSSEFeatures, True, {"quantization": (0.0, 0.004, 0.01)}),
    "imf": Family("Intrinsic modes", IntrinsicModeFeatures),
    "dfa": Family("Detrended fluctuation", DFAFeatures),
    "hurst": Family("Hurst exponent", HurstFeatures),
    "irreversibility": Family("Time irreversibility", IrreversibilityFeatures),
    "time": Family("Time domain", TimeDomainFeatures),
}
DEFAULT_FAMILIES = ("mse", "msse", "imf")
BASELINE_FAMILY = "time"
CLEANER = "clean"
_RUN_OPTIONS = ("n_jobs", "cache", "verbose")


def check_families(families: str | Sequence[str]) -> tuple[str, ...]:
    listed = isinstance(families, Sequence) and not isinstance(families, str)
    names = [
        check_choice("families", name, FAMILIES) for name in (families if listed else [families])
    ]
    if not names:
        raise ParameterError(f"families must name at least one of {', '.join(FAMILIES)}.")
    return tuple(dict.fromkeys(names))


def own_parameters(transformer: Any) -> dict[str, Any]:
    """Return the parameters that affect a transformer's result."""
    return {
        key: value for key, value in transformer.get_params().items() if key not in _RUN_OPTIONS
    }


def make_steps(
    families: Sequence[str], settings: Settings | None, **run_options: Any
) -> dict[str, Any]:
    """Return the cleaner and each family's transformer, by name, with their parameters checked."""
    steps = {CLEANER: RRCleaner()}
    steps |= {name: FAMILIES[name].transformer(**run_options) for name in check_families(families)}
    for name, parameters in (settings or {}).items():
        step = steps[check_choice("The step of a setting", name, steps)]
        for parameter in parameters:
            check_choice(f"A parameter of {name}", parameter, own_parameters(step))
        step.set_params(**parameters)
    for name, step in steps.items():
        step._read([[]])
        for_model(name, step).get_feature_names_out()
    return steps


def for_model(name: str, transformer: Any) -> Any:
    """Return what gives a family's columns to a classifier."""
    return (
        SlopeSummaries(transformer)
        if name in FAMILIES and FAMILIES[name].summarised
        else transformer
    )


def measure_family(
    name: str, transformer: FeatureTransformer, recordings: list[Floats]
) -> tuple[dict[str, Floats], list[tuple[Note, ...]]]:
    """Return all of a family's columns, curves and summaries, and each recording's notes."""
    outcomes = transformer._outcomes(recordings)
    table = transformer._assemble([outcome.values for outcome in outcomes])
    names = list(transformer.get_feature_names_out())
    columns = dict(zip(names, table.T, strict=True))
    if FAMILIES[name].summarised:
        columns |= for_model(name, transformer)._summarise(table, names)
    return columns, [outcome.notes for outcome in outcomes]


def clean_recordings(
    cleaner: RRCleaner, recordings: list[Floats]
) -> tuple[list[Floats], dict[str, Floats], list[tuple[Note, ...]]]:
    """Return the cleaned recordings, columns that say how much is left of them, and notes."""
    outcomes = cleaner._outcomes(recordings)
    cleaned = [outcome.values for outcome in outcomes]
    before, after = (np.array([len(rr) for rr in stage]) for stage in (recordings, cleaned))
    quality = {"n_intervals": before, "share_dropped": (before - after) / np.maximum(before, 1)}
    return cleaned, quality, [outcome.notes for outcome in outcomes]
