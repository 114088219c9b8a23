"""The fast path, for the many regular rows of a long text table."""

import re

import numpy as np

from skcomplexity.io.tables._column import Column
from skcomplexity.io.tables._delimiters import PADDING, SPACES, split_line
from skcomplexity.io.tables._engines import MISSING, Form, parse
from skcomplexity.io.tables._layout import Layout
from skcomplexity.io.tables._numbers import cell_kind, may_group_thousands
from skcomplexity.io.tables._plain import EXACT_DIGITS
from skcomplexity.io.tables._rows import Row, cell_at

_PLAIN = re.compile(r"-?(?:0|[1-9]\d*)(?:([.,])\d+)?(?:[eE][+-]?\d+)?", re.ASCII)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ][\d:.]+(Z|[+-][\d:]+)?")


def _decimal_mark(cells: list[str]) -> str | None:
    """Return the decimal mark of plain numbers, "" if they are whole, and None for other cells."""
    matches = [_PLAIN.fullmatch(cell) for cell in cells if cell not in MISSING]
    marked = [match for match in matches if match and match[1]]
    long_names = max(map(len, cells)) > EXACT_DIGITS and 2 * len(set(cells)) < len(cells)
    if (long_names and not marked) or all(cell in MISSING for cell in cells):
        return None
    if not all(matches) or len({match[1] for match in marked}) > 1:
        return None
    if marked and all(may_group_thousands(match[0]) for match in marked):
        return None
    return marked[0][1] if marked else ""


def _type(cells: list[str], is_number: bool) -> str:
    if is_number:
        return "number"
    stamp = _ISO.fullmatch(cells[0])
    return "text" if not stamp else "zoned" if stamp[1] else "iso"


def _tidy_cells(cells: list[str], kind: str, delimiter: str | None) -> np.ndarray | None:
    if delimiter is None:
        cells = ["".join(split_line(cell, None)) for cell in cells]
    texts = [cell.strip(PADDING) for cell in cells]
    # Quotes after a space are left in, and may have hidden a separator.
    if any(cell.count('"') % 2 for cell in cells):
        return None
    if kind == "number" and any(cell_kind(cell) not in ("number", "missing") for cell in texts):
        return None
    return np.array(texts, dtype=object)


def read_bulk(
    data: bytes, span: slice, sample: list[Row], last: Row, layout: Layout, delimiter: str | None
) -> list[Column] | None:
    """Return a row for each line in the span, or None if they need to be looked at one by one."""
    irregular = b"#\0" + b'"([' * (delimiter in (None, SPACES))
    if any(data.find(mark, span.start, span.stop) >= 0 for mark in irregular):
        return None
    samples = [[cell_at(row, j) for row in sample] for j in range(layout.width)]
    marks = [_decimal_mark(cells) for cells in samples]
    decimal = "," if "," in marks and "." not in marks and delimiter != "," else "."
    types = [_type(own, mark in (decimal, "")) for own, mark in zip(samples, marks, strict=True)]
    if delimiter and delimiter != SPACES:
        # Trailing separators make empty columns.
        first_line = re.sub(rb'"[^"]*"', b"", data[span.start : data.find(b"\n", span.start)])
        types += ["text"] * (first_line.count(delimiter.encode()) + 1 - layout.width)
    longest = max(len(cell) for cells in samples for cell in cells)
    parsed = parse(memoryview(data)[span], Form(delimiter, decimal, types, longest))
    if parsed is None or any(any(cells or ()) for _, cells in parsed[layout.width :]):
        return None
    columns = []
    for j, ((name, kind), (values, cells)) in enumerate(zip(layout.columns, parsed, strict=False)):
        if cells is not None:
            if (texts := _tidy_cells(cells, kind, delimiter)) is None:
                return None
            columns.append(Column(name, kind, values, texts))
        elif np.isinf(values).any() or (marks[j] == "" and _has_fractions(values)):
            return None  # fractions that come only later may be thousands
        else:
            columns.append(Column(name, kind, values, padded=not cell_at(last, j)))
    if delimiter == SPACES and (columns[-1].is_empty() != columns[0].is_empty()).any():
        return None
    return columns


def _has_fractions(values: np.ndarray) -> bool:
    pieces = np.array_split(values, len(values) // 2**16 + 1)
    return any((np.floor(piece) < piece).any() for piece in pieces)
