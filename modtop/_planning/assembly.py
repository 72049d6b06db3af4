"""From routes to a whole plan that has passed the checker."""

import math
from collections.abc import Sequence

from modtop._errors import InputError
from modtop._model.checker import broken_rules
from modtop._model.evaluation import stated_routes
from modtop._model.plan import Plan, Route, Unvisited
from modtop._model.scenario import Scenario
from modtop._planning.why.reasons import NOT_FINAL, reason_codes


def assemble(
    scenario: Scenario, routes: Sequence[Route], bound: float | None = None, *, is_trial: bool = False
) -> Plan:
    """Builds a plan from routes, with its score and reasons. Raises InputError naming each rule that they break.

    A trial is checked, but is never shown: its reasons, which take most of the time, are left blank.
    """
    routes = stated_routes(scenario, routes)
    visited = {name for route in routes for name in route.patients}
    score = scenario.base_score + math.fsum(scenario.points(p) for p in scenario.patients if p.id in visited)
    reasons = (
        {p.id: "" for p in scenario.patients if p.id not in visited} if is_trial else reason_codes(scenario, routes)
    )
    unmet = tuple(name for name in reasons if scenario.is_must(scenario.patient_by_id[name]))
    plan = Plan(
        score=score,
        total_min=math.fsum(route.duration_min for route in routes),
        # A bound that differs from the score only by rounding is set to the score. One truly below it fails the check.
        bound=score if bound is not None and math.isclose(bound, score, rel_tol=1e-9, abs_tol=1e-6) else bound,
        travel_source=scenario.travel.source,
        routes=tuple(routes),
        unvisited=tuple(Unvisited(patient=name, reason=reason) for name, reason in reasons.items()),
        musts_unmet=unmet,
        musts_proven=not any(reasons[name] in NOT_FINAL for name in unmet),
    )
    if broken := broken_rules(scenario, plan):
        raise InputError("\n".join(broken))
    return plan
