"""``skcomplexity demo``."""

from argparse import ArgumentParser, Namespace

from skcomplexity.cli._outputs import STUDY_FILES, check_out_folder
from skcomplexity.cli._study import add_study_flags, study_in_memory, write_study

SUMMARY = "Run a whole study on a simulated ECMO cohort."
USAGE = [""]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument_group("input").add_argument(
        "--cohort", type=int, default=0, metavar="N", help="the simulation's seed (default: 0)"
    )
    add_study_flags(parser, "demo-results")


def run(arguments: Namespace) -> int:
    from skcomplexity.datasets import make_mortality_cohort

    check_out_folder(arguments.out, STUDY_FILES, [])
    X, y, covariates = make_mortality_cohort(return_covariates=True, random_state=arguments.cohort)
    study = study_in_memory(
        arguments, X, y, positive="expired", covariates=covariates, simulated=True
    )
    return write_study(arguments, study)
