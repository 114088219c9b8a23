"""``skcomplexity evaluate``."""

import sys
from argparse import ArgumentParser, Namespace

from skcomplexity._common.atomic import check_writable
from skcomplexity.cli._arguments import (
    add_outcome_flags,
    add_reading_flags,
    cohort_options,
    reading,
    run_options,
    say_detected,
)
from skcomplexity.cli._study import (
    add_study_flags,
    plan_options,
    study_in_memory,
    study_options,
    write_study,
)
from skcomplexity.exceptions import ParameterError

SUMMARY = "Cross-validate complexity features against the baseline, and write a report."


def add_arguments(parser: ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "folder",
        nargs="?",
        help="the recordings: a folder a class; with --labels, any folder or one table",
    )
    source.add_argument(
        "--dataset", choices=("chf",), help="fetch PhysioNet's heart-failure cohort instead"
    )
    add_outcome_flags(
        parser, "the class to detect (obvious for 0/1 and yes/no)", "its columns for the baseline"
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
        "recording_column",
        "recording_per_column",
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
    study = study_in_memory(
        arguments, cohort.data, cohort.target, positive=positive, covariates=known
    )
    return write_study(arguments, study)


def run(arguments: Namespace) -> int:
    from skcomplexity.evaluation._cross_validation import Plan
    from skcomplexity.evaluation._patients import Patients
    from skcomplexity.evaluation._procedure import study_table
    from skcomplexity.evaluation._protocol import Protocol
    from skcomplexity.extraction import measure_sources
    from skcomplexity.io.cohorts._cohort import find_cohort

    check_writable(arguments.out)
    if arguments.dataset:
        return _run_on_dataset(arguments)
    roster = find_cohort(
        covariates=arguments.covariates,
        exclude=[path for path in (arguments.out, arguments.cache) if path],
        options=reading(arguments),
        **cohort_options(arguments),
    )
    protocol = Protocol(
        Patients(roster.outcome, roster.covariates, roster.groups),
        Plan(seed=arguments.seed, **plan_options(arguments)),
        positive=arguments.positive,
        **study_options(arguments),
    )
    table = measure_sources(protocol.recipe, roster.sources, **run_options(arguments))
    say_detected(table.detected)
    return write_study(arguments, study_table(table, protocol))
