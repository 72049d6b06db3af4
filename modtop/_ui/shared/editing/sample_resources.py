"""Has the planner confirm or correct the sample's shift, fleet and capacities, once, before real patients use them."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from modtop._i18n import _
from modtop._intake.edits.editing import synthetic_count
from modtop._intake.edits.site_editing import AMOUNTS, sites_of, with_site_edits
from modtop._model.scenario import MAX_AMBULANCES, Scenario
from modtop._planning.office.sample_resources import awaits_confirmation, confirm
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.editing.shift import shift_row
from modtop._ui.shared.editing.stored_inputs import save_inputs, stored_input
from modtop._ui.shared.text import errors_shown, plain


def ask_with_upload(day: state.Day) -> Scenario | None:
    """Draws the inputs if they are due, and returns the day with what was typed. Nothing is saved."""
    if not (may("plan") and awaits_confirmation(day.scenario)):
        return None
    with st.container(border=True, key="sample_resources", gap="xsmall"):
        text = _("Check the shift, fleet and capacities: they are the sample's. Taking the list in confirms them.")
        st.markdown(f"**{text}**")
        return _inputs(day)


def ask_after_calls(day: state.Day) -> None:
    """For a list that was begun on the call form, where no upload could ask."""
    scenario = day.scenario
    if day.is_under_way or synthetic_count(scenario) == len(scenario.patients):
        return
    if not (may("plan") and awaits_confirmation(scenario)):
        return
    st.warning(_("The shift, fleet and capacities are still the sample's."))
    popover = st.popover(_("Check them"), key="check_resources", on_change="rerun")
    if not popover.open:
        return
    with popover, st.container(width=900, key="sample_resources", gap="xsmall"):
        changed = _inputs(day)
        if st.button(_("Confirm"), key="confirm_resources"):
            with errors_shown():
                state.edit_from(scenario, changed)
                confirmed(day, changed)
                st.rerun()


def confirmed(day: state.Day, changed: Scenario) -> None:
    """Call it once the day is saved with what was typed."""
    confirm(changed)
    _typed(day).clear()


def _typed(day: state.Day) -> dict[str, dict[str, Any]]:
    """The changed fields of the day, and under each kind of site those of its sites."""
    return st.session_state.setdefault(f"typed_resources_{day.day_id}", {})


def _inputs(day: state.Day) -> Scenario:
    save_inputs()
    typed = _typed(day)
    scenario = replace(day.scenario, **typed.setdefault("day", {}))
    for kind in AMOUNTS:
        scenario = with_site_edits(scenario, typed.setdefault(kind, {}), kind)
    with st.container(horizontal=True, gap="medium"):
        with st.container(width=290, gap="xsmall"):
            st.caption(_("Shift"))
            shift_row(scenario, typed["day"].update, "first_")
        _amounts(scenario, "depot", _("Ambulances at each depot"), MAX_AMBULANCES, typed["depot"])
        _amounts(scenario, "hospital", _("Tests at each laboratory"), 10**9, typed["hospital"])
    return scenario


def _amounts(scenario: Scenario, kind: str, title: str, most: int, typed: dict[str, Any]) -> None:
    def save(name: str, value: int) -> None:
        typed[name] = {AMOUNTS[kind]: value}

    with st.container(gap="xsmall", key=f"first_{kind}"):
        st.caption(title)
        for site in sites_of(scenario, kind):
            bound = stored_input(f"first_{kind}_{site.id}", getattr(site, AMOUNTS[kind]), partial(save, site.id))
            st.number_input(plain(site.label), 0, most, **bound)
