"""``skcomplexity predict``."""

import sys
from argparse import ArgumentParser, Namespace

from skcomplexity.cli._arguments import (
    add_reading_flags,
    add_table_flags,
    read_options,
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
    from skcomplexity.io._cohort import read_covariates
    from skcomplexity.io._files import find_recordings
    from skcomplexity.io._sources import file_sources
    from skcomplexity.io._writing import check_table_path, csv_text, write_table

    model = load_model(arguments.model)
    others = [path for path in (arguments.model, arguments.labels) if path]
    out = arguments.out and check_table_path(arguments.out, sources=[*arguments.sources, *others])
    files = find_recordings(arguments.sources, exclude=[*others, out] if out else others)
    covariates = pd.DataFrame(index=list(files))
    if arguments.labels and model.covariates:
        where = (arguments.name_column, arguments.labels_sheet)
        covariates = read_covariates(arguments.labels, files, list(model.covariates), *where)
        files = {name: files[name] for name in covariates.index}
    elif arguments.labels:
        print("warning: This model has no covariates, so --labels is not used.", file=sys.stderr)
    options = read_options(arguments)
    options["normal_only"] |= model.normal_only
    recipe, sources = recipe_of(model, covariates), file_sources(files, options)
    table = measure_sources(recipe, sources, **run_options(arguments))
    say_detected(table.detected)
    predictions, _, applicability = apply_model(model, table.features, covariates)
    if out:
        write_table(predictions, out)
        print(f"Wrote {len(predictions)} predictions to {out}")
    else:
        print(csv_text(predictions), end="")
    print(applicability, file=sys.stderr)
    return 0
