"""What-if work in the background: starting it, and what its answers have in common."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.office.progress import is_overtaken
from modtop._planning.what_if.comparison import baseline_sentence, is_better
from modtop._progress import Monitor
from modtop._ui.shared import state
from modtop._ui.shared.editing import edits
from modtop._ui.shared.plan_parts import fresh_plan
from modtop._ui.shared.searching import jobs
from modtop._ui.shared.searching.search_setting import algorithm_note, with_setting
from modtop._ui.shared.text import errors_shown, plain

_NAMES = ("variants", "curve", "steps", "cost", "site")


def start(day: state.Day, name: str, work: Callable[[Plan, Monitor], Any]) -> None:
    """Starts a what-if job. `work` gets the best plan known for the day, which an earlier job may have found."""
    plan = fresh_plan(day)
    if plan is None:
        return
    for other in _NAMES:
        if (found := finished(day, other)) and is_better(found.baseline, plan):
            plan = found.baseline
    jobs.start(_job(day, name), with_setting(day, lambda monitor: work(plan, monitor)), about=day.revision)


def finished(day: state.Day, name: str) -> Any:
    """The answer, if there is one that still holds for the day and its plan."""
    job, plan = jobs.find(_job(day, name)), fresh_plan(day)
    if job is None or not job.done or job.about != day.revision or plan is None:
        return None
    try:
        found = job.result()
    except InputError:
        return None
    return None if found is None or is_better(plan, getattr(found, "baseline", plan)) else found


def answer(day: state.Day, name: str, text: str) -> Any:
    """As `finished`, but draws the progress or the error meanwhile."""
    job = jobs.watch(_job(day, name), text)
    if job and job.about == day.revision:
        algorithm_note(day)
        with errors_shown():
            job.result()
        if job.monitor.stop.is_set():
            st.caption(_("Stopped early: this answer is rough, and may be incomplete."))
    return finished(day, name)


def is_running(day: state.Day, name: str) -> bool:
    job = jobs.find(_job(day, name))
    return job is not None and not job.done


def offer_baseline(day: state.Day, baseline: Plan) -> None:
    """Offers to adopt a better baseline. It is never adopted unasked, as the day's plan may be printed already."""
    plan = fresh_plan(day)
    if plan and not is_overtaken(day) and (sentence := baseline_sentence(day.scenario, plan, baseline)):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(plain(sentence), width="content")
            st.button(_("Make it the plan"), type="tertiary", on_click=adopt, args=(day, day.scenario, baseline))


def adopt(seen: state.Day, scenario: Scenario, plan: Plan, then: Callable[[], None] = lambda: None) -> None:
    """Once crews have reported what `plan` does not know, only `scenario` is adopted, and a re-plan must follow."""
    needs_replan = False

    def change(latest: state.Day) -> tuple[Scenario, Plan | None]:
        nonlocal needs_replan
        needs_replan = is_overtaken(latest)
        if latest.revision != seen.revision or (needs_replan and scenario == latest.scenario):
            raise InputError(_("The day has changed since this was worked out. Ask again."))
        return scenario, None if needs_replan else plan

    if edits.save(change):
        st.toast(_("Saved. Re-plan to bring it to the crews.") if needs_replan else _("This is now the day's plan."))
        then()


def _job(day: state.Day, name: str) -> str:
    return f"{name}_{day.day_id}"
