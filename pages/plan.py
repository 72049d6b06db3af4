"""The Plan page: Optimize, read the plan and how good it is, and change it on the board."""

import streamlit as st

from modtop._i18n import _
from modtop._store.accounts.actor import may
from modtop._ui.board.layout import LIST_WIDTH, board, save_drop
from modtop._ui.frame.style import apply_style
from modtop._ui.plan import controls, details, margin, summary
from modtop._ui.plan.headline import cautions, news
from modtop._ui.shared import state
from modtop._ui.shared.downloads import download_buttons
from modtop._ui.shared.editing.edits import undo_button
from modtop._ui.shared.editing.stored_inputs import save_inputs
from modtop._ui.shared.searching import plan_search
from modtop._ui.travel import streets, travel_sources

apply_style("plan.css")
apply_style("headline.css")
save_inputs()
save_drop()
with st.container(key="plan_jobs", gap=None):
    streets.progress()
    travel_sources.progress(state.current())
searching = plan_search.is_running()  # before reading the day, so that a finished search's plan is in it
day = state.current()
scenario, plan = day.plan_scenario, day.plan_record.plan if day.plan_record else None

with st.container(horizontal=True, gap="small", key="plan_top"):
    with st.container(width=290, key="plan_side"):
        summary.title(day.scenario)
        controls.shift_inputs(day.scenario)
        controls.margin_and_preference(day.scenario)
        controls.optimize_button(day, searching)
        summary.figures(day)
        if plan:
            plan_search.quality(day, searching)
            margin.least_chance(day)
        summary.laboratories(day)
        if plan:
            download_buttons(scenario, plan)
        if plan and day.plan_is_stale and may("export"):
            st.warning(_("These files are out of date: they lack the changes made since the plan."))
        else:
            summary.travel_note(day)

    with st.container(key="plan_main", gap="xsmall"):
        with st.container(horizontal=True, gap="xsmall", key="plan_head"):
            with st.container(key="plan_news", gap="xsmall"):
                news(day, searching)
            undo_button(day, width=LIST_WIDTH)
        cautions(day)
        streets.offer(day)
        board(day)

if day.plan_record:
    details.tabs(scenario, day.plan_record)
