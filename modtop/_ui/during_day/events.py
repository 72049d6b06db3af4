"""The tab for what changes in the office: laboratories' capacities, new callers, and patients who are back home."""

import streamlit as st

from modtop._i18n import _, number
from modtop._model.scenario import Scenario
from modtop._planning.during_day.entering import said_of_patients
from modtop._planning.office.live import live_scenario
from modtop._planning.what_if.changes import Change
from modtop._ui.during_day.entries import enter
from modtop._ui.shared import state
from modtop._ui.shared.editing.edits import bound
from modtop._ui.shared.plan_parts import patient_picker
from modtop._ui.shared.text import plain


def events_tab(day: state.Day) -> None:
    scenario = day.scenario
    st.markdown(f"**{_('Tests at each laboratory, for the whole day')}**")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for hospital in scenario.hospitals:
            _capacity_input(day, hospital.id)
    new = scenario.patient_by_id.keys() - day.plan_scenario.patient_by_id.keys()
    st.markdown(f"**{_('New callers since the plan was made: {count}').format(count=number(len(new)))}**")
    with st.container(horizontal=True):
        st.page_link("pages/call.py", label=_("Call form"), icon=":material/call:")
        st.page_link("pages/patients.py", label=_("Upload or edit the patient list"), icon=":material/edit:")
    _absentees(live_scenario(day))


def _capacity_input(day: state.Day, name: str) -> None:
    hospital = day.scenario.hospital_by_id[name]

    def change(scenario: Scenario, capacity: int) -> Scenario:
        return Change(capacities={name: capacity}).applied_to(scenario)

    binding = bound(day, f"capacity_{name}", hospital.capacity, change)
    st.number_input(plain(hospital.label), 0, 10**9, hospital.capacity, width=230, **binding)


def _absentees(scenario: Scenario) -> None:
    if not (absent := [patient for patient in scenario.patients if patient.absent]):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        patient = patient_picker(_("A patient who was absent, or refused"), scenario, absent, "absentee")
        name = patient and patient.id
        st.button(_("Back home: plan again"), disabled=patient is None, on_click=_bring_back, args=(name,))


def _bring_back(name: str) -> None:
    if enter(lambda live, plan, now: said_of_patients(live, plan, {name: "back_home"}, now)):
        st.toast(_("Saved. Re-plan to bring it to the crews."))
