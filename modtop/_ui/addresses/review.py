"""Choosing one patient's position: among candidates, or by a click on the map."""

import streamlit as st

from modtop._geo.geocoding.located import Candidate
from modtop._geo.map_clicks import doubt_about
from modtop._i18n import _
from modtop._intake.edits.review import candidate_text, with_choice
from modtop._model.scenario import Patient, Scenario
from modtop._planning.office import addresses
from modtop._ui.shared import state
from modtop._ui.shared.editing.edits import undo_with
from modtop._ui.shared.map.view import Pin, pick_point
from modtop._ui.shared.text import errors_shown, isolated, left_to_right, plain, unmarked

_CHOSEN_COLOUR, _OTHER_COLOUR = "#c2410c", "#64748b"


def choose_patient(patients: list[Patient]) -> Patient:
    by_id = {patient.id: patient for patient in patients}
    if st.session_state.get("review_patient") not in by_id:
        st.session_state["review_patient"] = patients[0].id
    chosen = st.selectbox(_("Patient"), by_id, format_func=lambda id_: _title(by_id[id_]), key="review_patient")
    return by_id[chosen or patients[0].id]


def _title(patient: Patient) -> str:
    parts = dict.fromkeys([patient.id, patient.shown_name, patient.shown_address])
    return " · ".join(isolated(part) for part in parts if part)


def choose_position(day: state.Day, patient: Patient) -> list[Pin]:
    """Draws the candidate positions for a patient as a list to choose from, and returns their pins for the map."""
    st.text(unmarked(patient.shown_address) or _("This patient has no address."))
    if patient.phone:
        st.text(_("To call back: {phone}").format(phone=left_to_right(patient.phone)))
    scope = f"{day.day_id}_{patient.id}"
    sought = st.text_input(
        _("Look for another place"), key=f"review_search_{scope}", placeholder=_("Quarter, street or postcode")
    )
    candidates = _candidates(scope, patient, sought or "")
    if not candidates:
        st.info(_("No known place matches. Look for a place nearby, or click the map."))
        return []
    chosen = st.radio(
        _("Pick a place, or click the map"),
        range(len(candidates)),
        format_func=lambda index: plain(f"{index + 1} · {candidate_text(candidates[index])}"),
        key=f"review_choice_{scope}_{hash(tuple(candidates))}",
    )
    place = candidates[chosen]
    if doubt := doubt_about((place.lat, place.lon)) if place.precision == "exact" else "":
        st.warning(doubt)
    with st.container(horizontal=True):
        label = _("Yes, place it there") if doubt else _("Confirm this position")
        st.button(label, type="secondary" if doubt else "primary", on_click=_confirm, args=(patient, place))
        if addresses.is_remembered(patient.address):
            st.button(_("Forget the correction"), on_click=_forget, args=(patient,))
    return [
        Pin(place.lat, place.lon, place.label, str(index + 1), _CHOSEN_COLOUR if index == chosen else _OTHER_COLOUR)
        for index, place in enumerate(candidates)
    ]


def _candidates(scope: str, patient: Patient, sought: str) -> list[Candidate]:
    found = list(addresses.locate_address(sought.strip() or patient.address).candidates)
    if not sought.strip() and patient.lat is not None and patient.lon is not None:
        here = Candidate(_("Present position"), patient.lat, patient.lon, patient.precision)
        found = found if any((c.lat, c.lon) == (here.lat, here.lon) for c in found) else [here, *found]
    clicked_for, point = st.session_state.get("review_click", (None, None))
    if clicked_for == (scope, sought):
        found.insert(0, Candidate(_("Point clicked on the map"), point[0], point[1], "exact"))
    return found


def click_map(day: state.Day, patient: Patient, pins: list[Pin]) -> None:
    if point := pick_point(day.scenario, key="review_map", height=470, pins=pins):
        scope = f"{day.day_id}_{patient.id}"
        st.session_state["review_click"] = (scope, st.session_state.get(f"review_search_{scope}") or ""), point
        st.rerun()


def _confirm(patient: Patient, chosen: Candidate) -> None:
    def change(scenario: Scenario) -> Scenario:
        return with_choice(scenario, patient.id, chosen)

    with errors_shown():
        before = state.current()
        state.edit(change)
        remember_correction(before, patient, chosen)
        st.session_state.pop("review_click", None)
        st.toast(plain(_("{name} is placed.").format(name=isolated(patient.label))))


def remember_correction(before: state.Day, patient: Patient, chosen: Candidate) -> None:
    """After a patient was placed: keeps the position for later lists, until that edit is undone."""
    if (day := state.current()).last_step != before.last_step:
        undo_with(day, addresses.correction_restorer(patient.address))
    addresses.remember(patient.address, chosen)


def _forget(patient: Patient) -> None:
    with errors_shown():
        addresses.forget(patient.address)
