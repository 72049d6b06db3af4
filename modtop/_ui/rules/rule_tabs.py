"""The Rules page's tabs for patients, for crews' hours, and for preferences."""

from dataclasses import replace
from datetime import time

import streamlit as st

from modtop._i18n import _, number
from modtop._model.clock import clock_text
from modtop._model.scenario import Ambulance, Patient, Scenario
from modtop._planning.rules import with_crew, with_patient_fields, with_tie
from modtop._ui.shared import state
from modtop._ui.shared.choices import preference_titles
from modtop._ui.shared.editing.edits import bound_rule, clearable_rule
from modtop._ui.shared.plan_parts import as_time, patient_picker, patient_table
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import plain, unmarked


def patients_tab(day: state.Day) -> None:
    scenario, above = day.scenario, day.scenario.must_visit_above
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input(
            _("Everyone above this score is a must-visit"),
            0.0,
            1e9,
            None,
            5.0,
            "%g",
            placeholder=_("No such rule"),
            width=340,
            **clearable_rule(day, "above", above, lambda latest, new: replace(latest, must_visit_above=new)),
        )
        if above is not None:
            count = sum((patient.score or 0) > above and scenario.is_must(patient) for patient in scenario.patients)
            st.caption(plain(_("Patients above it: {count}").format(count=number(count))))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if patient := patient_picker(_("A rule for one patient"), scenario, scenario.patients, "rule_patient"):
            _patient_inputs(day, patient)
    if ruled := [p for p in scenario.patients if p.must_visit or p.excluded or p.ambulance]:
        titles = _rule_titles()
        patient_table(
            ruled,
            {_("Rule"): lambda p: titles[_rule(p)], _("Only by ambulance"): lambda p: unmarked(p.ambulance or "")},
        )


def _rule_titles() -> dict[str, str]:
    return {"none": _("By score"), "must": _("Must visit"), "excluded": _("Excluded")}


def _rule(patient: Patient) -> str:
    return "excluded" if patient.excluded else "must" if patient.must_visit else "none"


def _patient_inputs(day: state.Day, patient: Patient) -> None:
    def with_rule(scenario: Scenario, rule: str) -> Scenario:
        return with_patient_fields(scenario, [patient.id], must_visit=rule == "must", excluded=rule == "excluded")

    def tied(scenario: Scenario, name: str) -> Scenario:
        return with_tie(scenario, patient.id, name or None)

    titles, tie = _rule_titles(), patient.ambulance or ""
    st.segmented_control(
        _("Rule"),
        list(titles),
        default=_rule(patient),
        required=True,
        format_func=titles.__getitem__,
        **bound_rule(day, f"rule_{patient.id}", _rule(patient), with_rule),
    )
    fleet = list(dict.fromkeys(["", *day.scenario.ambulance_by_id, tie]))
    st.selectbox(
        _("Only by ambulance"),
        fleet,
        fleet.index(tie),
        format_func=lambda name: unmarked(name) or _("Any"),
        width=200,
        **bound_rule(day, f"tie_{patient.id}", tie, tied),
    )


def hours_tab(day: state.Day) -> None:
    fleet = day.scenario.ambulance_by_id
    if not fleet:
        st.write(_("There are no ambulances."))
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(_("Ambulance"), list(fleet), format_func=unmarked, key="hours_ambulance", width=200)
        _hours_inputs(day, fleet[name])
    table(
        {
            _("Ambulance"): list(map(unmarked, fleet)),
            _("Depot"): [unmarked(ambulance.depot.label) for ambulance in fleet.values()],
            _("Starts at"): [clock_text(ambulance.start_min) for ambulance in fleet.values()],
            _("Its shift (min)"): [ambulance.shift_min for ambulance in fleet.values()],
            _("Own hours"): ["✓" * (a.crew.shift_min is not None or bool(a.crew.start)) for a in fleet.values()],
        }
    )


def _hours_inputs(day: state.Day, ambulance: Ambulance) -> None:
    def with_start(scenario: Scenario, start: time | None) -> Scenario:
        clock = f"{start:%H:%M}" if start else scenario.shift_start
        return with_crew(scenario, ambulance.id, start=None if clock == scenario.shift_start else clock)

    def with_shift(scenario: Scenario, minutes: float) -> Scenario:
        return with_crew(scenario, ambulance.id, shift_min=None if minutes == scenario.tmax_min else minutes)

    start, shift = as_time(ambulance.start_min), float(ambulance.shift_min)
    st.time_input(
        _("Starts at"), start, step=60, width=140, **bound_rule(day, f"start_{ambulance.id}", start, with_start)
    )
    binding = bound_rule(day, f"shift_{ambulance.id}", shift, with_shift)
    st.number_input(_("Its shift (min)"), 0.0, 1e9, shift, 15.0, "%g", width=200, **binding)
    st.caption(_("Set them back to the day's values to follow the day again."))


def preferences_tab(day: state.Day) -> None:
    scenario = day.scenario
    titles = preference_titles()
    st.radio(
        _("Among plans of equal score, prefer"),
        list(titles),
        list(titles).index(scenario.prefer),
        format_func=titles.__getitem__,
        **bound_rule(day, "prefer", scenario.prefer, lambda latest, new: replace(latest, prefer=new)),
    )
    st.caption(_("None of these ever costs a point."))
    bonus = float(scenario.waiting_bonus)
    binding = bound_rule(day, "bonus", bonus, lambda latest, new: replace(latest, waiting_bonus=new))
    st.number_input(_("Bonus for each day waited (points)"), 0.0, 1e9, bonus, 1.0, "%g", width=340, **binding)
    if waiting := sorted((p for p in scenario.patients if p.days_waited), key=lambda p: -p.days_waited):
        patient_table(waiting, {_("Days waited"): lambda p: p.days_waited, _("With the bonus"): scenario.points})
