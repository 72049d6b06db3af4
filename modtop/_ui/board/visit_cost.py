"""On request: what visiting one patient would cost, and whom that would displace."""

from modtop._i18n import _
from modtop._model.plan import visited_ids
from modtop._model.scenario import Patient
from modtop._planning.what_if.comparison import visit_cost, visit_cost_sentence
from modtop._ui.board.card_parts import Answer, adopt_button, show_answer
from modtop._ui.shared.searching import studies
from modtop._ui.shared.state import Day


def ask(day: Day, patient: Patient) -> None:
    name = patient.id
    studies.start(day, "cost", lambda best, monitor: Answer(patient, visit_cost(day.scenario, best, name, monitor)))


def answer(day: Day, patient: Patient) -> None:
    cost = studies.answer(day, "cost", _("Planning the day with this patient…"))
    if cost and cost.subject == patient:
        show_answer(day, visit_cost_sentence(cost.comparison, patient.id), cost.comparison)
        if patient.id in visited_ids(cost.comparison.plan):
            adopt_button(day, _("Visit this patient"), cost.comparison)
