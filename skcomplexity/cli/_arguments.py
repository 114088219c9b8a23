"""The flags that several commands share, and the library arguments that they stand for."""

import csv
import json
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from skcomplexity._common.paths import as_path
from skcomplexity.estimators._families import DEFAULT_FAMILIES, FAMILIES
from skcomplexity.exceptions import ParameterError

if TYPE_CHECKING:
    from skcomplexity.evaluation import OutcomeModel
    from skcomplexity.io._options import ReadOptions
    from skcomplexity.io.cohorts._roster import Labels

_READ_OPTIONS = (
    "unit",
    "column",
    "sheet",
    "sampling_rate",
    "kind",
    "normal_only",
    "recording_column",
    "recording_per_column",
    "lead",
)
_CLEANER_OPTIONS = ("min_rr", "max_rr", "recursive_filter", "grid", "ectopic")


def names(text: str) -> list[str]:
    """A name that holds a comma stands in double quotes."""
    cells = next(csv.reader([text], skipinitialspace=True), [])
    return [name.strip() for name in cells if name.strip()]


def _setting(text: str) -> tuple[str, str, Any]:
    key, equals, value = text.partition("=")
    step, dot, parameter = key.strip().partition(".")
    if not (equals and dot):
        raise ArgumentTypeError(f"write STEP.NAME=VALUE, such as mse.r=0.2; got {text!r}")
    for spelling in (value.lower(), f"[{value}]" if "," in value else f"0{value}"):
        try:
            return step, parameter, json.loads(spelling)
        except ValueError:
            continue
    return step, parameter, value


def add_reading_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading files (all detected, unless given)").add_argument
    add("--unit", choices=("auto", "s", "ms"), default="auto", help="the unit of the values")
    add("--column", help="the column of intervals, by name or by position from 0")
    add("--sheet", help="the workbook's sheet, by name or by position from 0")
    add("--sampling-rate", type=float, metavar="HZ", help="that of an ECG, or of values in samples")
    add(
        "--kind", choices=("auto", "intervals", "times"), default="auto", help="what the values are"
    )
    add("--normal-only", action="store_true", help="keep only intervals between two normal beats")
    add(
        "--lead",
        type=names,
        metavar="A,B",
        help="an ECG's leads, by name or position (default: all)",
    )
    add("--recording-column", metavar="NAME", help="a long table's column of recordings' names")
    add("--recording-per-column", action="store_true", help="each column is a recording")


def read_options(arguments: Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in _READ_OPTIONS}


def reading(arguments: Namespace, normal_only: bool = False) -> "ReadOptions":
    """`normal_only` is a saved model's, which new recordings must follow."""
    from skcomplexity.io._options import ReadOptions

    options = read_options(arguments)
    options["normal_only"] |= normal_only
    return ReadOptions(**options)


def add_table_flags(group: Any, purpose: str) -> None:
    group.add_argument("--labels", metavar="TABLE", help=f"a table or workbook of {purpose}")
    group.add_argument("--name-column", metavar="COLUMN", help="its column of recordings' names")
    group.add_argument("--labels-sheet", metavar="SHEET", help="its sheet, if it has several")


def add_outcome_flags(parser: ArgumentParser, positive: str, covariates: str) -> None:
    outcome = parser.add_argument_group("outcome")
    outcome.add_argument("--positive", metavar="CLASS", help=positive)
    add_table_flags(outcome, "outcomes, with a row a recording")
    outcome.add_argument("--target", metavar="COLUMN", help="its column of outcomes")
    outcome.add_argument(
        "--group", metavar="COLUMN", help="its column of patients, if some have several recordings"
    )
    outcome.add_argument("--covariates", type=names, default=[], metavar="A,B", help=covariates)
    outcome.add_argument("--time", metavar="COLUMN", help="its column of times to the outcome")
    outcome.add_argument(
        "--censored", type=names, metavar="VALUE", help="the outcome that means no event was seen"
    )


def labels_of(arguments: Namespace, model: "OutcomeModel | None" = None) -> "Labels":
    """A saved model names its own covariates."""
    from skcomplexity.io.cohorts._roster import Labels

    given = vars(arguments)
    return Labels(
        arguments.labels,
        given.get("target"),
        list(model.covariates) if model else arguments.covariates,
        given.get("group"),
        given.get("time"),
        arguments.name_column,
        arguments.labels_sheet,
        [name for name, levels in model.covariates.items() if levels] if model else (),
    )


def source_for(model: "OutcomeModel", features: str | None, paths: list[str]) -> list[str]:
    """Return what a saved model is applied to: recordings, or the one table that it needs."""
    given = [path for path in (features, *paths) if path]
    if model.settings and (features or not given):
        raise ParameterError("This model measures recordings itself. Give their files or folder.")
    if not model.settings and (len(given) != 1 or as_path(given[0]).is_dir()):
        raise ParameterError("This model was fitted to a table. Give one such, with --features.")
    return given


def add_feature_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("features").add_argument
    add(
        "--families",
        type=names,
        metavar="A,B",
        help=f"any of {', '.join(FAMILIES)} (default: {','.join(DEFAULT_FAMILIES)})",
    )
    add(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="STEP.NAME=VALUE",
        help="a parameter of a family or of the cleaner, such as mse.r=0.2; repeatable",
    )
    add(
        "--window",
        type=int,
        metavar="BEATS",
        help="measure windows of this length, such as 4000, and take the median over them",
    )
    add(
        "--grid",
        type=float,
        metavar="HZ",
        help="round beat times to this sampling rate: the coarsest among your devices",
    )
    add("--min-rr", type=float, metavar="S", help="drop shorter intervals (default: 0.2)")
    add("--max-rr", type=float, metavar="S", help="drop longer intervals (default: 2.0)")
    add(
        "--ectopic",
        choices=("keep", "drop", "interpolate"),
        help="what to do with ectopic beats (default: keep)",
    )
    add("--recursive-filter", action="store_true", default=None, help="interpolate outliers")


def feature_options(arguments: Namespace) -> dict[str, Any]:
    cleaner = {name: getattr(arguments, name) for name in _CLEANER_OPTIONS}
    settings = {"clean": {name: value for name, value in cleaner.items() if value is not None}}
    for step, parameter, value in arguments.set:
        settings.setdefault(step, {})[parameter] = value
    return {"settings": settings, "window": arguments.window} | (
        {} if arguments.families is None else {"families": arguments.families}
    )


def run_options(arguments: Namespace) -> dict[str, Any]:
    return {"n_jobs": arguments.jobs, "verbose": not arguments.quiet}


def say_detected(detected: Iterable[str]) -> None:
    for description, count in Counter(detected).most_common():
        print(
            f"Read {count} {'file' if count == 1 else 'files'} as {description}.", file=sys.stderr
        )
