"""The flags of the cleaner and the families."""

import json
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import TYPE_CHECKING, Any

from skcomplexity.estimators._families import DEFAULT_FAMILIES, FAMILIES

if TYPE_CHECKING:
    pass

from skcomplexity.cli._arguments import names

_CLEANER_OPTIONS = ("min_rr", "max_rr", "recursive_filter", "grid", "ectopic")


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
        help="a family's parameter, such as mse.r=0.2; repeatable",
    )
    add(
        "--window",
        type=int,
        metavar="BEATS",
        help="the median over windows of this length, such as 4000",
    )
    add = parser.add_argument_group("cleaning").add_argument
    add(
        "--grid",
        type=float,
        metavar="HZ",
        help="round beat times to your coarsest device's sampling rate",
    )
    add("--min-rr", type=float, metavar="S", help="drop shorter intervals (default: 0.2)")
    add("--max-rr", type=float, metavar="S", help="drop longer intervals (default: 2.0)")
    add(
        "--ectopic",
        choices=("keep", "drop", "interpolate"),
        metavar="ACTION",
        help="keep (default), drop or interpolate ectopic beats",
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
