"""Recordings that are found but not read yet, so that each worker reads its own."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from skcomplexity._common.parallel import parallel_map
from skcomplexity._common.recording import Recording
from skcomplexity.exceptions import FileFormatError
from skcomplexity.io._options import ReadOptions
from skcomplexity.io._reading import read_file

Result = TypeVar("Result")


class Source(NamedTuple):
    file: Path
    read: Callable[[], Recording]


def file_sources(files: Mapping[str, Path], options: dict[str, Any]) -> dict[str, Source]:
    checked = ReadOptions(**options)
    return {name: Source(file, partial(read_file, file, checked)) for name, file in files.items()}


def _attempt(use: Callable[[Recording], Result], source: Source) -> Result | str:
    try:
        recording = source.read()
    except FileFormatError as error:
        return str(error)
    except OSError as error:
        return f"{source.file}: {error.strerror}."
    return use(recording)


def map_sources(
    use: Callable[[Recording], Result],
    sources: Mapping[str, Source],
    n_jobs: int | None,
    title: str,
    verbose: bool,
) -> tuple[dict[str, Result], dict[str, str]]:
    """Return what `use` makes of each recording, and why each other one cannot be read."""
    results = parallel_map(partial(_attempt, use), list(sources.values()), n_jobs, title, verbose)
    by_name = dict(zip(sources, results, strict=True))
    return (
        {name: result for name, result in by_name.items() if not isinstance(result, str)},
        {name: reason for name, reason in by_name.items() if isinstance(reason, str)},
    )


def refuse_failures(failures: Mapping[str, str], sources: Iterable[str]) -> None:
    if failures:
        raise FileFormatError(
            f"{len(failures)} of {len(list(sources))} files cannot be read. Mend them, or move "
            "them out of the folder:\n" + "\n".join(failures.values())
        )


def _without_clock(recording: Recording) -> Recording:
    return recording._replace(starts=None)


def read_sources(
    sources: Mapping[str, Source], n_jobs: int | None = None, verbose: bool = False
) -> tuple[pd.Series, pd.Series]:
    """Return the recordings and what was detected, or name every file that cannot be read."""
    recordings, failures = map_sources(_without_clock, sources, n_jobs, "Reading", verbose)
    refuse_failures(failures, sources)
    index = pd.Index(list(sources), name="recording")
    return (
        pd.Series({name: found.rr for name, found in recordings.items()}, index, object, "rr"),
        pd.Series([found.detected for found in recordings.values()], index),
    )
