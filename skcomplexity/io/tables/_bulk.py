"""The fast path, for the many regular rows of a long text table."""

import io
import re

import numpy as np
import pandas as pd

from skcomplexity.io.tables._column import Column
from skcomplexity.io.tables._delimiters import PADDING, SPACES, split_line
from skcomplexity.io.tables._layout import Layout
from skcomplexity.io.tables._numbers import cell_kind, may_group_thousands
from skcomplexity.io.tables._plain import exactly
from skcomplexity.io.tables._rows import Row, cell_at

_PLAIN = re.compile(r"-?(?:0|[1-9]\d*)(?:([.,])\d+)?(?:[eE][+-]?\d+)?|", re.ASCII)
_MISSING = ["", "NA", "NaN", "nan", "N/A", "null"]
_EXACT_DIGITS = 15
_NO_DELIMITER = "\x01"


def _decimal_mark(cells: list[str]) -> str | None:
    """Return the decimal mark of plain numbers, "" if they are whole, and None for other cells."""
    matches = [_PLAIN.fullmatch(cell) for cell in cells if cell not in _MISSING]
    marked = [match for match in matches if match and match[1]]
    long_names = max(map(len, cells)) > _EXACT_DIGITS and 2 * len(set(cells)) < len(cells)
    if (long_names and not marked) or all(cell in _MISSING for cell in cells):
        return None
    if not all(matches) or len({match[1] for match in marked}) > 1:
        return None
    if marked and all(may_group_thousands(match[0]) for match in marked):
        return None
    return marked[0][1] if marked else ""


def _text_column(name: str, kind: str, read: pd.Series, delimiter: str | None) -> Column | None:
    cells = read.to_numpy(object)
    # Stamps rarely repeat, so there is nothing to gain from finding those that do.
    codes, cells = (np.arange(len(cells)), cells) if kind == "stamp" else pd.factorize(cells)
    if delimiter is None:
        cells = ["".join(split_line(cell, None)) for cell in cells]
    # What a short row lacks has the code -1, and so the last cell.
    texts = [cell.strip(PADDING) if isinstance(cell, str) else "" for cell in cells]
    if kind == "number" and any(cell_kind(cell) not in ("number", "missing") for cell in texts):
        return None
    return Column(name, kind, codes, np.array([*texts, ""], dtype=object))


def read_bulk(
    text: str, sample: list[Row], last: Row, layout: Layout, delimiter: str | None
) -> list[Column] | None:
    """Return a row for each line, or None if the lines need to be looked at one by one."""
    irregular = "#\0" + '"([' * (delimiter in (None, SPACES))
    if any(mark in text for mark in irregular):
        return None
    samples = [[cell_at(row, j) for row in sample] for j in range(layout.width)]
    marks = [_decimal_mark(cells) for cells in samples]
    decimal = "," if "," in marks and "." not in marks and delimiter != "," else "."
    types = {j: np.float64 if mark in (decimal, "") else object for j, mark in enumerate(marks)}
    # Trailing separators make empty columns.
    first_line = text[: text.index("\n")]
    n_fields = first_line.count(delimiter) + 1 if delimiter not in (None, SPACES) else 0
    types |= dict.fromkeys(range(layout.width, n_fields), object)
    try:
        read = pd.read_csv(
            io.BytesIO(text.encode()),
            sep={None: _NO_DELIMITER, SPACES: r"\s+"}.get(delimiter, delimiter),
            names=list(types),
            dtype=types.copy(),
            decimal=decimal,
            keep_default_na=False,
            na_values={j: _MISSING for j, own in types.items() if own is np.float64},
            skip_blank_lines=False,
            skipinitialspace=delimiter != "\t",
            **exactly(max(len(cell) for cells in samples for cell in cells)),
        )
    except ValueError:
        return None
    if len(read) != last.line - sample[0].line + 1 or not isinstance(read.index, pd.RangeIndex):
        return None
    columns = []
    for j, (name, kind) in enumerate(layout.columns + [("", "")] * (len(types) - layout.width)):
        if types[j] is np.float64:
            values = read[j].to_numpy()
            # Fractions that come only later may be thousands.
            if np.isinf(values).any() or (not marks[j] and (values % 1 > 0).any()):
                return None
            columns.append(Column(name, kind, values, padded=not cell_at(last, j)))
        elif column := _text_column(name, kind, read[j], delimiter):
            columns.append(column)
        else:
            return None
    if any(column.n_filled() for column in columns[layout.width :]):
        return None
    if delimiter == SPACES and (columns[-1].is_empty() != columns[0].is_empty()).any():
        return None
    return columns[: layout.width]
