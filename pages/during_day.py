"""The During the day page: follow the crews, enter what has happened, re-plan, and end the day."""

from collections.abc import Callable

import streamlit as st

from modtop._i18n import _
from modtop._store.accounts.actor import may
from modtop._ui.during_day import clock, replanning
from modtop._ui.during_day.day_end import day_end_tab
from modtop._ui.during_day.events import events_tab
from modtop._ui.during_day.log import log_tab
from modtop._ui.during_day.phones import phones_tab
from modtop._ui.during_day.times import has_times, times_tab
from modtop._ui.during_day.visits import crews_tab
from modtop._ui.frame.heading import heading
from modtop._ui.frame.style import apply_style
from modtop._ui.shared import state
from modtop._ui.shared.plan_parts import offer_optimize
from modtop._ui.shared.searching import plan_search
from modtop._ui.shared.tabs import lazy_tabs

apply_style("during_day.css")
searching = plan_search.is_running()
day = state.current()
heading(day, "during_day")

if day.plan_record is None:
    offer_optimize(day, searching)
    if has_times():
        lazy_tabs("unplanned_day_tab", {_("Real times"): times_tab}, day)
    st.stop()

with st.container(horizontal=True, vertical_alignment="bottom"):
    clock.date_input(day)
    clock.clock(day)
    if may("plan"):
        replanning.controls(day)
with st.container(key="day_news"):
    clock.date_notice(day)
    replanning.edits_notice(day)
with st.container(key="day_proposal"):
    replanning.proposal(day)

parts: dict[str, Callable[[state.Day], None]] = {_("Crews"): crews_tab}
if may("plan"):
    parts[_("Cuts and new callers")] = events_tab
    parts[_("Crews' phones")] = phones_tab
parts[_("Reports")] = log_tab
parts[_("End of the day")] = day_end_tab
# Settled as the page opens: one more tab would redraw them all, and lose what is being typed.
if "day_tab" not in st.session_state:
    st.session_state["has_times_tab"] = has_times()
if st.session_state.get("has_times_tab"):
    parts[_("Real times")] = times_tab
lazy_tabs("day_tab", parts, day)
