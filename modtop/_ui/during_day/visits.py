"""The Crews tab: the board, and beside it one crew's stops, where the planner enters and corrects their reports."""

import math
from collections.abc import Callable, Collection, Sequence
from typing import Any

import streamlit as st

from modtop._export.report_texts import outcome_text, source_text
from modtop._i18n import _
from modtop._model.clock import clock_text
from modtop._model.day_clock import minute_of_day
from modtop._model.plan import Plan, Route, by_ambulance
from modtop._model.reports import CALLS, Outcome, Report, last_words
from modtop._model.scenario import Patient, Scenario
from modtop._planning.during_day import entering
from modtop._planning.during_day.following import full_log
from modtop._planning.during_day.outlook import Outlook, outlooks
from modtop._planning.during_day.remaining import visit_times
from modtop._planning.office.progress import progress_of, promised_times
from modtop._store.accounts.actor import may
from modtop._ui.during_day.board import CHOSEN, board
from modtop._ui.during_day.entries import Entry, enter
from modtop._ui.during_day.other_report import other_report
from modtop._ui.shared import state
from modtop._ui.shared.editing.edits import on_real_change, widget_key
from modtop._ui.shared.plan_parts import as_time, patient_text
from modtop._ui.shared.text import html, html_sentence, isolated, plain, unmarked

_OUTCOMES: tuple[Outcome, ...] = ("pending", "done", "absent", "refused")
_PLANNED_WIDTH, _TIME_WIDTH, _ACTION_WIDTH = 46, 78, 272


def crews_tab(day: state.Day) -> None:
    progress = progress_of(day)
    if (name := _chosen(day)) is None:
        st.write(_("No ambulance leaves its depot."))
        return
    st.session_state[CHOSEN] = name
    fleet, stops = st.columns([5, 7], gap="medium")
    with fleet:
        board(day, name)
        if may("plan"):
            label = _("Enter every ambulance's due visits as done")
            st.button(label, key="all_due", help=_due_help(), on_click=_enter_due, args=(progress.crews.keys(),))
    with stops:
        (outlook,) = outlooks(progress.scenario, progress.plan, [name]).values()
        _crew_bar(progress.scenario, outlook)
        with st.container(gap="xxsmall", key="crew_stops"):
            _stops(day, progress.scenario, by_ambulance(progress.plan.routes).get(name, []), outlook)


def _chosen(day: state.Day) -> str | None:
    fleet, routes = day.scenario.ambulance_by_id, day.plan_record.plan.routes if day.plan_record else ()
    names = [st.session_state.get(CHOSEN), *(route.ambulance for route in routes), *fleet]
    return next((name for name in names if name in fleet), None)


def _crew_bar(scenario: Scenario, outlook: Outlook) -> None:
    name, is_broken = outlook.ambulance.id, outlook.ambulance.crew.out_of_service
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        fleet = list(scenario.ambulance_by_id)
        st.selectbox(_("Ambulance"), fleet, format_func=unmarked, key=CHOSEN, label_visibility="collapsed", width=120)
        if not may("plan"):
            return
        st.button(_("Enter its due visits as done"), key="due", help=_due_help(), on_click=_enter_due, args=([name],))
        st.button(
            _("Repaired") if is_broken else _("Broken down"),
            key=f"breakdown_{is_broken}",
            icon=":material/build:",
            help=_("A broken ambulance makes no further visit. A re-plan says where its specimens must be taken."),
            **_on_click(lambda live, plan, now: [entering.said_of_ambulance(live, name, now, is_broken=not is_broken)]),
        )
        other_report(scenario, name)


def _due_help() -> str:
    return _("For crews that keep to the plan: each visit that should have ended by now counts as done.")


def _enter_due(names: Collection[str]) -> None:
    def due(live: Scenario, plan: Plan, now_min: float) -> list[Report]:
        if not (reports := entering.due_by(live, plan, now_min, [n for n in names if n in live.ambulance_by_id])):
            st.toast(_("No visit is due yet."))
        return reports

    enter(due)


def _stops(day: state.Day, scenario: Scenario, routes: Sequence[Route], outlook: Outlook) -> None:
    """The rows keep the plan's order whatever is reported, so that none moves away from under the pointer."""
    name, words = outlook.ambulance.id, last_words(full_log(scenario))
    # A re-plan states the real times of the visits already made, so those show the time that was promised.
    promised, made = promised_times(day), day.plan_scenario.tested
    planned = promised | {patient: at for patient, at in visit_times(routes).items() if patient not in made}
    breaks = [route.break_at_min for route in routes if route.break_at_min is not None]
    expected = {stop.patient.id: stop.leave_min for stop in outlook.ahead}
    handovers = _handovers_by_last_patient(outlook.events)
    routed = {patient for route in routes for patient in route.patients}
    others = [p for p, word in words.items() if word.ambulance == name and word.outcome in CALLS and p not in routed]
    if not routes and not others:
        st.caption(_("This ambulance has no route."))
        return

    def show_break_before(minute: float | None) -> None:
        if breaks and minute is not None and breaks[0] < minute:
            st.caption(_("Break at {time}.").format(time=clock_text(breaks.pop(0))))

    def rows(names: Sequence[str]) -> None:
        for patient in filter(None, map(scenario.patient_by_id.get, names)):
            start = planned.get(patient.id)
            show_break_before(start)
            ends = None if start is None else start + patient.service_min, expected.get(patient.id)
            _visit_row(day, name, patient, words.get(patient.id), *ends)
            if patient.id in handovers and patient.id != names[-1]:
                _made_handover_row(day, scenario, handovers[patient.id], None)

    _titles()
    for route in routes:
        rows(route.patients)
        show_break_before(route.handover_at_min)
        _trip_end(day, scenario, route, outlook, handovers)
    if others:
        st.caption(_("Not on its route"))
        rows(others)
        if others[-1] in handovers:
            _made_handover_row(day, scenario, handovers[others[-1]], None)
    st.caption(_("A visit's time is its end. ≈ marks a time that is expected, and not reported."))


