"""Reading a table of labels as text cells."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from skcomplexity._common.text import fold, listing, tidy
from skcomplexity.exceptions import FileFormatError
from skcomplexity.io._delimiters import SPACES, split_line
from skcomplexity.io._rows import DECLARED_DELIMITER, Row, is_comment, parquet_rows, workbook_rows
from skcomplexity.io._source import SPARE_LINES, decode, kind_of, naming, parsing, read_bytes


def _text_rows(text: str, delimiter: str) -> list[Row]:
    if delimiter == SPACES:
        records = enumerate(
            (split_line(line, SPACES) for line in text.replace("# ", "#").split("\n")), start=1
        )
        return [Row(line, cells) for line, cells in records if cells]
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    with parsing("table"):
        rows = [Row(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    return [row for row in rows if any(row.cells)]


def _readings(data: bytes, sheet: str | int | None) -> list[list[Row]]:
    """Return the ways in which the file can be split into rows."""
    kind = kind_of(data)
    if kind == "workbook":
        return [workbook_rows(data, sheet, "labels_sheet")]
    if kind == "parquet":
        return [list(parquet_rows(data))]
    if kind != "text":
        raise FileFormatError("is not a table. Save the labels as .csv or .xlsx.")
    text = DECLARED_DELIMITER.sub("", decode(data))
    return [_text_rows(text, delimiter) for delimiter in ("\t", ";", ",", "|", SPACES)]


def _header_names(row: Row) -> list[str]:
    first, *others = row.cells
    return [tidy(cell) for cell in (first.lstrip("# "), *others)]


def _find_header(readings: list[list[Row]], wanted: Sequence[str]) -> tuple[list[Row], int]:
    """Find the reading, and the row in it, that names the most wanted columns."""
    best: tuple[tuple[int, int], list[Row], int] = ((-1, 0), [], 0)
    for rows in readings:
        widths = Counter(len(row.cells) for row in rows if len(row.cells) > 1)
        width, n_regular = widths.most_common(1)[0] if widths else (2, 0)
        for index, row in enumerate(rows[:SPARE_LINES]):
            names = [fold(name) for name in _header_names(row)]
            hits = sum(fold(name) in names for name in wanted)
            fits = len(names) == width and sum(map(bool, names)) >= width - 1
            score = (2 * hits + fits if len(names) > 1 else -1, n_regular)
            if score > best[0]:
                best = (score, rows, index)
    if not best[1]:
        raise FileFormatError("needs a header, and columns for the recordings' names and labels.")
    return best[1], best[2]


def read_labels_table(path: Path, wanted: Sequence[str], sheet: str | int | None) -> pd.DataFrame:
    """Return the rows under the header, indexed by line, with `wanted` names so spelt."""
    with naming(path):
        rows, start = _find_header(_readings(read_bytes(path), sheet), wanted)
        names = _header_names(rows[start])
        for name in wanted:
            positions = [j for j, other in enumerate(names) if fold(other) == fold(name)]
            if len(positions) != 1:
                raise FileFormatError(
                    f"has {'several columns' if positions else 'no column'} {name!r}. "
                    f"Its columns are: {listing(filter(None, names), None)}."
                )
            names[positions[0]] = name
        while not names[-1]:
            names.pop()
        body = [row for row in rows[start + 1 :] if not is_comment(row.cells[0])]
        for line, cells in body:
            if any(cells[len(rows[start].cells) :]) and not _is_prose(cells):
                raise FileFormatError(
                    f"line {line}: there are more cells than the header has columns. Put quotes "
                    "around text or numbers that hold the separator, or name the column."
                )
    # Excel keeps the zeros of 007 by a leading apostrophe or by ="007".
    texts = [[cell.removeprefix("=").strip("\"' ") for cell in row.cells] for row in body]
    padded = [(row + [""] * len(names))[: len(names)] for row in texts]
    unique = [
        name if name and names.count(name) == 1 else f"{name}#{j}" for j, name in enumerate(names)
    ]
    return pd.DataFrame(padded, index=[row.line for row in body], columns=unique, dtype=object)


def _is_prose(cells: list[str]) -> bool:
    return (
        not any(character.isdigit() for character in cells[0]) and len(" ".join(cells).split()) > 5
    )
