"""Rows of text cells, from a text file, a workbook, a Parquet file or a NumPy array."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from skcomplexity._common.extras import require
from skcomplexity._common.text import fold, listing
from skcomplexity.exceptions import FileFormatError
from skcomplexity.io._delimiters import find_delimiter, split_line, without_empty_end
from skcomplexity.io._headers import read_header
from skcomplexity.io._numbers import SPREADSHEET_ERROR, is_number
from skcomplexity.io._options import ReadOptions, option
from skcomplexity.io._source import SPARE_LINES, check_beats, check_bytes, parsing

SAMPLE_ROWS = 2000
UNNAMED = "unnamed"
DECLARED_DELIMITER = re.compile(r'\A"?sep=(.)"?$', re.MULTILINE | re.IGNORECASE)
_TRAILING_COMMENT = re.compile(r"\s#\s.*")
_RULE = re.compile(r"[-=_]{3}[-=_\s,;|+]*")
_LONG_LINE = 10**6


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_comment(line: str) -> bool:
    text = line.lstrip(' \t"')
    return text.startswith("#") and not SPREADSHEET_ERROR.match(text)


def _content_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines that are not empty or comments. A comment that is the header is kept."""
    header: tuple[int, str] | None = None
    started = False
    for number, match in enumerate(re.finditer(r"^.*$", text, re.MULTILINE), start=1):
        line = match[0]
        if len(line) > _LONG_LINE:
            check_beats(max(map(line.count, ",;\t |")), SPARE_LINES)
        if "#" in line:
            if is_comment(line):
                names = line.lstrip(" \t").lstrip("# ")
                parts = re.split(r"[,;\t]", names[:1000])
                named = any(read_header(part).role for part in parts) and ":" not in names
                header = (number, names) if named else None
                continue
            line = _TRAILING_COMMENT.sub("", line)
        if line.strip(" \t,;|") and not _RULE.fullmatch(line):
            if header and not started:
                yield header
            started = True
            yield number, line


def text_rows(text: str, options: ReadOptions) -> tuple[Iterator[Row], str | None]:
    """Return the rows that are not empty, and the delimiter."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("’", "'")
    declared = DECLARED_DELIMITER.match(text)
    lines = _content_lines(DECLARED_DELIMITER.sub("", text))
    sample = list(islice(lines, SAMPLE_ROWS))
    delimiter = declared[1] if declared else find_delimiter([line for _, line in sample], options)
    rows = (Row(number, split_line(line, delimiter)) for number, line in chain(sample, lines))
    return (row for row in rows if row.cells), delimiter


def _typed_rows(records: Iterable[Iterable[Any]], first_line: int = 1) -> Iterator[Row]:
    for number, record in enumerate(records, start=first_line):
        check_beats(number, SPARE_LINES)
        cells = without_empty_end(["" if value is None else str(value).strip() for value in record])
        if cells and not (is_comment(cells[0]) and len(cells) == 1):
            yield Row(number, cells)


def workbook_rows(data: bytes, sheet: str | int | None, sheet_option: str = "sheet") -> list[Row]:
    openpyxl = require("openpyxl", "excel", "Reading a workbook")
    with parsing(".xlsx workbook"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which we do not read
        check_bytes(
            sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        )
        pages = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
        titles = [page.title for page in pages]
        if sheet is not None:
            pages = [pages[find_position(sheet, titles, sheet_option)]]
        filled = {}
        for page in pages:
            page.reset_dimensions()  # some programs state a wrong size, which would cut the data
            rows = list(_typed_rows(page.iter_rows(values_only=True)))
            if rows:
                filled[page.title] = rows
    # A sheet of notes alone holds no data.
    tables = {
        title: rows
        for title, rows in filled.items()
        if any(len(row.cells) > 1 or row.cells[0][0].isdigit() for row in rows)
    }
    if len(tables) > 1:
        raise FileFormatError(
            f"has several sheets with data ({listing(tables)}). "
            f"Choose one with {option(sheet_option)}."
        )
    return next(iter((tables or filled).values()), [])


def parquet_rows(data: bytes) -> Iterator[Row]:
    parquet = require("pyarrow.parquet", "parquet", "Reading a Parquet file")
    with parsing("Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(data))
        check_beats(file.metadata.num_rows)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        check_bytes(sum(group.total_byte_size for group in groups))
        yield Row(1, [UNNAMED if is_number(name) else name for name in file.schema_arrow.names])
        records = (
            ["NA" if value is None else value for value in record]
            for batch in file.iter_batches()
            for record in zip(*(column.to_pylist() for column in batch.columns), strict=True)
        )
        yield from _typed_rows(records, first_line=2)


def load_array(data: bytes) -> np.ndarray:
    with parsing(".npy file (pickled arrays are never loaded)"):
        array = np.load(io.BytesIO(data), allow_pickle=False)
    if array.ndim == 2 and 1 in array.shape:
        array = array.ravel()
    if array.ndim not in (1, 2) or array.dtype.kind not in "iufUV":
        raise FileFormatError(
            f"holds {array.dtype} values of shape {array.shape}. Save one vector of intervals."
        )
    check_beats(max(array.shape))
    return array


def array_rows(array: np.ndarray) -> Iterator[Row]:
    names = [array.dtype.names] if array.dtype.names else []
    return _typed_rows(chain(names, array if names or array.ndim == 2 else array[:, None]))


def find_position(wanted: str | int, names: list[str], what: str, count: int | None = None) -> int:
    """Find a column or a sheet by its name, or by its position from 0."""
    count = len(names) if count is None else count
    matches = [index for index, name in enumerate(names) if fold(name) == fold(wanted)]
    if isinstance(wanted, str) and len(matches) == 1:
        return matches[0]
    if str(wanted).isdecimal() and int(wanted) < count:
        return int(wanted)
    there = f"one of {listing(names, None)}, or " if any(names) else ""
    raise FileFormatError(
        f"has no single {what.replace('_', ' ')} {wanted!r}. Give {option(what)} {there}a position "
        f"from 0 to {count - 1}."
    )
