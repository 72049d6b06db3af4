"""The steps of Undo. Each is a row of `edits`: a day's snapshot and plan before and after one browser's change.

A search is stored as a step too, but is undone together with the edit before it.
"""

import sqlite3
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile

from modtop._errors import ConflictError, InputError
from modtop._model.plan import Plan
from modtop._model.reports import Report, says_anything
from modtop._model.scenario import Scenario
from modtop._model.scenario_json import validated
from modtop._store import plans, reports, snapshots
from modtop._store.accounts.edits import act_of_edit
from modtop._store.accounts.roles import Act
from modtop._store.merge import merged

KEPT = 50  # steps for each day
_KEPT_MATRIX_BYTES = 200 * 2**20  # fewer steps are kept when their travel times would take more
# Follows the browser's id in a step that a search made for itself, such as the road times of new places.
FOR_SEARCH = ":search"
# A searched plan that the day has had before was chosen in History, which is an edit.
_OF_BROWSER = f"""SELECT edits.*, browser != :browser OR (
        settings IS NOT NULL AND plan_after > coalesce(plan_before, 0) AND NOT EXISTS (
            SELECT 1 FROM edits AS earlier WHERE earlier.day = :day AND earlier.id < edits.id
            AND edits.plan_after IN (earlier.plan_before, earlier.plan_after))
    ) AS is_search
    FROM edits LEFT JOIN plans ON plans.id = plan_after
    WHERE edits.day = :day AND browser IN (:browser, :browser || '{FOR_SEARCH}')"""


@dataclass(frozen=True, kw_only=True)
class Step:
    """What undoing a step would take back."""

    before: Scenario
    after: Scenario
    plan_before: Plan | None  # both are None unless the step itself changed the plan
    plan_after: Plan | None
    is_earlier_plan: bool  # `plan_after` was chosen among the day's earlier plans
    reports: tuple[Report, ...]
    with_search: bool  # the plan that was searched for since goes too

    @property
    def act(self) -> Act:
        """What the user must be allowed, to undo it."""
        if self.reports:
            return Act.REPORT
        return act_of_edit(self.before, self.after, self.with_search or self.plan_after is not None)


def last(db: sqlite3.Connection, day_id: int, browser: str) -> sqlite3.Row | None:
    query = f"{_OF_BROWSER} AND NOT is_search ORDER BY edits.id DESC LIMIT 1"
    return db.execute(query, {"day": day_id, "browser": browser}).fetchone()


def numbered(db: sqlite3.Connection, day_id: int, browser: str, step_id: int) -> sqlite3.Row | None:
    query = "SELECT * FROM edits WHERE id = ? AND day = ? AND browser = ?"
    return db.execute(query, (step_id, day_id, browser)).fetchone()


def read(db: sqlite3.Connection, day: sqlite3.Row, step: sqlite3.Row) -> Step:
    def plan(end: str) -> Plan | None:
        row = plans.plan_row(db, step[end]) if step["plan_after"] and step[end] else None
        return plans.parsed(row["plan"], row["bound"]) if row else None

    return Step(
        before=snapshots.get(db, step["snapshot_before"]).scenario,
        after=snapshots.get(db, step["snapshot_after"]).scenario,
        plan_before=plan("plan_before"),
        plan_after=plan("plan_after"),
        is_earlier_plan=bool(step["plan_after"] and plans.plan_row(db, step["plan_after"])["settings"]),
        reports=reports.of_step(db, step["id"]),
        with_search=_plan_before(_searches_on(db, step), day["plan"]) != day["plan"],
    )


def without(db: sqlite3.Connection, day: sqlite3.Row, step: sqlite3.Row) -> tuple[str, int | None] | None:
    """The day's snapshot and plan with the step undone; None if that conflicts with a later change."""
    searches = _searches_on(db, step)
    plan_id = _plan_before(searches, day["plan"])
    if step["plan_after"] not in (None, plan_id):
        return None
    scenario = latest = snapshots.get(db, day["snapshot"]).scenario
    for search in searches:
        if search["snapshot_before"] != search["snapshot_after"]:
            with suppress(ConflictError):  # someone has worked out newer times, which stay
                scenario = _reverted(db, search, scenario)
    try:
        scenario = validated(_reverted(db, step, scenario))
        reports.follow_edit(db, day["id"], latest, scenario)
    except InputError:
        return None
    plan_id = step["plan_before"] if step["plan_after"] else plan_id
    is_swapped = day["plan"] and plan_id not in (day["plan"], plans.plan_row(db, day["plan"])["follows"] or day["plan"])
    if is_swapped and says_anything(reports.of_day(db, day["id"])):  # the crews never followed that plan
        return None
    return snapshots.put(db, scenario), plan_id


def drop(db: sqlite3.Connection, step: sqlite3.Row) -> None:
    db.execute("DELETE FROM edits WHERE id = ?", (step["id"],))


def forget_old(db: sqlite3.Connection, day_id: int) -> None:
    steps = db.execute(
        """SELECT edits.id, matrix, coalesce(length(minutes), 0) FROM edits
        JOIN snapshots ON snapshots.digest = snapshot_before LEFT JOIN matrices ON matrices.digest = matrix
        WHERE day = ? ORDER BY edits.id DESC""",
        (day_id,),
    ).fetchall()
    sizes = {}
    for newer, (step_id, matrix, size) in enumerate(steps):
        sizes[matrix] = size
        if newer >= KEPT or (len(sizes) > 2 and sum(sizes.values()) > _KEPT_MATRIX_BYTES):
            db.execute("DELETE FROM edits WHERE day = ? AND id <= ?", (day_id, step_id))
            snapshots.drop_unused(db)
            return


def _searches_on(db: sqlite3.Connection, step: sqlite3.Row) -> list[sqlite3.Row]:
    """The browser's searches between the step and its next edit, newest first. None if no plan depends on the step."""
    names = {"day": step["day"], "browser": step["browser"], "step": step["id"]}
    later = db.execute(f"{_OF_BROWSER} AND edits.id > :step ORDER BY edits.id", names).fetchall()
    searches = list(takewhile(lambda row: row["is_search"], later))[::-1]
    if not searches or step["plan_after"]:
        return searches
    before, after = (snapshots.get(db, step[end]) for end in ("snapshot_before", "snapshot_after"))
    return searches if before.inputs != after.inputs else []


def _plan_before(searches: list[sqlite3.Row], plan_id: int | None) -> int | None:
    """A day's first plan stays, as does one that someone else has made since."""
    for search in searches:
        if search["plan_after"] and search["plan_after"] == plan_id:
            plan_id = search["plan_before"] or plan_id
    return plan_id


def _reverted(db: sqlite3.Connection, step: sqlite3.Row, latest: Scenario) -> Scenario:
    before, after = (snapshots.get(db, step[end]).scenario for end in ("snapshot_before", "snapshot_after"))
    return merged(after, before, latest)