def _handovers_by_last_patient(events: Sequence[Report]) -> dict[str, Report]:
    found, last = {}, ""
    for event in events:
        last = event.patient or last
        if event.hospital:
            found[last] = event
    return found


def _titles() -> None:
    with _row("titles"):
        st.caption(_("Planned"), width=_PLANNED_WIDTH + 40)
        st.space("stretch")
        st.caption(_("Reported"), width=_TIME_WIDTH)
        st.space(_ACTION_WIDTH)


def _row(key: str) -> Any:
    return st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall", key=f"stop_row_{key}")


def _time_cell(minute: float | None, width: int, prefix: str = "") -> None:
    text = "–" if minute is None or math.isinf(minute) else prefix + clock_text(minute)
    st.html(f"<bdi>{text}</bdi>", width=width)


def _name_cell(title: str, note: str, kind: str = "") -> None:
    st.html(f'<p class="stop-name {kind}">{html_sentence(title)} <small>{html(note)}</small></p>', width="stretch")


def _visit_row(
    day: state.Day, ambulance: str, patient: Patient, word: Report | None, planned: float | None, expected: float | None
) -> None:
    call = word if word and word.outcome in CALLS else None
    notes = [source_text(call.source)] if call else []
    if call and call.ambulance != ambulance:
        notes.append(_("Ambulance {id}").format(id=call.ambulance))
    outcome = call.outcome if call else "absent" if patient.absent else "pending"

    def change(new: Outcome) -> Entry:
        return lambda live, plan, now: entering.said_of_patients(live, plan, {patient.id: new}, now)

    with _row(patient.id):
        _time_cell(planned, _PLANNED_WIDTH)
        _name_cell(patient_text(patient), " · ".join(notes))
        if call:
            _reported_time(day, call)
        else:
            _time_cell(expected, _TIME_WIDTH, "≈ ")
        st.segmented_control(
            plain(patient.label),
            _OUTCOMES,
            default=outcome,
            required=True,
            format_func=lambda outcome: _("To do") if outcome == "pending" else outcome_text(outcome),
            label_visibility="collapsed",
            disabled=not may("plan"),
            width=_ACTION_WIDTH,
            **_entering(day, f"outcome_{patient.id}", outcome, change),
        )


def _trip_end(day: state.Day, scenario: Scenario, route: Route, outlook: Outlook, made: dict[str, Report]) -> None:
    """The trip's handover: the one that was made, or else the one to come."""
    name, crew = route.ambulance, outlook.ambulance.crew
    if route.patients and route.patients[-1] in made:
        _made_handover_row(day, scenario, made[route.patients[-1]], route.handover_at_min)
        return
    ahead = (trip for trip in outlook.shift.trips if not trip.is_made) if outlook.shift else ()
    trip = next((trip for trip in ahead if any(stop.patient.id in route.patients for stop in trip.stops)), None)
    if trip is None:
        return
    with _row(f"{route.trip}_handover"):
        _time_cell(route.handover_at_min, _PLANNED_WIDTH)
        _name_cell(isolated(scenario.hospital_by_id[trip.hospital].label), "", "laboratory")
        _time_cell(trip.end_min, _TIME_WIDTH, "≈ ")
        st.button(
            _("Handed over"),
            key=f"hand_over_{name}_{route.trip}",
            disabled=not may("plan") or not any(stop.patient.id in crew.on_board for stop in trip.stops),
            **_on_click(lambda live, plan, now: [entering.said_of_handover(live, name, trip.hospital, now)]),
            width=_ACTION_WIDTH,
        )


def _made_handover_row(day: state.Day, scenario: Scenario, report: Report, planned: float | None) -> None:
    with _row(f"{report.at}_handed_over"):
        _time_cell(planned, _PLANNED_WIDTH)
        title = _("Handed over at {name}").format(name=isolated(scenario.hospital_by_id[report.hospital or ""].label))
        _name_cell(title, source_text(report.source), "laboratory")
        _reported_time(day, report)
        st.button(
            _("Take back"),
            key=f"take_back_{report.ambulance}_{report.at}",
            disabled=not may("plan"),
            **_on_click(lambda live, plan, now: [entering.corrected(report, now, outcome="pending")]),
            width=_ACTION_WIDTH,
        )


def _reported_time(day: state.Day, report: Report) -> None:
    def change(clock: Any) -> Entry:
        return lambda live, plan, now: entering.moved(report, now, minute_of_day(live, f"{clock:%H:%M}"))

    name = f"time_{report.patient or ''}_{report.hospital or ''}"
    st.time_input(
        _("Time of the report"),
        as_time(report.minute),
        step=60,
        label_visibility="collapsed",
        disabled=not may("plan"),
        width=_TIME_WIDTH,
        **_entering(day, f"{name}_{report.at}", as_time(report.minute), change),
    )


def _on_click(entry: Entry) -> dict[str, Any]:
    return {"on_click": enter, "args": (entry,)}


def _entering(day: state.Day, name: str, value: object, change: Callable[[Any], Entry]) -> dict[str, Any]:
    """The key and callback of a widget that shows what was reported, and enters `change(new value)`."""
    key = widget_key(day, name, value)
    return {"key": key, "on_change": on_real_change(key, value, lambda new: new is not None and enter(change(new)))}
