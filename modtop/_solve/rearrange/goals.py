"""The secondary objectives, and the driver that anneals toward one. It counts moves, not time, so results repeat."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from modtop._model.scenario import Depot, Hospital, Patient, Scenario
from modtop._solve.evaluation import evaluate
from modtop._solve.instance import Instance, Solution, Tour, legs
from modtop._solve.rearrange.annealing import Goal, anneal
from modtop._solve.rearrange.moves import FIRST, HOSPITAL, LENGTH, Choices, Floats, Ints
from modtop._solve.rearrange.parameters import (
    CLOSEST_TEMPERATURE,
    EVEN_TEMPERATURE,
    HEATS,
    MINUTE_COST,
    MOST_LEGS,
    MOVES_PER_STOP,
    PARTNERS,
    TIMED_LEGS_PER_STOP,
    TIMED_MOST_LEGS,
    URGENT_TEMPERATURE,
)
from modtop._solve.rearrange.risk import bands
from modtop._solve.rearrange.timed_annealing import anneal_timed
from modtop._solve.rearrange.timed_costs import new_workspace
from modtop._solve.reduction import Reduction, reduce_scenario
from modtop._solve.rng import new_rng
from modtop._solve.tours import path_of, tour_of_path


@cache
def warm_up(*, timed: bool = False) -> None:
    """Compiles the kernels of one kind of day, or loads them from disk, so that no search is timed with that."""
    day = Scenario(
        tmax_min=1.0,
        on_time=0.5 if timed else None,
        depots=(Depot(id="D", lat=0.0, lon=0.0, ambulances=1),),
        hospitals=(Hospital(id="H", lat=0.0, lon=0.0, capacity=1),),
        patients=(Patient(id="P", lat=0.0, lon=0.0, score=1.0, service_min=0.0),),
    )
    closest(reduce_scenario(day), [Tour(0, (0,), 0)], [])


def warm_up_timed() -> None:
    """For `_server/kernels.py`, which calls by name and without arguments."""
    warm_up(timed=True)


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
        for position, hospital in tour.handovers:
            after = tour.patients[position - 1] if position else reduction.instance.patients + tour.vehicle
            goal.former_handover[after] = hospital
    return _rearranged(reduction.instance, solution, goal, CLOSEST_TEMPERATURE, same_patients=False)


def _plain_goal(reduction: Reduction) -> Goal:
    patients, fleet = len(reduction.stops), reduction.ambulances
    used = np.array([ambulance.crew.used_min for ambulance in fleet], float)
    leaves_at = used + [ambulance.start_min for ambulance in fleet]
    return Goal(
        per_minute=MINUTE_COST,
        unevenness=0.0,
        used=used,
        shift=np.array([max(1.0, ambulance.shift_min) for ambulance in fleet], float),
        leaves_at=leaves_at,
        first_leaves_at=float(min(leaves_at, default=0.0)),
        urgency=np.zeros(len(reduction.patients)),
        per_change=0.0,
        former_vehicle=np.full(patients, -1, np.int64),
        former_position=np.zeros(patients, np.int64),
        former_hospital=np.full(len(fleet), -1, np.int64),
        former_handover=np.full(patients + len(fleet), -1, np.int64),
    )


def _rearranged(instance: Instance, solution: Solution, goal: Goal, scale: float, same_patients: bool) -> Solution:
    if not solution:
        return solution
    rows = _rows(instance, solution)
    choices = _choices(instance, rows, _kinds(instance, goal.urgency, same_patients))
    rounds = _plain_rounds if instance.timing is None else _timed_rounds
    return _tours(instance, rounds(instance, goal, choices, rows, scale))


def _plain_rounds(instance: Instance, goal: Goal, choices: Choices, best: Ints, scale: float) -> Ints:
    moves = _moves(instance, best, MOST_LEGS)
    rng, least = new_rng(0), np.inf
    for heat in HEATS:
        routes = best.copy()
        cost = anneal(instance, goal, choices, routes, rng, moves, heat * scale)
        if cost < least - 1e-9:
            best, least = routes, cost
    return best


def _timed_rounds(instance: Instance, goal: Goal, choices: Choices, best: Ints, scale: float) -> Ints:
    assert instance.timing is not None
    moves = _moves(instance, best, min(TIMED_MOST_LEGS, MOST_LEGS + TIMED_LEGS_PER_STOP * int(best[:, LENGTH].sum())))
    space, band = new_workspace(best.shape[1]), bands(instance.timing.on_time)
    rng, least = new_rng(0), np.inf
    for heat in HEATS:
        routes = best.copy()
        cost = anneal_timed(instance, goal, choices, routes, space, band, rng, moves, heat * scale)
        changed = set(_tours(instance, routes)) - set(_tours(instance, best))
        if any(evaluate(instance, tour).overrun for tour in changed):
            band = band._replace(safe=np.inf)  # the estimate misjudged a margin, so it is no longer trusted
        elif cost < least - 1e-9:
            best, least = routes, cost
    return best


def _moves(instance: Instance, routes: Ints, most_legs: int) -> int:
    stops = int(routes[:, LENGTH].sum())
    leaving = np.count_nonzero(routes[:, LENGTH] + instance.vehicles["load"])
    return min(MOVES_PER_STOP * (stops + 5), most_legs // (10 + 2 * stops // max(1, int(leaving))))


def _tours(instance: Instance, routes: Ints) -> Solution:
    return [
        tour_of_path(instance, vehicle, [*row[FIRST : FIRST + row[LENGTH]], instance.patients + row[HOSPITAL]])
        for vehicle, row in enumerate(routes.tolist())
        if row[LENGTH] or instance.vehicles["load"][vehicle]
    ]


def _rows(instance: Instance, solution: Solution) -> Ints:
    longest = max(len(tour.patients) + len(tour.handovers) for tour in solution)
    routes = np.zeros((len(instance.vehicles), FIRST + 2 * longest + 8), np.int64)
    hospitals = instance.patients + np.arange(len(instance.capacity))
    routes[:, HOSPITAL] = legs(instance, instance.vehicles["start"].copy(), hospitals).argmin(axis=1)
    for tour in solution:
        stops = path_of(instance, tour)[:-1]
        routes[tour.vehicle, : FIRST + len(stops)] = tour.hospital, len(stops), *stops
    return routes


def _kinds(instance: Instance, urgency: Floats, same_patients: bool) -> Ints | Floats:
    """By patient: a number that is equal for those who may take each other's place."""
    prizes = instance.nodes["prize"][: instance.patients]
    if same_patients or not instance.patients:
        return np.arange(instance.patients)
    if instance.timing is None:
        return prizes
    # Three mild cases under one roof would cost less than a grave case of the same prize, and drive it out.
    of_stops = np.add.reduceat(urgency, instance.timing.windows["first_visit"][: instance.patients])
    return np.unique(np.stack([prizes, of_stops], axis=1), axis=0, return_inverse=True)[1].ravel()


def _choices(instance: Instance, routes: Ints, kinds: Ints | Floats) -> Choices:
    lengths = routes[:, LENGTH]
    middles = np.where(lengths, routes[np.arange(len(routes)), FIRST + lengths // 2], instance.vehicles["start"])
    partners = np.argsort(legs(instance, middles, middles), axis=1, kind="stable")[:, : PARTNERS + 1]
    by_kind = np.argsort(kinds, kind="stable")
    ordered = kinds[by_kind]
    twins = np.stack([ordered.searchsorted(kinds, "left"), ordered.searchsorted(kinds, "right")], axis=1)
    return Choices(np.ascontiguousarray(partners), by_kind, twins)
