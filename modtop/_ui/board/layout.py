"""The board as a whole."""

from typing import Any

import streamlit as st

from modtop._errors import ModtopError
from modtop._i18n import _
from modtop._planning.hand_edits import Move
from modtop._store.accounts.actor import may
from modtop._ui.board import acts, channel, selection
from modtop._ui.board.move_form import can_move, offer_form
from modtop._ui.board.patient_card import patient_card
from modtop._ui.board.route_list import route_list
from modtop._ui.board.site_card import site_card
from modtop._ui.plan.under_way import map_channel
from modtop._ui.shared.editing.edits import show_refusal
from modtop._ui.shared.map.view import show_map
from modtop._ui.shared.polling import plan_id
from modtop._ui.shared.state import Day, current
from modtop._ui.shared.text import errors_shown

LIST_WIDTH = 276


def save_drop() -> None:
    """Saves a stop that was dropped in the list. It comes before the page is drawn, which then shows the new plan."""
    if message := channel.received("drop"):
        day, wanted = current(), _move_in(message)
        selection.select(day, "patient", wanted.patient)
        if message.get("refused") and wanted.ambulance and can_move(day, wanted.patient):
            offer_form(day, wanted)
        else:
            acts.move(wanted, message.get("plan"))


def board(day: Day) -> None:
    st.html(channel.ASSETS / "board.css")
    plan, reports = day.plan_record.plan if day.plan_record else None, map_channel(day) if day.is_under_way else None
    with st.container(horizontal=True, gap="xsmall", key="board"):
        with st.container(key="board_map"):
            show_map(day.plan_scenario, plan, key="plan_map", height=600, channel=reports, board=str(day.day_id))
        with st.container(key="board_side", gap=None, width=LIST_WIDTH):
            route_list(day, reports)
            _card(day)
            if may("plan"):
                _prices(day)
                channel.listen("drop", on_message=st.rerun)  # also when it arrives together with a fragment's message


@st.fragment
def _card(day: Day) -> None:
    if message := channel.received("select"):
        selection.follow(day, message)
    with st.container(key="board_card", gap="xsmall"), errors_shown():
        with st.container(key="board_said", gap=None):
            show_refusal()
            acts.show_outcome()
        chosen = selection.current(day)
        if chosen.kind == "patient":
            patient_card(day, chosen)
        elif chosen.kind in ("hospital", "depot"):
            site_card(day, chosen)
    channel.listen("select", selection.current(day).to_dict())


@st.fragment
def _prices(day: Day) -> None:
    """Answers what dropping the dragged stop would cost, or which rule it would break."""
    if message := channel.received("price"):
        try:
            text, is_allowed = acts.price(day, _move_in(message)), True
        except ModtopError as error:
            text, is_allowed = f"{_('Not possible.')} {error}", False
        st.session_state["board_price_answer"] = {
            "serial": message.get("serial"),  # an answer that is the same as the last would not be sent
            "about": message.get("about"),
            "plan": plan_id(day),
            "text": text,
            "allowed": is_allowed,
        }
    channel.listen("price", st.session_state.get("board_price_answer"))


def _move_in(message: dict[str, Any]) -> Move:
    """A stop that is dropped among those not planned is excluded, as by the card's Leave out."""
    ambulance = message.get("ambulance")
    return Move(str(message["patient"]), ambulance, message.get("position"), keep=ambulance is None)
