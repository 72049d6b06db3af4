"""Small JSON values, kept for one day or for the whole office. Storing None removes a value."""

import json
import sqlite3
from collections.abc import Callable
from typing import Any

from modtop._store.accounts.roles import Act
from modtop._store.database import database_path, transaction


def office_value(key: str, default: Any = None) -> Any:
    if not database_path().exists():  # reading must not create a database
        return default
    with transaction() as db:
        return read_office_value(db, key, default)


def set_office_value(key: str, value: Any) -> None:
    with transaction(write=True, act=Act.EDIT_OFFICE) as db:
        write_office_value(db, key, value)


def update_office_value(
    key: str, change: Callable[[Any], Any], default: Any = None, act: Act = Act.EDIT_OFFICE
) -> None:
    """No one else writes between the reading and the writing, so `change` must be quick."""
    with transaction(write=True, act=act) as db:
        write_office_value(db, key, change(read_office_value(db, key, default)))


def day_value(day_id: int, key: str, default: Any = None) -> Any:
    with transaction() as db:
        row = db.execute("SELECT value FROM day_values WHERE day = ? AND key = ?", (day_id, key)).fetchone()
    return json.loads(row["value"]) if row else default


def set_day_value(day_id: int, key: str, value: Any) -> None:
    with transaction(write=True, act=Act.EDIT_DAY, day=day_id) as db:
        db.execute("DELETE FROM day_values WHERE day = ? AND key = ?", (day_id, key))
        if value is not None:
            db.execute("INSERT INTO day_values SELECT id, ?, ? FROM days WHERE id = ?", (key, _text(value), day_id))


def read_office_value(db: sqlite3.Connection, key: str, default: Any = None) -> Any:
    row = db.execute("SELECT value FROM office_values WHERE key = ?", (key,)).fetchone()
    return json.loads(row["value"]) if row else default


def write_office_value(db: sqlite3.Connection, key: str, value: Any) -> None:
    db.execute("DELETE FROM office_values WHERE key = ?", (key,))
    if value is not None:
        db.execute("INSERT INTO office_values VALUES (?, ?)", (key, _text(value)))


def _text(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)
