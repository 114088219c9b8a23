"""Users' paths: how they are spelled, and whether they can be written."""

import errno
import os
import uuid
from pathlib import Path

StrPath = str | os.PathLike[str]


def as_path(path: StrPath) -> Path:
    """Expand `~`. Unlike pathlib, leave a name such as `~notes.txt` as it is."""
    return Path(os.path.expanduser(path))


def real_path(path: StrPath) -> Path:
    """Follow links. Unlike pathlib, do not fail on a loop of them."""
    return Path(os.path.realpath(as_path(path)))


def refuse_folder(path: Path) -> None:
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, "A folder stands where a file should go", str(path))


def check_writable(folder: Path) -> None:
    """Fail now, not after an hour's work, if nothing can be written to `folder`."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise NotADirectoryError(
            errno.ENOTDIR, "A file stands where a folder should be", str(existing)
        )
    # Not `tempfile`, which on Windows takes a refusal for a name in use, and tries again.
    probe = existing / f".{uuid.uuid4().hex}.probe"
    try:
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        message = f"Cannot write here ({error.strerror}). Choose another folder"
        raise OSError(error.errno, message, str(folder)) from None
