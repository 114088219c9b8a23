"""Where a table's titles, header, data and footer are."""

import re
from collections import Counter
from dataclasses import dataclass

from skcomplexity.exceptions import FileFormatError
from skcomplexity.io._delimiters import SPACES
from skcomplexity.io._headers import read_header
from skcomplexity.io._numbers import cell_kind, is_missing, is_mistyped_number, is_number
from skcomplexity.io._options import bad_line, quoted
from skcomplexity.io._rows import Row

_SUMMARY = re.compile(r"(total|sum|mean|average|avg|median|count|min|max|sd|std)\b", re.IGNORECASE)


def cell_at(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _has_summary_word(row: Row) -> bool:
    return any(_SUMMARY.match(cell) for cell in row.cells[:2]) and len(row.cells[0]) < 40


@dataclass
class Layout:
    # What each column usually holds: "number", "stamp", "text" or "missing".
    kinds: list[str]
    names: list[str]
    first_data_row: int = 0
    # False where the data's own rows begin with such a word, as for a patient called Max.
    summary_words_mark_prose: bool = True

    def _figures(self, row: Row) -> list[str]:
        """Return the kinds of the row's cells in the columns that should hold figures."""
        columns = [j for j, kind in enumerate(self.kinds) if kind in ("number", "stamp")]
        found = [cell_kind(cell_at(row, j)) for j in columns]
        return [
            "text" if (kind, self.kinds[j]) == ("stamp", "number") else kind
            for j, kind in zip(columns, found, strict=True)
        ]

    def is_data(self, row: Row) -> bool:
        figures = self._figures(row)
        if "text" in figures:
            return False
        return set(figures) != {"missing"} or all(map(is_missing, row.cells))

    def is_prose(self, row: Row, column: int) -> bool:
        """Tell a title or a footer, which is skipped, from a row with a bad value, which is not."""
        if self.summary_words_mark_prose and _has_summary_word(row):
            return True
        if self.is_data(row) or any(map(is_mistyped_number, row.cells)):
            return False
        others = self._figures(Row(row.line, [*row.cells[:column], "", *row.cells[column + 1 :]]))
        return not {"number", "stamp"} & set(others)


def _column_kinds(rows: list[Row]) -> list[str]:
    numeric = [row for row in rows if any(map(is_number, row.cells))]
    if not numeric:
        seen = f" (line {rows[-1].line} is {quoted(' '.join(rows[-1].cells))})" if rows else ""
        raise FileFormatError(f"holds no numbers{seen}. Export one interval a line.")
    # The later rows are surely past the titles, so they win a tie.
    width = Counter(len(row.cells) for row in reversed(numeric)).most_common(1)[0][0]
    kinds = []
    for column in range(width):
        counts = Counter(cell_kind(cell_at(row, column)) for row in reversed(numeric))
        present = [kind for kind, _ in counts.most_common() if kind != "missing"]
        kinds.append(
            present[0] if present and counts["missing"] < 0.9 * len(numeric) else "missing"
        )
    return kinds


def _after_header(rows: list[Row], header: int) -> int:
    """Under a header everything is data, however odd, but for a row of units."""
    roles = {read_header(cell).role for cell in rows[header + 1].cells}
    has_units = "unit" in roles and not any(map(is_number, rows[header + 1].cells))
    return header + 1 + has_units


def _first_data_row(rows: list[Row], layout: Layout) -> int:
    data = [index for index, row in enumerate(rows) if layout.is_data(row)]
    if not data:
        raise bad_line(rows[0].line, "no row fits the columns. Export one interval a line.")
    # Titles may hold numbers too. A header that names the intervals marks their end.
    strays = 0
    for index, row in enumerate(rows[: data[-1]]):
        if layout.is_data(row):
            strays += [cell_kind(cell) for cell in row.cells] == layout.kinds
            if strays > 1:
                break
        elif any(
            kind == "number" and read_header(cell).role == "interval"
            for kind, cell in zip(layout.kinds, row.cells, strict=False)
        ):
            return _after_header(rows, index)
    # pandas heads an unnamed index and unnamed columns with ",0,1".
    cells = rows[data[0]].cells
    by_pandas = len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]
    return data[by_pandas] if len(data) > 1 else data[0]


def _names(above: list[Row], width: int, delimiter: str | None) -> list[str]:
    if not above:
        return []
    names = above[-1].cells
    roles = {read_header(name).role for name in names if name}
    if (
        len(above) > 1
        and "unit" in roles
        and "interval" not in roles
        and len(above[-2].cells) >= len(names)
    ):
        names = [
            f"{name} {cell_at(above[-1], j)}".strip() for j, name in enumerate(above[-2].cells)
        ]
    if roles == {""} and re.search(r"[^\W\d]\s\d", " ".join(names)):
        return []  # a title, such as "Ward 3, bed 12"
    if len(names) == width or (len(names) > width and delimiter != SPACES):
        return names
    if delimiter == SPACES:
        return []
    if (
        len(names) > 1
        and delimiter == ","
        and any(read_header(n).role == "interval" for n in names)
    ):
        raise bad_line(
            above[-1].line,
            f"the header has {len(names)} columns but the rows have {width}. If the numbers have "
            "decimal commas, save the table with semicolons between columns.",
        )
    return []


def find_layout(rows: list[Row], delimiter: str | None) -> Layout:
    """Lay out a table from its first rows."""
    layout = Layout(_column_kinds(rows), [])
    layout.first_data_row = _first_data_row(rows, layout)
    first_two = rows[layout.first_data_row :][:2]
    layout.summary_words_mark_prose = not all(map(_has_summary_word, first_two))
    layout.names = _names(rows[: layout.first_data_row], len(layout.kinds), delimiter)
    return layout
