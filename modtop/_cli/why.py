"""`modtop why`."""

import argparse
import json

import modtop
from modtop._cli.travel import add_travel_flags
from modtop._export.wording import list_notes
from modtop._i18n import _, number
from modtop._model.plan import visited_ids
from modtop._planning.rules import patient_named
from modtop._planning.what_if.comparison import Comparison, baseline_sentence, visit_cost_sentence
from modtop._planning.why.explanation import Explanation
from modtop._planning.why.limits import musts_sentence
from modtop._planning.why.reasons import reason_details


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a scenario, or an OPLib, Chao or TOPTW file")
    parser.add_argument("plan", metavar="PLAN", help="its plan, in JSON")
    parser.add_argument("--patient", metavar="ID", help="work out what visiting this patient would cost")
    add_travel_flags(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")


def run(arguments: argparse.Namespace) -> int:
    scenario = modtop.load(arguments.problem, roads=arguments.roads, traffic=arguments.traffic)
    explanation = modtop.why(scenario, modtop.load_plan(arguments.plan))
    if arguments.patient is None:
        print(json.dumps(explanation.to_dict(), ensure_ascii=False) if arguments.json else _day_text(explanation))
        return 0
    name = patient_named(scenario, arguments.patient).id
    cost = modtop.visit_cost(scenario, explanation.plan, name)
    print(json.dumps(cost.to_dict(), ensure_ascii=False) if arguments.json else _cost_text(explanation, cost, name))
    return 0


def _day_text(explanation: Explanation) -> str:
    scenario, answer = explanation.problem, explanation.to_dict()
    lines = [answer["text"], musts_sentence(scenario, explanation.plan), *list_notes(scenario, explanation.plan)]
    scores = {patient.id: patient.score or 0.0 for patient in scenario.patients}
    for entry in sorted(answer["unvisited"], key=lambda entry: -scores[entry["patient"]]):
        lines.append(f"{entry['patient']}\t{number(scores[entry['patient']])}\t{entry['text']}")
    return "\n".join(filter(None, lines))


def _cost_text(explanation: Explanation, cost: Comparison, name: str) -> str:
    plan = explanation.plan
    if name in visited_ids(plan):
        return _("This patient is already planned.")
    lines = [f"{reason_details(explanation.problem, plan)[name]}.", visit_cost_sentence(cost, name)]
    if name in visited_ids(cost.plan) and cost.lost:
        lines.append(_("No longer planned: {names}.").format(names=", ".join(cost.lost)))
    if name in visited_ids(cost.plan) and (others := [other for other in cost.gained if other != name]):
        lines.append(_("Newly planned: {names}.").format(names=", ".join(others)))
    return "\n".join(filter(None, [*lines, baseline_sentence(explanation.problem, plan, cost.baseline)]))
