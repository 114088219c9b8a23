"""Finding recordings in folders, and naming them."""

import os
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from skcomplexity._common.atomic import StrPath
from skcomplexity._common.text import listing
from skcomplexity.exceptions import CohortError, CohortWarning
from skcomplexity.io.formats._names import is_clutter, is_side_file, recording_name

# By the reason, the names that were left out of a cohort.
LeftOut = dict[str, list[str]]


def leave_out(names: Sequence[object], reason: str, record: LeftOut) -> None:
    if len(names):
        record[reason] = list(map(str, names))
        message = f"Left out {len(names)} {reason}: {listing(names, None)}."
        warnings.warn(message, CohortWarning, stacklevel=4)


def _walk(folder: Path, excluded: set[Path], above: frozenset[Path]) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        real = path.resolve()
        if is_clutter(path.name) or real in excluded or real in above:
            continue
        if path.is_dir():
            yield from _walk(path, excluded, above | {real})
        elif not is_side_file(path.name, lambda name: (folder / name).is_file()):
            yield path


def list_files(sources: Iterable[StrPath], exclude: Iterable[StrPath] = ()) -> list[Path]:
    excluded = {Path(path).expanduser().resolve() for path in exclude}
    files: dict[str, Path] = {}
    for source in (Path(source).expanduser() for source in sources):
        found = (
            _walk(source, excluded, frozenset({source.resolve()})) if source.is_dir() else [source]
        )
        files |= {os.path.abspath(file): file for file in found}
    return list(files.values())


def name_files(files: list[Path]) -> dict[str, Path]:
    """Name each file; those that share a name get as many folders in front as it takes."""
    namesakes = defaultdict(list)
    for file in files:
        namesakes[recording_name(file.name)].append(file)
    names = {}
    for name, group in namesakes.items():
        folders = [Path(os.path.abspath(file)).parent.parts for file in group]
        if len(set(folders)) < len(group):
            raise CohortError(
                f"Several files in one folder are the recording {name!r}: {listing(group)}. "
                "Remove or rename all but one."
            )
        depth = 0
        while len({parts[len(parts) - depth :] for parts in folders}) < len(group):
            depth += 1
        for file, parts in zip(group, folders, strict=True):
            full = "/".join([*parts[len(parts) - depth :], name])
            # A name that is not valid Unicode could not be written to a table.
            names[file] = os.fsencode(full).decode("utf-8", "backslashreplace")
    return {names[file]: file for file in files}
