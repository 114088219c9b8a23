"""From text to a table."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import chain, islice

import numpy as np

from skcomplexity.io._limits import SPARE_LINES, check_beats, check_shape
from skcomplexity.io.tables._assembly import split_footer, table_of_rows
from skcomplexity.io.tables._bulk import read_bulk
from skcomplexity.io.tables._delimiters import find_delimiter, split_line
from skcomplexity.io.tables._hints import Hints
from skcomplexity.io.tables._layout import find_layout
from skcomplexity.io.tables._numbers import is_rule
from skcomplexity.io.tables._rows import SAMPLE_ROWS, Row, is_comment
from skcomplexity.io.tables._table import Edges, Table

_DECLARED_DELIMITER = re.compile(r'"?sep=(.)"?$', re.MULTILINE | re.IGNORECASE)
_TRAILING_COMMENT = re.compile(r"\s#\s.*")
_CONTENT = re.compile(r"[^\n \t,;|].*")
_LONG_LINE = 10**6
_TAIL = 2**16


def declared_delimiter(text: str) -> tuple[str | None, str]:
    """Return what Excel's first line ``sep=;`` declares, and the text without that."""
    declared = _DECLARED_DELIMITER.match(text)
    return (declared[1], text[declared.end() :]) if declared else (None, text)


def _filled_lines(text: str, first_number: int) -> Iterator[tuple[int, str]]:
    number, position = first_number, 0
    for match in _CONTENT.finditer(text):
        number += text.count("\n", position, match.start())
        position = match.end()
        yield number, text[text.rfind("\n", 0, match.start()) + 1 : position]


def _is_header(comment: str, hints: Hints) -> bool:
    return ":" not in comment and any(map(hints.role_of, re.split(r"[,;\t]", comment[:1000])))


def _content_lines(text: str, hints: Hints, first_number: int = 1) -> Iterator[tuple[int, str]]:
    """Yield the lines that are not empty or comments. A comment that is the header is kept."""
    comment: tuple[int, str] | None = None
    started = first_number > 1
    for number, line in _filled_lines(text, first_number):
        if len(line) > _LONG_LINE:
            check_beats(max(map(line.count, ",;\t |")), SPARE_LINES)
        if "#" in line:
            if is_comment(line):
                comment = number, line.lstrip(" \t").lstrip("# ")
                continue
            line = _TRAILING_COMMENT.sub("", line)
        if line.strip(" \t,;|") and not is_rule(line):
            if comment and not started and _is_header(comment[1], hints):
                yield comment
            started = True
            yield number, line


def _rows(lines: Iterable[tuple[int, str]], delimiter: str | None) -> Iterator[Row]:
    rows = (Row(number, split_line(line, delimiter)) for number, line in lines)
    return (row for row in rows if row.cells)


def _line_start(text: str, n_lines: int, start: int = 0) -> int:
    for _ in range(n_lines):
        start = text.find("\n", start) + 1 or len(text)
    return start


def _long_table(text: str, sample: list[Row], delimiter: str | None, hints: Hints) -> Table | None:
    layout = find_layout(sample, delimiter, hints)
    above, body = sample[: layout.first_data_row], sample[layout.first_data_row :]
    tail_start = text.rfind("\n", 0, max(0, len(text) - _TAIL)) + 1
    tail_number = text.count("\n", 0, tail_start) + 1
    check_shape(tail_number, layout.width, hints.cohort)
    if tail_number <= body[0].line + 1:
        return None
    tail = _rows(_content_lines(text[tail_start:], hints, tail_number), delimiter)
    data, below = split_footer(list(tail), layout)
    if not data or any(len(row.cells) > layout.width for row in below):
        return None
    end = _line_start(text, data[-1].line - tail_number + 1, tail_start)
    bulk = text[_line_start(text, body[0].line - 1) : end]
    columns = read_bulk(bulk, body, data[-1], layout, delimiter)
    if columns is None:
        return None
    table = Table.of(columns, body[0].line)
    blank = reduce(np.logical_and, (column.is_empty() for column in columns))
    table = table.take(~blank) if blank.any() else table
    return Table(table.columns, table.lines, Edges(layout, above, below))


def text_table(text: str, hints: Hints) -> Table:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    declared, text = declared_delimiter(text)
    lines = _content_lines(text, hints)
    first = list(islice(lines, SAMPLE_ROWS))
    delimiter = declared or find_delimiter([line for _, line in first], hints)
    sample = list(_rows(first, delimiter))
    if len(first) == SAMPLE_ROWS and (table := _long_table(text, sample, delimiter, hints)):
        return table
    return table_of_rows(chain(sample, _rows(lines, delimiter)), delimiter, hints)
