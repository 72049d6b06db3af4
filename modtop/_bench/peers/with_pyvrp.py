"""PyVRP: optional clients with prizes, and a vehicle type for each depot, hospital, share and shift."""

import time
import warnings
from collections import defaultdict
from typing import Any

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.search import OPERATORS, LocalSearch, compute_neighbours

from modtop._bench.peers.dealing import Deal
from modtop._bench.peers.whole_numbers import WholeNumbers
from modtop._solve.instance import Instance, Solution, Tour
from modtop._solve.tours import size_of

PRIZE_WEIGHT = 15.0
_FIRST_PENALTY = 3.0  # for each tick over a limit, as a multiple of the prize that a tick earns


def search(
    instance: Instance, numbers: WholeNumbers, deal: Deal, start: Solution, seconds: float, seed: int
) -> tuple[Solution, float]:
    """Returns the solution and the seconds spent, which count from the first solution, as PyVRP's own limit does."""
    fleets: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for vehicle, kind in enumerate(zip(instance.vehicles["start"], *deal, numbers.limit, strict=True)):
        times = numbers.windows
        shift = () if times is None else (times.depart[vehicle], times.end[vehicle, deal.hospital[vehicle]])
        fleets[(*kind, *shift)].append(vehicle)
    data = _problem(instance, numbers, fleets)
    type_of = {vehicle: index for index, fleet in enumerate(fleets.values()) for vehicle in fleet}
    first = pyvrp.Solution(data, [pyvrp.Route(data, list(tour.patients), type_of[tour.vehicle]) for tour in start])
    algorithm = _iterated_local_search(data, first, seed)

    began = time.perf_counter()
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        best = algorithm.run(lambda best_cost: time.perf_counter() >= began + seconds, collect_stats=False).best
    free = list(fleets.values())
    solution = []
    for route in best.routes():
        vehicle = free[route.vehicle_type()].pop()
        patients = tuple(activity.idx for activity in route if activity.is_client())
        solution.append(Tour(vehicle, patients, int(deal.hospital[vehicle])))
    return solution, time.perf_counter() - began


def _problem(instance: Instance, numbers: WholeNumbers, fleets: dict[tuple[int, ...], list[int]]) -> pyvrp.ProblemData:
    # A specimen's weight is the ticks that a stop takes, so that one scale of penalties suits both load and time.
    weight = numbers.per_stop
    matrices: list[Any] = [numbers.ticks]
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in instance.nodes],
        clients=[
            pyvrp.Client(
                node, pickup=[weight * size_of(instance, [node])], prize=prize, required=False, **_window(numbers, node)
            )
            for node, prize in enumerate(numbers.prize.tolist())
        ],
        depots=[pyvrp.Depot(node) for node in range(instance.patients, len(instance.nodes))],
        vehicle_types=[
            pyvrp.VehicleType(len(fleet), [share * weight], start - instance.patients, hospital, **_shift(*times))
            for (start, hospital, share, *times), fleet in fleets.items()
        ],
        distance_matrices=matrices,
        duration_matrices=matrices,
    )


def _window(numbers: WholeNumbers, node: int) -> dict[str, Any]:
    if (times := numbers.windows) is None:
        return {}
    return {"tw_early": times.early[node], "tw_late": times.late[node], "service_duration": times.wait[node]}


def _shift(limit: int, depart: int | None = None, end: int | None = None) -> dict[str, Any]:
    return {"max_distance": limit} if depart is None else {"tw_early": depart, "tw_late": end}


def _iterated_local_search(data: pyvrp.ProblemData, first: pyvrp.Solution, seed: int) -> pyvrp.IteratedLocalSearch:
    """As `pyvrp.solve`, but with penalties that begin near the prizes' worth and adapt within seconds."""
    local_search = LocalSearch(data, pyvrp.RandomNumberGenerator(seed=seed % 2**32), compute_neighbours(data))
    for operator in OPERATORS:
        if operator.supports(data):
            local_search.add_operator(operator(data))
    penalty = _FIRST_PENALTY * PRIZE_WEIGHT * min(data.num_vehicles, 10)  # many routes seldom all fit by luck
    limits = pyvrp.PenaltyParams(solutions_between_updates=50, max_penalty=1e5 * PRIZE_WEIGHT)
    penalties = pyvrp.PenaltyManager(([penalty], penalty, penalty), limits)
    if not first.routes():
        built = local_search(first, penalties.max_cost_evaluator(), exhaustive=True)
        first = built if built.is_feasible() else first
    return pyvrp.IteratedLocalSearch(data, penalties, local_search, first)
