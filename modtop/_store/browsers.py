"""Which day each browser works on. Anyone who may look may open a day, and that is not logged as a change."""

import sqlite3
import time
from collections.abc import Callable

from modtop._files.errors import StorageError
from modtop._model.scenario import Scenario
from modtop._store import snapshots
from modtop._store.accounts.actor import acting, may
from modtop._store.database import transaction
from modtop._store.days import Day, day_row, insert_day, read


def day_of(browser: str, first_day: Callable[[], Scenario]) -> Day:
    """A browser without a day joins the one that was opened last; an office without any gets `first_day`."""
    with transaction() as db:
        if row := db.execute("SELECT day FROM browsers WHERE id = ?", (browser,)).fetchone():
            return read(db, row["day"], browser)
        joined = (day_id := _last_opened(db)) and read(db, day_id, browser)
    leads = may("plan")
    try:
        with acting(None), transaction(write=True) as db:
            day_id = _last_opened(db) or insert_day(db, snapshots.put(db, first_day()))
            _assign(db, browser, day_id, leads)
            return read(db, day_id, browser)
    except StorageError:
        if joined:  # a full disk must not hide the plan
            return joined
        raise


def open_day(browser: str, day_id: int) -> None:
    leads = may("plan")
    with acting(None), transaction(write=True) as db:
        _assign(db, browser, day_row(db, day_id)["id"], leads)


def _last_opened(db: sqlite3.Connection) -> int | None:
    row = db.execute(
        """SELECT days.id FROM days LEFT JOIN browsers ON day = days.id
        ORDER BY coalesce(opened_at, 0) DESC, changed_at DESC LIMIT 1"""
    ).fetchone()
    return row and row["id"]


def _assign(db: sqlite3.Connection, browser: str, day_id: int, leads: bool) -> None:
    """New browsers follow only one that `leads`, or a look at an old day would send the next caller to it."""
    db.execute("INSERT OR REPLACE INTO browsers VALUES (?, ?, ?)", (browser, day_id, time.time() if leads else 0))
