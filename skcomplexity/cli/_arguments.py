"""The arguments that fit no group of flags."""

import csv
from argparse import Namespace
from typing import TYPE_CHECKING, Any

from skcomplexity._common.paths import as_path
from skcomplexity.exceptions import ParameterError

if TYPE_CHECKING:
    from skcomplexity.evaluation import OutcomeModel


def names(text: str) -> list[str]:
    """A name that holds a comma stands in double quotes."""
    cells = next(csv.reader([text], skipinitialspace=True), [])
    return [name.strip() for name in cells if name.strip()]


def source_for(model: "OutcomeModel", features: str | None, paths: list[str]) -> list[str]:
    """Return what a saved model is applied to: recordings, or the one table that it needs."""
    given = [path for path in (features, *paths) if path]
    if model.settings and (features or not given):
        raise ParameterError("This model measures recordings itself. Give their files or folder.")
    if not model.settings and (len(given) != 1 or as_path(given[0]).is_dir()):
        raise ParameterError("This model was fitted to a table. Give one such, with --features.")
    return given


def run_options(arguments: Namespace) -> dict[str, Any]:
    return {"n_jobs": arguments.jobs, "verbose": not arguments.quiet}
