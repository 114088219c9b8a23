"""Finding recordings in folders, and naming them."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from skcomplexity._common.atomic import StrPath
from skcomplexity._common.text import listing
from skcomplexity.exceptions import CohortError

_EXTENSION = re.compile(
    r"(\.(txt|text|csv|tsv|tab|dat|asc|rr|rri|ibi|hrm|sdf|xlsx|xlsm|xls|npy|parquet|ecg|atr|qrs|ann))?"
    r"(\.gz)?$",
    re.IGNORECASE,
)
_NOT_A_RECORDING = re.compile(
    r"\..*|~\$.*|.*~|__macosx|thumbs\.db|desktop\.ini|read[ _-]?me(\W.*|_.*)?|licen[cs]e(\..*)?"
    r"|records|annotators|sha256sums\.txt|.*\.(hea|hea-|xws|qrsc|cache|md)",
    re.IGNORECASE,
)
# Where a WFDB record has several annotation files, the first of these holds the beats.
BEAT_ANNOTATORS = ("ecg", "qrs", "atr")


def recording_name(file_name: str) -> str:
    return _EXTENSION.sub("", file_name, count=1) or file_name


def _is_side_file(path: Path) -> bool:
    """Say whether a file is a WFDB record's signal, or an annotation other than its beats."""
    if not path.with_suffix(".hea").is_file():
        return False
    beats = (path.with_suffix(f".{annotator}") for annotator in BEAT_ANNOTATORS)
    chosen = next((file for file in beats if file.is_file()), path)
    return path.suffix == ".dat" or path != chosen


def _walk(folder: Path, excluded: set[Path], above: frozenset[Path]) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        real = path.resolve()
        if _NOT_A_RECORDING.fullmatch(path.name) or real in excluded or real in above:
            continue
        if path.is_dir():
            yield from _walk(path, excluded, above | {real})
        elif not _is_side_file(path):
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


def find_recordings(sources: Sequence[StrPath], exclude: Iterable[StrPath]) -> dict[str, Path]:
    files = name_files(list_files(sources, exclude))
    if not files:
        raise CohortError(
            f"There are no recordings in {listing(sources)}. Give their files or folder."
        )
    return files
