"""The Compare page: the algorithms race on the planner's own day, and stored benchmarks show how they do elsewhere."""

import streamlit as st

from modtop._bench.stored import stored_benchmarks
from modtop._i18n import _
from modtop._ui.compare.race import race_controls, race_results
from modtop._ui.compare.stored import stored_results
from modtop._ui.frame.heading import heading
from modtop._ui.shared import state
from modtop._ui.shared.plan_parts import overtaken_note

day = state.current()
heading(day, "compare")
own_day, benchmarks = st.tabs([_("On this day"), _("On test sets")])

with own_day:
    overtaken_note(day)
    race_controls(day)
    race_results(day)

with benchmarks:
    stored_results(stored_benchmarks())
