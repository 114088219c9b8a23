"""Writing tables."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from skcomplexity._common.atomic import atomic_file
from skcomplexity._common.extras import require
from skcomplexity._common.paths import StrPath, as_path, check_writable, refuse_folder
from skcomplexity.exceptions import ParameterError

# Spreadsheets in many locales also start a new cell after a semicolon or a tab.
_FORMULA_START = re.compile(r"(^|[;\t\n\r])(?=[\s\"]*[=+\-@])")


def _as_text(cell: Any) -> Any:
    return _FORMULA_START.sub(r"\1'", cell) if isinstance(cell, str) else cell


def csv_text(table: pd.DataFrame) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    flat = table.reset_index() if any(table.index.names) else table.copy()
    for column in flat.columns:
        if not pd.api.types.is_numeric_dtype(flat[column]):
            flat[column] = flat[column].astype(object).map(_as_text)
    return flat.rename(columns=_as_text).to_csv(index=False, lineterminator="\n")


def check_table_path(path: StrPath) -> Path:
    """Fail before any work is done if a table could not be written there."""
    target = as_path(path)
    refuse_folder(target)
    if target.suffix.lower() not in (".csv", ".parquet"):
        raise ParameterError(f"A table's file name must end in .csv or .parquet; got {target}.")
    if target.suffix.lower() == ".parquet":
        require("pyarrow", "parquet", "Writing a Parquet file")
    check_writable(target.parent)
    return target


def write_table(table: pd.DataFrame, path: StrPath) -> None:
    """Write a table whole or not at all.

    Parameters
    ----------
    table : DataFrame
        A named index becomes the first column.
    path : path
        A .csv or .parquet file. In a .csv, text that a spreadsheet would run as a formula gets an
        apostrophe in front.
    """
    target = check_table_path(path)
    with atomic_file(target) as draft:
        if target.suffix.lower() == ".parquet":
            table.reset_index(drop=not any(table.index.names)).to_parquet(draft, index=False)
        else:
            text = csv_text(table)
            # Without the mark, Excel takes UTF-8 for the local code page.
            draft.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))
