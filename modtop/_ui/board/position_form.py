"""Correcting a patient's position from their card: by a click on the map, or by typing."""

import streamlit as st

from modtop._geo.geocoding.located import Candidate
from modtop._geo.map_clicks import doubt_about
from modtop._i18n import _
from modtop._intake.edits.calls import places_for
from modtop._intake.edits.review import candidate_text, with_choice
from modtop._model.households import household_of
from modtop._model.scenario import Patient, Scenario
from modtop._planning.office import addresses
from modtop._ui.addresses.review import remember_correction
from modtop._ui.board import acts, selection
from modtop._ui.shared.state import Day
from modtop._ui.shared.text import plain, unmarked


def position_form(day: Day, patient: Patient, place: Candidate | None) -> None:
    if patient.address:
        st.text(unmarked(patient.shown_address))
    key = f"card_place_{patient.id}"
    label = _("Click the map, or type a place or its coordinates")
    sought = st.text_input(label, key=key, on_change=_look_up, args=(day, key))
    doubt = doubt_about((place.lat, place.lon)) if place and place.precision == "exact" else ""
    if doubt:
        st.warning(doubt)
    elif place:
        st.caption(plain(candidate_text(place)))
    elif sought.strip():
        st.warning(_("No known place matches. Look for a place nearby, or click the map."))
    with st.container(horizontal=True, gap="xxsmall"):
        if st.button(_("Yes, place it there") if doubt else _("Confirm this position"), disabled=not place) and place:
            if acts.change_day(lambda scenario: _with_position(scenario, patient, place)):
                remember_correction(day, patient, place)
                selection.set_task(day, "")
            st.rerun()
        st.button(_("Cancel"), type="tertiary", on_click=selection.set_task, args=(day, ""))


def _look_up(day: Day, key: str) -> None:
    text = st.session_state[key].strip()
    selection.set_task(day, "place", places_for(text, addresses.OfficeGeocoder()).best if text else None)


def _with_position(scenario: Scenario, patient: Patient, place: Candidate) -> Scenario:
    """A household has one door, so it moves as one."""
    for name in household_of(scenario, patient):
        scenario = with_choice(scenario, name, place)
    return scenario
