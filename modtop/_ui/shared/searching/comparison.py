"""A variant beside its baseline: score, both maps, patients gained and lost, and loads."""

from collections.abc import Sequence

import streamlit as st

from modtop._export.wording import part_of
from modtop._i18n import _, number
from modtop._model.evaluation import laboratory_loads
from modtop._model.plan import Plan, visited_ids
from modtop._model.scenario import Scenario
from modtop._planning.what_if.comparison import Comparison, signed
from modtop._planning.why.limits import musts_sentences
from modtop._ui.shared.map.view import show_map
from modtop._ui.shared.plan_parts import patient_table
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import plain, unmarked


def show_comparison(comparison: Comparison) -> None:
    with st.container():  # always there, so that the maps keep their place
        for sentence in musts_sentences(comparison.problem, comparison.plan, comparison.musts_lost):
            st.warning(plain(sentence))
    before, after = st.columns(2)
    with before:
        _figures(_("Baseline score"), comparison.baseline)
        show_map(comparison.baseline_problem, comparison.baseline, key="baseline_map", height=420)
    with after:
        _figures(_("Variant's score"), comparison.plan, comparison)
        show_map(comparison.problem, comparison.plan, key="variant_map", height=420)
    if comparison.gain < 0 and len(comparison.plan.musts_unmet) < len(comparison.baseline.musts_unmet):
        st.info(_("The score is lower because more must-visit patients are planned."))
    gained, lost, loads = st.columns([2, 2, 3])
    with gained:
        patients_section(_("Newly planned: {count}"), comparison.problem, comparison.gained)
    with lost:
        patients_section(_("No longer planned: {count}"), comparison.problem, comparison.lost)
    with loads:
        st.markdown(f"**{_('Specimens and capacity')}**")
        table(
            {
                _("Laboratory"): [unmarked(hospital.label) for hospital in comparison.problem.hospitals],
                _("Baseline"): _loads(comparison.baseline_problem, comparison.baseline),
                _("Variant"): _loads(comparison.problem, comparison.plan),
            }
        )


def patients_section(title: str, scenario: Scenario, names: Sequence[str]) -> None:
    st.markdown(f"**{title.format(count=number(len(names)))}**")
    if names:
        patient_table([scenario.patient_by_id[name] for name in names])


def _figures(title: str, plan: Plan, comparison: Comparison | None = None) -> None:
    gain = comparison.gain if comparison else 0
    more = len(comparison.gained) - len(comparison.lost) if comparison else 0
    with st.container(horizontal=True, height=100, border=False):
        st.metric(title, number(plan.score), _delta(gain))
        st.metric(_("Patients planned"), number(len(visited_ids(plan))), _delta(more))


def _delta(change: float) -> str | None:
    """Streamlit chooses the arrow by the first character, so the style sheet keeps the sign in place instead."""
    return unmarked(signed(change)) if change else None


def _loads(scenario: Scenario, plan: Plan) -> list[str]:
    loads = laboratory_loads(scenario, plan.routes)
    return [part_of(loads[hospital.id], hospital.capacity) for hospital in scenario.hospitals]
