"""Spatial decomposition, for days too large for a population.

One long annealing runs in rounds. Each round cuts the map into parts, and each thread anneals one part.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._solve.instance import legs
from modtop._solve.plus.annealing.anneal import Schedule, Scope
from modtop._solve.plus.annealing.state import FROZEN
from modtop._solve.plus.engines import State
from modtop._solve.plus.genome import Genome, Individual, trip_loads
from modtop._solve.plus.parameters import FEWEST_ROUTES_A_PART, ROUND_STEPS
from modtop._solve.plus.tasks import Annealer
from modtop._solve.plus.workers import Workers

Indices = NDArray[np.int64]


class _Result(NamedTuple):
    current: Genome
    best: Individual | None
    routes: NDArray[np.void]  # for their penalties
    labs: NDArray[np.void]


class Decomposition:
    def __init__(self, workers: Workers, annealer: Annealer) -> None:
        self._workers, self._annealer, self._instance = workers, annealer, workers.instance
        self._parts = max(1, min(workers.threads, len(workers.instance.vehicles) // FEWEST_ROUTES_A_PART))
        self._penalties: tuple[NDArray[np.void], NDArray[np.float64]] | None = None

    def run(self, first: Individual, enough: float, until: float) -> None:
        workers, current, rounds = self._workers, first.genome, 0
        while workers.progress(rounds * workers.threads) < 1 and not workers.is_over(until):
            current, best = self._round(current, min(1.0, workers.progress(rounds * workers.threads) / until), until)
            rounds += 1
            workers.offer(best, workers.progress(rounds * workers.threads))
            if best and best.prize >= enough:
                return

    def _round(self, current: Genome, progress: float, until: float) -> tuple[Genome, Individual | None]:
        workers = self._workers
        route_part, patient_part = self._partition(current)
        capacities = self._share_capacity(current, route_part)
        schedule = self._schedule(progress)
        futures = [
            workers.submit(
                partial(
                    self._anneal_part, current, route_part == part, patient_part == part, capacities[part], schedule
                )
            )
            for part in range(self._parts)
        ]
        results = [workers.result(future, until) for future in futures]
        workers.halt[0] = False
        routes = results[0].routes
        for part, result in enumerate(results):
            routes[route_part == part] = result.routes[route_part == part]
        self._penalties = (
            routes,
            np.exp(np.mean([np.log(result.labs["capacity_penalty"]) for result in results], axis=0)),
        )
        bests = [result.best for result in results if result.best]
        best = None
        if len(bests) == self._parts:
            best = Individual(
                _merge([best.genome for best in bests], route_part),
                sum(best.prize for best in bests),
                sum(best.minutes for best in bests),
            )
        return _merge([result.current for result in results], route_part), best

    def _schedule(self, progress: float) -> Schedule:
        parameters = self._annealer.parameters
        first, last = parameters.split_temperature, parameters.split_last_temperature
        temperature = first * (last / first) ** progress
        schedule = self._annealer.schedule(ROUND_STEPS, temperature, temperature)
        late_share = schedule.first_late_share + (schedule.last_late_share - schedule.first_late_share) * progress
        cost = schedule.first_minute_cost + (schedule.last_minute_cost - schedule.first_minute_cost) * progress
        return schedule._replace(
            first_late_share=late_share, last_late_share=late_share, first_minute_cost=cost, last_minute_cost=cost
        )

    def _partition(self, genome: Genome) -> tuple[Indices, Indices]:
        """Cuts the map across the line between two random patients. Gives each route's part, and each patient's."""
        instance, vehicles = self._instance, len(genome.counts)
        poles = self._workers.random.integers(instance.patients, size=2)
        position = np.subtract(*legs(instance, poles, np.arange(len(instance.nodes))))
        owner = np.repeat(np.arange(vehicles), genome.counts)
        sums = position[instance.vehicles["start"]] + np.bincount(owner, position[genome.patients], vehicles)
        centres = sums / (genome.counts + 1)
        order = np.argsort(centres, kind="stable")
        route_part = np.empty(vehicles, np.int64)
        route_part[order] = np.arange(vehicles) * self._parts // vehicles
        borders = [centres[route_part == part].min() for part in range(1, self._parts)]
        patient_part = np.searchsorted(borders, position[: instance.patients])
        is_patient = genome.patients < instance.patients
        patient_part[genome.patients[is_patient]] = route_part[owner[is_patient]]
        return route_part, patient_part

    def _share_capacity(self, genome: Genome, route_part: Indices) -> Indices:
        """Each part keeps its loads, and gets a share of the room, or the overflow, in proportion to them."""
        instance = self._instance
        loads = np.zeros((self._parts, len(instance.capacity)), np.int64)
        trips = trip_loads(instance, *genome, np.arange(len(route_part)))
        np.add.at(loads, (route_part[trips.routes], trips.hospitals), trips.specimens)
        weights = np.cumsum(loads + self._workers.random.random(loads.shape), axis=0)
        shares = np.rint((instance.capacity - loads.sum(axis=0)) * weights / weights[-1]).astype(np.int64)
        return loads + np.diff(shares, axis=0, prepend=0)

    def _anneal_part(
        self,
        genome: Genome,
        routes: NDArray[np.bool_],
        patients: NDArray[np.bool_],
        capacity: Indices,
        schedule: Schedule,
        state: State,
    ) -> _Result:
        annealer, engine, on_board = self._annealer, self._workers.engine, self._instance.vehicles["load"]
        # Specimens on board the other parts' vehicles stay in this state, so they get room on top.
        own = Genome(genome.patients[np.repeat(routes, genome.counts)], genome.counts * routes, genome.hospitals)
        hospitals = genome.hospitals
        if on_board.any():  # without its visits, a crew may be sent to another laboratory
            engine.load(state, own)
            hospitals = engine.unload(state, best=False).hospitals
        state.labs["capacity"] = capacity + np.bincount(hospitals, on_board * ~routes, len(capacity))
        engine.load(state, own)
        state.stops["route"][: len(patients)][~patients] = FROZEN
        annealer.set_first_penalties(state)
        if self._penalties:
            for name in engine.route_penalties:
                state.routes[name] = self._penalties[0][name]
            state.labs["capacity_penalty"] = self._penalties[1]
        if patients.any():
            scope = Scope(np.flatnonzero(patients), np.flatnonzero(routes))
            engine.anneal(state, annealer.parameters, schedule, scope, annealer.halt)
            if self._workers.seconds is not None:  # against the clock, no thread should idle for the others
                annealer.halt[0] = True
        current, penalties = engine.unload(state, best=False), (state.routes.copy(), state.labs.copy())
        engine.enforce_limits(state)
        state.labs["capacity"] = self._instance.capacity
        return _Result(current, engine.best_of(state), *penalties)


def _merge(genomes: list[Genome], route_part: Indices) -> Genome:
    vehicles = np.arange(len(route_part))
    owners = np.concatenate([np.repeat(vehicles, genome.counts) for genome in genomes])
    patients = np.concatenate([genome.patients for genome in genomes])[np.argsort(owners, kind="stable")]
    hospitals = np.array([genome.hospitals for genome in genomes])[route_part, vehicles]
    return Genome(patients, np.bincount(owners, minlength=len(vehicles)), hospitals)
