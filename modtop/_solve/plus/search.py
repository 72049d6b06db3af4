"""The driver of `ma-plus`: a first solution, then a population or a decomposition, then a last descent."""

from contextlib import closing
from dataclasses import replace
from functools import cache, partial

import numpy as np

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.scenario import Depot, Hospital, Patient, Scenario
from modtop._model.settings import Settings
from modtop._model.travel import Estimate
from modtop._progress import Monitor
from modtop._solve.control import Clock, Outcome
from modtop._solve.evaluation import evaluate, rank
from modtop._solve.instance import NODE, VEHICLE, Instance, Solution, Tour, idle_solution
from modtop._solve.plus.annealing.anneal import Scope
from modtop._solve.plus.decomposition import Decomposition
from modtop._solve.plus.engines import engine_for
from modtop._solve.plus.genome import Genome, Individual, from_solution, to_solution
from modtop._solve.plus.memetic.evolve import Evolution
from modtop._solve.plus.memetic.packing import RoutePool, pack
from modtop._solve.plus.memetic.population import Population
from modtop._solve.plus.parameters import (
    DESCENT_HEAT,
    FEWEST_ROUTES_A_PART,
    FEWEST_STOPS,
    FEWEST_VISITS_TO_DECOMPOSE,
    FIRST_DESCENT_STEPS,
    FLEET_EXPONENT,
    LARGEST_POPULATION,
    MOST_POLISHES,
    MOST_REHEATS,
    POLISH_SHARE,
    POLISH_STEPS,
    POLISH_STEPS_PER_VISIT,
    REHEAT_HEAT,
    REHEAT_MOST_VISITS,
    REHEAT_SHARE,
    REHEAT_STEPS,
    REHEAT_STEPS_PER_VISIT,
    SMALL_DAY,
    STEPS_A_SECOND,
    STOPS_SPREAD,
    Parameters,
)
from modtop._solve.plus.presolve import Presolve
from modtop._solve.plus.tasks import Annealer, Scale, scale_of
from modtop._solve.plus.workers import Workers
from modtop._solve.proof.quick import quick_bound
from modtop._solve.reduction import reduce_scenario
from modtop._solve.repair import repair
from modtop._solve.rng import new_rng
from modtop._solve.rules import Rule

SUPPORTED_RULES = frozenset(
    {Rule.MUST_VISITS, Rule.TIES, Rule.SPECIMENS_ON_BOARD, Rule.WINDOWS, Rule.HOUSEHOLDS, Rule.HOURS}
    | {Rule.TIME_ON_BOARD, Rule.TRIPS, Rule.BREAK, Rule.MARGIN}
)


def warm_up() -> None:
    nodes = np.zeros(4, NODE)
    nodes["prize"][:2], nodes["tie"] = 1, -1
    vehicles = np.array([(3, 2.5, 0, -1)], VEHICLE)
    instance = Instance(2, nodes, vehicles, np.array([2]), 1 - np.eye(4), Estimate(1.0), True, 0.0)
    _use_every_kernel(instance)


@cache
def warm_up_timed() -> None:
    """As `warm_up`, for the kernels of days with timed rules."""
    day = Scenario(
        tmax_min=3.0,
        max_trips=2,
        depots=(Depot(id="D", ambulances=1, lat=0.0, lon=0.0),),
        hospitals=(Hospital(id="H", capacity=2, lat=0.0, lon=0.0),),
        patients=tuple(Patient(id=name, score=1.0, service_min=1.0, lat=0.0, lon=0.0) for name in "PQ"),
    )
    instance = reduce_scenario(day).instance
    _use_every_kernel(instance)
    evaluate(instance, Tour(0, (0,), 0))


def _use_every_kernel(instance: Instance) -> None:
    with closing(Workers(instance, Settings(generations=1, threads=1), Clock(Monitor()))) as workers:
        best = _search(workers, Parameters(), None, np.inf)
    pool, population = RoutePool(instance), Population(instance, 1)
    pool.add(best)
    population.add(best, 0.0)
    population.differing_patients(best.genome, best)
    pack(instance, pool.columns(), 1.0, 1, new_rng(0))


