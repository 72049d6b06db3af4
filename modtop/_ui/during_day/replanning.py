"""Re-planning from the current time: the button, and the proposal with what each crew must be told."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from modtop._errors import InputError, ModtopError, NoRoomError
from modtop._i18n import _, comma_list, number
from modtop._intake.patient_texts import told_apart
from modtop._model.clock import clock_text
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.during_day.news import crews_touched
from modtop._planning.during_day.replanning import Replan, replan
from modtop._planning.during_day.route_changes import stranded_loads
from modtop._planning.hand_moves import same_routes
from modtop._planning.office.live import dated, live_scenario, plan_of
from modtop._planning.office.travel import refreshed
from modtop._planning.what_if.changes import Change
from modtop._planning.why.limits import listed, musts_sentences
from modtop._progress import Monitor
from modtop._store.merge import merged
from modtop._ui.shared import current_time, state
from modtop._ui.shared.downloads import download_buttons
from modtop._ui.shared.editing.edits import save
from modtop._ui.shared.map.view import show_map
from modtop._ui.shared.plan_parts import fresh_plan
from modtop._ui.shared.polling import keep_fresh, plan_id
from modtop._ui.shared.progress_texts import edits_text, unconfirmed_text
from modtop._ui.shared.searching import jobs
from modtop._ui.shared.searching.search_setting import algorithm_note, setting_inputs, with_setting
from modtop._ui.shared.text import isolated, plain, show_error


def controls(day: state.Day) -> None:
    is_asked = st.button(_("Re-plan from this time"), type="primary", key="replan")
    with st.popover(_("Options"), key="replan_options"):
        label = _("Change a crew's route only to gain more than (points)")
        st.number_input(label, 0.0, 1e9, 0.0, 5.0, "%g", key="least_gain", persist_state="session")
        setting_inputs(day)
    if is_asked:
        _start(day)


def edits_notice(day: state.Day) -> None:
    if text := edits_text(day):
        st.caption(plain(text))


def proposal(day: state.Day) -> None:
    job = jobs.watch(_job(day), _("Re-planning…"))
    if job is None or job.about.erasures != day.erasures:
        return
    seen: state.Day = job.about
    try:
        found: Replan | None = job.result()
    except ModtopError as error:
        if seen.revision == day.revision:
            show_error(error)
            if isinstance(error, NoRoomError) and error.capacities:
                _offer_raise(day.scenario, error.capacities)
        return
    if found and plan_id(day) == plan_id(seen):
        _show(day, seen, found, is_accepted=False)
    elif found and found.plan.routes == plan_of(day).routes:
        _show(day, seen, found, is_accepted=True)


def _start(day: state.Day) -> None:
    scenario, plan, now_min = live_scenario(day), plan_of(day), math.floor(current_time.now_min(day))
    least_gain = st.session_state.get("least_gain", 0.0)

    def work(monitor: Monitor) -> Replan:
        return replan(refreshed(scenario), plan, now_min, least_gain, monitor)

    jobs.start(_job(day), with_setting(day, work, is_urgent=True), about=day)


def _offer_raise(scenario: Scenario, capacities: dict[str, int]) -> None:
    def raise_and_replan() -> None:
        if save(lambda latest: (Change(capacities=capacities).applied_to(latest.scenario), None)):
            _start(state.current())

    raises = comma_list(
        _("{name} to {capacity}").format(name=isolated(scenario.hospital_by_id[name].label), capacity=number(capacity))
        for name, capacity in capacities.items()
    )
    label = _("Raise {raises}, and re-plan").format(raises=raises)
    st.button(plain(label), key="raise_capacity", icon=":material/add:", on_click=raise_and_replan)


def _show(day: state.Day, seen: state.Day, found: Replan, *, is_accepted: bool) -> None:
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            title = _("New plan from {time}: tell the crews") if is_accepted else _("Proposed plan from {time}")
            st.subheader(title.format(time=clock_text(found.now_min)), anchor=False, width="stretch")
            if not is_accepted:
                st.button(_("Accept"), type="primary", icon=":material/check:", on_click=_accept, args=(seen, found))
            st.button(_("Close") if is_accepted else _("Discard"), on_click=jobs.forget, args=(_job(day),))
        words, picture = st.columns(2)
        with words:
            with st.container(key="live_proposal"):
                keep_fresh(day, _confirmations if is_accepted else partial(_news, seen, found))
            _summary(found)
            algorithm_note(day)
            if is_accepted and (plan := fresh_plan(day)):
                download_buttons(day.scenario, plan, key="replanned")
        with picture:
            show_map(found.problem, found.plan, key="replan_map", height=420)


def _news(seen: state.Day, found: Replan, day: state.Day) -> None:
    """Says what has happened since the proposal was worked out."""
    is_edited = seen.revision != day.revision and replace(seen.scenario, date=day.scenario.date) != day.scenario
    if is_edited or _has_lost_reports(seen, day):
        st.warning(_("The day has changed since this was worked out. Ask again."))
    known = set(seen.reports)
    if touched := crews_touched(found, (report for report in day.reports if report not in known)):
        text = _("Reports that came in since bear on this proposal: {names}. Accept keeps them, but better ask again.")
        st.warning(plain(text.format(names=listed(touched))))


def _confirmations(day: state.Day) -> None:
    if text := unconfirmed_text(day):
        st.warning(plain(text))


def _has_lost_reports(seen: state.Day, latest: state.Day) -> bool:
    """Whether Undo has removed a report that the proposal rests on."""
    return bool({report.id for report in seen.reports} - {report.id for report in latest.reports})


def _summary(found: Replan) -> None:
    text = _("Score for the day: {after} instead of {before}. Crews with a change: {count}.")
    if number(found.plan.score) == number(found.before.score):
        text = _("The score for the day stays at {after}. Crews with a change: {count}.")
    figures = {"after": found.plan.score, "before": found.before.score, "count": len(found.changes)}
    st.write(plain(text.format(**{name: number(value) for name, value in figures.items()})))
    if found.overdue:
        text = _("Behind the plan, so taken to be at their last reported stop: {names}. Is a report missing?")
        st.warning(plain(text.format(names=listed(found.overdue))))
    if found.unlocked:
        text = _("These locked routes could no longer be kept, and are unlocked: {names}.")
        st.warning(plain(text.format(names=listed(found.unlocked))))
    for sentence in musts_sentences(found.problem, found.plan, found.musts_lost):
        st.warning(plain(sentence))
    for change in (*stranded_loads(found.problem, found.changes), *found.changes):
        instructions = " ".join(change.instructions(found.problem, found.plan, isolated))
        st.markdown(f"**{plain(isolated(change.ambulance))}** · {plain(instructions)}")
    if found.dropped:
        names = comma_list(told_apart(found.problem, found.dropped, isolated))
        st.info(plain(_("No longer planned: {names}.").format(names=names)))


def _accept(seen: state.Day, found: Replan) -> None:
    def change(latest: state.Day) -> tuple[Scenario, Plan]:
        if plan_id(latest) != plan_id(seen) or _has_lost_reports(seen, latest):
            raise InputError(_("The day has changed since this was worked out. Ask again."))
        # Callers who were added meanwhile wait for the next re-plan. Reports that came in are taken in on top.
        scenario = dated(merged(seen.scenario, found.problem, latest.scenario))
        return scenario, same_routes(scenario, found.plan)

    save(change)


def _job(day: state.Day) -> str:
    return f"replan_{day.day_id}"
