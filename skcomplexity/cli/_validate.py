"""``skcomplexity validate``."""

from argparse import ArgumentParser, Namespace

from skcomplexity._common.atomic import atomic_folder, check_writable
from skcomplexity._common.text import fold, listing
from skcomplexity.cli._arguments import (
    add_folder_flag,
    add_outcome_flags,
    add_reading_flags,
    cohort_options,
    reading,
    run_options,
    say_detected,
)
from skcomplexity.exceptions import ParameterError

SUMMARY = "Score a saved model on another labelled cohort, and write a report."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a model.json from evaluate")
    parser.add_argument(
        "folder",
        metavar="FOLDER",
        help="the recordings: a folder a class; with --labels, any folder or one table",
    )
    add_folder_flag(parser, "validation")
    add_outcome_flags(
        parser,
        "the model's positive class, if this cohort has another name for it",
        "not needed: the model names its own",
    )
    add_reading_flags(parser)


def _check_flags(arguments: Namespace, covariates: list[str]) -> None:
    if not set(map(fold, arguments.covariates)) <= set(map(fold, covariates)):
        raise ParameterError(
            "Nothing is refitted, so leave out --covariates. The model's own are: "
            f"{listing(covariates) or 'none'}."
        )
    if covariates and not (arguments.labels or arguments.recording_column):
        raise ParameterError(f"The model needs {listing(covariates)}. Give them with --labels.")
    if (arguments.out / "model.json").exists():
        raise ParameterError(
            f"{arguments.out} holds a study, whose results would be overwritten. "
            "Choose another --out."
        )


def run(arguments: Namespace) -> int:
    from skcomplexity._common.json_text import to_json
    from skcomplexity.evaluation._model import load_model, recipe_of
    from skcomplexity.evaluation._patients import Patients
    from skcomplexity.evaluation._validation import target_for, validate_table
    from skcomplexity.extraction import measure_sources
    from skcomplexity.io import write_table
    from skcomplexity.io.cohorts._cohort import find_cohort
    from skcomplexity.report import write_report

    model = load_model(arguments.model)
    _check_flags(arguments, list(model.covariates))
    check_writable(arguments.out)
    roster = find_cohort(
        covariates=list(model.covariates),
        exclude=[arguments.out, arguments.model],
        options=reading(arguments, model.normal_only),
        categorical=[name for name, levels in model.covariates.items() if levels],
        **cohort_options(arguments),
    )
    patients = Patients(roster.outcome, roster.covariates, roster.groups)
    target = target_for(model, patients, arguments.positive)
    recipe = recipe_of(model, patients.covariates)
    table = measure_sources(recipe, roster.sources, **run_options(arguments))
    say_detected(table.detected)
    validation = validate_table(model, table, patients, target)
    with atomic_folder(arguments.out) as stage:
        write_table(validation.features, stage / "features.csv")
        write_table(validation.predictions, stage / "predictions.csv")
        (stage / "metrics.json").write_text(to_json(validation.metrics()), "utf-8")
        write_report(validation, stage / "report.html")
    print(f"\n{validation.summary()}\n\n{validation.applicability}\n")
    print(f"Report: {arguments.out / 'report.html'}")
    return 0
