"""Downloading a PhysioNet database's files, checked against its own list."""

import os
import re
from pathlib import Path
from typing import Any

from skcomplexity._common.atomic import StrPath
from skcomplexity._common.extras import require
from skcomplexity.exceptions import DownloadError, ParameterError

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
    return Path(
        data_home or os.environ.get("SKCOMPLEXITY_DATA") or "~/skcomplexity_data"
    ).expanduser()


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

    def fetch(self, name: str, checksum: str | None) -> Path:
        """Return a file, which is downloaded if missing or damaged. pooch keeps no partial file."""
        if not _SAFE_NAME.fullmatch(name):
            raise DownloadError(f"{self.url} lists the unsafe name {name!r}; it is not fetched.")
        pooch = require("pooch", "physionet", "Fetching data")
        store = pooch.Pooch(
            self.folder, self.url, {name: checksum}, retry_if_failed=self._n_retries
        )
        downloader = pooch.HTTPDownloader(timeout=self._timeout) if self._online else self._refuse
        logger = pooch.get_logger()
        level = logger.level
        logger.setLevel("WARNING")  # our progress bar stands for its line a file
        try:
            return Path(store.fetch(name, downloader=downloader))
        except DownloadError:
            raise
        except (OSError, ValueError) as error:
            raise DownloadError(
                f"Could not fetch {self.url}{name} into {self.folder}: {error}\nCheck the name and "
                "the connection, and run again: finished files are kept."
            ) from None
        finally:
            logger.setLevel(level)

    def _refuse(self, url: str, *_: Any) -> None:
        raise DownloadError(
            f"{url} is not whole in {self.folder}, and download_if_missing is False."
        )

    def checksums(self) -> dict[str, str]:
        """Return the database's list. It has no checksum itself, so its form is checked."""
        for _ in range(2):
            path = self.fetch(_CHECKSUM_LIST, None)
            text = path.read_text("utf-8", errors="replace")
            lines = [_CHECKSUM_LINE.fullmatch(line) for line in text.splitlines() if line]
            if text.endswith("\n") and lines and all(lines):
                return {line[2].removeprefix("./"): line[1].lower() for line in lines if line}
            path.unlink()
        raise DownloadError(
            f"{self.url}{_CHECKSUM_LIST} is not a whole list of checksums. Try later."
        )
