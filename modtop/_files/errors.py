"""What can go wrong with storage, in the user's words."""

import errno
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from modtop._errors import ModtopError
from modtop._i18n import _


class StorageError(ModtopError):
    """The disk or the database failed; what was stored before is as it was."""


def storage_error(path: str | os.PathLike[str], error: OSError | sqlite3.Error) -> StorageError:
    return StorageError(f"{path}: {_cause(error)}")


@contextmanager
def explaining(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        raise storage_error(path, error) from None


@contextmanager
def noticing_other_programs(file: Path) -> Iterator[None]:
    """Windows refuses a file that another program has open with the same error as a read-only one."""
    try:
        yield
    except PermissionError as error:
        if error.errno == errno.EACCES and file.is_file() and os.access(file, os.W_OK):
            raise OSError(errno.EBUSY, _in_use()) from None
        raise


def _in_use() -> str:
    return _("the file is probably open in Excel or another program, so nothing was written. Close it and try again.")


def _cause(error: OSError | sqlite3.Error) -> str:
    system = getattr(error, "errno", None)
    sqlite = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if system in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or sqlite == sqlite3.SQLITE_FULL:
        return _("the disk is full, so nothing was changed. Free some space and try again.")
    if system in (errno.EACCES, errno.EPERM, errno.EROFS) or sqlite in (
        sqlite3.SQLITE_READONLY,
        sqlite3.SQLITE_CANTOPEN,
        sqlite3.SQLITE_PERM,
    ):
        return _("the file or its folder is read-only or not yours, so nothing was changed.")
    if sqlite == sqlite3.SQLITE_IOERR:
        return _("the disk is full or failing, so nothing was changed.")
    if sqlite in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return _("the file is damaged or is not a modtop database. Use a backup with: modtop restore")
    if sqlite in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return _("another program is using the database, so nothing was changed. Try again.")
    if system == errno.EBUSY:
        return _in_use()
    cause = _("its folder does not exist") if system == errno.ENOENT else getattr(error, "strerror", None) or str(error)
    return _("{cause}, so nothing was changed.").format(cause=cause.rstrip("."))
