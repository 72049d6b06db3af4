"""The form for what the plan did not foresee: a call on any patient, or a handover at any laboratory."""

import datetime as dt

import streamlit as st

from modtop._export.report_texts import outcome_text
from modtop._i18n import _
from modtop._model.day_clock import minute_of_day
from modtop._model.plan import Plan
from modtop._model.reports import Outcome, Report
from modtop._model.scenario import Scenario
from modtop._planning.during_day.entering import said_of_call, said_of_handover
from modtop._ui.during_day.entries import enter
from modtop._ui.shared.plan_parts import patient_picker
from modtop._ui.shared.text import plain, unmarked

_OUTCOMES: tuple[Outcome, ...] = ("done", "absent", "refused", "handed_over")
_OPEN = "other_report"


def other_report(scenario: Scenario, ambulance: str) -> None:
    popover = st.popover(_("Another report"), key=_OPEN, on_change="rerun")
    if not popover.open:  # the list of patients is long, so it is sent only when asked for
        return
    name: str | None
    with popover:
        st.caption(plain(_("Booked on ambulance {id}, whatever the plan says.").format(id=ambulance)))
        outcome = st.radio(_("What happened"), _OUTCOMES, format_func=outcome_text, horizontal=True, key="other_what")
        if outcome == "handed_over":
            labels = {hospital.id: unmarked(hospital.label) for hospital in scenario.hospitals}
            name = st.selectbox(_("Laboratory"), list(labels), format_func=labels.__getitem__, key="other_hospital")
        else:
            patient = patient_picker(_("Patient"), scenario, scenario.patients, "other_patient")
            name = patient.id if patient else None
        st.time_input(_("Time, if not now"), None, step=60, key="other_time", width=160)
        arguments = ambulance, outcome, name
        st.button(_("Enter the report"), type="primary", disabled=name is None, on_click=_enter, args=arguments)


def _enter(ambulance: str, outcome: Outcome, name: str) -> None:
    clock: dt.time | None = st.session_state["other_time"]

    def reports(live: Scenario, plan: Plan, now_min: float) -> list[Report]:
        at = now_min if clock is None else minute_of_day(live, f"{clock:%H:%M}")
        if outcome == "handed_over":
            return [said_of_handover(live, ambulance, name, now_min, at)]
        return [said_of_call(live, ambulance, name, outcome, now_min, None if clock is None else at)]

    enter(reports)
    st.session_state[_OPEN] = False  # it would cover the new row, or the refusal
