"""Copying the database out, and back in."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path

from modtop._errors import InputError
from modtop._files.atomic import empty_draft, move_into_place
from modtop._files.errors import explaining
from modtop._i18n import _
from modtop._paths import home
from modtop._store.accounts.actor import doing
from modtop._store.accounts.roles import Act
from modtop._store.database import (
    automatic_backup_path,
    checked_version,
    connect,
    copy_database,
    database_path,
    make_private_folder,
    opened,
    transaction,
)


def backup_name() -> str:
    return f"modtop-backup-{time.strftime('%Y-%m-%d-%H%M%S')}.sqlite"


def back_up(target: Path) -> None:
    require_database()
    _require_other_file(target)
    with doing(Act.BACK_UP), opened(), explaining(target):
        copy_database(database_path(), target.resolve())


def backup_bytes() -> bytes:
    with doing(Act.BACK_UP), transaction() as db:
        return db.serialize()


def restore(source: Path) -> Path | None:
    """Safe while the dashboard runs. Returns where the replaced database was put, if there was one."""
    _require_sound_backup(source)
    with doing(Act.RESTORE), explaining(home()):
        make_private_folder(home())
        draft = empty_draft(database_path())
        try:
            with closing(connect(source, "ro")) as original, closing(connect(draft)) as copy:
                original.backup(copy)
            with transaction(write=True, path=draft) as db:
                db.execute("DELETE FROM crew_links")  # any of them may have been withdrawn since
            return _replace_with(draft)
        finally:
            draft.unlink(missing_ok=True)


def require_database() -> None:
    if not database_path().exists():
        raise InputError(_("Nothing is stored in {folder} yet.").format(folder=home()))


def _require_other_file(path: Path) -> None:
    if path.resolve() == database_path().resolve():
        raise InputError(f"{path}: {_('this is the database in use. Name another file.')}")


def _require_sound_backup(source: Path) -> None:
    if not source.is_file():
        raise InputError(f"{source}: {_('no such file')}")
    _require_other_file(source)
    if not _is_sound(source, "ro"):
        raise InputError(f"{source}: {_('not a modtop backup, or a damaged one')}")


def _is_sound(path: Path, mode: str) -> bool:
    with explaining(path):
        try:
            with closing(connect(path, mode)) as db:
                return checked_version(db, path) > 0 and db.execute("PRAGMA integrity_check").fetchone()[0] == "ok"
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                return False
            raise


def _replace_with(draft: Path) -> Path | None:
    live = database_path()
    kept = automatic_backup_path("restore") if live.exists() else None
    if kept and _is_sound(live, "rw"):
        with opened() as db:
            copy_database(live, kept)
            _count_on_from(db, draft)
            with closing(connect(draft)) as restored:
                restored.backup(db)  # one transaction, under the locks that other processes respect
        return kept
    if kept:
        live.replace(kept)
    live.with_name(f"{live.name}-journal").unlink(missing_ok=True)
    move_into_place(draft, live)
    return kept


def _count_on_from(live: sqlite3.Connection, draft: Path) -> None:
    """Raises the restored days' counters above the live ones, so that open pages and searches see a change."""
    revision, erasures = live.execute("SELECT total(revision), total(erasures) FROM days").fetchone()
    with transaction(write=True, path=draft) as db:
        db.execute("UPDATE days SET revision = revision + ?, erasures = erasures + ?", (revision, erasures + 1))
