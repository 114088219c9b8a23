"""A file's bytes, within the limits, and what a format makes of them."""

import gzip
import io
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, NamedTuple

from skcomplexity._common.recording import Recording
from skcomplexity.exceptions import FileFormatError
from skcomplexity.io._errors import TooLargeError
from skcomplexity.io._limits import SPARE_LINES, check_beats, check_bytes
from skcomplexity.io._options import ReadOptions
from skcomplexity.io.tables._encoding import decode, text_head
from skcomplexity.io.tables._table import Table

_CHUNK = 2**24
_GZIP = b"\x1f\x8b"


@dataclass(frozen=True)
class File:
    name: str
    data: bytes
    # Gives the start of the file of that name beside it, or None if there is none.
    beside: Callable[[str], bytes | None]
    in_archive: bool = False

    @cached_property
    def head(self) -> str:
        """The start of its text, or "" if it is not text."""
        return text_head(self.data) or ""

    @cached_property
    def text(self) -> str:
        return decode(self.data)


class Bundle(NamedTuple):
    """The sheets of a workbook, or the files of an archive."""

    parts: dict[str, Callable[[], "Content"]]
    # Says that there are several, given their names, and how to choose.
    several: Callable[[list[str]], str]
    # Whether parts that hold something else are to be expected, and passed over.
    mixed: bool = False


Content = Table | Recording | File | Bundle


class Format(NamedTuple):
    recognises: Callable[[File], bool]
    read: Callable[[File, ReadOptions], Content]


def _within_limits(stream: IO[bytes], cohort: bool) -> bytes:
    """Measure a large file before holding it, so that a refusal needs little memory."""
    head = chunk = stream.read(_CHUNK)
    if len(head) < _CHUNK:
        return head
    is_text = text_head(head) is not None
    size = lines = 0
    has_figures = True
    while chunk:
        size += len(chunk)
        check_bytes(size)
        if is_text:
            lines += chunk.count(b"\n") or chunk.count(b"\r")
            # Every other line may be empty.
            check_beats(lines // (1 + (b"\n\n" in head or b"\n\r\n" in head)), SPARE_LINES, cohort)
            has_figures &= len(chunk) < _CHUNK or any(digit in chunk for digit in b"0123456789")
        chunk = stream.read(_CHUNK)
    if not has_figures:
        raise TooLargeError("holds megabytes without a number. Export one interval a line.")
    stream.seek(0)
    return stream.read(size)


def read_stream(stream: IO[bytes], cohort: bool) -> bytes:
    zipped = stream.read(2) == _GZIP
    stream.seek(0)
    if not zipped:
        return _within_limits(stream, cohort)
    try:
        with gzip.GzipFile(fileobj=stream) as unzipped:
            return _within_limits(io.BufferedReader(unzipped), cohort)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise FileFormatError(f"is a damaged gzip file ({error}). Copy it again.") from None


def load_file(path: Path, cohort: bool = False) -> File:
    if path.is_dir():
        raise FileFormatError("is a folder, not a file. Use load_cohort for folders.")
    if path.exists() and not path.is_file():
        raise FileFormatError("is not a regular file. Save the data to a file first.")
    check_bytes(path.stat().st_size)

    def beside(name: str) -> bytes | None:
        if not path.with_name(name).is_file():
            return None
        with path.with_name(name).open("rb") as stream:
            return stream.read(2**20)

    with path.open("rb") as stream:
        return File(path.name, read_stream(stream, cohort), beside)
