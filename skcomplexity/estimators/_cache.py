"""Outcomes, kept by the content of the recording and the parameters of the measure."""

import json
import os
import threading
from collections import OrderedDict
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any, Protocol

import numpy as np
import xxhash

from skcomplexity._common.atomic import atomic_file
from skcomplexity._common.checks import Floats
from skcomplexity._common.version import __version__
from skcomplexity.exceptions import ParameterError
from skcomplexity.measures._base import Measure, Note, Outcome

CacheOption = bool | str | os.PathLike[str]

_MEMORY_BYTES = 256 * 2**20
_ENTRY_OVERHEAD = 250
_CHECKSUM_BYTES = 16


@cache
def code_fingerprint() -> str:
    """Name the code that computes outcomes, so that no upgrade or local edit meets a stale one."""
    digest = xxhash.xxh3_128(f"{__version__} {np.__version__}".encode())
    for package in ("skcomplexity.measures", "skcomplexity._common"):
        for source in sorted(resources.files(package).iterdir(), key=lambda file: file.name):
            if source.name.endswith(".py"):
                digest.update(source.read_bytes())
    return digest.hexdigest()


def content_hash(series: Floats) -> str:
    return xxhash.xxh3_128_hexdigest(series.data)


def cache_keys(measure: Measure, recordings: list[Floats]) -> list[str]:
    suffix = xxhash.xxh3_64_hexdigest(f"{code_fingerprint()} {measure!r}".encode())
    return [content_hash(series) + suffix for series in recordings]


def _encode(outcome: Outcome) -> bytes:
    return json.dumps(outcome.notes).encode() + b"\n" + outcome.values.astype("<f8").tobytes()


def _decode(entry: bytes) -> Outcome:
    notes, _, values = entry.partition(b"\n")
    return Outcome(
        np.frombuffer(values, "<f8").copy(), tuple(Note(*note) for note in json.loads(notes))
    )


class Cache(Protocol):
    def get(self, key: str) -> Outcome | None: ...

    def put(self, key: str, outcome: Outcome) -> tuple[Note, ...]:
        """Store an outcome, and return notes on what went wrong."""


class MemoryCache:
    """Drops the least recently used entries beyond a number of bytes."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self.clear()
        if hasattr(os, "register_at_fork"):  # another thread may hold the lock during a fork
            os.register_at_fork(after_in_child=self.clear)

    def clear(self) -> None:
        self._entries: OrderedDict[str, bytes] = OrderedDict()
        self._size = 0
        self._lock = threading.Lock()

    def get(self, key: str) -> Outcome | None:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return _decode(self._entries[key])

    def put(self, key: str, outcome: Outcome) -> tuple[Note, ...]:
        with self._lock:
            if key not in self._entries:
                self._entries[key] = _encode(outcome)
                self._size += len(self._entries[key]) + _ENTRY_OVERHEAD
            while self._size > self._capacity:
                self._size -= len(self._entries.popitem(last=False)[1]) + _ENTRY_OVERHEAD
        return ()


class FolderCache:
    """One file an entry. A checksum over key and content exposes a damaged or misplaced one."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def _path(self, key: str) -> Path:
        return self._folder / key[:2] / key[2:]

    def get(self, key: str) -> Outcome | None:
        try:
            stored = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, entry = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return _decode(entry) if checksum == xxhash.xxh3_128_digest(key.encode() + entry) else None

    def put(self, key: str, outcome: Outcome) -> tuple[Note, ...]:
        entry = _encode(outcome)
        try:
            with atomic_file(self._path(key), durable=False) as draft:
                draft.write_bytes(xxhash.xxh3_128_digest(key.encode() + entry) + entry)
        except OSError as error:
            text = (
                f"results are not cached, as {self._folder} cannot be written ({error.strerror}). "
                "Choose another cache folder."
            )
            return (Note("CacheWarning", text),)
        return ()


MEMORY = MemoryCache(_MEMORY_BYTES)


def open_cache(option: Any) -> Cache | None:
    if isinstance(option, bool | np.bool_):
        return MEMORY if option else None
    if isinstance(option, str | os.PathLike) and os.fspath(option):
        return FolderCache(Path(option).expanduser())
    raise ParameterError(f"cache must be True (memory), False or a folder; got {option!r}.")
