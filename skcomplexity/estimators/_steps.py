"""From the names of families and their settings to checked transformers."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from skcomplexity._common.checks import check_choice
from skcomplexity.estimators._families import BASELINES, FAMILIES
from skcomplexity.estimators._preprocessing import RRCleaner
from skcomplexity.estimators._summaries import SlopeSummaries
from skcomplexity.exceptions import ParameterError
from skcomplexity.measures._windows import check_window

# Parameters by step: "clean", or a family's name.
Settings = Mapping[str, Mapping[str, Any]]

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
    families: Sequence[str], settings: Settings | None, window: int | None, **run_options: Any
) -> dict[str, Any]:
    """Return the cleaner and each family's transformer, by name, with their parameters checked."""
    window = None if window is None else check_window(window)
    steps = {CLEANER: RRCleaner()}
    for name in check_families(families):
        # Clinicians know the baseline's features as those of a whole recording.
        own_window = None if name in BASELINES else window
        steps[name] = FAMILIES[name].transformer(window=own_window, **run_options)
    for name, parameters in (settings or {}).items():
        step = steps[check_choice("The step of a setting", name, steps)]
        for parameter in parameters:
            check_choice(f"A parameter of {name}", parameter, own_parameters(step))
        step.set_params(**parameters)
    # A family with a range of its own follows the cleaner's.
    for name, step in steps.items():
        shared = {"min_rr", "max_rr"} & step.get_params().keys() - (settings or {}).get(
            name, {}
        ).keys()
        step.set_params(**{key: getattr(steps[CLEANER], key) for key in shared})
        for_model(name, step).fit([[]]).get_feature_names_out()
    return steps


def for_model(name: str, transformer: Any) -> Any:
    """Return what gives a family's columns to a classifier."""
    summarised = name in FAMILIES and FAMILIES[name].curves
    return SlopeSummaries(transformer) if summarised else transformer


def tuning_points(name: str, fixed: Settings) -> list[dict[str, Any]]:
    """Return what tuning tries for a family. A parameter that the user has set is not searched."""
    own = fixed.get(name, {})
    grid = {key: values for key, values in FAMILIES[name].grid.items() if key not in own}
    if own.get("r_mode") == "absolute":
        grid.pop("r", None)  # the grid's values are multiples of an SD
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
