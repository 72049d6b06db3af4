"""On request: what visiting one patient would cost, and whom that would displace."""

from typing import NamedTuple

from modtop._i18n import _
from modtop._model.plan import Plan, visited_ids
from modtop._model.scenario import Patient
from modtop._planning.what_if.comparison import Comparison, visit_cost, visit_cost_sentence
from modtop._ui.board.card_parts import adopt_button, show_answer
from modtop._ui.shared.searching import studies
from modtop._ui.shared.state import Day


class _Cost(NamedTuple):
    patient: str
    comparison: Comparison

    @property
    def baseline(self) -> Plan:
        return self.comparison.baseline


def ask(day: Day, patient: Patient) -> None:
    name = patient.id
    studies.start(day, "cost", lambda best, monitor: _Cost(name, visit_cost(day.scenario, best, name, monitor)))


def answer(day: Day, patient: Patient) -> None:
    cost = studies.answer(day, "cost", _("Planning the day with this patient…"))
    if cost and cost.patient == patient.id:
        show_answer(day, visit_cost_sentence(cost.comparison, patient.id), cost.comparison)
        if patient.id in visited_ids(cost.comparison.plan):
            adopt_button(day, _("Visit this patient"), cost.comparison)
