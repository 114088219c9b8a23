"""``skcomplexity evaluate``."""

import sys
from argparse import ArgumentParser, Namespace

from skcomplexity._common.atomic import check_writable
from skcomplexity.cli._arguments import (
    add_reading_flags,
    add_table_flags,
    names,
    read_options,
    run_options,
    say_detected,
)
from skcomplexity.cli._study import add_study_flags, study_and_write
from skcomplexity.exceptions import ParameterError

SUMMARY = "Cross-validate complexity features against the baseline, and write a report."


def add_arguments(parser: ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "folder", nargs="?", help="the recordings: a folder a class, or any folder with --labels"
    )
    source.add_argument(
        "--dataset", choices=("chf",), help="fetch PhysioNet's heart-failure cohort instead"
    )
    outcome = parser.add_argument_group("outcome")
    outcome.add_argument(
        "--positive", metavar="CLASS", help="the class to detect (obvious for 0/1 and yes/no)"
    )
    add_table_flags(outcome, "outcomes, with a row a recording")
    outcome.add_argument("--target", metavar="COLUMN", help="its column of outcomes")
    outcome.add_argument(
        "--group", metavar="COLUMN", help="its column of patients, if some have several recordings"
    )
    outcome.add_argument(
        "--covariates", type=names, default=[], metavar="A,B", help="its columns for the baseline"
    )
    add_study_flags(parser, "results")
    add_reading_flags(parser)


def _run_on_dataset(arguments: Namespace) -> int:
    from skcomplexity._common.checks import check_choice
    from skcomplexity.datasets import fetch_heart_failure

    about_files = (
        "labels",
        "target",
        "group",
        "name_column",
        "labels_sheet",
        "column",
        "sheet",
        "sampling_rate",
    )
    if any(getattr(arguments, name) for name in about_files) or {
        arguments.unit,
        arguments.kind,
    } != {"auto"}:
        raise ParameterError(
            "--dataset brings its own labels and format; leave out the flags for those."
        )
    covariates = [
        check_choice("With --dataset, a covariate", name, ("age", "sex"))
        for name in arguments.covariates
    ]
    cohort = fetch_heart_failure(normal_only=arguments.normal_only, verbose=not arguments.quiet)
    print(cohort.DESCR, file=sys.stderr)
    known, positive = cohort.covariates[covariates], arguments.positive or "chf"
    return study_and_write(
        arguments, cohort.data, cohort.target, positive=positive, covariates=known
    )


def run(arguments: Namespace) -> int:
    from skcomplexity.io import read_cohort

    check_writable(arguments.out)
    if arguments.dataset:
        return _run_on_dataset(arguments)
    cohort = read_cohort(
        arguments.folder,
        arguments.labels,
        arguments.target,
        covariates=arguments.covariates,
        group=arguments.group,
        name_column=arguments.name_column,
        labels_sheet=arguments.labels_sheet,
        exclude=[path for path in (arguments.out, arguments.cache) if path],
        **read_options(arguments),
        **run_options(arguments),
    )
    say_detected(cohort.detected)
    return study_and_write(
        arguments,
        cohort.recordings,
        cohort.outcome,
        positive=arguments.positive,
        groups=cohort.groups,
        covariates=cohort.covariates,
    )
