"""The What if page: variants of the day, curves, the best next step, and what it takes to visit the urgent."""

import streamlit as st

from modtop._i18n import _
from modtop._ui.frame.heading import heading
from modtop._ui.shared import state
from modtop._ui.shared.plan_parts import fresh_plan, offer_optimize, overtaken_note
from modtop._ui.shared.searching import plan_search
from modtop._ui.shared.tabs import lazy_tabs
from modtop._ui.what_if.curves import curves_tab
from modtop._ui.what_if.next_steps import next_steps_tab, what_it_takes_tab
from modtop._ui.what_if.variants import variants_tab

searching = plan_search.is_running()
day = state.current()
heading(day, "what_if")
offer_optimize(day, searching)

if fresh_plan(day) and not searching:
    with st.container():  # always there, so that the tabs keep their place and their state
        overtaken_note(day)
    parts = {
        _("Try a change"): variants_tab,
        _("Best next step"): next_steps_tab,
        _("Curves"): curves_tab,
        _("What it takes"): what_it_takes_tab,
    }
    lazy_tabs("what_if_tab", parts, day)
