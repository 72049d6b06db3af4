"""The instance as the proofs use it: only reachable patients, and interchangeable vehicles grouped into types."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._solve.evaluation import tour_minutes
from modtop._solve.instance import NO_WAY, Instance, Solution, Tour, legs
from modtop._solve.proof.reach import Floats, Ints

# Added to each limit. It exceeds the rounding error from summing a route's legs in another order.
_ROUNDING_MIN = 1e-9


class Routes(NamedTuple):
    """A set of routes, as arrays with one entry for each route."""

    stops: NDArray[np.int16]  # a row for each route, from its last patient to its first, then -1
    vehicle_type: Ints
    hospital: Ints
    minutes: Floats

    @property
    def size(self) -> int:
        return len(self.vehicle_type)

    def take(self, chosen: NDArray[np.bool_] | Ints) -> "Routes":
        return Routes(self.stops[chosen], self.vehicle_type[chosen], self.hospital[chosen], self.minutes[chosen])

    def has_cycles(self) -> NDArray[np.bool_]:
        """For each route, whether it visits a patient twice, as an ng-route may."""
        ordered = np.sort(self.stops)
        return ((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] >= 0)).any(axis=1)


def joined(parts: Sequence[Routes]) -> Routes:
    stops = np.full((sum(part.size for part in parts), max(part.stops.shape[1] for part in parts)), -1, np.int16)
    row = 0
    for part in parts:
        stops[row : row + part.size, : part.stops.shape[1]] = part.stops
        row += part.size
    _, *fields = zip(*parts, strict=True)
    return Routes(stops, *map(np.concatenate, fields))


@dataclass(frozen=True)
class Network:
    """Each leg includes half of the service time at each of its ends, so a route's minutes are the sum of its legs.

    A vehicle type is a group of vehicles with the same start, departure, limit and load. A vehicle with tied patients
    is a type of its own.
    """

    instance: Instance
    patients: Ints  # the instance's node for each patient of the network
    between: Floats  # [from, to]; NO_WAY from a patient to itself
    first_leg: Floats  # [vehicle type, patient]
    last_leg: Floats  # [hospital, patient]
    vehicles: list[list[int]]  # of each vehicle type
    count: Floats  # of each vehicle type, as are limit and load
    limit: Floats
    load: Ints
    tie: Ints  # the only vehicle type that may visit each patient, or -1
    most_stops: int  # an upper bound, for any route

    @property
    def size(self) -> int:
        return len(self.patients)

    def routes(self, tours: Sequence[Tour]) -> Routes:
        type_of = {vehicle: vehicle_type for vehicle_type, vehicles in enumerate(self.vehicles) for vehicle in vehicles}
        stops = np.full((len(tours), max([1, *(len(tour.patients) for tour in tours)])), -1, np.int16)
        for row, tour in enumerate(tours):
            stops[row, : len(tour.patients)] = np.searchsorted(self.patients, tour.patients[::-1])
        return Routes(
            stops,
            np.array([type_of[tour.vehicle] for tour in tours], np.int64),
            np.array([tour.hospital for tour in tours], np.int64),
            np.array([tour_minutes(self.instance, tour) for tour in tours], float),
        )

    def solution(self, routes: Routes) -> Solution:
        free = [iter(vehicles) for vehicles in self.vehicles]
        return [
            Tour(next(free[vehicle_type]), tuple(self.patients[stops[stops >= 0][::-1]].tolist()), int(hospital))
            for stops, vehicle_type, hospital in zip(routes.stops, routes.vehicle_type, routes.hospital, strict=True)
        ]

    def delivery_routes(self) -> Routes:
        """The routes that visit nobody and only take the specimens on board to a hospital. They have no time limit."""
        routes = self.routes(
            [
                Tour(self.vehicles[vehicle_type][0], (), int(hospital))
                for vehicle_type in np.flatnonzero(self.load)
                for hospital in np.flatnonzero(self.instance.capacity >= self.load[vehicle_type])
            ]
        )
        return routes.take(routes.minutes < NO_WAY)


def build_network(instance: Instance, patients: Ints) -> Network:
    ties = instance.nodes["tie"][patients]
    tied = set(ties.tolist())
    vehicle_types: dict[tuple[int, float, int, int, float], list[int]] = {}
    for vehicle, (start, limit, load, _) in enumerate(instance.vehicles.tolist()):
        depart = instance.timing.crews["depart"][vehicle] if instance.timing else 0.0
        vehicle_types.setdefault((start, limit, load, vehicle if vehicle in tied else -1, depart), []).append(vehicle)
    starts, limits, loads, owners, _departs = (np.array(column) for column in zip(*vehicle_types, strict=True))
    type_of = {-1: -1} | {int(vehicle): vehicle_type for vehicle_type, vehicle in enumerate(owners) if vehicle >= 0}

    plain = instance._replace(timing=None)  # or `legs` would be compiled again
    half = instance.nodes["service"][patients] / 2
    between = legs(plain, patients, patients)
    between += half
    between += half[:, None]
    np.fill_diagonal(between, NO_WAY)
    first_leg = legs(plain, starts, patients) + half
    last_leg = legs(plain, patients, instance.patients + np.arange(len(instance.capacity))).T.copy() + half
    least = np.sort(np.minimum(between.min(axis=0), first_leg.min(axis=0))).cumsum()
    most_stops = np.searchsorted(least, limits.max() - last_leg.min() + 2 * _ROUNDING_MIN, side="right")
    return Network(
        instance=instance,
        patients=patients,
        between=between,
        first_leg=first_leg,
        last_leg=last_leg,
        vehicles=list(vehicle_types.values()),
        count=np.array([len(vehicles) for vehicles in vehicle_types.values()], float),
        limit=limits + _ROUNDING_MIN,
        load=loads,
        tie=np.array([type_of[vehicle] for vehicle in ties.tolist()], np.int64),
        most_stops=max(1, int(most_stops)),
    )
