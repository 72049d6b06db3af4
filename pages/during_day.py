"""The During the day page: tick off visits, enter what has happened, re-plan, and start tomorrow."""

import streamlit as st

from modtop._i18n import _
from modtop._ui.during_day import replanning
from modtop._ui.during_day.phones import phones_tab
from modtop._ui.during_day.times import has_times, times_tab
from modtop._ui.during_day.tomorrow import tomorrow_tab
from modtop._ui.during_day.visits import events_tab, visits_tab
from modtop._ui.shared import plan_search, state
from modtop._ui.shared.plan_parts import heading, offer_optimize
from modtop._ui.shared.tabs import lazy_tabs

searching = plan_search.is_running()
day = state.current()
heading(day, _("During the day"))

if day.plan_record is None:
    offer_optimize(day, searching)
    if has_times():
        lazy_tabs("unplanned_day_tab", {_("Real times"): times_tab}, day)
    st.stop()

plan = day.plan_record.plan  # what the crews are following, whatever has happened since
now_min = replanning.controls(day, plan)
with st.container():
    replanning.proposal(day, plan)

parts = {
    _("Tick off visits"): lambda: visits_tab(day, plan, now_min),
    _("Breakdowns, cuts and new callers"): lambda: events_tab(day),
    _("Crews' phones"): lambda: phones_tab(day),
    _("Tomorrow"): lambda: tomorrow_tab(day, plan),
}
if has_times():
    parts[_("Real times")] = lambda: times_tab(day)
lazy_tabs("day_tab", parts)
