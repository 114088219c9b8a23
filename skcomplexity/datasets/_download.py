"""Downloading a PhysioNet database's files, checked against its own list."""

import hashlib
import os
import re
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from skcomplexity._common.extras import require
from skcomplexity._common.paths import StrPath, as_path, check_writable
from skcomplexity.exceptions import DownloadError, ParameterError

Checksums = dict[str, str]
Result = TypeVar("Result")

_PHYSIONET = "https://physionet.org/files"
_CHECKSUM_LIST = "SHA256SUMS.txt"
_CHECKSUM_LINE = re.compile(r"([0-9a-fA-F]{64}) [ *]?(.+)")
# No part is empty or starts with a dot, so a name cannot lead out of its folder.
_PART = r"[A-Za-z0-9_][A-Za-z0-9_.+-]*"
_SAFE_NAME = re.compile(rf"{_PART}(/{_PART})*")


def get_data_home(data_home: StrPath | None = None) -> Path:
    """Return the folder that keeps downloaded data.

    Parameters
    ----------
    data_home : path, default=None
        None means the environment variable ``SKCOMPLEXITY_DATA``, or ``~/skcomplexity_data``.

    Returns
    -------
    Path
        The folder, which may not exist yet.
    """
    return as_path(data_home or os.environ.get("SKCOMPLEXITY_DATA") or "~/skcomplexity_data")


def _read_list(path: Path) -> Checksums:
    """The list has no checksum itself, so its form is checked. A damaged one lists nothing."""
    text = path.read_text("utf-8", errors="replace") if path.is_file() else ""
    lines = [_CHECKSUM_LINE.fullmatch(line) for line in text.splitlines() if line]
    whole = text.endswith("\n") and all(lines)
    return {line[2].removeprefix("./"): line[1].lower() for line in lines if line and whole}


class Database:
    """One version of one database, mirrored in the data home."""

    def __init__(
        self, name: str, version: str, home: Path, online: bool, n_retries: int, timeout: float
    ) -> None:
        for parameter, value in (("database", name), ("version", version)):
            if not isinstance(value, str) or not re.fullmatch(_PART, value):
                raise ParameterError(
                    f"{parameter} must be a name from PhysioNet's addresses, such as 'chf2db' or "
                    f"'1.0.0'; got {value!r}."
                )
        mirror = os.environ.get("SKCOMPLEXITY_PHYSIONET_URL") or _PHYSIONET
        self.url = f"{mirror.rstrip('/')}/{name}/{version}/"
        self.folder = home / name / version
        self._online, self._n_retries, self._timeout = online, n_retries, timeout

    def fetch(self, name: str, checksum: str) -> Path:
        """Return a file, which is downloaded if missing or damaged."""
        if not _SAFE_NAME.fullmatch(name):
            raise DownloadError(f"{self.url} lists the unsafe name {name!r}; it is not fetched.")
        path = self.folder / name
        if not path.is_file() or hashlib.sha256(path.read_bytes()).hexdigest() != checksum:
            self._download(name, checksum, name)
        return path

    def _download(self, name: str, checksum: str | None, local_name: str) -> None:
        """pooch keeps no partial file."""
        if not self._online:
            raise DownloadError(
                f"{self.url}{name} is not whole in {self.folder}, and download_if_missing is False."
            )
        pooch = require("pooch", "physionet", "Fetching data")
        urls = {local_name: self.url + name}
        store = pooch.Pooch(self.folder, self.url, {local_name: checksum}, urls, self._n_retries)
        logger = pooch.get_logger()
        level = logger.level
        logger.setLevel("WARNING")  # our progress bar stands for its line a file
        try:
            check_writable((self.folder / local_name).parent)
            store.fetch(local_name, downloader=pooch.HTTPDownloader(timeout=self._timeout))
        except (OSError, ValueError) as error:
            raise DownloadError(
                f"Could not fetch {self.url}{name} into {self.folder}: {error}\nCheck the name and "
                "the connection, and run again: finished files are kept."
            ) from None
        finally:
            logger.setLevel(level)

    def _fresh_list(self) -> Checksums:
        """The stored list stays until a whole one has come."""
        draft = self.folder / f".{uuid.uuid4().hex}.part"
        for _ in range(2):
            self._download(_CHECKSUM_LIST, None, draft.name)
            if listed := _read_list(draft):
                draft.replace(self.folder / _CHECKSUM_LIST)
                return listed
            draft.unlink()
        raise DownloadError(
            f"{self.url}{_CHECKSUM_LIST} is not a whole list of checksums. Try later."
        )

    def with_checksums(self, use: Callable[[Checksums], Result]) -> Result:
        """Call `use` with the database's list, and again if it fails for an outdated one."""
        stored = _read_list(self.folder / _CHECKSUM_LIST)
        if not stored:
            return use(self._fresh_list())
        try:
            return use(stored)
        except (DownloadError, ParameterError):
            fresh = stored
            with suppress(DownloadError):
                fresh = self._fresh_list()
            if fresh == stored:
                raise
        return use(fresh)
