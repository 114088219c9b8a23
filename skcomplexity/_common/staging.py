"""The hidden folders in which results are drafted. A lock tells a live one from a killed run's."""

import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

_PREFIX = ".part-"

if sys.platform == "win32":
    import msvcrt

    def _lock(stream: IO[bytes]) -> None:
        msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
else:
    import fcntl

    def _lock(stream: IO[bytes]) -> None:
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)


def abandoned_stages(folder: Path) -> Iterator[Path]:
    """Yield each stage that nobody holds, and then remove it."""
    for stage in folder.glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if stage.is_symlink():
                continue
            with (stage / "lock").open("ab") as stream:
                _lock(stream)
                yield stage
                shutil.rmtree(stage, ignore_errors=True)
            # Windows removes no open file.
            shutil.rmtree(stage, ignore_errors=True)


@contextmanager
def new_stage(folder: Path) -> Iterator[Path]:
    """Yield a folder that only this user can enter."""
    while True:
        stage = folder / f"{_PREFIX}{uuid.uuid4().hex[:12]}"
        stage.mkdir(mode=0o700)
        # Until it is locked, another run may take it for abandoned.
        with suppress(FileNotFoundError):
            stream = (stage / "lock").open("ab")
            if _holds(stream, stage):
                break
            stream.close()
    try:
        with stream:
            yield stage
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _holds(stream: IO[bytes], stage: Path) -> bool:
    try:
        _lock(stream)
    except OSError as error:
        # On a file system without locks, no stage is ever taken for abandoned.
        return not isinstance(error, BlockingIOError)
    return (stage / "lock").exists()
