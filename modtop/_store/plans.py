"""Plans in the database, each with the exact inputs, settings and version that made it."""

import json
import sqlite3
import time
from dataclasses import asdict, dataclass, replace
from functools import lru_cache

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.plan import Plan, plan_from_dict
from modtop._model.scenario import Scenario
from modtop._model.settings import Settings
from modtop._store import snapshots
from modtop._version import VERSION


@dataclass(frozen=True, kw_only=True)
class PlanRecord:
    plan_id: int
    name: str
    plan: Plan
    scenario: Scenario
    settings: Settings | None  # None for a plan that was edited by hand
    version: str
    made_at: float  # seconds since 1970


def put(db: sqlite3.Connection, day_id: int, snapshot: str, plan: Plan, settings: Settings | None) -> int:
    stored_settings = settings and json.dumps(asdict(settings))
    return db.execute(
        "INSERT INTO plans (day, snapshot, made_at, version, settings, bound, plan) VALUES (?, ?, ?, ?, ?, ?, ?)",
        (day_id, snapshot, time.time(), VERSION, stored_settings, plan.bound, plan_text(plan)),
    ).lastrowid  # type: ignore[return-value]


def set_followed(db: sqlite3.Connection, plan_id: int, earlier_id: int) -> None:
    """Notes which plan the crews were following when this one replaced it."""
    db.execute("UPDATE plans SET follows = ? WHERE id = ?", (earlier_id, plan_id))


def plan_row(db: sqlite3.Connection, plan_id: int) -> sqlite3.Row:
    row = db.execute("SELECT * FROM plans WHERE id = ?", (plan_id,)).fetchone()
    if row is None:
        raise InputError(_("This plan has been deleted."))
    return row


def delete(db: sqlite3.Connection, plan_id: int) -> None:
    """If it was its day's plan, the newest of the others takes its place."""
    others = "SELECT max(id) FROM plans WHERE day = days.id AND id != ?1"
    db.execute(f"UPDATE days SET plan = ({others}) WHERE plan = ?1", (plan_id,))
    db.execute("UPDATE plans SET follows = (SELECT follows FROM plans WHERE id = ?1) WHERE follows = ?1", (plan_id,))
    db.execute("DELETE FROM plans WHERE id = ?", (plan_id,))


def record(db: sqlite3.Connection, row: sqlite3.Row) -> PlanRecord:
    return PlanRecord(
        plan_id=row["id"],
        name=row["name"],
        plan=parsed(row["plan"], row["bound"]),
        scenario=snapshots.get(db, row["snapshot"]).scenario,
        settings=row["settings"] and Settings(**json.loads(row["settings"])),
        version=row["version"],
        made_at=row["made_at"],
    )


def plan_text(plan: Plan) -> str:
    """The plan as JSON without its bound, which has a column of its own because it is tightened later."""
    return json.dumps(replace(plan, bound=None).to_dict(), ensure_ascii=False, separators=(",", ":"))


@lru_cache(32)
def parsed(text: str, bound: float | None) -> Plan:
    return replace(plan_from_dict(json.loads(text)), bound=bound)
