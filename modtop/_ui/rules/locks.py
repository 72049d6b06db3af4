"""The Rules page's tab for locking routes."""

import streamlit as st

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.hand_moves import same_routes
from modtop._planning.office.live import live_scenario
from modtop._planning.rules import with_lock, without_lock
from modtop._ui.shared import state
from modtop._ui.shared.editing.edits import bound_to_day
from modtop._ui.shared.map.view import show_map
from modtop._ui.shared.plan_parts import fresh_plan
from modtop._ui.shared.text import unmarked


def routes_tab(day: state.Day) -> None:
    plan, fleet = fresh_plan(day), day.scenario.ambulance_by_id
    locked = [name for name, ambulance in fleet.items() if ambulance.crew.locked is not None]
    controls, picture = st.columns([1, 2], gap="medium")
    with controls:
        st.multiselect(
            _("Locked routes"),
            list(fleet) if plan else locked,
            locked,
            format_func=unmarked,
            placeholder=_("None"),
            **bound_to_day(day, "locks", locked, lambda latest, names: _with_locks(latest, locked, names)),
        )
        st.caption(_("Optimize keeps a locked route exactly as it is."))
        st.page_link("pages/plan.py", label=_("Move a stop on the Plan page"), icon=":material/edit:")
    if plan:
        with picture:
            show_map(day.scenario, plan, key="rules_map", height=480, live=live_scenario(day))


def _with_locks(day: state.Day, before: list[str], after: list[str]) -> tuple[Scenario, Plan | None]:
    """Locks and unlocks routes. No route changes, so an up-to-date plan is saved again and stays up to date."""
    scenario, plan = day.scenario, fresh_plan(day)
    for name in set(before) - set(after):
        scenario = without_lock(scenario, name)
    for name in sorted(set(after) - set(before)):
        if plan is None:
            raise InputError(_("The plan is out of date."))
        scenario = with_lock(scenario, plan, name)
    return scenario, plan and same_routes(scenario, plan)
