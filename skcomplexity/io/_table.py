"""From the rows of a table to its column of beats."""

from array import array
from collections import deque
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from skcomplexity._common.text import YES, fold
from skcomplexity.io._column_choice import choose_column, choose_label_column, is_polar_flow
from skcomplexity.io._delimiters import SPACES
from skcomplexity.io._headers import read_header
from skcomplexity.io._intervals import Column
from skcomplexity.io._layout import Layout, cell_at, find_layout
from skcomplexity.io._numbers import is_missing, is_number, parse_numbers
from skcomplexity.io._options import ReadOptions, bad_line, quoted
from skcomplexity.io._rows import SAMPLE_ROWS, Row
from skcomplexity.io._source import SPARE_LINES, check_beats


def _one_line_as_column(rows: list[Row]) -> list[Row] | None:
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
    titles = [Row(row.line, [" ".join(row.cells)]) for row in rows[:index]]
    return titles + [Row(line, [cell or "NA"]) for cell in cells]


def _check_width(row: Row, layout: Layout, column: int, delimiter: str | None) -> None:
    """Refuse a row whose cells may have slipped into other columns."""
    width = max(len(layout.kinds), len(layout.names))
    wide = delimiter in (",", SPACES) and len(row.cells) > width
    if wide and (is_number(row.cells[-1]) or layout.kinds[-1] == "text"):
        slipped = any(map(is_number, row.cells[len(layout.kinds) - 1 :]))
    else:
        short = delimiter == SPACES and column < len(row.cells) < width
        slipped = short and layout.kinds[-1] == "number" and column > 0
    if slipped:
        raise bad_line(
            row.line,
            f"there are {len(row.cells)} cells where other rows have {width}. Mend the row, or "
            "save the table with semicolons between columns.",
        )


def _without_footer(rows: Iterator[Row], layout: Layout, column: int) -> Iterator[Row]:
    last: deque[Row] = deque()
    for row in rows:
        last.append(row)
        if len(last) > SPARE_LINES:
            yield last.popleft()
    # Empty cells at the end belong to a longer column beside this one.
    while last and (not cell_at(last[-1], column) or layout.is_prose(last[-1], column)):
        last.pop()
    yield from last


def read_column(rows: Iterator[Row], delimiter: str | None, options: ReadOptions) -> Column:
    sample = list(islice(rows, SAMPLE_ROWS))
    if len(sample) < SAMPLE_ROWS and (upright := _one_line_as_column(sample)):
        sample, rows, delimiter = upright[:SAMPLE_ROWS], iter(upright[SAMPLE_ROWS:]), None
    layout = find_layout(sample, delimiter)
    above, body = sample[: layout.first_data_row], sample[layout.first_data_row :]
    data = [row for row in body if layout.is_data(row)]
    column = choose_column(layout, data, options)
    name = layout.names[column] if column < len(layout.names) else ""
    header = read_header(name)
    if above and not header.role and name != "0" and not layout.is_prose(above[-1], column):
        body.insert(0, above[-1])
    polar_flow = is_polar_flow(layout)
    label_column = 1 if polar_flow else choose_label_column(layout, data)

    cells, labels, lines = [], [], array("q")
    spellings: dict[str, str] = {}  # one copy of each text, as intervals repeat
    for row in _without_footer(chain(body, rows), layout, column):
        if len(row.cells) != len(layout.kinds):
            _check_width(row, layout, column, delimiter)
        label = "" if label_column is None else cell_at(row, label_column)
        if not (polar_flow and fold(label) in YES):  # an offline row is a gap
            cell = cell_at(row, column)
            cells.append(spellings.setdefault(cell, cell))
            labels.append(label)
            lines.append(row.line)
    while cells and not cells[-1]:  # the other column may be longer than any footer
        del cells[-1], labels[-1], lines[-1]
    check_beats(len(cells), 1)

    values = parse_numbers(cells, options.unit == "ms" or bool(options.sampling_rate))
    for index in np.flatnonzero(~np.isfinite(values)):
        if not is_missing(cells[index]):
            raise bad_line(
                lines[index],
                f"{quoted(cells[index])} is not a number. Mend it, or write NA if it is missing.",
            )
    has_labels = label_column is not None and not polar_flow
    where = f"column {name!r}" if len(layout.names) > 1 else f"column {column}"
    return Column(
        values,
        np.array(labels, dtype=object) if has_labels else None,
        header,
        np.asarray(lines),
        where if len(layout.kinds) > 1 else "",
    )
