"""From a scenario to a peer's plan."""

import math
from importlib import import_module

from modtop._bench.peers.dealing import all_specimens, first_deal, next_deal
from modtop._bench.peers.whole_numbers import whole_numbers
from modtop._model.plan import Plan, Unvisited
from modtop._model.scenario import Scenario
from modtop._solve.instance import Instance, Solution, total_prize
from modtop._solve.reduction import reduce_scenario
from modtop._solve.rules import Rule, require_supported

# PyVRP's reload depots cannot stand for several trips: they limit each trip's load, not a laboratory's for the day.
SUPPORTED_RULES: dict[str, frozenset[Rule]] = {
    "pyvrp": frozenset({Rule.WINDOWS, Rule.HOUSEHOLDS, Rule.HOURS}),
    "ortools": frozenset(),
}
# The capacity is dealt again after each of these shares of the time.
_STAGES = (0.15, 0.15, 0.2, 0.5)
_LARGEST_STAGED_DAY = 3000  # beyond it, building the model again takes too long


def peer_plan(name: str, scenario: Scenario, seconds: float, seed: int) -> Plan:
    """Solves a scenario with PyVRP or OR-Tools. The caller must still pass the plan through the checker."""
    reduction = reduce_scenario(scenario)
    instance = reduction.instance
    require_supported(name, SUPPORTED_RULES[name], instance)
    is_empty = not (instance.patients and len(instance.vehicles) and len(instance.capacity))
    solution, spent = ([], 0.0) if is_empty else _search(name, instance, seconds, seed)
    routes = reduction.routes(solution)
    visited = {patient for route in routes for patient in route.patients}
    return Plan(
        score=reduction.fixed_score + total_prize(instance, solution),
        total_min=math.fsum(route.duration_min for route in routes),
        search_seconds=spent,
        algorithm=name,
        routes=routes,
        unvisited=tuple(Unvisited(patient=patient.id) for patient in scenario.patients if patient.id not in visited),
    )


def _search(name: str, instance: Instance, seconds: float, seed: int) -> tuple[Solution, float]:
    peer = import_module(f"modtop._bench.peers.with_{name}")
    numbers, deal = whole_numbers(instance, peer.PRIZE_WEIGHT), first_deal(instance)
    shares_capacity = len(set(deal.hospital)) < len(deal.hospital) and deal.share.min() < all_specimens(instance)
    best: Solution = []
    spent = allowed = 0.0
    for stage, share in enumerate(_STAGES if shares_capacity and instance.patients <= _LARGEST_STAGED_DAY else (1.0,)):
        allowed += share * seconds
        if stage and spent >= allowed:
            continue
        solution, stage_seconds = peer.search(instance, numbers, deal, best, allowed - spent, seed + stage)
        spent += stage_seconds
        best = max(solution, best, key=lambda tours: total_prize(instance, tours))
        deal = next_deal(instance, deal, best)
    return best, spent
