"""``skcomplexity predict``."""

import sys
from argparse import ArgumentParser, Namespace

from skcomplexity.cli._arguments import (
    add_reading_flags,
    add_table_flags,
    reading,
    run_options,
    say_detected,
)

SUMMARY = "Apply a saved model to new recordings."


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a model.json from evaluate")
    add("sources", nargs="+", metavar="FILE_OR_FOLDER", help="the new recordings")
    add("--out", metavar="TABLE", help="a .csv or .parquet file (default: print the table)")
    add_table_flags(parser.add_argument_group("covariates, if the model has any"), "covariates")
    add_reading_flags(parser)


def run(arguments: Namespace) -> int:
    import pandas as pd

    from skcomplexity.evaluation._model import apply_model, load_model, recipe_of
    from skcomplexity.extraction import measure_sources
    from skcomplexity.io._writing import check_table_path, csv_text, write_table
    from skcomplexity.io.cohorts._cohort import read_covariates
    from skcomplexity.io.cohorts._sources import find_sources

    model = load_model(arguments.model)
    others = [path for path in (arguments.model, arguments.labels) if path]
    out = arguments.out and check_table_path(arguments.out, sources=[*arguments.sources, *others])
    options = reading(arguments, model.normal_only)
    sources = find_sources(arguments.sources, [*others, out] if out else others, options)
    covariates = pd.DataFrame(index=list(sources))
    if arguments.labels and model.covariates:
        where = (arguments.name_column, arguments.labels_sheet)
        needed = list(model.covariates), [name for name, own in model.covariates.items() if own]
        covariates = read_covariates(arguments.labels, sources, *needed, *where, options)
        sources = {name: sources[name] for name in covariates.index}
    elif arguments.labels:
        print("warning: This model has no covariates, so --labels is not used.", file=sys.stderr)
    table = measure_sources(recipe_of(model, covariates), sources, **run_options(arguments))
    say_detected(table.detected)
    predictions, _, applicability = apply_model(model, table.features, covariates)
    if out:
        write_table(predictions, out)
        print(f"Wrote {len(predictions)} predictions to {out}")
    else:
        print(csv_text(predictions), end="")
    print(applicability, file=sys.stderr)
    return 0
