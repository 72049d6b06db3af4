"""The crews' progress on the map. It travels apart from the routes, so that a refresh sends a letter a patient."""

from typing import Any

import streamlit as st

from modtop._i18n import _
from modtop._model.scenario import Patient, Scenario
from modtop._ui.shared.text import unmarked

# The map is a frame of this page. It listens for the event, and reads the value whenever it is drawn.
_SCRIPT = """export default function ({ data }) {
  window.mapProgress = data;
  window.dispatchEvent(new Event("mapprogress"));
}"""
_sender = st.components.v2.component("map_progress", js=_SCRIPT)


def progress_layer(shown: Scenario, live: Scenario) -> dict[str, Any]:
    """`states` has a letter for each patient of `shown`, the map's day: done, absent, refused, or else a dot."""

    def letter(patient: Patient | None) -> str:
        if patient and patient.id in live.tested:
            return "d"
        return "." if not (patient and patient.absent) else "r" if patient.refused else "a"

    states = "".join(letter(live.patient_by_id.get(patient.id)) for patient in shown.patients)
    broken = {name: live.standing_place(a) for name, a in live.ambulance_by_id.items() if a.crew.out_of_service}
    return {
        "states": states.rstrip("."),
        "broken": [
            (unmarked(name), None if place.lat is None or place.lon is None else (place.lat, place.lon))
            for name, place in broken.items()
        ],
    }


def progress_words() -> dict[str, str]:
    return {
        "pending": _("To do"),
        "done": _("Done"),
        "absent": _("Absent"),
        "refused": _("Refused"),
        "inVain": _("Absent or refused"),
        "broken": _("Broken down"),
        "lastSeen": _("Shown where it last reported"),
    }


def send_progress(channel: str, shown: Scenario, live: Scenario) -> None:
    """Updates the map that was drawn of `shown` with this `channel`."""
    with st.container(key="map_progress"):
        _sender(data={"channel": channel, **progress_layer(shown, live)}, key="map_progress_sender")
