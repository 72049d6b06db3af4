"""On request: what visiting one patient would cost, and whom that would displace."""

from typing import NamedTuple

import streamlit as st

from modtop._i18n import _
from modtop._model.plan import Plan, visited_ids
from modtop._model.scenario import Scenario
from modtop._planning.what_if.comparison import Comparison, visit_cost, visit_cost_sentence
from modtop._planning.why.reasons import reason_details
from modtop._progress import Monitor
from modtop._store.accounts.actor import may
from modtop._ui.shared import state, studies
from modtop._ui.shared.comparison import patients_section
from modtop._ui.shared.edits import show_refusal
from modtop._ui.shared.plan_parts import patient_picker
from modtop._ui.shared.text import plain


class _Cost(NamedTuple):
    patient: str
    comparison: Comparison

    @property
    def baseline(self) -> Plan:
        return self.comparison.baseline


def why_section(scenario: Scenario, plan: Plan) -> None:
    day = state.current()
    if day.plan_record and day.plan_record.plan.routes != plan.routes:
        st.rerun()  # a plan was adopted inside this fragment, so redraw the whole page
    show_refusal()
    unvisited = [scenario.patient_by_id[entry.patient] for entry in plan.unvisited]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        patient = patient_picker(_("Why is this patient left out?"), scenario, unvisited, "why_patient")
        is_asked = may("plan") and st.button(
            _("What would a visit cost?"), disabled=patient is None or not day.plan_fits
        )
    if patient is None:
        return
    st.write(plain(reason_details(scenario, plan)[patient.id]))

    def work(best: Plan, monitor: Monitor) -> _Cost:
        return _Cost(patient.id, visit_cost(day.scenario, best, patient.id, monitor))

    if is_asked:
        studies.start(day, "cost", work)
    cost = studies.answer(day, "cost", _("Planning the day with this patient…"))
    if cost and cost.patient == patient.id:
        _show_cost(day, cost)


def _show_cost(day: state.Day, cost: _Cost) -> None:
    comparison = cost.comparison
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(plain(visit_cost_sentence(comparison, cost.patient)))
        if cost.patient not in visited_ids(comparison.plan):
            return
        if st.button(_("Visit this patient"), icon=":material/check:"):
            studies.adopt(day, comparison.problem, comparison.plan)
            st.rerun()
    studies.offer_baseline(day, comparison.baseline)
    lost, gained = st.columns(2)
    with lost:
        patients_section(_("Displaced: {count}"), comparison.problem, comparison.lost)
    with gained:
        patients_section(_("Newly visited: {count}"), comparison.problem, comparison.gained)
