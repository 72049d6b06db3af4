"""The instance as the proofs see it: reachable patients alone, and vehicles that are alike as one fleet."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._solve.instance import NO_WAY, Instance, Solution, Tour, legs, tour_minutes
from modtop._solve.proof.reach import Floats, Ints

# Sums of the same legs in another order differ by less.
_ROUNDING_MIN = 1e-9


class Routes(NamedTuple):
    stops: NDArray[np.int16]  # a row for each route, from its last patient to its first, then -1
    fleet: Ints
    hospital: Ints
    minutes: Floats

    @property
    def size(self) -> int:
        return len(self.fleet)

    def take(self, chosen: NDArray[np.bool_] | Ints) -> "Routes":
        return Routes(self.stops[chosen], self.fleet[chosen], self.hospital[chosen], self.minutes[chosen])

    def has_repeats(self) -> NDArray[np.bool_]:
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
    """Every leg includes half of the service at each of its ends, so a route's minutes are the sum of its legs."""

    instance: Instance
    patients: Ints  # the instance's node for each of ours
    between: Floats  # [from, to]; NO_WAY from a patient to itself
    first_leg: Floats  # [fleet, patient]
    last_leg: Floats  # [hospital, patient]
    vehicles: list[list[int]]  # of each fleet
    count: Floats  # of each fleet, as are limit and load
    limit: Floats
    load: Ints
    tie: Ints  # the only fleet that may visit each patient, or -1
    most_stops: int  # on any route

    @property
    def size(self) -> int:
        return len(self.patients)

    def routes(self, tours: Sequence[Tour]) -> Routes:
        fleet_of = {vehicle: fleet for fleet, vehicles in enumerate(self.vehicles) for vehicle in vehicles}
        stops = np.full((len(tours), max([1, *(len(tour.patients) for tour in tours)])), -1, np.int16)
        for row, tour in enumerate(tours):
            stops[row, : len(tour.patients)] = np.searchsorted(self.patients, tour.patients[::-1])
        return Routes(
            stops,
            np.array([fleet_of[tour.vehicle] for tour in tours], np.int64),
            np.array([tour.hospital for tour in tours], np.int64),
            np.array([tour_minutes(self.instance, tour) for tour in tours], float),
        )

    def solution(self, routes: Routes) -> Solution:
        free = [iter(vehicles) for vehicles in self.vehicles]
        return [
            Tour(next(free[fleet]), tuple(self.patients[stops[stops >= 0][::-1]].tolist()), int(hospital))
            for stops, fleet, hospital in zip(routes.stops, routes.fleet, routes.hospital, strict=True)
        ]

    def deliveries(self) -> Routes:
        """The routes that visit nobody and bring in what is on board. No limit of time holds for them."""
        routes = self.routes(
            [
                Tour(self.vehicles[fleet][0], (), int(hospital))
                for fleet in np.flatnonzero(self.load)
                for hospital in np.flatnonzero(self.instance.capacity >= self.load[fleet])
            ]
        )
        return routes.take(routes.minutes < NO_WAY)


def build_network(instance: Instance, patients: Ints) -> Network:
    ties = instance.nodes["tie"][patients]
    tied = set(ties.tolist())
    fleets: dict[tuple[int, float, int, int], list[int]] = {}
    for vehicle, (start, limit, load, _) in enumerate(instance.vehicles.tolist()):
        fleets.setdefault((start, limit, load, vehicle if vehicle in tied else -1), []).append(vehicle)
    starts, limits, loads, owners = (np.array(column) for column in zip(*fleets, strict=True))
    fleet_of = {-1: -1} | {int(vehicle): fleet for fleet, vehicle in enumerate(owners) if vehicle >= 0}

    half = instance.nodes["service"][patients] / 2
    between = legs(instance, patients, patients)
    between += half
    between += half[:, None]
    np.fill_diagonal(between, NO_WAY)
    first_leg = legs(instance, starts, patients) + half
    last_leg = legs(instance, patients, instance.patients + np.arange(len(instance.capacity))).T.copy() + half
    least = np.sort(np.minimum(between.min(axis=0), first_leg.min(axis=0))).cumsum()
    most_stops = np.searchsorted(least, limits.max() - last_leg.min() + 2 * _ROUNDING_MIN, side="right")
    return Network(
        instance=instance,
        patients=patients,
        between=between,
        first_leg=first_leg,
        last_leg=last_leg,
        vehicles=list(fleets.values()),
        count=np.array([len(vehicles) for vehicles in fleets.values()], float),
        limit=limits + _ROUNDING_MIN,
        load=loads,
        tie=np.array([fleet_of[vehicle] for vehicle in ties.tolist()], np.int64),
        most_stops=max(1, int(most_stops)),
    )
