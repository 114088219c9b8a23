"""From files to a table of features, in memory that does not grow with the recordings."""

import os
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from skcomplexity._common.atomic import StrPath
from skcomplexity._common.checks import Floats
from skcomplexity._common.parallel import parallel_map
from skcomplexity.estimators._cache import CacheOption
from skcomplexity.estimators._families import (
    CLEANER,
    DEFAULT_FAMILIES,
    Settings,
    clean_recordings,
    make_steps,
    measure_family,
)
from skcomplexity.estimators._running import warn_once
from skcomplexity.io._cohort import try_reading
from skcomplexity.io._files import find_recordings
from skcomplexity.io._options import ReadOptions
from skcomplexity.measures._base import Note

__all__ = ["Extraction", "extract_features"]


class Extraction(NamedTuple):
    """The result of :func:`extract_features`.

    Attributes
    ----------
    features : DataFrame
        A row for each readable recording: ``n_intervals``, ``share_dropped``, and each family's
        curves and summaries.
    failures : dict
        Why each other recording could not be read, by name.
    detected : Series of str
        What each readable file held.
    """

    features: pd.DataFrame
    failures: dict[str, str]
    detected: pd.Series


class _Row(NamedTuple):
    values: Floats
    notes: tuple[Note, ...]
    detected: str


def _measure(rr: Floats, steps: dict[str, Any]) -> tuple[dict[str, Floats], tuple[Note, ...]]:
    cleaned, columns, (notes,) = clean_recordings(steps[CLEANER], [rr])
    for name, step in steps.items():
        if name != CLEANER:
            family_columns, (family_notes,) = measure_family(name, step, cleaned)
            columns |= family_columns
            notes += family_notes
    return columns, notes


def _extract_file(file: Path, steps: dict[str, Any], options: dict[str, Any]) -> _Row | str:
    reading = try_reading(file, options)
    if isinstance(reading, str):
        return reading
    columns, notes = _measure(reading.rr, steps)
    return _Row(np.concatenate(list(columns.values())), notes, reading.detected)


def extract_features(
    sources: StrPath | Iterable[StrPath],
    families: Sequence[str] = DEFAULT_FAMILIES,
    *,
    settings: Settings | None = None,
    exclude: Iterable[StrPath] = (),
    n_jobs: int | None = None,
    cache: CacheOption = True,
    verbose: bool = False,
    **options: Any,
) -> Extraction:
    """Read, clean and measure files. Each worker reads its own, one at a time.

    An unreadable file does not stop the others: look at ``failures``.

    Parameters
    ----------
    sources : path or iterable of path
        Files, and folders to search. Under Dask, every worker must see them at the same paths.
    families, settings
        As in :func:`~skcomplexity.make_outcome_pipeline`.
    exclude : iterable of path, default=()
        Files and folders that hold no recordings.
    n_jobs : int, default=None
        How many files to work on at once; -1 for all cores, or all of a Dask cluster.
    cache : bool or path, default=True
        With a folder, a run that was stopped resumes where it was.
    verbose : bool, default=False
        Show a progress bar.
    **options
        Passed to :func:`~skcomplexity.io.read_rr` for every file.

    Returns
    -------
    Extraction
        The features, the failures, and what was detected.

    Examples
    --------
    >>> from pathlib import Path
    >>> from skcomplexity.extraction import extract_features
    >>> _ = Path("p1.txt").write_text("800\\n810\\n790\\n")
    >>> extract_features("p1.txt", ["time"]).features["sdnn"].round(3).to_dict()
    {'p1': 0.01}
    """
    ReadOptions(**options)
    paths = [sources] if isinstance(sources, str | os.PathLike) else list(sources)
    if isinstance(cache, str | os.PathLike) and os.fspath(cache):
        # Workers may have another working directory.
        cache = Path(cache).expanduser().absolute()
        exclude = [*exclude, cache]
    steps = make_steps(families, settings, cache=cache)
    files = find_recordings(paths, exclude)
    work = partial(_extract_file, steps=steps, options=options)
    results = parallel_map(
        work, [file.absolute() for file in files.values()], n_jobs, "Extracting", verbose
    )
    by_name = dict(zip(files, results, strict=True))
    rows = {name: row for name, row in by_name.items() if isinstance(row, _Row)}
    warn_once("extract_features", list(rows), (row.notes for row in rows.values()))
    index = pd.Index(list(rows), name="recording")
    columns = list(_measure(np.empty(0), make_steps(families, settings, cache=False))[0])
    values = np.reshape([row.values for row in rows.values()], (len(rows), len(columns)))
    return Extraction(
        pd.DataFrame(values, index, columns).astype({"n_intervals": int}),
        {name: reason for name, reason in by_name.items() if isinstance(reason, str)},
        pd.Series([row.detected for row in rows.values()], index, object),
    )
