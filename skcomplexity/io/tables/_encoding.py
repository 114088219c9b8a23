"""Whether bytes are text, and which."""

import codecs
import re

import numpy as np

from skcomplexity.exceptions import FileFormatError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060\x1a"
_HEAD = 4096


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_HEAD].rstrip(b"\0")
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > 0.4 * len(head) and 0 not in head[low::2]:
            return encoding
    return None


def text_head(data: bytes) -> str | None:
    """Return the start of a text, well enough to recognise a layout by, or None if it is none."""
    head = data[:_HEAD].removeprefix(codecs.BOM_UTF8)
    text = head.decode(_wide_encoding(data) or "latin-1", errors="replace").rstrip("\0")
    return None if _CONTROL.search(text) else text


def count_lines(data: bytes | memoryview, end: int | None = None, mark: str = "\n") -> int:
    codes = np.frombuffer(data, np.uint8)[:end]
    return sum(int(np.count_nonzero(piece == ord(mark))) for piece in _pieces(codes))


def _pieces(codes: np.ndarray) -> list[np.ndarray]:
    # Pieces that fit the processor's cache are several times faster than bytes.count.
    return np.array_split(codes, len(codes) // 2**18 + 1)


def is_plain_ascii(data: bytes) -> bool:
    """Say whether a text can be split at its newlines as it stands, without being decoded."""
    codes = np.frombuffer(data, np.uint8)[3 * data.startswith(codecs.BOM_UTF8) :]
    if _wide_encoding(data) or codes.max(initial=0) > 127 or b"\x1a" in data:
        return False
    head = data[:_HEAD]
    return head.count(b"\r") - head.count(b"\r\n") <= head.endswith(b"\r")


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
    for mark in _INVISIBLE:
        text = text.replace(mark, "") if mark in text else text
    text = text.rstrip("\0")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
