"""A cohort: recordings with their outcomes, covariates and patients."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from skcomplexity._common.atomic import StrPath
from skcomplexity._common.text import fold, listing
from skcomplexity.exceptions import CohortError, ParameterError
from skcomplexity.io._errors import option
from skcomplexity.io._options import ReadOptions
from skcomplexity.io.cohorts._files import leave_out, list_files, name_files
from skcomplexity.io.cohorts._labels import (
    as_categories,
    as_covariate,
    as_outcome,
    is_blank,
    is_unknown,
)
from skcomplexity.io.cohorts._labels_table import NAMES, labels_in_long_table, read_labels_table
from skcomplexity.io.cohorts._matching import match_labels
from skcomplexity.io.cohorts._sources import Source, find_sources, read_sources, sources_of


class Cohort(NamedTuple):
    """Series and a table that share one index of recordings' names.

    Attributes
    ----------
    recordings : Series of ndarray
        The intervals, in seconds.
    outcome : Series
        The classes.
    covariates : DataFrame
        Numbers or categories, with NaN for what is missing. It may have no columns.
    groups : Series or None
        Each recording's patient.
    detected : Series of str
        What each file held.
    """

    recordings: pd.Series
    outcome: pd.Series
    covariates: pd.DataFrame
    groups: pd.Series | None
    detected: pd.Series


class Roster(NamedTuple):
    """A cohort whose recordings are not read yet."""

    sources: dict[str, Source]
    outcome: pd.Series
    covariates: pd.DataFrame
    groups: pd.Series | None


def _in_class_folders(folder: Path, files: list[Path]) -> list[Path]:
    inside = [file for file in files if file.parent != folder]
    if not inside:
        raise CohortError(
            f"{folder} has no folder of recordings for each class. Sort the files into such "
            f"folders, or give a table with {option('labels')} and {option('target')}."
        )
    leave_out([file.name for file in files if file.parent == folder], "files in no class folder")
    return inside


def _read_labels(
    labels: StrPath,
    sources: Mapping[str, Source],
    wanted: Sequence[str],
    target: str | None,
    name_column: str | None,
    sheet: str | int | None,
    options: ReadOptions,
) -> pd.DataFrame:
    path = Path(labels).expanduser()
    beside_beats = all(path.samefile(file) for file in {own.file for own in sources.values()})
    if beside_beats and options.recording_column is not None and sheet is None:
        table, name_column = labels_in_long_table(path, wanted, options), NAMES
    else:
        table = read_labels_table(path, [*wanted, *([name_column] if name_column else [])], sheet)
    return match_labels(path, table, sources, wanted, target, name_column)


def _typed(table: pd.DataFrame, names: Iterable[str], categorical: Collection[str]) -> pd.DataFrame:
    columns = {name: as_covariate(table[name], name in categorical) for name in names}
    return pd.DataFrame(columns, table.index)


def _check_opened(sources: Mapping[str, Source]) -> None:
    """Give the reason why a cohort's one file did not come apart, before its labels fail to fit."""
    if len(sources) == 1:
        next(iter(sources.values())).read()


def read_covariates(
    labels: StrPath,
    sources: Mapping[str, Source],
    covariates: Sequence[str],
    categorical: Collection[str],
    name_column: str | None,
    labels_sheet: str | int | None,
    options: ReadOptions,
) -> pd.DataFrame:
    """Return the covariates of new recordings, whose outcome is not known."""
    _check_opened(sources)
    table = _read_labels(labels, sources, covariates, None, name_column, labels_sheet, options)
    return _typed(table, covariates, categorical)


def _find_sources(
    root: Path, by_folder: bool, exclude: list[StrPath], options: ReadOptions
) -> dict[str, Source]:
    if root.is_file():
        sources = find_sources([root], (), options)
        _check_opened(sources)
        if by_folder:
            raise CohortError(
                f"{root} is not a folder of classes. Give the outcomes with {option('labels')} "
                f"and {option('target')}."
            )
        return sources
    if not root.is_dir():
        raise CohortError(f"{root} is not a folder. Give the folder that holds the recordings.")
    found = list_files([root], exclude)
    if not found:
        raise CohortError(f"{root} holds no recordings. Give the folder that does.")
    files = name_files(_in_class_folders(root, found) if by_folder else found)
    return sources_of(files, options, alone=False)


def _known_outcomes(cells: pd.Series) -> list[str]:
    leave_out(
        [name for name, cell in cells.items() if is_blank(cell)], "recordings with an empty outcome"
    )
    errors = [name for name, cell in cells.items() if is_unknown(cell) and not is_blank(cell)]
    leave_out(errors, "recordings whose outcome is a spreadsheet's error")
    return [name for name, cell in cells.items() if not is_unknown(cell)]


