"""What `evaluate` and `demo` share: running a study and writing its results."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from skcomplexity._common.atomic import atomic_folder, write_text
from skcomplexity.cli._arguments import run_options
from skcomplexity.cli._feature_flags import add_feature_flags, feature_options
from skcomplexity.cli._outputs import REPORT, add_folder_flag
from skcomplexity.estimators._families import BASELINES

if TYPE_CHECKING:
    from skcomplexity.evaluation import Study


def add_study_flags(parser: ArgumentParser, out: str) -> None:
    add_feature_flags(parser)
    add = parser.add_argument_group("evaluation").add_argument
    add(
        "--tune",
        action="store_true",
        help="search the entropy parameters in the inner loop too",
    )
    add(
        "--C",
        type=float,
        help="the penalty's inverse strength (default: chosen in each fold)",
    )
    add(
        "--baseline",
        choices=BASELINES,
        default=BASELINES[0],
        help="the features to beat (default: time)",
    )
    add("--folds", type=int, default=5, metavar="N", help="outer folds (default: 5)")
    add("--repeats", type=int, default=10, metavar="N", help="repeats of the folds (default: 10)")
    add(
        "--permutations",
        type=int,
        default=0,
        metavar="N",
        help="shuffles for a p-value (default: none)",
    )
    add(
        "--seed",
        type=int,
        default=0,
        metavar="N",
        help="the seed of folds and shuffles (default: 0)",
    )
    add = add_folder_flag(parser, out).add_argument
    add(
        "--model",
        choices=("complexity", "baseline", "combined"),
        default="complexity",
        metavar="NAME",
        help="save complexity (default), or baseline or combined, with covariates",
    )
    add("--cache", metavar="FOLDER", help="keep features here, for later runs")


def plan_options(arguments: Namespace) -> dict[str, Any]:
    return {"n_splits": arguments.folds, "n_repeats": arguments.repeats} | run_options(arguments)


def study_options(arguments: Namespace) -> dict[str, Any]:
    return {
        "C": arguments.C,
        "tune": arguments.tune,
        "n_permutations": arguments.permutations,
        "normal_only": getattr(arguments, "normal_only", False),
    }


def recipe_options(arguments: Namespace) -> dict[str, Any]:
    return feature_options(arguments) | {
        "baseline": arguments.baseline,
        "tune": arguments.tune,
        "cache": arguments.cache or True,
    }


def study_in_memory(arguments: Namespace, X: Any, y: Any, **cohort: Any) -> "Study":
    from skcomplexity.evaluation import run_study

    options = study_options(arguments) | recipe_options(arguments) | plan_options(arguments)
    return run_study(X, y, random_state=arguments.seed, **cohort, **options)


def write_study(arguments: Namespace, study: "Study") -> int:
    from skcomplexity._common.json_text import to_json
    from skcomplexity.io import write_table
    from skcomplexity.report._page import write_report, write_roc_picture

    with atomic_folder(arguments.out) as stage:
        write_table(study.features, stage / "features.csv")
        write_table(study.predictions(), stage / "predictions.csv")
        write_text(stage / "metrics.json", to_json(study.metrics()))
        study.models[arguments.model].save(stage / "model.json")
        write_roc_picture(study, stage / "roc.png")
        write_report(study, stage / REPORT)

    score = "AUC" if study.time is None else "C"
    print(f"\n{'Model':<16} {score} within folds (95% interval)")
    for name, result in study.evaluations.items():
        name = "features" if name == "complexity" and not study.design["settings"] else name
        print(
            f"{name:<16} {result.lead.value:.3f} ({result.lead.low:.2f} to {result.lead.high:.2f})"
        )
    if (p_value := study.evaluations["complexity"].p_value) is not None:
        print(f"Permutation p-value of the complexity model: {p_value:.2g}")
    print(f"\n{study.summary()}\n")
    for found in study.mended_confounders:
        print(f"Mended: {found['evidence']} {found['remedy']}\n")
    print(f"Report: {arguments.out / REPORT}")
    print(f"The {arguments.model} model, fitted on everyone: {arguments.out / 'model.json'}")
    return 0
