"""Files that are written whole or not at all."""

import errno
import os
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from modtop._files.errors import StorageError, explaining, noticing_other_programs
from modtop._i18n import _

AnyPath = TypeVar("AnyPath", bound=str | os.PathLike[str])

# Windows cannot replace a file that is open, be it for a moment by a virus scanner or by another of our threads.
_RETRY_SECONDS = (0.01, 0.05, 0.2, 0.7) if sys.platform == "win32" else ()


def write_whole(files: Mapping[AnyPath, bytes]) -> None:
    """Writes all the files, or leaves all as they were. New files are the owner's alone: they name patients."""
    streams = [path for path in files if _is_stream(Path(path))]
    with ExitStack() as temporary:
        drafts: dict[AnyPath, Path] = {}
        originals: dict[Path, Path] = {}
        for path in (path for path in files if path not in streams):
            with explaining(path):
                target = _real(path)
                drafts[path] = temporary.enter_context(_draft(target))
                _fill(drafts[path], files[path], like=target)
                if len(files) > 1 and target.exists():
                    originals[target] = temporary.enter_context(_draft(target))
                    shutil.copy2(target, originals[target])
        replaced = set()
        try:
            for path, draft in drafts.items():
                with explaining(path):
                    move_into_place(draft, _real(path))
                replaced.add(_real(path))
            for path in streams:  # last, since these cannot be taken back
                with explaining(path):
                    Path(path).write_bytes(files[path])
        except BaseException:
            if len(files) > 1:
                _put_back(replaced, originals)
            raise


def require_writable(path: Path) -> None:
    """Raises now what writing this file would raise later. It tries, since Windows calls any folder writable."""
    if not _is_stream(path):
        with explaining(path), _draft(_real(path)):
            pass


@contextmanager
def drafting(target: Path) -> Iterator[Path]:
    """Yields a temporary file to fill, which replaces the target if the block ends without an error."""
    draft = empty_draft(target)
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        move_into_place(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def empty_draft(target: Path) -> Path:
    """An owner-only file beside the target, from where a rename is atomic."""
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    # Not by `tempfile`, which on Windows tries new names for ever in a folder that refuses them.
    draft = target.with_name(f".modtop-{secrets.token_hex(6)}.part")
    draft.touch(mode=0o600, exist_ok=False)
    return draft


def move_into_place(draft: Path, target: Path) -> None:
    with noticing_other_programs(target):
        _replace(draft, target)
    with suppress(OSError):  # Windows cannot sync a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _replace(draft: Path, target: Path) -> None:
    for seconds in _RETRY_SECONDS:
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(seconds)
    draft.replace(target)


def _is_stream(path: Path) -> bool:
    """A pipe or a device is written to, never replaced."""
    with explaining(path):
        return path.exists() and not path.is_file() and not path.is_dir()


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    """An empty draft for the length of the block. Refuses a target that is read-only, or locked as by Excel."""
    draft = empty_draft(target)
    try:
        if target.exists():
            with noticing_other_programs(target):
                os.close(os.open(target, os.O_WRONLY))
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _fill(draft: Path, content: bytes, like: Path) -> None:
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    if like.exists():
        draft.chmod(stat.S_IMODE(like.stat().st_mode))


def _put_back(replaced: set[Path], originals: Mapping[Path, Path]) -> None:
    stuck = []
    for target in sorted(replaced):
        try:
            if target in originals:
                move_into_place(originals[target], target)
            else:
                target.unlink()
        except OSError:
            stuck.append(str(target))
    if stuck:
        message = _("Only these files were written: {files}. Close the programs that use the files, and try again.")
        raise StorageError(message.format(files=", ".join(stuck)))


def _real(path: str | os.PathLike[str]) -> Path:
    """Where a link leads, so that the link itself stays."""
    return Path(os.path.realpath(path))
