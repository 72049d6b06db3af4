"""A household's node tests its members in one order, but a valid plan may test them in any.

Where their windows or positions differ, the order can matter, and a bound must allow for the best one.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, islice, permutations, product

import numpy as np
from numpy.typing import NDArray

from modtop._model.evaluation import evaluate_shift
from modtop._model.households import stop_times
from modtop._model.scenario import Scenario
from modtop._model.segments import TIME_TOLERANCE_MIN
from modtop._model.trips import Itinerary, made_trips
from modtop._solve.instance import Instance, Solution, Tour, legs
from modtop._solve.reduction import Reduction, Stop

_MOST_PERMUTED = 6  # members; the times of a larger household are bounded by sorting
_MOST_TRIED = 1000  # orders, for one route
_SAME_MIN = 1e-9


def in_any_order(reduction: Reduction) -> Instance:
    """Gives each household the widest times and the shortest legs of all its orders. Often the instance itself."""
    instance = reduction.instance
    households = [node for node, stop in enumerate(reduction.stops) if len(stop) > 1]
    if instance.timing is None or not households:
        return instance
    windows = instance.timing.windows.copy()
    for node in households:
        ready, latest = _widest_times(reduction.scenario, reduction.stops[node])
        if ready < windows["ready"][node] - _SAME_MIN:
            windows["ready"][node] = ready
        if latest > windows["latest"][node]:
            windows["latest"][node] = latest + TIME_TOLERANCE_MIN
    if not np.array_equal(windows, instance.timing.windows):
        instance = instance._replace(timing=instance.timing._replace(windows=windows))
    scattered = [node for node in households if _may_be_apart(reduction.scenario, reduction.stops[node])]
    return _with_shortest_legs(reduction, instance, scattered) if scattered else instance


def ordered_for(reduction: Reduction, solution: Solution) -> Reduction:
    """The reduction with orders in which these tours of one trip keep their limits, as far as such are found."""
    stops = list(reduction.stops)
    for tour in solution:
        for node, stop in zip(tour.patients, _fitting_orders(reduction, tour), strict=True):
            stops[node] = stop
    return reduction if tuple(stops) == reduction.stops else reduction.reordered(stops)


def _widest_times(scenario: Scenario, stop: Stop) -> tuple[float, float]:
    """The earliest `ready` and the last `latest` of any order."""
    if all(patient.not_before is None and patient.not_after is None for patient in stop):
        return -math.inf, math.inf
    if len(stop) <= _MOST_PERMUTED:
        kept = [times for order in permutations(stop) if (times := stop_times(scenario, order)).latest > -math.inf]
        return min((t.ready for t in kept), default=math.inf), max((t.latest for t in kept), default=-math.inf)
    if any(scenario.availability(patient).is_empty for patient in stop):
        return math.inf, -math.inf
    # On one machine, sorting by release time ends soonest, and sorting by due time allows the latest start.
    ready = stop_times(scenario, sorted(stop, key=lambda patient: scenario.availability(patient).earliest)).ready
    due = sorted((scenario.availability(patient).latest + patient.service_min, patient.service_min) for patient in stop)
    ends = accumulate(minutes for _due, minutes in due)
    return ready, min(by - end for (by, _minutes), end in zip(due, ends, strict=True)) - scenario.setup_min


def _may_be_apart(scenario: Scenario, stop: Stop) -> bool:
    points = {(p.lat, p.lon) if p.precision == "exact" else (p.lat, p.lon, p.precision, p.door) for p in stop}
    return scenario.matrix is not None or len(points) > 1


def _with_shortest_legs(reduction: Reduction, instance: Instance, scattered: Sequence[int]) -> Instance:
    scenario, every = reduction.scenario, np.arange(len(instance.nodes))
    starts = dict(
        zip(instance.vehicles["start"].tolist(), map(scenario.standing_place, reduction.ambulances), strict=True)
    )
    places = [[patient.place for patient in stop] for stop in reduction.stops]
    places += [[hospital.place] for hospital in scenario.hospitals] + [[starts[node]] for node in sorted(starts)]

    def shortest(origins: NDArray[np.int64], destinations: NDArray[np.int64]) -> NDArray[np.float64]:
        sides = origins, destinations
        rows = [scenario.times.rows(place for node in nodes for place in places[node]) for nodes in sides]
        minutes = scenario.times.between(*rows)
        for axis, nodes in enumerate(sides):
            minutes = np.minimum.reduceat(minutes, np.cumsum([0, *(len(places[node]) for node in nodes[:-1])]), axis)
        return minutes

    plain, own = instance._replace(timing=None), np.array(scattered)
    outward, inward = shortest(own, every), shortest(every, own)
    matrix = instance.matrix if instance.matrix.size else legs(plain, every, every)
    if (outward >= matrix[own] - _SAME_MIN).all() and (inward >= matrix[:, own] - _SAME_MIN).all():
        return instance
    matrix = matrix.copy()
    matrix[own] = np.minimum(matrix[own], outward)
    matrix[:, own] = np.minimum(matrix[:, own], inward)
    return instance._replace(matrix=matrix, symmetric=False)


def _fitting_orders(reduction: Reduction, tour: Tour) -> Sequence[Stop]:
    scenario, crew = reduction.scenario, reduction.ambulances[tour.vehicle].crew
    present = [reduction.stops[node] for node in tour.patients]
    for orders in islice(product(*(islice(permutations(stop), _MOST_TRIED) for stop in present)), _MOST_TRIED):
        names = (*crew.on_board, *(patient.id for stop in orders for patient in stop))
        trips = [*made_trips(crew), Itinerary(names, scenario.hospitals[tour.hospital].id)]
        if not evaluate_shift(scenario, crew.ambulance, trips).broken:
            return orders
    return present
