"""The two tables of remembered addresses. Each is one office value, keyed by `address_key` or `door_key`."""

import sqlite3
from collections.abc import Callable
from typing import Any

from modtop._geo.geocoding.doors import address_in
from modtop._geo.spelling import address_key
from modtop._store.accounts.roles import Act
from modtop._store.values import read_office_value, update_office_value, write_office_value

CORRECTIONS = "geocoding.corrections"
ONLINE_ANSWERS = "geocoding.cache"


def set_entry(table: str, address: str, value: Any) -> None:
    """None removes the entry."""
    key = address_key(address)

    def changed(rows: dict[str, Any]) -> dict[str, Any]:
        return {name: row for name, row in (rows | {key: value}).items() if row is not None}

    update_office_value(table, changed, {}, Act.EDIT_ADDRESSES)


def keep_addresses(db: sqlite3.Connection, keep: Callable[[str], bool]) -> None:
    """Removes from both tables each entry whose `address_key` `keep` rejects."""
    for table in (CORRECTIONS, ONLINE_ANSWERS):
        entries = read_office_value(db, table, {})
        write_office_value(db, table, {key: entry for key, entry in entries.items() if keep(address_in(key))} or None)
