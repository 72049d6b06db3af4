"""The Rules page: must-visits, the working day, locked routes, crews' hours and preferences."""

import streamlit as st

from modtop._i18n import _
from modtop._planning.warnings import rule_warnings
from modtop._planning.why.limits import musts_sentence
from modtop._ui.frame.heading import heading
from modtop._ui.rules.locks import routes_tab
from modtop._ui.rules.rule_tabs import hours_tab, patients_tab, preferences_tab
from modtop._ui.rules.working_day import is_asked_for, working_day_tab
from modtop._ui.shared import state
from modtop._ui.shared.plan_parts import fresh_plan, offer_optimize
from modtop._ui.shared.searching import plan_search
from modtop._ui.shared.tabs import lazy_tabs
from modtop._ui.shared.text import errors_shown, plain

MOST_WARNINGS = 5

searching = plan_search.is_running()
day = state.current()
heading(day, "rules")

with st.container(), errors_shown():
    offer_optimize(day, searching)
    plan = fresh_plan(day)
    unmet = musts_sentence(day.scenario, plan) if plan else ""
    if warnings := [*filter(None, [unmet]), *rule_warnings(day.scenario)]:
        st.warning("  \n".join(map(plain, warnings[:MOST_WARNINGS])))
    if others := warnings[MOST_WARNINGS:]:
        st.expander(_("Other warnings: {count}").format(count=len(others))).write("  \n".join(map(plain, others)))

parts = {
    _("Must visit or exclude"): patients_tab,
    _("The working day"): working_day_tab,
    _("Locked routes"): routes_tab,
    _("Crews' hours"): hours_tab,
    _("Preferences"): preferences_tab,
}
lazy_tabs("rules_tab", parts, day, first=_("The working day") if is_asked_for() else None)