def find_cohort(
    folder: StrPath,
    labels: StrPath | None,
    target: str | None,
    covariates: Sequence[str],
    group: str | None,
    name_column: str | None,
    labels_sheet: str | int | None,
    exclude: Iterable[StrPath],
    options: ReadOptions,
    categorical: Collection[str] = (),
) -> Roster:
    root = Path(folder).expanduser()
    covariates = list(dict.fromkeys([covariates] if isinstance(covariates, str) else covariates))
    wanted = list(dict.fromkeys(name for name in (target, group, *covariates) if name))
    if labels is None and wanted and root.is_file():
        labels = root
    if bool(wanted) != (labels is not None):
        raise ParameterError(
            f"A table of {option('labels')} goes with the columns to take from it: "
            f"{option('target')}, {option('group')} or {option('covariates')}."
        )
    if (
        target
        and sum(fold(name) == fold(target) for name in (target, group or "", *covariates)) > 1
    ):
        raise ParameterError(f"The target {target!r} cannot also be a covariate or the group.")
    sources = _find_sources(root, not target, [*exclude, *([labels] if labels else [])], options)
    table = pd.DataFrame(index=list(sources))
    if labels is not None:
        table = _read_labels(labels, sources, wanted, target, name_column, labels_sheet, options)
    if target:
        table = table.loc[_known_outcomes(table[target])]
        cells = table[target]
    else:
        classes = [sources[name].file.relative_to(root).parts[0] for name in table.index]
        cells = pd.Series(classes, table.index, object, "class")
    if not len(table):
        raise CohortError(
            f"No recording has an outcome in {labels}. Check the names and the target."
        )
    if group and (unknown := [name for name, cell in table[group].items() if is_unknown(cell)]):
        raise CohortError(
            f"The column {group!r} is empty for {listing(unknown)}, or holds a spreadsheet's "
            "error. Fill it in."
        )
    index = pd.Index(list(table.index), name="recording")
    return Roster(
        {name: sources[name] for name in index},
        as_outcome(cells).set_axis(index),
        _typed(table, covariates, categorical).set_axis(index),
        as_categories(table[group]).set_axis(index) if group else None,
    )


def read_cohort(
    folder: StrPath,
    labels: StrPath | None = None,
    target: str | None = None,
    *,
    covariates: Sequence[str] = (),
    group: str | None = None,
    name_column: str | None = None,
    labels_sheet: str | int | None = None,
    exclude: Iterable[StrPath] = (),
    n_jobs: int | None = None,
    verbose: bool = False,
    **options: Any,
) -> Cohort:
    """Read recordings, and their outcomes from class folders or from a table.

    A file without a row, a row without a file and an empty outcome are left out, with a warning
    that names them.

    Parameters
    ----------
    folder : path
        The recordings, in any formats and units. Without `target`, one folder a class. It may
        also be one file that holds them all; see :func:`read_recordings`.
    labels : path, default=None
        A text table or a workbook, with a row a recording.
    target : str, default=None
        The table's column of outcomes.
    covariates : sequence of str, default=()
        The table's columns of what is already known, such as age.
    group : str, default=None
        The table's column of patients.
    name_column : str, default=None
        The table's column of recordings' names. None means the one that matches the files.
    labels_sheet : str or int, default=None
        The workbook's sheet.
    exclude : iterable of path, default=()
        Files and folders that hold no recordings.
    n_jobs : int, default=None
        How many files to read at once.
    verbose : bool, default=False
        Show a progress bar.
    **options
        As in :func:`read_rr` and :func:`read_recordings`, for every file.

    Returns
    -------
    Cohort
        The recordings, outcome, covariates, groups, and what was detected.
    """
    checked = ReadOptions(**options)
    sources, outcome, known, groups = find_cohort(
        folder, labels, target, covariates, group, name_column, labels_sheet, exclude, checked
    )
    recordings, detected = read_sources(sources, n_jobs, verbose)
    return Cohort(recordings, outcome, known, groups, detected)


def load_cohort(
    folder: StrPath, labels: StrPath | None = None, target: str | None = None, **options: Any
) -> tuple[pd.Series, pd.Series]:
    """Read `X` and `y` from one folder a class, or from any folder and a table of labels.

    Parameters
    ----------
    folder, labels, target, **options
        As in :func:`read_cohort`, which also returns covariates and patients.

    Returns
    -------
    X : Series of ndarray
        The recordings, in seconds, indexed by name.
    y : Series
        Their classes: integers if all are whole numbers, and otherwise text.

    Examples
    --------
    >>> from pathlib import Path
    >>> from skcomplexity.io import load_cohort
    >>> for name in ("cohort/chf/p1.txt", "cohort/healthy/p2.txt"):
    ...     Path(name).parent.mkdir(parents=True)
    ...     _ = Path(name).write_text("812\\n790\\n805\\n")
    >>> X, y = load_cohort("cohort")
    >>> y.to_dict()
    {'p1': 'chf', 'p2': 'healthy'}
    """
    cohort = read_cohort(folder, labels, target, **options)
    return cohort.recordings, cohort.outcome
