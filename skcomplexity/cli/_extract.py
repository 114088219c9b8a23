"""``skcomplexity extract``."""

import sys
from argparse import ArgumentParser, Namespace

from skcomplexity.cli._arguments import run_options
from skcomplexity.cli._feature_flags import add_feature_flags, feature_options
from skcomplexity.cli._outputs import check_out_table
from skcomplexity.cli._reading_flags import add_reading_flags, read_options, say_detected
from skcomplexity.exceptions import ParameterError

SUMMARY = "Write a table of features, with a row for each recording."
USAGE = ["FILE_OR_FOLDER..."]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("input").add_argument
    add("sources", nargs="+", metavar="FILE_OR_FOLDER", help="the recordings")
    add_feature_flags(parser)
    add = parser.add_argument_group("output").add_argument
    add(
        "--out",
        default="features.csv",
        metavar="TABLE",
        help="a .csv or .parquet file (default: features.csv)",
    )
    add("--per-window", action="store_true", help="write a row for each window (needs --window)")
    large = parser.add_argument_group("large cohorts")
    caching = large.add_mutually_exclusive_group().add_argument
    caching(
        "--cache", metavar="FOLDER", help="what a stopped run resumes from (default: TABLE.cache)"
    )
    caching("--no-cache", action="store_true", help="keep nothing to resume from")
    large.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on this Dask scheduler, whose workers see the same paths",
    )
    add_reading_flags(parser)


def run(arguments: Namespace) -> int:
    from skcomplexity.cli._cluster import on_cluster
    from skcomplexity.extraction import extract_features
    from skcomplexity.io._writing import write_table

    out = check_out_table(arguments.out, arguments.sources)
    with on_cluster(arguments.scheduler):
        features, failures, detected = extract_features(
            arguments.sources,
            per_window=arguments.per_window,
            exclude=[out],
            cache=False if arguments.no_cache else arguments.cache or f"{out}.cache",
            **feature_options(arguments),
            **read_options(arguments),
            **run_options(arguments),
        )
    say_detected(detected)
    if len(features):
        write_table(features, out)
        windows = f"{len(features)} windows of " * arguments.per_window
        n_written, n_found = features.index.nunique(), len(detected) + len(failures)
        print(f"Wrote {windows}{n_written} of {n_found} recordings to {out}")
    elif not failures:
        raise ParameterError("No recording is as long as one window. Use a smaller --window.")
    for reason in failures.values():
        print(f"error: {reason}", file=sys.stderr)
    return 1 if failures else 0
