"""How far a plan can be trusted: its least chance of ending on time, and the tab on the safety margin."""

from html import escape

import streamlit as st

from modtop._export.wording import bound_note, chance_text, variation_note
from modtop._i18n import _
from modtop._model.evaluation import stated_routes
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._store.accounts.actor import may
from modtop._ui.rules.working_day import rules_link
from modtop._ui.shared import state
from modtop._ui.shared.searching.margin_costs import margin_costs_section
from modtop._ui.shared.text import html, plain


def least_chance(day: state.Day) -> None:
    if day.plan_record and (sentence := _chance_sentence(day.plan_scenario, day.plan_record.plan)):
        hint = escape(variation_note(day.plan_scenario))
        st.html(f'<p class="trust {"stale" * day.plan_is_stale}" title="{hint}"><span>{html(sentence)}</span></p>')


def margin_section(scenario: Scenario, plan: Plan) -> None:
    sentences = _chance_sentence(scenario, plan), variation_note(scenario), bound_note(scenario, plan)
    st.write("  \n".join(plain(sentence) for sentence in sentences if sentence))
    if not may("plan"):
        return
    rules_link(_("Change the variation") if scenario.measured_variation else _("Change the assumed variation"))
    with st.container(width=720):
        margin_costs_section(state.current())


def _chance_sentence(scenario: Scenario, plan: Plan) -> str:
    has_chances = all(route.on_time is not None for route in plan.routes)  # an earlier release stored none
    routes = plan.routes if has_chances else stated_routes(scenario, plan.routes)
    if not routes:
        return ""
    least = chance_text(min(route.on_time or 0.0 for route in routes))
    if scenario.measured_variation:
        return _("The tightest route ends on time {chance}, with the learned variation.").format(chance=least)
    return _("The tightest route ends on time {chance}, with the assumed variation.").format(chance=least)
