"""A file's bytes, within limits, and what kind of file they are."""

import codecs
import gzip
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from skcomplexity.exceptions import FileFormatError, SkcomplexityError

MAX_BEATS = 10_000_000
MAX_BYTES = 500_000_000
# Lines that may be titles, headers and footers.
SPARE_LINES = 1000

_CHUNK = 2**24
_CONTAINERS = {b"PK\x03\x04": "workbook", b"\x93NUMPY": "npy", b"PAR1": "parquet"}
_REFUSED = {
    b"\xd0\xcf\x11\xe0": "is an old or locked Excel file. Save it as .xlsx or .csv.",
    b"%PDF": "is a PDF. Export the intervals as text.",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a]")


def check_beats(count: int, spare: int = 0) -> None:
    if count > MAX_BEATS + spare:
        raise FileFormatError(
            f"holds more than the limit of {MAX_BEATS:,} beats. Split it into shorter recordings."
        )


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise FileFormatError(
            f"is larger than the limit of {MAX_BYTES // 10**6} MB (after decompression). "
            "Split it, or keep only the column of intervals."
        )


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name before whatever goes wrong with it."""
    try:
        yield
    except FileFormatError as error:
        raise FileFormatError(f"{path}: {error}") from None


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Other libraries raise all sorts of exceptions for a damaged file; give ours instead."""
    try:
        yield
    except SkcomplexityError:
        raise
    except Exception as error:
        raise FileFormatError(f"is not a readable {kind} ({error}). Export it again.") from None


def _count_lines(chunk: bytes) -> int:
    """Count the ends of lines that are not empty, in any encoding."""
    codes = np.frombuffer(chunk.replace(b"\0", b""), np.uint8)
    breaks = (codes == ord("\n")) | (codes == ord("\r"))
    return int(np.count_nonzero(breaks[1:] & ~breaks[:-1]))


def _read_within_limits(stream: Any) -> bytes:
    """Measure a large file before holding it, so that a refusal needs little memory."""
    head = chunk = stream.read(_CHUNK)
    if len(head) < _CHUNK:
        return head
    is_text = kind_of(head) == "text"
    size = lines = 0
    while chunk:
        size += len(chunk)
        lines += _count_lines(chunk) if is_text else 0
        check_bytes(size)
        check_beats(lines, SPARE_LINES)
        chunk = stream.read(_CHUNK)
    stream.seek(0)
    return stream.read(size)


def read_bytes(path: Path) -> bytes:
    if path.is_dir():
        raise FileFormatError("is a folder, not a file. Use load_cohort for folders.")
    if path.exists() and not path.is_file():
        raise FileFormatError("is not a regular file. Save the data to a file first.")
    check_bytes(path.stat().st_size)
    with path.open("rb") as stream:
        if stream.peek(2)[:2] != b"\x1f\x8b":
            return _read_within_limits(stream)
        try:
            with gzip.open(stream) as unzipped:
                return _read_within_limits(unzipped)
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise FileFormatError(f"is a damaged gzip file ({error}). Copy it again.") from None


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096].rstrip(b"\0")
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > 0.4 * len(head) and 0 not in head[low::2]:
            return encoding
    return None


def kind_of(data: bytes) -> str:
    """Return "workbook", "npy", "parquet", "text" or "binary", by content."""
    for magic, kind in _CONTAINERS.items():
        if data.startswith(magic):
            return kind
    for magic, advice in _REFUSED.items():
        if data.startswith(magic):
            raise FileFormatError(advice)
    head = data[:4096].decode(_wide_encoding(data) or "latin-1", errors="replace")
    return "binary" if _CONTROL.search(head.rstrip("\0")) else "text"


def decode(data: bytes) -> str:
    """Return the text, with every kind of line end as a newline."""
    wide = _wide_encoding(data)
    try:
        text = data.decode(wide or "utf-8")
    except UnicodeDecodeError:
        if wide:
            raise FileFormatError(f"is damaged {wide} text. Save it again as UTF-8.") from None
        text = data.decode("utf-8", errors="replace")
        # Unless it is UTF-8 with a stray byte: digits are the same in all Windows code pages.
        if 2 * text.count("\ufffd") > len(text) - len(text.encode("ascii", "ignore")):
            text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    return _INVISIBLE.sub("", text).rstrip("\0").replace("\r\n", "\n").replace("\r", "\n")
