"""The list of days and of their plans, and what can be done to them."""

import sqlite3
from dataclasses import dataclass, replace

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.scenario import Crew, Scenario
from modtop._store import plans, reports, snapshots
from modtop._store.accounts.roles import Act
from modtop._store.database import transaction
from modtop._store.days import advance, day_row, edit_day, insert_day, read
from modtop._store.plans import PlanRecord


@dataclass(frozen=True)
class DaySummary:
    day_id: int
    name: str
    changed_at: float
    patients: int
    plans: int


@dataclass(frozen=True)
class PlanSummary:
    plan_id: int
    name: str
    made_at: float
    score: float
    planned: int
    patients: int
    algorithm: str | None  # None for a plan that was edited by hand


def list_days() -> list[DaySummary]:
    """The newest first."""
    query = """SELECT id, name, changed_at, patients, (SELECT count(*) FROM plans WHERE day = days.id)
        FROM days JOIN snapshots ON digest = snapshot ORDER BY id DESC"""
    with transaction() as db:
        return [DaySummary(*row) for row in db.execute(query)]


def list_plans(day_id: int) -> list[PlanSummary]:
    """The newest first."""
    query = """SELECT id, plans.name, made_at, json_extract(plan, '$.score'),
            patients - json_array_length(plan, '$.unvisited'), patients, json_extract(settings, '$.algorithm')
        FROM plans JOIN snapshots ON digest = snapshot WHERE day = ? ORDER BY id DESC"""
    with transaction() as db:
        return [PlanSummary(*row) for row in db.execute(query, (day_id,))]


def read_plan(plan_id: int) -> PlanRecord:
    with transaction() as db:
        return plans.record(db, plans.plan_row(db, plan_id))


def followed_plans(plan_id: int) -> list[PlanRecord]:
    """The plans that the crews followed in turn, up to this one."""
    query = """WITH RECURSIVE chain (id) AS (SELECT ? UNION SELECT follows FROM plans JOIN chain USING (id))
        SELECT plans.* FROM plans JOIN chain USING (id) ORDER BY id"""
    with transaction() as db:
        return [plans.record(db, row) for row in db.execute(query, (plan_id,)).fetchall()]


def emptied(scenario: Scenario, name: str) -> Scenario:
    """A day with the same sites and settings, but no patients, no progress and only the times between sites."""
    crews = [Crew(ambulance=crew.ambulance, shift_min=crew.shift_min, start=crew.start) for crew in scenario.crews]
    matrix = scenario.matrix
    return replace(
        scenario,
        name=name,
        date=None,
        patients=(),
        log=(),
        crews=tuple(crew for crew in crews if crew != Crew(ambulance=crew.ambulance)),
        base_score=0.0,
        matrix=matrix and snapshots.without_places(matrix, {p for p in matrix.places if p.kind == "patient"}),
    )


def rename_day(day_id: int, name: str, browser: str = "") -> None:
    edit_day(day_id, lambda scenario: replace(scenario, name=name), browser)


def rename_plan(plan_id: int, name: str) -> None:
    with transaction(write=True, act=Act.EDIT_PLAN) as db:
        db.execute("UPDATE plans SET name = ? WHERE id = ?", (name, plan_id))


def copy_day(day_id: int, name: str) -> int:
    """With its present plan, its reports and its saved values, though not its earlier plans."""
    with transaction(write=True, act=Act.CREATE_DAY) as db:
        day = day_row(db, day_id)
        copy = _copy(db, day["snapshot"], day["plan"], name)
        db.execute("INSERT INTO day_values SELECT ?, key, value FROM day_values WHERE day = ?", (copy, day_id))
        reports.copy(db, day_id, copy)
        return copy


def copy_plan(plan_id: int, name: str) -> int:
    """A new day that holds the plan, and the inputs exactly as they were when it was made."""
    with transaction(write=True, act=Act.CREATE_DAY) as db:
        return _copy(db, plans.plan_row(db, plan_id)["snapshot"], plan_id, name)


def choose_plan(plan_id: int, browser: str = "") -> int:
    """Makes an earlier plan its day's plan again, and returns that day."""
    with transaction(write=True, act=Act.EDIT_PLAN) as db:
        day = day_row(db, plans.plan_row(db, plan_id)["day"])
        if day["plan"] != plan_id:
            _require_not_started(db, day["id"])
            advance(db, day, browser, day["snapshot"], plan_id)
        return day["id"]


def delete_day(day_id: int) -> None:
    with transaction(write=True, act=Act.DELETE_DAY, day=day_id) as db:
        db.execute("DELETE FROM days WHERE id = ?", (day_id,))
        snapshots.drop_unused(db)


def delete_plan(plan_id: int) -> None:
    with transaction(write=True, act=Act.DELETE_PLAN) as db:
        if day := db.execute("SELECT id FROM days WHERE plan = ?", (plan_id,)).fetchone():
            _require_not_started(db, day["id"])
        plans.delete(db, plan_id)
        snapshots.drop_unused(db)


def _require_not_started(db: sqlite3.Connection, day_id: int) -> None:
    if read(db, day_id, "").is_under_way:
        raise InputError(_("The crews have started on the day's plan. Only a re-plan can replace it."))


def _copy(db: sqlite3.Connection, snapshot: str, plan_id: int | None, name: str) -> int:
    day_id = insert_day(db, snapshots.put(db, replace(snapshots.get(db, snapshot).scenario, name=name)))
    db.execute(
        """INSERT INTO plans SELECT NULL, ?, snapshot, name, made_at, version, settings, bound, plan, NULL
        FROM plans WHERE id = ?""",
        (day_id, plan_id),
    )
    db.execute("UPDATE days SET plan = (SELECT id FROM plans WHERE day = ?1) WHERE id = ?1", (day_id,))
    return day_id
