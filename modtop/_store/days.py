"""Reading and changing a day that several people work on at once.

A change is worked out with no lock held, and saved only if the day is still as it was read; if not, it is worked
out again from what the other person saved.
"""

import secrets
import sqlite3
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from modtop._errors import ConflictError, InputError
from modtop._i18n import _
from modtop._model.plan import Plan
from modtop._model.reports import Report, says_anything
from modtop._model.scenario import Scenario
from modtop._model.scenario_json import validated
from modtop._model.settings import Settings
from modtop._store import plans, reports, snapshots, steps
from modtop._store.accounts.actor import require
from modtop._store.accounts.edits import act_of_edit
from modtop._store.accounts.roles import Act
from modtop._store.database import transaction
from modtop._store.merge import merged
from modtop._store.plans import PlanRecord

_UNDO_SECONDS = 7 * 86400  # a day left alone for so long loses its steps


@dataclass(frozen=True, kw_only=True)
class Day:
    """A day as one browser saw it at one moment."""

    day_id: int
    browser: str
    scenario: Scenario  # its crews are as far as the last re-plan found them
    reports: tuple[Report, ...]  # in the order of their arrival; `live_scenario` takes them in
    revision: int
    erasures: int
    plan_record: PlanRecord | None
    plan_is_stale: bool  # the day was edited since; the crews' progress does not count
    plan_fits: bool  # it is a plan of `scenario` exactly, progress included
    last_step: int | None  # the browser's last edit, which Undo takes back

    @property
    def can_undo(self) -> bool:
        return self.last_step is not None

    @cached_property
    def is_under_way(self) -> bool:
        """Whether crews have started on the plan. The day must then be re-planned: Optimize ignores the time of day."""
        return self.plan_record is not None and (self.scenario.has_begun or says_anything(self.reports))

    @property
    def plan_scenario(self) -> Scenario:
        """The scenario to show the plan with: today's names and phones, unless the plan no longer fits it."""
        return self.plan_record.scenario if self.plan_record and not self.plan_fits else self.scenario


def create_day(scenario: Scenario, plan: Plan | None = None) -> int:
    scenario = validated(scenario)
    with transaction(write=True, act=Act.CREATE_DAY) as db:
        day_id = insert_day(db, snapshots.put(db, scenario))
        if plan:
            plan_id = plans.put(db, day_id, day_row(db, day_id)["snapshot"], plan, None)
            db.execute("UPDATE days SET plan = ? WHERE id = ?", (plan_id, day_id))
        return day_id


def read_day(day_id: int, browser: str = "") -> Day:
    with transaction() as db:
        return read(db, day_id, browser)


def edit_day(day_id: int, change: Callable[[Scenario], Scenario], browser: str = "") -> Day:
    return edit_day_and_plan(day_id, lambda day: (change(day.scenario), None), browser)


def edit_for_search(day: Day, scenario: Scenario) -> None:
    """Saves what a search has prepared in `day`, such as new places' road times. Undo counts it as part of it."""
    edit_day(day.day_id, lambda latest: merged(day.scenario, scenario, latest), day.browser + steps.FOR_SEARCH)


def edit_day_and_plan(day_id: int, change: Callable[[Day], tuple[Scenario, Plan | None]], browser: str = "") -> Day:
    while True:
        seen = read_day(day_id, browser)
        scenario, plan = change(seen)
        scenario = validated(scenario)
        if plan is None and scenario == seen.scenario:
            return seen
        with transaction(write=True, act=act_of_edit(seen.scenario, scenario, plan is not None), day=day_id) as db:
            row = day_row(db, day_id)
            seen_plan = seen.plan_record and seen.plan_record.plan_id
            if row["revision"] == seen.revision and (plan is None or row["plan"] == seen_plan):
                reports.follow_edit(db, day_id, seen.scenario, scenario)
                snapshot = snapshots.put(db, scenario)
                plan_id = plans.put(db, day_id, snapshot, plan, None) if plan else None
                if plan_id and seen_plan and (seen.is_under_way or scenario.has_begun):
                    plans.set_followed(db, plan_id, seen_plan)
                advance(db, row, browser, snapshot, plan_id)
                return read(db, day_id, browser)


def save_plan(day: Day, plan: Plan, settings: Settings | None = None, scenario: Scenario | None = None) -> int:
    """Makes it the day's plan, and returns its id. `day` is what the search began from.

    If the edit that the search followed was undone meanwhile, the plan only joins the day's history.
    """
    scenario = day.scenario if scenario is None else validated(scenario)
    with transaction(write=True, act=Act.EDIT_PLAN, day=day.day_id) as db:
        row = day_row(db, day.day_id)
        if row["erasures"] != day.erasures:  # saving would bring the patient back
            raise InputError(_("A patient was erased during the search. Optimize again."))
        if row["plan"] and len(reports.of_day(db, day.day_id)) > len(day.reports):
            raise InputError(_("The crews have started meanwhile, so they keep their plan. Re-plan to change it."))
        snapshot = snapshots.put(db, scenario)
        plan_id = plans.put(db, day.day_id, snapshot, plan, settings)
        is_undone = day.last_step and not steps.numbered(db, day.day_id, day.browser, day.last_step)
        if not is_undone or snapshots.get(db, snapshot).inputs == snapshots.get(db, row["snapshot"]).inputs:
            advance(db, row, day.browser, row["snapshot"], plan_id)
        return plan_id


