"""Writing tables."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from skcomplexity._common.atomic import StrPath, atomic_file, check_writable, refuse_folder
from skcomplexity._common.extras import require
from skcomplexity.exceptions import ParameterError

# Spreadsheets in many locales also start a new cell after a semicolon or a tab.
_FORMULA_START = re.compile(r"(^|[;\t\n\r])(?=[\s\"]*[=+\-@])")
_OWN_COLUMN = re.compile(rb"n_intervals|n_imputed")
_END_BYTES = 2**20


def _as_text(cell: Any) -> Any:
    return _FORMULA_START.sub(r"\1'", cell) if isinstance(cell, str) else cell


def csv_text(table: pd.DataFrame) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    flat = table.reset_index() if any(table.index.names) else table.copy()
    for column in flat.columns:
        if not pd.api.types.is_numeric_dtype(flat[column]):
            flat[column] = flat[column].astype(object).map(_as_text)
    return flat.rename(columns=_as_text).to_csv(index=False, lineterminator="\n")


def _is_foreign(path: Path) -> bool:
    """Say whether a file exists that is not one of our own tables, and so may be a recording."""
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        # A CSV file names its columns at the start, and a Parquet file at the end.
        head = stream.read(_END_BYTES)
        stream.seek(max(0, path.stat().st_size - _END_BYTES))
        return not _OWN_COLUMN.search(head + stream.read())


def check_table_path(path: StrPath, sources: Iterable[StrPath] = ()) -> Path:
    """Fail before any work is done if a table could not be written there."""
    target = Path(path).expanduser()
    refuse_folder(target)
    inputs, real = {Path(source).expanduser().resolve() for source in sources}, target.resolve()
    if real in inputs or (inputs & set(real.parents) and _is_foreign(target)):
        raise ParameterError(
            f"{target} is an input, and would be overwritten. Choose another --out."
        )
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
