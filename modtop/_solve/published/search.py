"""The steady-state genetic loop of HGA and MA (Tlili, Masri and Krichen 2022; see the package's docstring)."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from itertools import count

import numpy as np
from numpy.typing import NDArray

from modtop._model.scenario import Depot, Hospital, Patient, Scenario
from modtop._model.settings import Settings
from modtop._progress import Monitor
from modtop._solve.control import Clock, Outcome
from modtop._solve.evaluation import rank, tour_minutes
from modtop._solve.instance import NO_WAY, Instance, Solution
from modtop._solve.published.breeding import breed
from modtop._solve.published.geometry import nearest_patients, plane_points
from modtop._solve.published.initial_population import create_individual, light_k_means
from modtop._solve.published.margin import with_margin
from modtop._solve.published.parameters import (
    GENERATIONS,
    INITIAL_POPULATION_TIME_SHARE,
    LEAST_POPULATION,
    PARENT_SHARE,
    REPLACED_SHARE,
    parameters_of,
)
from modtop._solve.published.population import Population, decode, empty_population, encode_solution, ranking
from modtop._solve.published.routes import Routes, new_routes
from modtop._solve.reduction import reduce_scenario
from modtop._solve.rules import Rule

_POLL_SECONDS = 0.02

SUPPORTED_RULES = frozenset({Rule.MUST_VISITS, Rule.TIES, Rule.SPECIMENS_ON_BOARD, Rule.MARGIN})


@cache
def warm_up_timed() -> None:
    warm_up()


def warm_up() -> None:
    """Compiles or loads the kernels, by solving a day of two patients with a margin."""
    day = Scenario(
        tmax_min=60.0,
        on_time=0.9,
        depots=(Depot(id="D", lat=0.0, lon=0.0, ambulances=2),),
        hospitals=(Hospital(id="H", lat=0.0, lon=0.0, capacity=1),),
        patients=tuple(Patient(id=f"P{n}", lat=0.0, lon=n / 1000, score=1.0) for n in (1, 2)),
    )
    settings = Settings(algorithm="ma", generations=1, threads=1, parameters={"population": 4})
    search(reduce_scenario(day).instance, settings, Clock(Monitor()), [])


def search(instance: Instance, settings: Settings, clock: Clock, start: Solution | None) -> Outcome:
    if instance.timing is None:
        return _evolve(instance, settings, clock, start)
    return with_margin(_evolve, instance, settings, clock, start)


def _evolve(instance: Instance, settings: Settings, clock: Clock, start: Solution | None) -> Outcome:
    parameters = parameters_of(settings)
    generations = GENERATIONS if settings.generations is None and settings.seconds is None else settings.generations
    random = np.random.default_rng(settings.seed % 2**64)
    warm_start = start if start is not None and _can_deliver_at_once(instance, start) else None
    instance = _with_hospitals_fixed(instance, warm_start)
    points, halt = plane_points(instance), np.zeros(1, bool)
    neighbours = nearest_patients(instance, points)
    workspaces = [new_routes(instance, points, neighbours, halt) for _ in range(settings.threads)]
    rates = parameters.crossover, parameters.mutation, settings.algorithm == "ma"

    population = _initial_population(
        instance, workspaces[0], parameters.population, warm_start, random, settings, clock
    )
    with ThreadPoolExecutor(settings.threads) as pool:
        for generation in count():
            order = ranking(population)
            progress = generation / generations if generations else clock.elapsed / (settings.seconds or np.inf)
            clock.report(population.fitness["prize"][order[0]], progress)
            if generation == generations or clock.is_over(settings.seconds):
                break
            shares = np.array_split(_select_matings(order, random), settings.threads)
            work = [
                pool.submit(breed, instance, routes, population, share, *rates)
                for routes, share in zip(workspaces, shares, strict=True)
            ]
            _wait_for_threads(work, halt, clock, settings.seconds)

    best = decode(instance, population, order[0])
    return Outcome(max(best, start or best, key=lambda solution: rank(instance, solution)))


def _can_deliver_at_once(instance: Instance, start: Solution) -> bool:
    """Whether each vehicle with specimens on board can drive straight to the hospital that `start` gives it.

    It must, because the operators may remove all of a route's patients.
    """
    loaded = [tour for tour in start if instance.vehicles["load"][tour.vehicle]]
    return all(tour_minutes(instance, tour._replace(patients=())) < NO_WAY for tour in loaded)


def _with_hospitals_fixed(instance: Instance, start: Solution | None) -> Instance:
    """Fixes the hospital of each vehicle with specimens on board, and takes that load off the hospital's capacity."""
    vehicles, capacity = instance.vehicles.copy(), instance.capacity.copy()
    for tour in start or ():
        if vehicles["load"][tour.vehicle]:
            vehicles["hospital"][tour.vehicle] = tour.hospital
    np.subtract.at(capacity, vehicles["hospital"], vehicles["load"])
    return instance._replace(vehicles=vehicles, capacity=capacity)


def _initial_population(
    instance: Instance,
    routes: Routes,
    size: int,
    start: Solution | None,
    random: np.random.Generator,
    settings: Settings,
    clock: Clock,
) -> Population:
    population = empty_population(instance, size)
    seconds = None if settings.seconds is None else settings.seconds * INITIAL_POPULATION_TIME_SHARE
    made = 0
    if start is not None:
        encode_solution(population, 0, start, rank(instance, start))
        made = 1
    with light_k_means():
        while made < size and not (made and clock.is_over(seconds)):
            create_individual(instance, routes, population, made, random)
            clock.report(population.fitness["prize"][made], 0.0)
            made += 1
    return Population(*(table[: max(made, LEAST_POPULATION)] for table in population))  # type: ignore[arg-type]


def _select_matings(order: NDArray[np.int64], random: np.random.Generator) -> NDArray[np.int64]:
    """Steady-state selection: each row has two parents from the best, two of the worst to replace, and a seed."""
    pairs = max(1, int(len(order) * REPLACED_SHARE / 2))
    best = order[: max(1, int(len(order) * PARENT_SHARE))]
    worst = order[max(len(best), len(order) - 2 * pairs) :]
    parents = best[random.integers(len(best), size=(pairs, 2))]
    return np.column_stack([parents, np.resize(worst, (pairs, 2)), random.integers(2**63, size=pairs)])


def _wait_for_threads(work: list[Future[None]], halt: NDArray[np.bool_], clock: Clock, seconds: float | None) -> None:
    """Waits for the threads, and halts them in mid-generation once the time is over."""
    try:
        while wait(work, _POLL_SECONDS).not_done:
            halt[0] = clock.is_over(seconds)
    except KeyboardInterrupt:
        halt[0] = True
        raise
    for share in work:
        share.result()
