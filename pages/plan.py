"""The Plan page: Optimize, then who is visited, by whom, who is not, and how good the plan is."""

import streamlit as st

from modtop._i18n import _
from modtop._ui import plan_controls, plan_details, plan_search, plan_summary, state, streets, travel_sources
from modtop._ui.downloads import download_buttons
from modtop._ui.map import show_map
from modtop._ui.style import apply_style

apply_style("plan.css")
plan_controls.save_edits()
with st.container(key="plan_jobs", gap=None):
    streets.progress()
    travel_sources.progress(state.current())
searching = plan_search.is_running()  # asked first: a search that has ended has saved its plan
day = state.current()
scenario, plan = day.plan_scenario, day.plan_record.plan if day.plan_record else None

with st.container(horizontal=True, gap="medium", key="plan_top"):
    with st.container(width=310, key="plan_side"):
        plan_summary.title(day.scenario)
        plan_controls.shift_inputs(day.scenario)
        plan_controls.optimize_button(day, searching)
        plan_summary.figures(day)
        if plan:
            plan_search.quality(day, searching)
        plan_summary.laboratories(day)
        if plan:
            download_buttons(scenario, plan)
            if day.plan_is_stale:
                st.warning(_("These files are out of date: they lack the changes made since the plan."))
        plan_summary.travel_note(day)

    with st.container(key="plan_main", gap="xsmall"):
        with st.container(key="plan_news", gap="xsmall"):
            if searching:
                plan_search.progress(day)
            else:
                plan_search.report_failure(day)
                plan_summary.headline(day)
        streets.offer(day)
        show_map(scenario, plan, key="plan_map", height=600)

if day.plan_record:
    plan_details.tabs(scenario, day.plan_record)
