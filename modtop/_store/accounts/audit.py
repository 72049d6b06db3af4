"""The log of who did what. It has a file of its own, so that restoring a backup does not roll it back.

It names no patient, because it takes no text that a list or a form could supply: only codes, numbers and staff's names.
"""

import logging
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import astuple, dataclass
from pathlib import Path

from modtop._files.errors import StorageError, storage_error
from modtop._paths import home

_SCHEMA = """
CREATE TABLE IF NOT EXISTS events (
    at REAL NOT NULL,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    role TEXT,
    act TEXT NOT NULL,
    detail TEXT NOT NULL,
    day INTEGER,
    refused INTEGER NOT NULL
);
CREATE INDEX IF NOT EXISTS events_by_time ON events (at);
"""


@dataclass(frozen=True)
class Event:
    at: float
    kind: str  # with `name` and `role`, the actor's at that time
    name: str
    role: str | None
    act: str
    detail: str  # the code of a page or of a file's kind, an account, a count, or a sender's network address
    day: int | None  # the day's number, as History shows it
    refused: bool


def append(event: Event, quiet_seconds: float = 0) -> None:
    """Adds the event, unless the same one is less than `quiet_seconds` old.

    A log that cannot be written does not stop the office's work. The server's own log then says so.
    """
    query = """INSERT INTO events SELECT ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8 WHERE NOT EXISTS (
        SELECT 1 FROM events WHERE at > ?1 - ?9 AND at <= ?1
        AND (kind, name, role, act, detail, day, refused) IS (?2, ?3, ?4, ?5, ?6, ?7, ?8))"""
    try:
        with _opened() as db, db:
            db.execute(query, (*astuple(event), quiet_seconds))
    except StorageError:
        logging.getLogger(__name__).log(logging.WARNING, "An event could not be written to audit.sqlite.")


def events(
    since: float = 0, who: tuple[str, str] | None = None, acts: Collection[str] | None = None, most: int = -1
) -> list[Event]:
    """The newest first. `who` is one of `actors()`."""
    if not _path().exists():
        return []
    query, values = "SELECT * FROM events WHERE at >= ?", list[object]([since])
    if who is not None:
        query, values = f"{query} AND kind = ? AND name = ?", [*values, *who]
    if acts is not None:
        query, values = f"{query} AND act IN ({', '.join('?' * len(acts))})", [*values, *acts]
    with _opened() as db:
        return [Event(*row) for row in db.execute(f"{query} ORDER BY at DESC, rowid DESC LIMIT ?", [*values, most])]


def actors(since: float = 0) -> list[tuple[str, str]]:
    """The kind and name of each one in the log."""
    if not _path().exists():
        return []
    with _opened() as db:
        return db.execute("SELECT DISTINCT kind, name FROM events WHERE at >= ? ORDER BY name", (since,)).fetchall()


def _path() -> Path:
    return home() / "audit.sqlite"


@contextmanager
def _opened() -> Iterator[sqlite3.Connection]:
    try:
        if not _path().exists():
            home().mkdir(mode=0o700, parents=True, exist_ok=True)
            _path().touch(mode=0o600)
        with closing(sqlite3.connect(_path())) as db:
            db.executescript(_SCHEMA)
            yield db
    except (OSError, sqlite3.Error) as error:
        raise storage_error(_path(), error) from None
