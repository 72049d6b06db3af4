"""Proposed households, for the planner to accept or decline. Nothing is drawn on a day that has none."""

from collections.abc import Callable, Sequence

import streamlit as st

from modtop._errors import ModtopError
from modtop._i18n import _, number
from modtop._intake.households import Household, proposed_households, with_households
from modtop._intake.vocabulary import role_label
from modtop._model.scenario import Scenario
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import plain

_DECLINED = "declined_households"


def households_hint(scenario: Scenario) -> None:
    """One line that leads to the proposals on the Patients page."""
    if proposals := _undecided(scenario):
        st.page_link("pages/patients.py", label=_summary(proposals), icon=":material/family_home:")


def household_proposals(scenario: Scenario) -> None:
    if not (proposals := _undecided(scenario)):
        return
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            why = _("They share an address, and a telephone or a family name. A household is visited in one stop.")
            st.markdown(_summary(proposals), help=why, width="stretch")
            are_shown = st.toggle(_("See them"), key="show_households")
            st.button(_("Accept all"), key="accept_households", on_click=_accept, args=(scenario, proposals))
            st.button(_("Decline all"), key="decline_households", type="tertiary", on_click=_decline, args=(proposals,))
        if are_shown:
            _table(scenario, proposals)


def _summary(proposals: Sequence[Household]) -> str:
    message = _("Households to confirm: {count} (patients: {patients})")
    return message.format(count=number(len(proposals)), patients=number(sum(map(len, proposals))))


def _table(scenario: Scenario, proposals: Sequence[Household]) -> None:
    def action_column(key: str, act: Callable[[list[Household]], None]) -> object:
        def clicked() -> None:
            act([proposals[st.session_state[key]["row"]]])

        return st.column_config.ButtonColumn("", type="tertiary", width=90, pinned=True, key=key, on_click=clicked)

    rows = [
        {
            "accept": _("Accept"),
            "decline": _("Decline"),
            "names": " · ".join(patient.label for patient in group),
            "address": group[0].shown_address or f"{group[0].lat:.5f}, {group[0].lon:.5f}",
            "phones": " · ".join(dict.fromkeys(patient.phone for patient in group if patient.phone)),
        }
        for group in proposals
    ]
    columns: dict = {
        "accept": action_column("accept_household", lambda groups: _accept(scenario, groups)),
        "decline": action_column("decline_household", _decline),
        "names": _("Patients"),
        "address": role_label("address"),
        "phones": role_label("phone"),
    }
    table(rows, columns, most_rows=5)


def _undecided(scenario: Scenario) -> list[Household]:
    proposals = proposed_households(scenario) if may("plan") else []
    declined = set(map(tuple, state.day_value(_DECLINED, []))) if proposals else set()
    return [group for group in proposals if _key(group) not in declined]


def _key(group: Household) -> tuple[str, ...]:
    """With the names, since another list may use the same ids. Erasing a member erases this too."""
    return tuple(text for patient in group for text in (patient.id, patient.name))


def _accept(seen: Scenario, groups: Sequence[Household]) -> None:
    try:
        state.edit_from(seen, with_households(seen, groups))
    except ModtopError as error:
        st.toast(plain(error))


def _decline(groups: Sequence[Household]) -> None:
    state.set_day_value(_DECLINED, [*state.day_value(_DECLINED, []), *map(_key, groups)])
