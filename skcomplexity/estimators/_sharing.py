"""The temporary folder through which a process's workers share what they have measured.

Its name travels in the environment, which workers inherit. The first worker to need it makes it,
for this user alone, and the process that named it removes it on leaving.
"""

import atexit
import multiprocessing
import os
import secrets
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path

_VARIABLE = "SKCOMPLEXITY_WORKERS_CACHE"


def _owner() -> str:
    return os.environ.get(_VARIABLE, "").partition("-")[0]


def _path() -> Path:
    return Path(tempfile.gettempdir(), f"skcomplexity-{os.environ[_VARIABLE]}")


def is_worker() -> bool:
    parent = multiprocessing.parent_process()
    return parent is not None and _owner() == str(parent.pid)


def shared_folder() -> Path | None:
    """Return the folder, if this process has workers that used it or is such a worker."""
    with suppress(OSError):
        if is_worker():
            _path().mkdir(mode=0o700, exist_ok=True)
        elif _owner() != str(os.getpid()):
            return None
        if not hasattr(os, "getuid") or _path().lstat().st_uid == os.getuid():
            return _path() if _path().is_dir() else None
    return None


@atexit.register
def remove_shared_folder() -> None:
    if not is_worker() and (folder := shared_folder()):
        shutil.rmtree(folder, ignore_errors=True)


if not is_worker() and _owner() != str(os.getppid()):
    os.environ[_VARIABLE] = f"{os.getpid()}-{secrets.token_hex(12)}"