def add_reports(day_id: int, new: Sequence[Report], browser: str | None = None) -> int:
    """Stores reports, and returns how many were not there yet. Those of a `browser` are one step of its Undo."""
    with transaction(write=True, act=Act.REPORT, day=day_id) as db:
        row, step = day_row(db, day_id), None
        if browser is not None and new:
            step = advance(db, row, browser, row["snapshot"], None)
        return reports.add(db, day_id, [r if r.id else replace(r, id=secrets.token_hex(8)) for r in new], step)


def day_stamp(day_id: int) -> tuple[int, ...]:
    """Quick to read, and different whenever the day, its plan or its reports are."""
    query = """SELECT revision, coalesce(plan, 0), count(number), coalesce(max(number), 0)
        FROM days LEFT JOIN reports ON day = days.id WHERE days.id = ? GROUP BY days.id"""
    with transaction() as db:
        return tuple(db.execute(query, (day_id,)).fetchone() or ())


def update_bound(plan_id: int, bound: float | None) -> None:
    with transaction(write=True) as db:
        db.execute("UPDATE plans SET bound = ?1 WHERE id = ?2 AND (bound IS NULL OR bound > ?1)", (bound, plan_id))


def read_step(day: Day) -> steps.Step | None:
    """What Undo would take back. None if there is nothing, or if it has been undone since the day was read."""
    with transaction() as db:
        step = steps.numbered(db, day.day_id, day.browser, day.last_step or 0)
        return steps.read(db, day_row(db, day.day_id), step) if step else None


def undo_edit(day_id: int, browser: str, step_id: int | None = None) -> Day:
    """Takes back one of this browser's steps, by default its last, and keeps what has been done since."""
    with transaction(write=True, act=Act.UNDO, day=day_id) as db:
        row, last = day_row(db, day_id), steps.last(db, day_id, browser)
        step = last if step_id is None else steps.numbered(db, day_id, browser, step_id)
        if step is None:
            raise InputError(_("There is nothing to undo.") if step_id is None else _("That step is already undone."))
        # The step may be that of someone else who used this browser.
        undone = steps.read(db, row, step)
        require(undone.act, day_id)
        planned_on = {report.id for report in snapshots.get(db, row["snapshot"]).scenario.log}
        if not any(report.id in planned_on for report in undone.reports):
            db.execute("DELETE FROM reports WHERE step = ?", (step["id"],))
            if earlier := steps.without(db, row, step):
                steps.drop(db, step)
                _move(db, day_id, *earlier)
                snapshots.drop_unused(db)
                return read(db, day_id, browser)
        if last and step["id"] == last["id"]:  # dropped though it cannot be undone, so that earlier steps still can
            steps.drop(db, step)
    raise ConflictError(_("That step cannot be undone, because someone has changed the same thing since."))


def insert_day(db: sqlite3.Connection, snapshot: str) -> int:
    query = "INSERT INTO days (snapshot, changed_at) VALUES (?, ?)"
    day_id = db.execute(query, (snapshot, time.time())).lastrowid
    long_ago = time.time() - _UNDO_SECONDS
    db.execute("DELETE FROM edits WHERE day IN (SELECT id FROM days WHERE changed_at < ?)", (long_ago,))
    snapshots.drop_unused(db)
    return day_id  # type: ignore[return-value]


def day_row(db: sqlite3.Connection, day_id: int) -> sqlite3.Row:
    row = db.execute("SELECT * FROM days WHERE id = ?", (day_id,)).fetchone()
    if row is None:
        raise InputError(_("This day has been deleted."))
    return row


def read(db: sqlite3.Connection, day_id: int, browser: str) -> Day:
    row = day_row(db, day_id)
    now = snapshots.get(db, row["snapshot"])
    plan = db.execute("SELECT * FROM plans WHERE id = ?", (row["plan"],)).fetchone()
    then = snapshots.get(db, plan["snapshot"]) if plan else now
    fits = then.digest == now.digest or then.inputs == now.inputs
    step = steps.last(db, day_id, browser)
    return Day(
        day_id=day_id,
        browser=browser,
        scenario=now.scenario,
        reports=reports.of_day(db, day_id),
        revision=row["revision"],
        erasures=row["erasures"],
        plan_record=plan and plans.record(db, plan),
        plan_is_stale=not fits and then.inputs_without_progress != now.inputs_without_progress,
        plan_fits=fits,
        last_step=step["id"] if step else None,
    )


def advance(db: sqlite3.Connection, day: sqlite3.Row, browser: str, snapshot: str, new_plan: int | None) -> int:
    """Moves the day to a new snapshot and perhaps a new plan. Returns the step by which the browser can undo that."""
    step = db.execute(
        "INSERT INTO edits VALUES (NULL, ?, ?, ?, ?, ?, ?)",
        (day["id"], browser, day["snapshot"], snapshot, day["plan"], new_plan),
    ).lastrowid
    _move(db, day["id"], snapshot, new_plan or day["plan"])
    steps.forget_old(db, day["id"])
    return step  # type: ignore[return-value]


def _move(db: sqlite3.Connection, day_id: int, snapshot: str, plan_id: int | None) -> None:
    db.execute(
        "UPDATE days SET revision = revision + (snapshot != ?1), snapshot = ?1, plan = ?2, changed_at = ?3"
        " WHERE id = ?4",
        (snapshot, plan_id, time.time(), day_id),
    )
