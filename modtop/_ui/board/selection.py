"""What the planner has selected on the board. The browser shows a selection at once, and then tells the server."""

import secrets
from dataclasses import dataclass, replace
from typing import Any, Literal

import streamlit as st

from modtop._geo.geocoding.located import Candidate
from modtop._i18n import _
from modtop._ui.shared.state import Day

Task = Literal["", "move", "place"]

_KEY = "board_selection"


@dataclass(frozen=True)
class Selection:
    day_id: int
    kind: str = ""  # patient, hospital, depot or route
    id: str = ""
    task: Task = ""  # the form that the patient's card shows in place of its buttons
    candidate: Candidate | None = None  # the position that awaits confirming
    order: str = ""  # new whenever the server selects, which the browser then follows

    def to_dict(self) -> dict[str, Any]:
        pin = self.candidate and (self.candidate.lat, self.candidate.lon)
        return {"kind": self.kind, "id": self.id, "placing": self.task == "place", "pin": pin, "order": self.order}


def current(day: Day) -> Selection:
    found = st.session_state.get(_KEY)
    if found is None or found.day_id != day.day_id:
        select(day)
    return st.session_state[_KEY]


def select(day: Day, kind: str = "", name: str = "") -> None:
    st.session_state[_KEY] = Selection(day.day_id, kind, name, order=secrets.token_hex(4))


def set_task(day: Day, task: Task, candidate: Candidate | None = None) -> None:
    st.session_state[_KEY] = replace(current(day), task=task, candidate=candidate)


def follow(day: Day, message: dict[str, Any]) -> None:
    """Takes in the browser's message: a new selection, or a click on the map while a patient is being placed."""
    before = current(day)
    if "point" not in message:
        st.session_state[_KEY] = Selection(day.day_id, str(message["kind"]), str(message["id"]), order=before.order)
    elif before.task == "place":
        lat, lon = (round(float(degrees), 6) for degrees in message["point"])
        set_task(day, "place", Candidate(_("Point clicked on the map"), lat, lon, "exact"))
