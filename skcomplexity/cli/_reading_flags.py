"""The flags that say how to read recordings."""

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from skcomplexity.io._options import ReadOptions

from skcomplexity.cli._arguments import names

READ_OPTIONS = (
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


def add_reading_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading files (all detected, unless given)").add_argument
    add("--unit", choices=("auto", "s", "ms"), default="auto", help="the unit of the values")
    add("--column", help="the column of intervals, by name or by position from 0")
    add("--sheet", help="the workbook's sheet, by name or by position from 0")
    add("--sampling-rate", type=float, metavar="HZ", help="that of an ECG, or of values in samples")
    add(
        "--kind",
        choices=("auto", "intervals", "times"),
        default="auto",
        metavar="KIND",
        help="what the values are: intervals or times",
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
    return {name: getattr(arguments, name) for name in READ_OPTIONS}


def reading(arguments: Namespace, normal_only: bool = False) -> "ReadOptions":
    """`normal_only` is a saved model's, which new recordings must follow."""
    from skcomplexity.io._options import ReadOptions

    options = read_options(arguments)
    options["normal_only"] |= normal_only
    return ReadOptions(**options)


def say_detected(detected: Iterable[str]) -> None:
    for description, count in Counter(detected).most_common():
        print(
            f"Read {count} {'file' if count == 1 else 'files'} as {description}.", file=sys.stderr
        )
