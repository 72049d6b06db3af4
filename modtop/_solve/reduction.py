"""From a scenario to the instance that the algorithms search, and from their tours back to routes.

Locked routes and visits already done leave the problem here; must-visits become large prizes, and a household one node.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from modtop._model.distance import on_unit_sphere
from modtop._model.evaluation import evaluate_shift, laboratory_room
from modtop._model.households import is_same_stop, stops_of
from modtop._model.plan import Route, by_ambulance
from modtop._model.scenario import Ambulance, Patient, Scenario
from modtop._model.segments import TIME_TOLERANCE_MIN
from modtop._model.travel import Place
from modtop._model.trips import Itinerary, locked_trips, made_trips, may_visit, terms_of
from modtop._solve.instance import NO_WAY, NODE, VEHICLE, Instance, Solution, Tour
from modtop._solve.loads import find_room_for_loads
from modtop._solve.timing import timing_of
from modtop._solve.tours import Trip, tour_of, trips_of

# Beyond this a matrix leaves the processor's cache, and computing a leg is faster than fetching it.
_LARGEST_ESTIMATED_MATRIX = 1200

Stop = tuple[Patient, ...]


@dataclass(frozen=True)
class Reduction:
    scenario: Scenario
    instance: Instance
    stops: tuple[Stop, ...]  # by node
    ambulances: tuple[Ambulance, ...]  # by vehicle
    locked_routes: tuple[Route, ...]  # and the trips that are already made
    fixed_score: float  # collected whatever the search does

    @property
    def patients(self) -> list[Patient]:
        """Those whom the search may visit."""
        return [patient for stop in self.stops for patient in stop]

    def reordered(self, stops: Sequence[Stop]) -> "Reduction":
        """The same nodes, with the members of each household tested in the order given."""
        instance = _instance(self.scenario, stops, self.ambulances, self.instance.capacity.tolist())
        return replace(self, instance=instance, stops=tuple(stops))

    def routes(self, solution: Solution) -> tuple[Route, ...]:
        """Every route of the plan, in the fleet's order."""
        scenario = self.scenario
        routes: dict[str, Sequence[Route]] = dict(by_ambulance(self.locked_routes))
        for tour in solution:
            crew = self.ambulances[tour.vehicle].crew
            trips, on_board = made_trips(crew), crew.on_board
            for nodes, hospital in trips_of(tour):
                if names := (*on_board, *(patient.id for node in nodes for patient in self.stops[node])):
                    trips.append(Itinerary(names, scenario.hospitals[hospital].id))
                on_board = ()
            if trips:
                routes[crew.ambulance] = evaluate_shift(scenario, crew.ambulance, trips).routes
        return tuple(route for name in scenario.ambulance_by_id for route in routes.get(name, ()))

    def tours(self, routes: Sequence[Route]) -> list[Tour]:
        """What is left of another plan's routes on this day. They may need `repair`; a lost last hospital is -1."""
        node_of = {patient.id: node for node, stop in enumerate(self.stops) for patient in stop}
        vehicle_of = {ambulance.id: vehicle for vehicle, ambulance in enumerate(self.ambulances)}
        hospital_of = {hospital.id: index for index, hospital in enumerate(self.scenario.hospitals)}
        tours, taken = [], set()
        for name, own in by_ambulance(routes).items():
            if name not in vehicle_of:
                continue
            vehicle, timing = vehicle_of[name], self.instance.timing
            ahead = own[len(self.ambulances[vehicle].crew.made_handovers) :]
            allowed = 1 if timing is None else timing.crews["trips"][vehicle]
            trips: list[Trip] = []
            nodes: list[int] = []
            for route in ahead:  # a trip that is one too many, or has lost its hospital, joins the next
                nodes += dict.fromkeys(node_of[p] for p in route.patients if p in node_of and node_of[p] not in taken)
                taken.update(nodes)
                if route is ahead[-1] or (route.hospital in hospital_of and len(trips) < allowed - 1):
                    trips.append((nodes, hospital_of.get(route.hospital, -1)))
                    nodes = []
            if trips:
                tours.append(tour_of(self.instance, vehicle, trips))
        return tours

    def score_bound(self, prize_bound: float, solution: Solution) -> float:
        """A bound on the prize, as one on the score of plans that meet as many must-visits as `solution`."""
        visited = (patient for tour in solution for node in tour.patients for patient in self.stops[node])
        musts = sum(map(self.scenario.is_must, visited))
        room = max(0, int(self.instance.capacity.sum() - self.instance.vehicles["load"].sum()))
        best_points = sorted(map(self.scenario.points, self.patients), reverse=True)[:room]
        return self.fixed_score + min(prize_bound - musts * self.instance.must_prize, math.fsum(best_points))


class OpenPart(NamedTuple):
    """What is left to decide on a day, and what is not."""

    stops: tuple[Stop, ...]
    ambulances: tuple[Ambulance, ...]
    locked_routes: tuple[Route, ...]
    settled: set[str]  # the patients who are tested already, or on a locked route


def reduce_scenario(scenario: Scenario) -> Reduction:
    stops, free, locked_routes, settled = open_part(scenario)
    capacity = [max(0, room) for room in laboratory_room(scenario, locked_routes).values()]
    fixed_score = scenario.base_score + math.fsum(scenario.points(scenario.patient_by_id[n]) for n in settled)
    return Reduction(scenario, _instance(scenario, stops, free, capacity), stops, free, locked_routes, fixed_score)


