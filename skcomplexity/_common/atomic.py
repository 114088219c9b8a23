"""Writing files so that a reader, or a killed run, never leaves half of one."""

import errno
import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

StrPath = str | os.PathLike[str]


@contextmanager
def atomic_file(path: StrPath, *, durable: bool = True) -> Iterator[Path]:
    """Yield a hidden file beside `path`, which replaces `path` once the block succeeds."""
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        yield draft
        if durable:
            with draft.open("rb+") as stream:
                os.fsync(stream.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def atomic_folder(path: StrPath) -> Iterator[Path]:
    """Yield a hidden folder whose files move into `path` only once the block succeeds."""
    target = Path(path)
    target.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".part-", dir=target) as stage:
        yield Path(stage)
        drafts = sorted(Path(stage).iterdir())
        for draft in drafts:
            refuse_folder(target / draft.name)
        for draft in drafts:
            draft.replace(target / draft.name)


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
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise OSError(error.errno, f"Cannot write here ({error.strerror})", str(folder)) from None
