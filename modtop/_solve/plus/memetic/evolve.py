"""The memetic loop: cross two parents, anneal the child, and keep the best individuals that differ enough."""

from collections import deque
from concurrent.futures import Future
from functools import partial

import numpy as np

from modtop._solve.instance import legs
from modtop._solve.plus.engines import State
from modtop._solve.plus.genome import Genome, Indices, Individual, genome_of
from modtop._solve.plus.memetic.crossover import Breeder
from modtop._solve.plus.memetic.packing import Columns, RoutePool, pack
from modtop._solve.plus.memetic.population import Population
from modtop._solve.plus.parameters import (
    INITIAL_POPULATION_SHARE,
    MOST_PACKING_ROUNDS,
    PACKED_STEPS_DIVISOR,
    PATIENCE,
    PERTURBED_STEPS_DIVISOR,
    REGION_SHARES,
)
from modtop._solve.plus.tasks import Annealer
from modtop._solve.plus.workers import Workers


class Evolution:
    def __init__(self, workers: Workers, annealer: Annealer, size: int, child_steps: int) -> None:
        self._workers, self._annealer, self._child_steps = workers, annealer, child_steps
        self._parameters, self._random = annealer.parameters, workers.random
        self._population = Population(workers.instance, size)
        self._pool = RoutePool(workers.instance)
        self._breeder = Breeder(workers.instance, workers.random)

    def run(self, first: Individual, enough: float, until: float) -> None:
        """Ends when the prize `enough` is reached, or that share of the budget is spent."""
        workers, temperature = self._workers, self._parameters.child_temperature
        self._adopt(first, 0.0)
        pending = deque([workers.submit(partial(self._annealer.improve, first.genome, self._child_steps, temperature))])
        patience = PATIENCE * (workers.instance.patients + 3) ** 2 / self._child_steps
        # Results are taken in order, and a packing takes as long as many children: the other threads need tasks queued.
        queued = int(self._parameters.queued * self._population.size) if workers.threads > 1 else 0
        queue_length = 1 + workers.threads + queued
        best_prize, done, last_gain, progress = first.prize, 0, 0, 0.0
        while best_prize < enough and progress < 1 and done - last_gain <= patience and not workers.is_over(until):
            while len(pending) < queue_length:
                is_initial = done + len(pending) < self._population.size and progress < INITIAL_POPULATION_SHARE
                pending.append(self._initial_member() if is_initial else self._breed())
            child = workers.result(pending.popleft(), until)
            done += 1
            progress = workers.progress(done)
            workers.offer(child, progress)
            if child:
                self._adopt(child, progress / until)
            if child and child.prize > best_prize + 1e-7:
                best_prize, last_gain = child.prize, done
        workers.halt[0] = True
        started = [future for future in pending if not future.cancel()]
        cut_short = [future.result() for future in started]
        if workers.seconds is not None:  # how far they got differs from run to run
            for child in cut_short:
                workers.offer(child)

    def _adopt(self, child: Individual, progress: float) -> None:
        """The least distance between members shrinks to 0, so the population converges as time runs out."""
        self._population.add(child, self._parameters.diversity * max(0.0, 1 - progress))
        self._pool.add(child)

    def _initial_member(self) -> Future[Individual | None]:
        instance, temperature = self._workers.instance, self._parameters.founder_temperature
        vehicles, room = len(instance.vehicles), instance.capacity + 1e-9
        hospitals = self._random.choice(len(room), vehicles, p=room / room.sum())
        empty = genome_of([[] for _ in range(vehicles)], hospitals)
        return self._workers.submit(partial(self._annealer.improve, empty, self._child_steps, temperature))

    def _breed(self) -> Future[Individual | None]:
        parameters, breeder = self._parameters, self._breeder
        annealer = self._annealer.with_drawn_penalties(self._random)
        parents = self._population.select(self._random, parameters.pressure)
        mother, father = parents[0].genome, parents[1].genome
        routes = np.count_nonzero(father.counts)
        if routes > 1 and self._random.random() < parameters.packing:
            return self._workers.submit(partial(self._pack, annealer, self._pool.columns()))
        if self._random.random() < parameters.lure:
            return self._workers.submit(partial(self._perturb_region, annealer, mother, self._region()))
        if self._random.random() < parameters.mutation:
            child = breeder.mutate(mother)
        elif routes < 2 or self._random.random() < 1 / routes:
            child = breeder.exchange_string(mother, father)
        else:
            child = breeder.exchange_routes(mother, father)
        annealer = annealer.focused_on(self._population.differing_patients(child, parents[0]))
        return self._workers.submit(partial(annealer.improve, child, self._child_steps, parameters.child_temperature))

    def _pack(self, annealer: Annealer, columns: Columns, state: State) -> Individual | None:
        parameters = self._parameters
        rounds = int(min(MOST_PACKING_ROUNDS, parameters.packing_rounds * len(columns.first)))
        child = pack(self._workers.instance, columns, annealer.scale.points, rounds, state.rng)
        return annealer.improve(child, self._child_steps // PACKED_STEPS_DIVISOR, parameters.packed_temperature, state)

    def _region(self) -> Indices:
        """A random patient, and those nearest to it."""
        instance = self._workers.instance
        minutes = legs(instance, self._random.integers(instance.patients, size=1), np.arange(instance.patients))[0]
        return np.argsort(minutes, kind="stable")[: 1 + int(instance.patients * self._random.uniform(*REGION_SHARES))]

    def _perturb_region(self, annealer: Annealer, parent: Genome, region: Indices, state: State) -> Individual | None:
        """Draws the routes into a region that they mostly miss, or out of one that they mostly serve."""
        parameters, steps = self._parameters, self._child_steps
        factor = (
            parameters.lure_factor if np.isin(region, parent.patients).mean() < 0.5 else 1 / parameters.lure_factor**2
        )
        child = annealer.perturb(parent, region, factor, steps // PERTURBED_STEPS_DIVISOR, state)
        return annealer.improve(child, steps, parameters.child_temperature, state)