def open_part(scenario: Scenario) -> OpenPart:
    locked_routes: list[Route] = []
    free = []
    for ambulance in scenario.ambulance_by_id.values():
        crew = ambulance.crew
        is_locked = crew.locked is not None and not crew.out_of_service
        if trips := locked_trips(crew) if is_locked else made_trips(crew):
            locked_routes += evaluate_shift(scenario, ambulance.id, trips).routes
        if not is_locked and (crew.on_board or may_visit(scenario, ambulance)):
            free.append(ambulance)
    settled = {name for a in free for name in a.crew.done} | {n for r in locked_routes for n in r.patients}
    waiting = (p for p in scenario.patients if p.id not in settled and not scenario.why_unplannable(p))
    names = {ambulance.id for ambulance in free}
    stops = tuple(stop for stop in stops_of(scenario, waiting) if len(_ties(stop)) <= 1 and _ties(stop) <= names)
    return OpenPart(stops, tuple(free), tuple(locked_routes), settled)


def _ties(stop: Stop) -> set[str]:
    return {patient.ambulance for patient in stop if patient.ambulance is not None}


def _instance(scenario: Scenario, stops: Sequence[Stop], fleet: Sequence[Ambulance], capacity: list[int]) -> Instance:
    places = [*(stop[0].place for stop in stops), *(hospital.place for hospital in scenario.hospitals)]
    starts = list(dict.fromkeys(map(scenario.standing_place, fleet)))
    start_node = {place: len(places) + index for index, place in enumerate(starts)}
    places += starts
    vehicles = np.array(
        [(start_node[scenario.standing_place(a)], _limit(scenario, a), len(a.crew.on_board), -1) for a in fleet],
        VEHICLE,
    )
    points = np.array([sum(map(scenario.points, stop)) for stop in stops], float)
    musts = np.array([sum(map(scenario.is_must, stop)) for stop in stops], int)
    must_prize = float(math.ceil(points.sum()) + 1) if musts.any() else 0.0
    vehicle_of = {ambulance.id: vehicle for vehicle, ambulance in enumerate(fleet)}

    count = len(stops)
    nodes = np.zeros(len(places), NODE)
    times, rows = scenario.times, scenario.times.rows(places)
    nodes["x"], nodes["y"], nodes["z"] = on_unit_sphere(times.lat[rows], times.lon[rows])
    nodes["rough_min"], nodes["door"] = times.rough_min[rows], times.door[rows]
    nodes["service"][:count] = [scenario.setup_min + sum(patient.service_min for patient in stop) for stop in stops]
    nodes["prize"][:count] = points + must_prize * musts
    nodes["tie"][:count] = [vehicle_of.get(min(_ties(stop), default=""), -1) for stop in stops]

    matrix = _matrix(scenario, stops, places)
    instance = Instance(
        patients=count,
        nodes=nodes,
        vehicles=vehicles,
        capacity=np.array(capacity, np.int64),
        matrix=matrix,
        estimate=scenario.travel.estimate,
        symmetric=_is_symmetric(matrix[:count, :count]),
        must_prize=must_prize,
        timing=timing_of(scenario, stops, fleet, len(places)),
    )
    find_room_for_loads(instance, fleet, scenario.hospitals)
    return instance


def _limit(scenario: Scenario, ambulance: Ambulance) -> float:
    if not may_visit(scenario, ambulance):
        return -1.0
    crew = ambulance.crew
    pause = terms_of(scenario, ambulance).depart_min - (ambulance.start_min + crew.used_min)
    return ambulance.shift_min - crew.used_min - pause + TIME_TOLERANCE_MIN


def _matrix(scenario: Scenario, stops: Sequence[Stop], places: Sequence[Place]) -> np.ndarray:
    """A household is reached at its first member's position, and left from its last one's."""
    exits = [*(stop[-1].place for stop in stops), *places[len(stops) :]]
    hosts = {
        row: scenario.patient_by_id[place.id]
        for row, place in enumerate(places)
        if row >= len(stops) and place.kind == "patient"
    }
    at_home = [(row, node) for row in hosts for node, stop in enumerate(stops) if is_same_stop(hosts[row], stop[0])]
    all_positioned = all(place.lat is not None and place.lon is not None for place in places)
    is_computable = scenario.matrix is None and all_positioned and not at_home
    if is_computable and len(places) > _LARGEST_ESTIMATED_MATRIX and all(map(_is_one_point, stops)):
        return np.empty((0, 0))
    times = scenario.times
    minutes = times.between(times.rows(exits), times.rows(places))
    np.minimum(minutes, NO_WAY, out=minutes)
    np.fill_diagonal(minutes, 0)
    for row, node in at_home:
        minutes[row, node] = 0
    return minutes


def _is_one_point(stop: Stop) -> bool:
    first, last = stop[0], stop[-1]
    is_same_door = first.precision == "exact" or first.door == last.door
    return first is last or (
        (first.lat, first.lon, first.precision) == (last.lat, last.lon, last.precision) and is_same_door
    )


def _is_symmetric(minutes: np.ndarray) -> bool:
    """Row by row, since a large day has no memory for a second matrix."""
    return all(abs(row - column).max() <= 1e-10 for row, column in zip(minutes, minutes.T, strict=True))
