"""A cohort: recordings with their outcomes, covariates and patients."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from skcomplexity._common.atomic import StrPath
from skcomplexity._common.text import fold, listing
from skcomplexity.exceptions import CohortError, ParameterError
from skcomplexity.io._files import list_files, name_files
from skcomplexity.io._labels import (
    as_categories,
    as_covariate,
    as_outcome,
    is_blank,
    leave_out,
    match_labels,
)
from skcomplexity.io._options import option
from skcomplexity.io._sources import Source, file_sources, read_sources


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


def _class_folders(folder: Path, files: list[Path]) -> tuple[dict[str, Path], pd.Series]:
    inside = name_files([file for file in files if file.parent != folder])
    if not inside:
        raise CohortError(
            f"{folder} has no folder of recordings for each class. Sort the files into such "
            f"folders, or give a table with {option('labels')} and {option('target')}."
        )
    leave_out([file.name for file in files if file.parent == folder], "files in no class folder")
    classes = {name: file.relative_to(folder).parts[0] for name, file in inside.items()}
    return inside, pd.Series(classes, name="class", dtype=object)


def read_covariates(
    labels: StrPath,
    files: dict[str, Path],
    covariates: Sequence[str],
    name_column: str | None = None,
    labels_sheet: str | int | None = None,
) -> pd.DataFrame:
    """Return the covariates of new recordings, whose outcome is not known."""
    table = match_labels(
        Path(labels).expanduser(), files, covariates, None, name_column, labels_sheet
    )
    return pd.DataFrame({name: as_covariate(table[name]) for name in covariates}, table.index)


def find_cohort(
    folder: StrPath,
    labels: StrPath | None,
    target: str | None,
    covariates: Sequence[str],
    group: str | None,
    name_column: str | None,
    labels_sheet: str | int | None,
    exclude: Iterable[StrPath],
    options: dict[str, Any],
) -> Roster:
    root = Path(folder).expanduser()
    covariates = list(dict.fromkeys([covariates] if isinstance(covariates, str) else covariates))
    wanted = list(dict.fromkeys(name for name in (target, group, *covariates) if name))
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
    if not root.is_dir():
        raise CohortError(f"{root} is not a folder. Give the folder that holds the recordings.")
    found = list_files([root], [*exclude, *([labels] if labels else [])])
    if not found:
        raise CohortError(f"{root} holds no recordings. Give the folder that does.")

    files, outcome = (name_files(found), None) if target else _class_folders(root, found)
    table = pd.DataFrame(index=list(files))
    if labels is not None:
        table = match_labels(
            Path(labels).expanduser(), files, wanted, target, name_column, labels_sheet
        )
    cells = table[target] if outcome is None else outcome[table.index]
    empty = [name for name, cell in cells.items() if outcome is None and is_blank(cell)]
    leave_out(empty, "recordings with an empty outcome")
    table, cells = table.drop(index=empty), cells.drop(index=empty)
    if not len(table):
        raise CohortError(
            f"No recording has an outcome in {labels}. Check the names and the target."
        )
    if group and (unknown := [name for name, cell in table[group].items() if is_blank(cell)]):
        raise CohortError(f"The column {group!r} is empty for {listing(unknown)}. Fill it in.")

    known = pd.DataFrame({name: as_covariate(table[name]) for name in covariates}, table.index)
    index = pd.Index(list(table.index), name="recording")
    return Roster(
        file_sources({name: files[name] for name in index}, options),
        as_outcome(cells).set_axis(index),
        known.set_axis(index),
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
        The recordings, in any formats and units. Without `target`, one folder a class.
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
        Passed to :func:`read_rr` for every file.

    Returns
    -------
    Cohort
        The recordings, outcome, covariates, groups, and what was detected.
    """
    sources, outcome, known, groups = find_cohort(
        folder, labels, target, covariates, group, name_column, labels_sheet, exclude, options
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
