"""All that can be said of a plan without searching again."""

from dataclasses import dataclass
from typing import Any

from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._model.segments import minutes_to_fit
from modtop._planning.why.coverage import coverage_to_dict
from modtop._planning.why.limits import limit_kind, limit_sentence
from modtop._planning.why.reasons import minutes_short, reason_details
from modtop._planning.why.set_aside import set_aside


@dataclass(frozen=True)
class Explanation:
    problem: Scenario
    plan: Plan

    def to_dict(self) -> dict[str, Any]:
        scenario, plan = self.problem, self.plan
        texts = reason_details(scenario, plan)
        lacking = {name: minutes_to_fit(minutes) for name, (minutes, _sure) in minutes_short(scenario, plan).items()}
        unvisited = [
            {
                "patient": e.patient,
                "reason": e.reason,
                "text": texts[e.patient],
                "minutes_short": lacking.get(e.patient),
            }
            for e in plan.unvisited
        ]
        return {
            "limit": limit_kind(scenario, plan),
            "text": limit_sentence(scenario, plan),
            "unvisited": unvisited,
            "musts_unmet": list(plan.musts_unmet),
            "set_aside": {group: [p.id for p in patients] for group, patients in set_aside(scenario).items()},
            "coverage": coverage_to_dict(scenario, plan),
        }
