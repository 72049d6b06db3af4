"""The Plan page's inputs: the shift, the margin, the preference, and Optimize."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from modtop._i18n import _
from modtop._model.scenario import Scenario
from modtop._store.accounts.actor import may
from modtop._ui.plan.headline import show_search_started
from modtop._ui.shared import state
from modtop._ui.shared.choices import margin_titles, preference_titles
from modtop._ui.shared.editing.shift import shift_row
from modtop._ui.shared.editing.stored_inputs import stored_input
from modtop._ui.shared.polling import plan_id
from modtop._ui.shared.searching import plan_search
from modtop._ui.shared.searching.search_setting import optimize_now, setting_button


def shift_inputs(scenario: Scenario) -> None:
    st.session_state["shift_seen"] = scenario
    shift_row(scenario, _save_fields)


def margin_and_preference(scenario: Scenario) -> None:
    margins, preferences = margin_titles(scenario.on_time), preference_titles()
    first, second = st.columns([10, 13], gap="xsmall", vertical_alignment="bottom")
    meaning = _("On how many days in 10 each ambulance must end within its shift, and before its laboratories close.")
    options: dict[str, Any] = {"filter_mode": None, "help": meaning} | _bound("on_time", scenario.on_time or 0.0)
    first.selectbox(_("Safety margin"), margins, format_func=margins.__getitem__, **options)
    meaning = _("It chooses among plans of equal score, and never costs a point.")
    options = {"filter_mode": None, "help": meaning} | _bound("prefer", scenario.prefer)
    second.selectbox(_("Preference"), preferences, format_func=preferences.__getitem__, **options)


def optimize_button(day: state.Day, searching: bool) -> None:
    if not may("plan"):
        return
    if day.is_under_way:
        if st.button(_("Re-plan from the current time"), type="primary", width="stretch"):
            st.switch_page("pages/during_day.py")
        return
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        _optimize_button(day, searching)
        setting_button(day)


@st.fragment
def _optimize_button(day: state.Day, searching: bool) -> None:
    options: dict[str, Any] = {"on_click": _optimize, "args": (day,), "disabled": searching}
    st.button(_("Optimize"), key="optimize", type="primary", width="stretch", **options)


def _optimize(day: state.Day) -> None:
    """If the day is as shown, only the headline is drawn again, which spares the cores for the search."""
    optimize_now(day)
    latest = state.current()
    if plan_search.is_running() and (latest.revision, plan_id(latest)) == (day.revision, plan_id(day)):
        show_search_started()
    st.rerun()


def _bound(key: str, stored: object) -> dict[str, Any]:
    return stored_input(key, stored, partial(_save, key)) | {"disabled": not may("plan")}


def _save(key: str, value: Any) -> None:
    if key == "on_time" and value is not None:
        _save_fields(on_time=value or None)
    elif key == "prefer" and value is not None:
        _save_fields(prefer=value)


def _save_fields(**change: Any) -> None:
    seen = st.session_state["shift_seen"]
    state.edit_from(seen, replace(seen, **change))
    # A second click may come before the redraw, and must not be taken for a clash with the first.
    st.session_state["shift_seen"] = replace(seen, **change)
