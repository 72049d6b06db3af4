"""Opening the database: permissions, transactions and migrations.

It keeps a rollback journal, not a write-ahead log, so that all the data lies in one file and nothing erased
lingers in a second.
"""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath
from urllib.parse import quote

from modtop._files.atomic import empty_draft, move_into_place
from modtop._files.errors import StorageError, explaining
from modtop._i18n import _
from modtop._paths import home
from modtop._store.accounts.actor import current_actor
from modtop._store.accounts.roles import Act
from modtop._store.schema import APPLICATION_ID, MIGRATIONS

_PATIENCE_SECONDS = 60


def database_path() -> Path:
    return home() / "modtop.sqlite"


def backups_folder() -> Path:
    return home() / "backups"


@contextmanager
def transaction(
    *, write: bool = False, act: Act = Act.CHANGE, day: int | None = None, detail: str = "", path: Path | None = None
) -> Iterator[sqlite3.Connection]:
    """One consistent view. Once the block has ended, all that it wrote is on disk; if it raises, none is.

    The current actor needs the right to a write's `act`, and is logged with it, its `day` and its `detail`.
    A write that names no act is for planners.
    """
    if actor := current_actor():
        actor.require(act if write else Act.VIEW, day=day)
    with opened(path) as db:
        db.execute("BEGIN IMMEDIATE" if write else "BEGIN")
        yield db
        if act is Act.CREATE_DAY:
            day = db.execute("SELECT max(id) FROM days").fetchone()[0]
        db.execute("COMMIT")
        if actor and db.total_changes:
            actor.log(act, detail, day)


@contextmanager
def opened(path: Path | None = None) -> Iterator[sqlite3.Connection]:
    """The office's database, or the copy at `path`, at the current version."""
    file = path or database_path()
    with explaining(file):
        if not file.exists():
            make_private_folder(file.parent)
            file.touch(mode=0o600)
        with closing(connect(file)) as db:
            if checked_version(db, file) < len(MIGRATIONS):
                _migrate(db, file, keep_backup=path is None)
            yield db


def make_private_folder(folder: Path) -> None:
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not any(folder.iterdir()):  # one that holds other things may be shared on purpose
        with suppress(PermissionError):
            folder.chmod(folder.stat().st_mode & 0o700)


def sqlite_uri(path: PurePath) -> str:
    """Always with an empty host. For a network drive `as_uri` gives file://server/…, which SQLite refuses."""
    return f"file:///{quote(os.fsencode(path.as_posix().removeprefix('/')), safe='/:')}"


def connect(path: Path, mode: str = "rw") -> sqlite3.Connection:
    address = f"{sqlite_uri(path.resolve())}?mode={mode}"
    db = sqlite3.connect(address, uri=True, timeout=_PATIENCE_SECONDS, isolation_level=None)
    db.row_factory = sqlite3.Row
    try:
        for setting in ("foreign_keys = ON", "secure_delete = ON", "synchronous = EXTRA", "temp_store = MEMORY"):
            db.execute(f"PRAGMA {setting}")
    except sqlite3.Error:
        db.close()
        raise
    return db


def checked_version(db: sqlite3.Connection, path: Path) -> int:
    """0 for an empty file. Refuses another program's database, and one from a newer modtop."""
    owner, version, tables = db.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if owner != APPLICATION_ID and (tables or version):
        raise StorageError(f"{path}: {_('not a modtop database')}")
    if version > len(MIGRATIONS):
        raise StorageError(f"{path}: {_('saved by a newer modtop, and left untouched. Update modtop to open it.')}")
    return version


def copy_database(source: Path, target: Path) -> None:
    """A consistent copy even while others write; whole or not at all."""
    draft = empty_draft(target)
    try:
        with closing(connect(source)) as original, closing(connect(draft)) as copy:
            original.backup(copy)
        move_into_place(draft, target)
    finally:
        draft.unlink(missing_ok=True)
        draft.with_name(f"{draft.name}-journal").unlink(missing_ok=True)


def automatic_backup_path(occasion: str) -> Path:
    make_private_folder(backups_folder())
    stem = f"{time.strftime('%Y-%m-%d-%H%M%S')}-before-{occasion}"
    taken = len(list(backups_folder().glob(f"{stem}*")))
    return backups_folder() / f"{stem}{f'-{taken + 1}' if taken else ''}.sqlite"


def _migrate(db: sqlite3.Connection, path: Path, keep_backup: bool) -> None:
    while True:
        db.execute("BEGIN IMMEDIATE")
        version = checked_version(db, path)  # again, now that no other process can migrate
        if version == len(MIGRATIONS):
            db.execute("ROLLBACK")
            return
        keep_backup = keep_backup and version > 0  # a new file holds nothing to lose
        if keep_backup:
            copy_database(path, automatic_backup_path(f"version-{version + 1}"))
        for statement in MIGRATIONS[version].split(";"):
            db.execute(statement)
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        db.execute(f"PRAGMA user_version = {version + 1}")
        db.execute("COMMIT")
