"""The secondary objectives, and the driver that anneals toward one. It counts moves, not time, so results repeat."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from modtop._model.scenario import Depot, Hospital, Patient, Scenario
from modtop._solve.instance import Instance, Solution, Tour, legs
from modtop._solve.rearrange.annealing import FIRST, HOSPITAL, LENGTH, Choices, Goal, Ints, anneal
from modtop._solve.rearrange.parameters import (
    CLOSEST_TEMPERATURE,
    EVEN_TEMPERATURE,
    HEATS,
    MINUTE_COST,
    MOST_LEGS,
    MOVES_PER_STOP,
    PARTNERS,
    URGENT_TEMPERATURE,
)
from modtop._solve.reduction import Reduction, reduce_scenario
from modtop._solve.rng import new_rng


@cache
def warm_up() -> None:
    """Compiles the kernels, or loads them from disk, so that no search is timed with that."""
    day = Scenario(
        tmax_min=1.0,
        depots=(Depot(id="D", lat=0.0, lon=0.0, ambulances=1),),
        hospitals=(Hospital(id="H", lat=0.0, lon=0.0, capacity=1),),
        patients=(Patient(id="P", lat=0.0, lon=0.0, score=1.0, service_min=0.0),),
    )
    closest(reduce_scenario(day), [Tour(0, (0,), 0)], [])


def preferred(reduction: Reduction, solution: Solution, *, same_patients: bool = False) -> Solution:
    """The same prize, arranged as the scenario prefers. Fewest minutes is the search's own second goal."""
    prefer = reduction.scenario.prefer
    if prefer == "fewest_minutes" or not any(tour.patients for tour in solution):
        return solution
    goal = _plain_goal(reduction)
    if prefer == "even_workloads":
        return _rearranged(reduction.instance, solution, goal._replace(unevenness=1.0), EVEN_TEMPERATURE, same_patients)
    scores = np.array([patient.score for patient in reduction.patients], float)
    goal = goal._replace(urgency=(scores / (scores.max() or 1.0)) ** 2)  # squared: one grave case before two mild ones
    return _rearranged(reduction.instance, solution, goal, URGENT_TEMPERATURE, same_patients)


def closest(reduction: Reduction, solution: Solution, former: Sequence[Tour]) -> Solution:
    """The same prize, with as few changes to the `former` tours as could be found, and then the fewest minutes."""
    goal = _plain_goal(reduction)._replace(per_change=1.0)
    for tour in former:
        goal.former_hospital[tour.vehicle] = tour.hospital
        goal.former_vehicle[list(tour.patients)] = tour.vehicle
        goal.former_position[list(tour.patients)] = range(len(tour.patients))
    return _rearranged(reduction.instance, solution, goal, CLOSEST_TEMPERATURE, same_patients=False)


def _plain_goal(reduction: Reduction) -> Goal:
    patients, fleet = len(reduction.stops), reduction.ambulances
    used = np.array([ambulance.crew.used_min for ambulance in fleet], float)
    return Goal(
        per_minute=MINUTE_COST,
        unevenness=0.0,
        used=used,
        shift=np.array([max(1.0, ambulance.shift_min) for ambulance in fleet], float),
        leaves_at=used + [ambulance.start_min for ambulance in fleet],
        urgency=np.zeros(patients),
        per_change=0.0,
        former_vehicle=np.full(patients, -1, np.int64),
        former_position=np.zeros(patients, np.int64),
        former_hospital=np.full(len(fleet), -1, np.int64),
    )


def _rearranged(instance: Instance, solution: Solution, goal: Goal, scale: float, same_patients: bool) -> Solution:
    stops = sum(len(tour.patients) for tour in solution)
    if not solution:
        return solution
    best = _rows(instance, solution)
    choices = _choices(instance, best, same_patients)
    moves = min(MOVES_PER_STOP * (stops + 5), MOST_LEGS // (10 + 2 * stops // len(solution)))
    rng, least = new_rng(0), np.inf
    for heat in HEATS:
        routes = best.copy()
        cost = anneal(instance, goal, choices, routes, rng, moves, heat * scale)
        if cost < least - 1e-9:
            best, least = routes, cost
    return [
        Tour(vehicle, tuple(row[FIRST : FIRST + row[LENGTH]]), row[HOSPITAL])
        for vehicle, row in enumerate(best.tolist())
        if row[LENGTH] or instance.vehicles["load"][vehicle]
    ]


def _rows(instance: Instance, solution: Solution) -> Ints:
    longest = max(len(tour.patients) for tour in solution)
    routes = np.zeros((len(instance.vehicles), FIRST + 2 * longest + 8), np.int64)
    hospitals = instance.patients + np.arange(len(instance.capacity))
    routes[:, HOSPITAL] = legs(instance, instance.vehicles["start"].copy(), hospitals).argmin(axis=1)
    for tour in solution:
        routes[tour.vehicle, : FIRST + len(tour.patients)] = tour.hospital, len(tour.patients), *tour.patients
    return routes


def _choices(instance: Instance, routes: Ints, same_patients: bool) -> Choices:
    lengths = routes[:, LENGTH]
    middles = np.where(lengths, routes[np.arange(len(routes)), FIRST + lengths // 2], instance.vehicles["start"])
    partners = np.argsort(legs(instance, middles, middles), axis=1, kind="stable")[:, : PARTNERS + 1]
    prizes = np.arange(instance.patients) if same_patients else instance.nodes["prize"][: instance.patients]
    by_prize = np.argsort(prizes, kind="stable")
    ordered = prizes[by_prize]
    twins = np.stack([ordered.searchsorted(prizes, "left"), ordered.searchsorted(prizes, "right")], axis=1)
    return Choices(np.ascontiguousarray(partners), by_prize, twins)
