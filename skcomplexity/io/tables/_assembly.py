"""From rows of cells to a table, one row at a time."""

from array import array
from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import chain, count, islice, zip_longest

import numpy as np

from skcomplexity.io._limits import SPARE_LINES, check_beats, check_shape
from skcomplexity.io.tables._column import Column
from skcomplexity.io.tables._delimiters import SPACES
from skcomplexity.io.tables._hints import Hints
from skcomplexity.io.tables._layout import Layout, find_layout
from skcomplexity.io.tables._numbers import is_number
from skcomplexity.io.tables._rows import SAMPLE_ROWS, Row
from skcomplexity.io.tables._table import Edges, Table

_BATCH = 2**16


def _one_line_as_column(rows: list[Row]) -> Iterator[Row] | None:
    """Stand values that are all on one line upright."""
    numeric = [index for index, row in enumerate(rows) if any(map(is_number, row.cells[:3]))]
    if len(numeric) != 1:
        return None
    index = numeric[0]
    line, cells = rows[index]
    has_header = index > 0 and len(rows[index - 1].cells) == len(cells)
    if has_header or sum(map(is_number, cells[:10])) < 2:
        return None
    check_beats(len(cells), 1)
    titles = (Row(row.line, [" ".join(row.cells)]) for row in rows[:index])
    return chain(titles, (Row(line, [cell or "NA"]) for cell in cells))


def _spoilt_columns(row: Row, layout: Layout, delimiter: str | None) -> range:
    """Return the columns into which a cell of this row may have slipped."""
    width = layout.width
    wide = delimiter in (",", SPACES) and len(row.cells) > width
    if wide and (is_number(row.cells[-1]) or layout.kinds[-1] == "text"):
        return range(width * any(map(is_number, row.cells[len(layout.kinds) - 1 :])))
    short = delimiter == SPACES and len(row.cells) < width and layout.kinds[-1] == "number"
    return range(1, len(row.cells) * short)


def split_footer(last: list[Row], layout: Layout) -> tuple[list[Row], list[Row]]:
    """Part a table's last rows after the last that is surely data."""
    end = next((k for k in range(len(last), 0, -1) if layout.is_surely_data(last[k - 1])), 0)
    return last[:end], last[end:]


def _assemble(
    above: list[Row], rows: Iterator[Row], layout: Layout, delimiter: str | None, hints: Hints
) -> Table:
    slips: dict[range, Row] = {}
    below: list[Row] = []

    def body() -> Iterator[Row]:
        last: deque[Row] = deque()
        for number, row in enumerate(rows):
            if len(row.cells) != len(layout.kinds):
                slips.setdefault(_spoilt_columns(row, layout, delimiter), row)
            if number:
                last.append(row)
            if not number or len(last) > SPARE_LINES:
                yield last.popleft() if number else row
        data, below[:] = split_footer(list(last), layout)
        yield from data

    lines, remaining = array("q"), body()
    codes = [array("i") for _ in range(layout.width)]
    # One copy of each text, as values repeat.
    distinct: list[dict[str, int]] = [defaultdict(count().__next__) for _ in codes]
    while batch := list(islice(remaining, max(1, _BATCH // layout.width))):
        lines.extend(row.line for row in batch)
        check_shape(len(lines), layout.width, hints.cohort)
        upright = zip_longest(*(row.cells[: layout.width] for row in batch), fillvalue="")
        for own, known in zip(codes, distinct, strict=True):
            own.extend(map(known.__getitem__, next(upright, [""] * len(batch))))
    columns = [
        Column(name, kind, np.asarray(own), np.array(list(known), dtype=object))
        for (name, kind), own, known in zip(layout.columns, codes, distinct, strict=True)
    ]
    edges = Edges(layout, above, below, [(row, spoilt) for spoilt, row in slips.items()])
    return Table(columns, np.asarray(lines), edges)


def table_of_rows(rows: Iterator[Row], delimiter: str | None, hints: Hints) -> Table:
    sample = list(islice(rows, SAMPLE_ROWS))
    if len(sample) < SAMPLE_ROWS and (upright := _one_line_as_column(sample)):
        sample, rows, delimiter = list(islice(upright, SAMPLE_ROWS)), upright, None
    layout = find_layout(sample, delimiter, hints)
    above, body = sample[: layout.first_data_row], sample[layout.first_data_row :]
    return _assemble(above, chain(body, rows), layout, delimiter, hints)
