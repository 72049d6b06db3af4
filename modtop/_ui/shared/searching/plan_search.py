"""The background work of Optimize: the search, and then a tighter bound for its plan."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from threading import Event

import streamlit as st

from modtop._errors import InputError, ModtopError
from modtop._export.wording import quality_sentence
from modtop._i18n import _, number
from modtop._model.plan import Plan, proven_gap
from modtop._model.scenario import Scenario
from modtop._model.settings import Settings, all_cores
from modtop._planning.office.travel import refreshed
from modtop._progress import Monitor
from modtop._server import kernels
from modtop._server.job_queue import QUEUE
from modtop._store import days, values
from modtop._store.accounts.actor import acting
from modtop._store.plans import PlanRecord
from modtop._ui.shared import state
from modtop._ui.shared.polling import plan_id
from modtop._ui.shared.searching import jobs
from modtop._ui.shared.text import html, show_error

_TIGHTEN_SECONDS = 30
_DRAWING_SECONDS = 1.0
_MOST_CHART_POINTS = 200


def start(day: state.Day, settings: Settings, earlier: Plan | None) -> None:
    _start(day, partial(_search, day, settings, earlier), kernels.needed(day.scenario, settings.algorithm))


def start_edit(day: state.Day, work: Callable[[Monitor], tuple[Scenario, Plan]]) -> None:
    """Starts a search that changes the day too. Its day and plan are saved as one step of Undo."""
    _start(day, partial(_edit, day, work), kernels.needed(day.scenario, replans=True))


def abandon(day: state.Day) -> None:
    """Ends the day's search without its plan, which would replace a newer one. Stop keeps the plan."""
    if job := jobs.find(_name(day)):
        job.about.set()
        jobs.forget(_name(day))


def is_running() -> bool:
    job = jobs.find(_name(state.current()))
    return job is not None and not job.done


def progress(day: state.Day) -> None:
    if jobs.watch(_name(day), _progress_text):
        st.rerun()  # it ended while the page was being drawn


def report_failure(day: state.Day) -> None:
    """Shows the error of a failed search, until the next search or edit."""
    job = jobs.find(_name(day))
    if job is None or not job.done:
        return
    try:
        job.result()
    except ModtopError as error:
        seen, revision = st.session_state.get("failed_search", (None, None))
        if seen is not job:
            st.session_state["failed_search"] = job, day.revision
        if seen is not job or revision == day.revision:
            show_error(error)
    except Exception:
        jobs.forget(_name(day))
        raise


def convergence(record: PlanRecord) -> list[list[float]]:
    """The best score over time, as (seconds, score) pairs. Empty unless the day's last search made this plan."""
    stored = state.day_value("convergence", {})
    return stored["points"] if stored.get("plan") == record.plan_id else []


def quality(day: state.Day, searching: bool) -> None:
    """Shows how close the plan is to its bound, and starts a job that tightens the bound in idle time."""
    record = day.plan_record
    if record is None or record.plan.bound is None:
        return
    if not searching and _needs_tightening(day, record):
        needs = kernels.needed(day.scenario) | {"proof"}
        jobs.start("tighten", partial(_tighten, day.day_id, record), about=record.plan_id, spare=True, needs=needs)
    job = jobs.find("tighten")
    if job and job.about == record.plan_id and not job.done and not day.plan_is_stale:
        seconds = 8 if QUEUE.has_searches() else 2  # it must wait for those, and has no news till then
        st.fragment(_live_quality, run_every=seconds)(record.scenario, record.plan, job)
    else:
        _show_quality(record.scenario, record.plan, stale=day.plan_is_stale)


def _start(day: state.Day, work: Callable[[Event, Monitor], None], needs: set[str]) -> None:
    abandon(day)
    abandoned = Event()
    jobs.start(_name(day), partial(work, abandoned), about=abandoned, needs=needs)


def _name(day: state.Day) -> str:
    return f"optimize_{day.day_id}"


def _progress_text(job: jobs.Job) -> str:
    if job.monitor.history:
        return _("Searching. Best score so far: {score}").format(score=number(job.monitor.history[-1][1]))
    return _("Searching…")


def _search(day: state.Day, settings: Settings, earlier: Plan | None, abandoned: Event, monitor: Monitor) -> None:
    """The search job. It saves its own plan, so that closing the tab loses nothing."""
    from modtop._planning.optimize import optimize

    scenario = refreshed(day.scenario)
    if scenario is not day.scenario:
        days.edit_for_search(day, scenario)
    plan = optimize(scenario, settings, monitor, earlier)
    if abandoned.is_set():
        return
    saved = days.save_plan(day, plan, settings, scenario)
    points = [*monitor.history[:: 1 + len(monitor.history) // _MOST_CHART_POINTS], (plan.search_seconds, plan.score)]
    with acting(None):  # part of the plan, and no change of its own for the log
        values.set_day_value(day.day_id, "convergence", {"plan": saved, "points": points})


def _edit(day: state.Day, work: Callable[[Monitor], tuple[Scenario, Plan]], abandoned: Event, monitor: Monitor) -> None:
    found = work(monitor)

    def change(latest: state.Day) -> tuple[Scenario, Plan]:
        if (latest.revision, plan_id(latest)) != (day.revision, plan_id(day)) or latest.is_under_way:
            raise InputError(_("The day has changed since this was worked out. Ask again."))
        return found

    if not abandoned.is_set():
        days.edit_day_and_plan(day.day_id, change, day.browser)


def _needs_tightening(day: state.Day, record: PlanRecord) -> bool:
    if day.plan_is_stale or not proven_gap(record.plan) or state.day_value("tightened") == record.plan_id:
        return False
    job = jobs.find("tighten")
    gave_way = job is not None and job.done and job.monitor.stop.is_set()
    return job is None or job.about != record.plan_id or gave_way


def _tighten(day_id: int, record: PlanRecord, monitor: Monitor) -> None:
    from modtop._planning.tighten import tighten

    # The page that shows the new plan is drawn first.
    if monitor.stop.wait(_DRAWING_SECONDS) or values.day_value(day_id, "tightened") == record.plan_id:
        return
    plan = tighten(record.scenario, record.plan, _TIGHTEN_SECONDS, max(1, all_cores() - 1), monitor)
    latest = days.read_day(day_id).plan_record
    if latest is None or (latest.plan_id, latest.made_at) != (record.plan_id, record.made_at):
        return  # replaced meanwhile; after a restored backup its id may even be another plan's
    days.update_bound(record.plan_id, plan.bound)
    if not monitor.stop.is_set():
        values.set_day_value(day_id, "tightened", record.plan_id)


def _live_quality(scenario: Scenario, plan: Plan, job: jobs.Job) -> None:
    if job.done:
        st.rerun()
    bounds = [bound for bound in (plan.bound, job.monitor.bound) if bound is not None]
    _show_quality(scenario, replace(plan, bound=min(bounds)), working=True)


def _show_quality(scenario: Scenario, plan: Plan, *, working: bool = False, stale: bool = False) -> None:
    mark = "working" if working else "proven" if plan.proven_best else "open"
    has_gap = proven_gap(plan) and not plan.may_meet_more_musts
    notes = [_("That includes plans with no margin.")] if scenario.on_time and has_gap else []
    notes += [_("Still narrowing this down…")] if working and has_gap else []
    hint = "".join(f" <small>{html(note)}</small>" for note in notes)
    st.html(f'<p class="quality {mark} {"stale" * stale}"><span>{html(quality_sentence(plan))}{hint}</span></p>')
