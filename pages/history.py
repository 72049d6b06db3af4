"""The History page: every stored day, and its plans."""

import streamlit as st

from modtop._store.accounts.actor import may
from modtop._store.days import read_day
from modtop._ui.frame.heading import heading
from modtop._ui.history.days import choose_day, day_actions, new_day_buttons, outcome_section
from modtop._ui.history.plans import plans_section
from modtop._ui.shared import state

present = state.current()
top = st.container()
if may("plan"):
    new_day_buttons(present.scenario)

listing, details = st.columns([2, 3], gap="medium")
with listing:
    day = choose_day(present.day_id)
stored = read_day(day.day_id, state.browser_id()) if day else present
with top:
    heading(stored, "history")  # Undo is that of the day that is shown, which need not be the open one
if day:
    with details, st.container(border=True):
        day_actions(day, is_open=day.day_id == present.day_id)
        if may("view_plans"):
            outcome_section(stored)
            plans_section(day, stored)
