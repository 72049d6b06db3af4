"""The links by which crews' phones reach a day. No row holds a link's secret, so neither does a backup."""

import secrets
import sqlite3
from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._store import plans, snapshots


class Link(NamedTuple):
    name: str  # random; the link's token is this name and its signature
    day: int
    ambulance: str
    date: str  # the day's when the link was issued: if the day is used for another date, the link is void
    withdrawn: bool
    known_plan: int | None  # the plan that the crew set out with, or confirmed last
    seen_at: float | None  # the last contact, in seconds since 1970


def named(db: sqlite3.Connection, name: str) -> Link | None:
    row = db.execute("SELECT * FROM crew_links WHERE name = ?", (name,)).fetchone()
    return row and Link(*row)


def of_day(db: sqlite3.Connection, day_id: int) -> dict[str, Link]:
    """By ambulance."""
    return {row["ambulance"]: Link(*row) for row in db.execute("SELECT * FROM crew_links WHERE day = ?", (day_id,))}


def issue(db: sqlite3.Connection, day_id: int, ambulances: Iterable[str], on: date) -> None:
    """Gives each ambulance a new link in place of any that it had. What its crew has yet to confirm stays so."""
    db.execute("DELETE FROM crew_links WHERE day = ? AND date != ?", (day_id, on.isoformat()))
    db.executemany(
        """INSERT INTO crew_links SELECT ?, id, ?, ?, 0, plan, NULL FROM days WHERE id = ?
        ON CONFLICT (day, ambulance) DO UPDATE SET name = excluded.name, withdrawn = 0, seen_at = NULL""",
        [(secrets.token_hex(8), ambulance, on.isoformat(), day_id) for ambulance in ambulances],
    )


def withdraw(db: sqlite3.Connection, day_id: int, ambulance: str) -> None:
    db.execute("UPDATE crew_links SET withdrawn = 1 WHERE day = ? AND ambulance = ?", (day_id, ambulance))


def note_contact(db: sqlite3.Connection, link: Link, at: float) -> None:
    db.execute("UPDATE crew_links SET seen_at = ? WHERE name = ?", (at, link.name))


def note_known_plan(db: sqlite3.Connection, link: Link, plan_id: int) -> None:
    """Does nothing unless the plan is one of the link's day."""
    query = "UPDATE crew_links SET known_plan = ?1 WHERE name = ?2 AND day = (SELECT day FROM plans WHERE id = ?1)"
    db.execute(query, (plan_id, link.name))


def scenario_of(db: sqlite3.Connection, link: Link) -> Scenario:
    """The link's day without its reports, which take long to read."""
    return snapshots.get(db, db.execute("SELECT snapshot FROM days WHERE id = ?", (link.day,)).fetchone()[0]).scenario


def stored_plan(db: sqlite3.Connection, plan_id: int | None) -> Plan | None:
    row = db.execute("SELECT plan, bound FROM plans WHERE id = ?", (plan_id,)).fetchone()
    return row and plans.parsed(*row)


def ever_routed(db: sqlite3.Connection, link: Link, patients: Collection[str]) -> set[str]:
    """Those of these patients whom any plan of the day gave to the link's ambulance."""
    missing = set(patients)
    for (plan_id,) in db.execute("SELECT id FROM plans WHERE day = ? ORDER BY id DESC", (link.day,)).fetchall():
        if missing:
            missing -= set(_routed(stored_plan(db, plan_id), link))
    return set(patients) - missing


def crew_stamp(db: sqlite3.Connection, link: Link) -> tuple[int | None, ...]:
    """Quick to read, and different whenever what this crew sees may be. Other crews' progress leaves it alone."""
    revision, plan_id = db.execute("SELECT revision, plan FROM days WHERE id = ?", (link.day,)).fetchone()
    patients = _routed(stored_plan(db, plan_id), link)
    query = f"""SELECT count(*), max(number) FROM reports WHERE day = ?1 AND (ambulance = ?2
        OR patient IN (SELECT patient FROM reports WHERE day = ?1 AND ambulance = ?2)
        OR patient IN ({", ".join("?" * len(patients))}))"""
    return revision, plan_id, link.known_plan, *db.execute(query, (link.day, link.ambulance, *patients)).fetchone()


def _routed(plan: Plan | None, link: Link) -> list[str]:
    routes = plan.routes if plan else ()
    return [name for route in routes if route.ambulance == link.ambulance for name in route.patients]
