"""Which of a table's columns holds the beats."""

import numpy as np

from skcomplexity._common.text import fold, listing
from skcomplexity.exceptions import FileFormatError
from skcomplexity.io._headers import read_header
from skcomplexity.io._intervals import is_clock
from skcomplexity.io._layout import Layout, cell_at
from skcomplexity.io._numbers import parse_numbers
from skcomplexity.io._options import ReadOptions, option
from skcomplexity.io._rows import UNNAMED, Row, find_position

_LABEL_NAMES = {"label", "labels", "annotation", "ann", "symbol", "type", "beat type", "beat_type"}


def is_polar_flow(layout: Layout) -> bool:
    return [fold(name) for name in layout.names] == ["duration", "offline"]


def _role_by_values(cells: list[str]) -> str:
    values = parse_numbers(cells)
    values = values[np.isfinite(values)]
    if set(cells) <= {"0", "1", ""}:
        return "flag"
    if len(values) > 1 and (np.diff(values) == 1).all() and (values[0] < 150 or len(values) > 20):
        return "index"
    return "clock" if is_clock(values) else "values"


def choose_column(layout: Layout, rows: list[Row], options: ReadOptions) -> int:
    names = layout.names
    if options.column is not None:
        return find_position(options.column, names, "column", max(len(names), len(layout.kinds)))
    numeric = [column for column, kind in enumerate(layout.kinds) if kind == "number"]
    headers = [read_header(name) for name in names]
    if is_polar_flow(layout):
        return 0

    named = [j for j, header in enumerate(headers) if header.role == "interval"]
    candidates = [j for j in named if not headers[j].qualified] or named
    if len(layout.kinds) == 1:
        candidates = candidates or numeric
    elif not candidates or options.kind == "times":
        roles = {j: _role_by_values([cell_at(row, j) for row in rows]) for j in numeric}
        values = [j for j in numeric if roles[j] == "values"]
        clocks = [j for j in numeric if roles[j] == "clock"]
        candidates = clocks if options.kind == "times" else values or clocks
        # A column with some other name may hold anything, unless nothing else could be meant.
        if names and candidates == values and len(values) == 1:
            nameless = names[values[0]] in ("", "0", UNNAMED) or headers[values[0]].role
            if not nameless and (len(numeric) > 1 or "stamp" in layout.kinds):
                candidates = []
    if len(candidates) == 1:
        return candidates[0]

    if any(header.role == "rate" for header in headers) and not named:
        cause = "has heart rate in bpm but no column of intervals"
    elif any(header.role == "waveform" for header in headers) and not named:
        cause = "is an ECG waveform (detect the beats first, for example with NeuroKit2)"
    else:
        cause = "has several columns, and it is not clear which holds the intervals"
    shown = names or rows[0].cells
    columns = listing((f"{j}: {name!r}" for j, name in enumerate(shown)), 20)
    raise FileFormatError(f"{cause}. The columns are {columns}. Choose with {option('column')}.")


def choose_label_column(layout: Layout, rows: list[Row]) -> int | None:
    for column, kind in enumerate(layout.kinds):
        if kind == "text":
            cells = [cell_at(row, column) for row in rows]
            named = column < len(layout.names) and fold(layout.names[column]) in _LABEL_NAMES
            symbols = all(len(cell) <= 2 for cell in cells) and {"N", "X", "n"} & set(cells)
            if named or symbols or "normal" in map(str.lower, cells):
                return column
    return None
