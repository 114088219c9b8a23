"""Writing results so that they are all old or all new, whatever fails."""

import os
import shutil
import stat
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from skcomplexity._common.paths import StrPath, as_path, refuse_folder
from skcomplexity._common.staging import abandoned_stages, new_stage

# The start of the name of a folder of finished results that could not be put in place.
UNPLACED = "unplaced-results-"


def _keep_access(draft: Path, earlier: Path) -> None:
    """Let nobody read the new file who could not read the one that it replaces."""
    try:
        old = earlier.stat()
    except OSError:
        return
    for owner in ((-1, old.st_gid), (old.st_uid, -1)) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(draft, *owner)
    mode = stat.S_IMODE(old.st_mode)
    if draft.stat().st_gid != old.st_gid:
        mode &= ~stat.S_IRWXG
    if stat.S_IMODE(draft.stat().st_mode) != mode:
        draft.chmod(mode)


def _swap(stage: Path, folder: Path, names: list[str]) -> None:
    """Move all old files out before any new one in, so that not even a killed run mixes them."""
    new, old = stage / "new", stage / "old"
    old.mkdir()
    with ExitStack() as undo:
        undo.callback(old.rmdir)
        for name in names:
            refuse_folder(folder / name)
            # A single file is replaced in one step, and so is never missing.
            if len(names) > 1 and os.path.lexists(folder / name):
                (folder / name).replace(old / name)
                undo.callback(shutil.move, old / name, folder / name)
        for name in names:
            (new / name).replace(folder / name)
            undo.callback(shutil.move, folder / name, new / name)
        undo.pop_all()


def _set_aside(stage: Path, folder: Path) -> Path:
    kept = folder / f"{UNPLACED}{time.strftime('%Y%m%d-%H%M%S')}-{stage.name[-4:]}"
    if any(stage.glob("old/*")):
        (stage / "old").rename(stage / "new" / "earlier")
    with suppress(OSError):
        (stage / "new").chmod(0o700)
    return (stage / "new").rename(kept)


def _clear_killed_runs(folder: Path) -> None:
    for stage in abandoned_stages(folder):
        # Its results were finished, and the run was killed while it put them in place.
        if (stage / "old").is_dir():
            try:
                for draft in stage.glob("new/*"):
                    draft.replace(folder / draft.name)
            except OSError:
                _set_aside(stage, folder)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _naming(error: OSError, path: Path, advice: str) -> OSError:
    return OSError(error.errno, f"{error.strerror or error}. {advice}", str(path))


@contextmanager
def atomic_folder(path: StrPath) -> Iterator[Path]:
    """Yield a hidden folder whose files move into `path` together, once the block succeeds."""
    folder = as_path(path)
    with ExitStack() as stack:
        if not folder.is_dir():
            folder.mkdir(parents=True, exist_ok=True)
            stack.callback(_remove_if_empty, folder)
        _clear_killed_runs(folder)
        with _writing(folder):
            stage = stack.enter_context(new_stage(folder))
            (drafts := stage / "new").mkdir()
        try:
            yield drafts
            names = sorted(draft.name for draft in drafts.iterdir())
            for name in names:
                with _writing(drafts / name), (drafts / name).open("rb+") as stream:
                    os.fsync(stream.fileno())
                _keep_access(drafts / name, folder / name)
        except OSError as error:
            if error.filename and Path(error.filename).parent == drafts:
                error.filename = str(folder / Path(error.filename).name)
            raise
        try:
            _swap(stage, folder, names)
        except OSError as error:
            advice = (
                "If it is open in another program, close it. The earlier results are unchanged, "
                f"and the new ones are in {_set_aside(stage, folder)}"
            )
            raise _naming(error, folder / Path(error.filename or "").name, advice) from None


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    """A failed write names no file by itself."""
    try:
        yield
    except OSError as error:
        raise _naming(error, path, "Make room, or write somewhere else") from None


@contextmanager
def atomic_file(path: StrPath) -> Iterator[Path]:
    """Yield a hidden file, which replaces `path` once the block succeeds."""
    target = as_path(path)
    refuse_folder(target)
    try:
        with atomic_folder(target.parent) as drafts, _writing(drafts / target.name):
            yield drafts / target.name
    except OSError as error:
        error.filename = str(target)
        raise


def write_text(path: StrPath, text: str) -> None:
    with atomic_file(path) as draft:
        draft.write_text(text, "utf-8", errors="replace")
