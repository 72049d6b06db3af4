"""Set packing: a plan put together from the best-fitting routes of all children so far.

A local search with adaptive penalties solves it. Each vehicle in turn takes the route with the highest prize after
penalties, and the penalty on a patient or a laboratory rises while the chosen routes overuse it. In hundredths of a
second this comes close to what an integer programme finds in seconds.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._jit import entry, inline
from modtop._solve.instance import Instance
from modtop._solve.plus.annealing.state import signed
from modtop._solve.plus.genome import Genome, Indices, Individual, genome_of, trip_loads, vehicle_kinds
from modtop._solve.plus.parameters import (
    FIRST_PACKING_PENALTY_DIVISOR,
    LOWEST_PACKING_PENALTY,
    MOST_COLUMNS,
    PACKING_NOISE,
    PACKING_PENALTY_FALL,
    PACKING_PENALTY_RISE,
    PRIZE_LOST,
)
from modtop._solve.rng import Rng, uniform


class Columns(NamedTuple):
    """Routes, sorted by the kind of vehicle that drives them. Each kind has at least one."""

    patients: NDArray[np.uint32]  # end to end, with the nodes of the hospitals between trips
    starts: Indices  # into `patients`, with one more for the end
    prizes: NDArray[np.float64]
    first_trips: Indices  # into the next two, with one more for the end
    hospitals: Indices
    specimens: Indices
    first: Indices  # by vehicle: the range of columns open to it
    beyond: Indices


class Rows(NamedTuple):
    """The constraints: a row for each patient, then one for each laboratory."""

    capacity: Indices
    usage: Indices
    penalty: NDArray[np.float64]  # of each unit over the capacity
    loss: NDArray[np.float64]  # the prize that such a unit really loses
    charge: NDArray[np.float64]  # a patient's penalty if taken, else 0
    patients: int


class RoutePool:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._kinds = instance, vehicle_kinds(instance)
        # For each route: the prize of the best plan that had it, and its order of stops there.
        self._routes: dict[tuple[int, int, frozenset[int]], tuple[float, list[int]]] = {}

    def add(self, individual: Individual) -> None:
        genome = individual.genome
        for kind, hospital, route in zip(self._kinds, genome.hospitals.tolist(), genome.routes(), strict=True):
            key = kind, hospital, frozenset(route)
            if individual.prize > self._routes.get(key, (-1.0,))[0]:
                self._routes[key] = individual.prize, route

    def columns(self) -> Columns:
        instance = self._instance
        if len(self._routes) > MOST_COLUMNS:
            ranked = sorted(self._routes.items(), key=lambda item: -item[1][0])
            self._routes = dict(ranked[: max(MOST_COLUMNS, len(self._kinds))])
        keys = sorted(self._routes, key=lambda key: key[0])
        routes = [self._routes[key][1] for key in keys]
        kinds, hospitals = np.array([key[:2] for key in keys]).T.copy()
        patients = np.array([patient for route in routes for patient in route], np.uint32)
        lengths = np.array([len(route) for route in routes])
        starts = np.concatenate([[0], np.cumsum(lengths)])
        prizes = np.diff(np.concatenate([[0], np.cumsum(instance.nodes["prize"][patients])])[starts])
        first, beyond = np.searchsorted(kinds, self._kinds), np.searchsorted(kinds, self._kinds, "right")
        trips = trip_loads(instance, patients.astype(np.int64), lengths, hospitals, kinds)
        first_trips = np.searchsorted(trips.routes, np.arange(len(routes) + 1))
        return Columns(patients, starts, prizes, first_trips, trips.hospitals, trips.specimens, first, beyond)


def pack(instance: Instance, columns: Columns, points: float, rounds: int, rng: Rng) -> Genome:
    """`points` is a typical visit's. The genome may overflow a laboratory."""
    capacity = np.concatenate([np.ones(instance.patients, np.int64), instance.capacity])
    loss = np.concatenate([instance.nodes["prize"][: instance.patients], np.full(len(instance.capacity), points)])
    loss *= PRIZE_LOST
    rows = Rows(
        capacity,
        np.zeros_like(capacity),
        loss / FIRST_PACKING_PENALTY_DIVISOR + 1e-9,
        loss,
        np.zeros(len(capacity)),
        instance.patients,
    )
    chosen, best = np.full((2, len(instance.vehicles)), -1)
    _choose_columns(columns, rows, chosen, best, rounds, PACKING_NOISE * points, rng)
    taken: set[int] = set()
    routes = []
    for column in best:
        route = columns.patients[columns.starts[column] : columns.starts[column + 1]].tolist()
        routes.append([patient for patient in route if patient not in taken])
        taken.update(node for node in route if node < instance.patients)
    return genome_of(routes, columns.hospitals[columns.first_trips[best + 1] - 1])


