"""Matching the rows of a labels table to recordings, and typing its columns."""

import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from skcomplexity._common.text import NO, YES, fold, listing, tidy
from skcomplexity.exceptions import CohortError, CohortWarning
from skcomplexity.io._files import recording_name
from skcomplexity.io._labels_table import read_labels_table
from skcomplexity.io._numbers import is_missing, is_number, parse_numbers
from skcomplexity.io._options import option

_NO_VALUE = {"-", "?", ".", "–", "—"}
_NAME_HEADERS = re.compile(r"file|record|name", re.IGNORECASE)


def is_blank(cell: str) -> bool:
    # "None" is a real answer in a column such as "complications".
    return (is_missing(cell) and cell.lower() != "none") or cell in _NO_VALUE


def leave_out(names: Sequence[object], reason: str) -> None:
    if len(names):
        message = f"Left out {len(names)} {reason}: {listing(names, None)}."
        warnings.warn(message, CohortWarning, stacklevel=4)


class _Matcher:
    """Finds the recording that a cell names: exactly if it can, and more loosely if not."""

    def __init__(self, files: dict[str, Path]) -> None:
        self._names: dict[tuple[int, str], set[str]] = defaultdict(set)
        for name, file in files.items():
            stem = recording_name(file.name)
            for spelling in (name, file.name, stem, f"{file.parent.name}/{stem}"):
                for key in self._keys(spelling):
                    self._names[key].add(name)

    @staticmethod
    def _keys(text: str) -> list[tuple[int, str]]:
        stem = recording_name(text.replace("\\", "/"))
        loose = fold(stem.rpartition("/")[2])
        number = loose.lstrip("0") if loose.isdecimal() else loose
        return list(
            enumerate([text, fold(text), fold("/".join(stem.split("/")[-2:])), loose, number])
        )

    def __call__(self, cell: str) -> set[str]:
        keys = self._keys(cell) if cell else []
        return next((self._names[key] for key in keys if key in self._names), set())


def _name_column(
    table: pd.DataFrame, match: _Matcher, files: dict[str, Path], skip: set[str]
) -> str:
    found = {column: [frozenset(match(cell)) for cell in table[column]] for column in table.columns}
    counts = {
        column: len(set(found[column]) - {frozenset()}) for column in found if column not in skip
    }
    best = [column for column, count in counts.items() if count == max(counts.values()) > 0]
    if not best:
        raise CohortError(
            f"No column of the labels ({listing(table.columns)}) holds the recordings' names "
            f"({listing(files, 3)}). Add one, or choose it with {option('name_column')}."
        )
    # Numbered files also match a column of row numbers, which would mix up the patients.
    rivals = [column for column in counts if 2 * counts[column] > counts[best[0]]]
    rivals = [column for column in rivals if _NAME_HEADERS.search(column)] or rivals
    for column in rivals:
        pairs = zip(found[column], found[best[0]], strict=True)
        if any(ours and theirs and ours != theirs for ours, theirs in pairs):
            raise CohortError(
                f"The columns {best[0]!r} and {column!r} both match the recordings' names, in "
                f"different ways. Choose one with {option('name_column')}."
            )
    return best[0]


def match_labels(
    path: Path,
    files: dict[str, Path],
    wanted: Sequence[str],
    target: str | None,
    name_column: str | None,
    sheet: str | int | None,
) -> pd.DataFrame:
    """Return the wanted cells for each recording that has a row, in the order of the files."""
    table = read_labels_table(path, [*wanted, *([name_column] if name_column else [])], sheet)
    match = _Matcher(files)
    name_column = name_column or _name_column(table, match, files, {target or ""})
    rows: dict[str, tuple[int, list[str]]] = {}
    strays = []
    for line, cell, values in zip(
        table.index, table[name_column], table[list(wanted)].to_numpy().tolist(), strict=True
    ):
        names = match(cell)
        if len(names) > 1:
            raise CohortError(
                f"{path}: line {line}: {cell!r} fits several recordings "
                f"({listing(sorted(names))}). Write the name in full."
            )
        if not names:
            # A footer has neither a name nor labels.
            strays += [cell or f"line {line}"] if any(values) else []
            continue
        (name,) = names
        earlier_line, earlier = rows.setdefault(name, (line, values))
        if list(map(fold, earlier)) != list(map(fold, values)):
            raise CohortError(
                f"{path}: lines {earlier_line} and {line} disagree about {name}. Keep one of them."
            )
    leave_out([name for name in files if name not in rows], "recordings with no row in the labels")
    if target is not None:  # a table of covariates may well cover other recordings too
        leave_out(strays, "rows of the labels with no recording")
    matched = {name: rows[name][1] for name in files if name in rows}
    return pd.DataFrame(
        list(matched.values()), index=list(matched), columns=list(wanted), dtype=object
    )


def as_categories(cells: pd.Series) -> pd.Series:
    """Give labels that differ in case or padding, or as yes and 1 do, their commonest spelling."""
    keys = [fold(cell) for cell in cells]
    if set(keys) <= YES | NO:
        keys = [str(key in YES) for key in keys]
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for key, cell in zip(keys, cells, strict=True):
        spellings[key][tidy(cell)] += 1
    usual = {key: counts.most_common(1)[0][0] for key, counts in spellings.items()}
    return pd.Series([usual[key] for key in keys], index=cells.index, name=cells.name, dtype=object)


def as_outcome(cells: pd.Series) -> pd.Series:
    labels = as_categories(cells)
    whole = all(re.fullmatch(r"0|-?[1-9]\d{0,8}", label) for label in labels)
    return labels.astype(int) if whole else labels


def as_covariate(cells: pd.Series) -> pd.Series:
    """Return numbers or categories, with NaN for what is missing."""
    present = cells[[not is_blank(cell) for cell in cells]]
    words = present[[not is_number(cell) for cell in present]]
    if 2 * len(words) > len(present) or (len(words) and set(map(fold, present)) <= YES | NO):
        return as_categories(present).reindex(cells.index)
    if len(words):
        raise CohortError(
            f"The covariate {cells.name!r} holds numbers, but {words.iloc[0]!r} for "
            f"{words.index[0]}. Mend that cell, or leave it empty."
        )
    values = parse_numbers(list(cells))
    if np.isinf(values).any():
        raise CohortError(f"The covariate {cells.name!r} holds an infinite value. Mend that cell.")
    return pd.Series(values, index=cells.index, name=cells.name)