def search(instance: Instance, settings: Settings, clock: Clock, start: Solution | None) -> Outcome:
    if unknown := settings.parameters.keys() - Parameters._fields:
        raise InputError(_("{algorithm} has no setting {name}.").format(algorithm="ma-plus", name=min(unknown)))
    given = {name: float(value) for name, value in settings.parameters.items()}
    parameters = engine_for(instance).defaults._replace(**given)
    bound = quick_bound(instance)
    presolve = Presolve(instance)
    with closing(Workers(presolve.instance, settings, clock)) as workers:
        best = _search(workers, parameters, presolve.reduced(start) if start else None, bound - 1e-7)
    solution = presolve.restored(to_solution(presolve.instance, best.genome))
    if instance.timing:  # its kernels estimate the margin before they simulate it, and may have trimmed a safe start
        solution = max([repair(instance, solution), *([start] if start else [])], key=partial(rank, instance))
    return Outcome(solution, bound)


def _search(workers: Workers, parameters: Parameters, start: Solution | None, enough: float) -> Individual:
    instance = workers.instance
    everything = Scope(np.arange(instance.patients), np.arange(len(instance.vehicles)))
    annealer = Annealer(parameters, Scale(), everything, workers.halt, workers.engine)
    genome = from_solution(instance, start or idle_solution(instance))
    first = _descend(workers, annealer, genome, FIRST_DESCENT_STEPS + instance.patients // 2)
    annealer = replace(annealer, scale=scale_of(instance, first))
    if first.prize < enough:
        _method(workers, annealer, len(first.genome.patients)).run(first, enough, 1 - POLISH_SHARE)
    if instance.patients <= SMALL_DAY or workers.seconds is not None:
        _reheat(workers, annealer)
    return _polish(workers, annealer)


def _method(workers: Workers, annealer: Annealer, visits: int) -> Evolution | Decomposition:
    """A population needs steps in proportion to the square of the visits; with fewer, one annealing does better."""
    instance, parameters = workers.instance, annealer.parameters
    stops = max(FEWEST_STOPS, visits, min(instance.patients / STOPS_SPREAD, STOPS_SPREAD * visits))
    # Many short routes are a packing puzzle, which takes longer to settle than one long route.
    child_steps = 1 + int(parameters.steps_per_stop * stops * len(instance.vehicles) ** FLEET_EXPONENT)
    if workers.seconds is None:
        steps = float(workers.threads * (workers.generations or 0) * child_steps)
    else:
        steps = workers.threads * workers.seconds * STEPS_A_SECOND
    is_large = visits > FEWEST_VISITS_TO_DECOMPOSE and len(instance.vehicles) >= 2 * FEWEST_ROUTES_A_PART
    if is_large and steps < parameters.split_below * visits**2:
        return Decomposition(workers, annealer)
    size = np.clip(steps / child_steps / parameters.children_per_member, 2, LARGEST_POPULATION)
    return Evolution(workers, annealer, int(size), child_steps)


def _reheat(workers: Workers, annealer: Annealer) -> None:
    """Spends spare time on hotter descents, since a quicker plan of equal score may share no leg with the best."""
    instance = workers.instance
    idle = from_solution(instance, idle_solution(instance))
    for _turn in range(MOST_REHEATS):
        if workers.is_over(REHEAT_SHARE):
            return
        if instance.patients <= SMALL_DAY:
            _descend(workers, annealer, idle, REHEAT_STEPS)
        assert workers.best
        genome = workers.best.genome
        steps = REHEAT_STEPS + REHEAT_STEPS_PER_VISIT * min(len(genome.patients), REHEAT_MOST_VISITS)
        _descend(workers, annealer, genome, steps, heat=REHEAT_HEAT)


def _polish(workers: Workers, annealer: Annealer) -> Individual:
    """Descends while that improves the plan and time is left; once at least, so that no route has a plain detour."""
    best = workers.best
    assert best
    for _turn in range(MOST_POLISHES):
        steps = POLISH_STEPS + POLISH_STEPS_PER_VISIT * len(best.genome.patients)
        before, best = best, _descend(workers, annealer, best.genome, steps)
        if best is before or workers.is_over():
            break
    return best


def _descend(
    workers: Workers, annealer: Annealer, genome: Genome, steps: int, heat: float = DESCENT_HEAT
) -> Individual:
    """Runs a descent from a feasible genome on each thread, and returns the best solution so far."""
    workers.halt[0] = False
    task = partial(annealer.descend, genome, steps, heat=heat)
    futures = [workers.submit(task) for _turn in range(workers.threads)]
    for future in futures:
        workers.offer(workers.result(future))
    assert workers.best
    return workers.best