@entry
def _choose_columns(
    columns: Columns, rows: Rows, chosen: Indices, best: Indices, rounds: int, noise: float, rng: Rng
) -> None:
    value, best_value = 0.0, -np.inf
    for made in range(rounds):
        for vehicle in range(len(chosen)):
            if made:
                value += _book(columns, rows, chosen[vehicle], signed(-1))
            chosen[vehicle] = _best_column(columns, rows, vehicle, noise, rng)
            value += _book(columns, rows, chosen[vehicle], signed(1))
            if value > best_value and (made or vehicle == len(chosen) - 1):
                best_value = value
                for other in range(len(chosen)):
                    best[other] = chosen[other]
        for row in range(len(rows.penalty)):
            is_contested = rows.usage[row] > rows.capacity[row]
            rows.penalty[row] = max(
                rows.penalty[row] * (PACKING_PENALTY_RISE if is_contested else PACKING_PENALTY_FALL),
                LOWEST_PACKING_PENALTY * noise,
            )
            if row < rows.patients and rows.usage[row]:
                rows.charge[row] = rows.penalty[row]


@inline
def _book(columns: Columns, rows: Rows, column: int, sign: int) -> float:
    """Takes a route (sign 1) or gives it back (-1). Returns the change in the plan's true value."""
    change = sign * columns.prizes[column]
    for position in range(columns.starts[column], columns.starts[column + 1]):
        patient = columns.patients[position]
        if patient < rows.patients:
            change -= rows.loss[patient] * _shift_usage(rows, patient, sign)
            rows.charge[patient] = rows.penalty[patient] if rows.usage[patient] else 0.0
    for trip in range(columns.first_trips[column], columns.first_trips[column + 1]):
        lab = rows.patients + columns.hospitals[trip]
        change -= rows.loss[lab] * _shift_usage(rows, lab, sign * columns.specimens[trip])
    return change


@inline
def _shift_usage(rows: Rows, row: int, units: int) -> int:
    """Returns the change in the excess."""
    before = max(0, rows.usage[row] - rows.capacity[row])
    rows.usage[row] += units
    return max(0, rows.usage[row] - rows.capacity[row]) - before


@inline
def _best_column(columns: Columns, rows: Rows, vehicle: int, noise: float, rng: Rng) -> int:
    best, best_value = -1, -np.inf
    for column in range(columns.first[vehicle], columns.beyond[vehicle]):
        value = columns.prizes[column]
        if value + noise <= best_value:
            continue
        for trip in range(np.uint64(columns.first_trips[column]), np.uint64(columns.first_trips[column + 1])):
            lab = rows.patients + columns.hospitals[trip]
            room = max(0, rows.capacity[lab] - rows.usage[lab])
            value -= rows.penalty[lab] * max(0, columns.specimens[trip] - room)
        if value + noise > best_value:
            for position in range(np.uint64(columns.starts[column]), np.uint64(columns.starts[column + 1])):
                value -= rows.charge[columns.patients[position]]
            if value + noise > best_value:
                value += noise * uniform(rng) ** 2
                if value > best_value:
                    best, best_value = column, value
    return best
