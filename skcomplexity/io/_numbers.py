"""Numbers as people write them: decimal commas, thousands separators and missing values."""

import re
from collections.abc import Sequence
from statistics import median

import numpy as np

from skcomplexity._common.checks import Floats

_NUMBER = re.compile(
    r"""[+-]?(?:
        [1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d*)?
      | [1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?
      | [1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?
      | (?:\d+(?:\.\d*|,\d+)?|\.\d+)(?:[eE][+-]?\d+)?
    )""",
    re.VERBOSE | re.ASCII,
)
_ONE_GROUP = re.compile(r"[+-]?([1-9]\d{0,2})[.,]\d{3}")
_STAMP = re.compile(r"\d{1,4}[-/:.]\d{1,2}[-/:.,]\d|\d{1,3}:\d\d")
_MISTYPED = re.compile(
    r"[+-]?[\d.,]*[^\d.,\s]?[\d.,]*|[+-]?[\d.,]+ ?m?s|[+-]?inf(inity)?", re.IGNORECASE
)
SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)")
_LONGEST = 64
MISSING = frozenset({"", "na", "nan", "n/a", "#n/a", "<na>", "null", "none"})


def is_number(cell: str) -> bool:
    return len(cell) <= _LONGEST and _NUMBER.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def cell_kind(cell: str) -> str:
    """Return "number", "missing", "stamp" (a date or a time of day) or "text"."""
    if is_number(cell):
        return "number"
    if is_missing(cell):
        return "missing"
    return "stamp" if _STAMP.match(cell) else "text"


def is_mistyped_number(cell: str) -> bool:
    """Tell ``8l2`` from a title or a footer, which may be skipped in silence."""
    if SPREADSHEET_ERROR.match(cell) and not is_missing(cell):
        return True
    if len(cell) > _LONGEST or is_number(cell) or not _MISTYPED.fullmatch(cell):
        return False
    if _STAMP.match(cell):
        return False
    return sum(map(str.isdigit, cell)) >= 2 or "inf" in cell.lower()


def _plain(cell: str) -> float:
    """Read a number, taking a lone comma or point for the decimal mark."""
    cell = cell.replace(" ", "").replace("'", "")
    if cell.count(",") + cell.count(".") > 1:
        both = "," in cell and "." in cell
        grouping = min((mark for mark in ",." if mark in cell), key=cell.index) if both else None
        cell = cell.replace(grouping, "") if grouping else re.sub("[.,]", "", cell)
    return float(cell.replace(",", "."))


def _grouped_cells(distinct: list[str], cells: Sequence[str], whole_units: bool) -> list[str]:
    """Return the cells like ``1,024`` whose mark groups thousands, judging by their company."""
    grouped = []
    for mark in ",.":
        marked = [cell for cell in distinct if mark in cell]
        lone = [cell for cell in marked if cell.count(",") + cell.count(".") == 1]
        matches = [_ONE_GROUP.fullmatch(cell) for cell in lone]
        leads = [int(match[1]) for match in matches if match]
        if not lone or len(leads) < len(lone):
            continue
        others = [_plain(cell) for cell in set(distinct) - set(lone)]
        among_hundreds = bool(others) and median(others) >= 100
        if (among_hundreds or whole_units) and median(leads) < 100:
            grouped += lone
        elif among_hundreds and min(leads) < 10:
            # Long columns of beat times reach 100,000 and beyond.
            as_grouped = {cell: _plain(cell) * 1000 for cell in lone}
            values = [as_grouped.get(cell) or _plain(cell) for cell in cells if is_number(cell)]
            grouped += lone if values == sorted(values) else []
    return grouped


def parse_numbers(cells: Sequence[str], whole_units: bool = False) -> Floats:
    """Return a column's values, with NaN for each cell that is no number.

    `whole_units` says that the unit is known to be milliseconds or samples.
    """
    distinct = dict.fromkeys(cells, np.nan)
    numbers = [cell for cell in distinct if is_number(cell)]
    distinct |= {cell: _plain(cell) for cell in numbers}
    for cell in _grouped_cells(numbers, cells, whole_units):
        distinct[cell] = float(re.sub("[.,]", "", cell))
    return np.fromiter(map(distinct.__getitem__, cells), np.float64, len(cells))
