"""A solution as flat arrays, as the population holds it, and how it is loaded into and out of a thread's state."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._jit import entry, kernel
from modtop._jit.numba_internals import by_reference
from modtop._solve.evaluation import driven
from modtop._solve.instance import Instance, Solution
from modtop._solve.plus.annealing.journal import keep, record_if_best
from modtop._solve.plus.annealing.state import (
    UNVISITED,
    State,
    insert,
    open_route,
    remove,
    set_hospital,
    signed,
)
from modtop._solve.tours import path_of, tour_of_path

Indices = NDArray[np.int64]


class Genome(NamedTuple):
    patients: Indices  # the routes, end to end; the node of a hospital among them ends a trip
    counts: Indices  # by vehicle
    hospitals: Indices  # the last one of each

    def routes(self) -> list[list[int]]:
        patients, ends = self.patients.tolist(), np.cumsum(self.counts).tolist()
        return [patients[start:end] for start, end in zip([0, *ends], ends, strict=False)]


class Trips(NamedTuple):
    routes: Indices
    hospitals: Indices
    specimens: Indices


def genome_of(routes: list[list[int]], hospitals: Indices) -> Genome:
    patients = np.array([patient for route in routes for patient in route], np.int64)
    return Genome(patients, np.array([len(route) for route in routes], np.int64), hospitals)


def vehicle_kinds(instance: Instance) -> list[int]:
    """For each vehicle, the first that is interchangeable with it: the same start, limit, load, times and ties."""
    crews = [()] * len(instance.vehicles) if instance.timing is None else instance.timing.crews.tolist()
    tied = set(instance.nodes["tie"][: instance.patients].tolist())
    first: dict[tuple[float, ...], int] = {}
    return [
        first.setdefault((start, limit, load, index if index in tied else -1, *crews[index]), index)
        for index, (start, limit, load, _) in enumerate(instance.vehicles.tolist())
    ]


def from_solution(instance: Instance, solution: Solution) -> Genome:
    routes: list[list[int]] = [[] for _ in instance.vehicles]
    hospitals = np.zeros(len(routes), np.int64)
    for tour in solution:
        routes[tour.vehicle], hospitals[tour.vehicle] = path_of(instance, tour)[:-1], tour.hospital
    return genome_of(routes, hospitals)


def to_solution(instance: Instance, genome: Genome) -> Solution:
    return [
        tour_of_path(instance, vehicle, [*route, instance.patients + int(genome.hospitals[vehicle])])
        for vehicle, route in enumerate(genome.routes())
        if route or instance.vehicles["load"][vehicle]
    ]


def trip_loads(instance: Instance, patients: Indices, counts: Indices, hospitals: Indices, vehicles: Indices) -> Trips:
    """The trips of routes that are given as in a genome, and driven by these vehicles."""
    nodes = np.insert(patients, np.cumsum(counts), instance.patients + hospitals)
    ends = np.flatnonzero(nodes >= instance.patients)
    sizes = nodes < instance.patients if instance.timing is None else instance.timing.windows["size"][nodes]
    specimens = np.diff(np.cumsum(sizes)[ends], prepend=0)
    routes = np.repeat(np.arange(len(counts)), counts + 1)[ends]
    specimens[np.searchsorted(routes, np.arange(len(counts)))] += instance.vehicles["load"][vehicles]
    return Trips(routes, nodes[ends] - instance.patients, specimens)


@entry
def load(state: State, genome: Genome) -> None:
    """Replaces the state's routes. The genome may break limits; if it does not, it is the best so far."""
    _load(by_reference(state), genome)


@kernel
def _load(state: State, genome: Genome) -> None:
    stops, work = state.stops, state.work[0]
    for index in range(len(state.routes)):
        open_route(state, index)
        while state.routes[index].count:
            remove(state, signed(stops[state.routes[index].start].next))
        # Sums start afresh, so that rounding cannot build up.
        state.routes[index].minutes, state.routes[index].prize = stops[state.routes[index].start].leg_out, 0.0
        set_hospital(state, index, genome.hospitals[index])
        keep(state)
    for patient in range(state.instance.patients):
        stops[patient].route = UNVISITED
    work.prize, work.minutes, position = 0.0, 0.0, 0
    for index in range(len(state.routes)):
        work.minutes += driven(state.routes[index], state.routes[index].minutes, 0)
    for index in range(len(state.routes)):
        open_route(state, index)
        for patient in genome.patients[position : position + genome.counts[index]]:
            insert(state, patient, signed(stops[state.routes[index].end].prev))
        position += genome.counts[index]
        keep(state)
    work.best_prize = -1.0
    record_if_best(state)


@entry
def _unload(state: State, best: bool, genome: Genome) -> None:
    position = 0
    for index in range(len(state.routes)):
        stop, first = state.stops[state.routes[index].start], position
        while True:
            following = stop.best_next if best else stop.next
            if following >= state.instance.patients:
                break
            genome.patients[position] = following
            position += 1
            stop = state.stops[following]
        end = state.stops[following]
        genome.counts[index] = position - first
        genome.hospitals[index] = (end.best_place if best else end.place) - state.instance.patients


def unload(state: State, *, best: bool) -> Genome:
    vehicles = len(state.routes)
    genome = Genome(*(np.empty(size, np.int64) for size in (state.instance.patients, vehicles, vehicles)))
    _unload(state, best, genome)
    return genome._replace(patients=genome.patients[: genome.counts.sum()])


@dataclass(frozen=True, eq=False)
class Individual:
    """A feasible solution."""

    genome: Genome
    prize: float
    minutes: float

    @cached_property
    def rank(self) -> tuple[float, float]:
        return round(self.prize, 6), -round(self.minutes, 6)
