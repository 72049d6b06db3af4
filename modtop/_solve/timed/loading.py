"""A thread's first state, and how a genome is loaded into it and out of it."""

from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from modtop._jit import entry, kernel
from modtop._jit.numba_internals import by_reference
from modtop._solve.instance import Instance, legs
from modtop._solve.plus.annealing.state import LAB, UNVISITED
from modtop._solve.plus.genome import Genome
from modtop._solve.plus.preparation import neighbours_of
from modtop._solve.rng import new_rng
from modtop._solve.schedule import SLOT, new_samples
from modtop._solve.timed.journal import keep, record_if_best
from modtop._solve.timed.parameters import LATENESS_DISTANCE, WAITING_DISTANCE
from modtop._solve.timed.ruin import drop_forbidden
from modtop._solve.timed.state import (
    GAP,
    MAX_CANDIDATES,
    MAX_OPEN,
    OPTION,
    ROUTE,
    STOP,
    TRIP,
    WORK,
    State,
    insert,
    open_route,
)
from modtop._solve.timed.trim import shed, trim_to_margin

_SIMULATED_ROUTES = 2**17


def first_state(instance: Instance) -> State:
    timing, patients, vehicles = instance.timing, instance.patients, len(instance.vehicles)
    assert timing
    stops = np.zeros(patients, STOP)
    stops["prize"], stops["tie"] = instance.nodes["prize"][:patients], instance.nodes["tie"][:patients]
    stops["size"], stops["route"] = timing.windows["size"][:patients], UNVISITED
    routes = np.zeros(vehicles, ROUTE)
    routes["row"] = -1
    labs = np.zeros(len(instance.capacity), LAB)
    labs["capacity"] = instance.capacity
    work = np.zeros(1, WORK)
    work["deviations"] = NormalDist().inv_cdf(timing.on_time or 0.5)
    quickest = np.sort(instance.nodes["service"][:patients]).cumsum()
    most_stops = int(np.searchsorted(quickest, instance.vehicles["limit"].max(), "right"))
    trips = int(timing.crews["trips"].max()) + 1
    width = min(patients, 2 * most_stops + 8) + 2 * trips
    return State(
        instance,
        _by_time_too(instance, neighbours_of(instance)),
        stops,
        routes,
        np.zeros((vehicles, trips), TRIP),
        labs,
        work,
        np.zeros((vehicles, width), np.int64),
        np.zeros((vehicles, width), np.int64),
        np.zeros((MAX_OPEN, width), np.int64),
        np.zeros((MAX_OPEN, width), SLOT),
        np.zeros((MAX_OPEN, width), GAP),
        np.zeros(MAX_OPEN * MAX_CANDIDATES + 1, OPTION),
        new_samples(),
        np.zeros(_SIMULATED_ROUTES if timing.on_time else 1, np.uint64),
        new_rng(0),
    )


def _by_time_too(instance: Instance, neighbours: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """Sorts each row again, counting the waiting or the lateness that visiting two in a row cannot avoid."""
    assert instance.timing
    windows, service = instance.timing.windows, instance.nodes["service"]
    own, others = np.arange(instance.patients)[:, None], neighbours.astype(np.int64)
    minutes = np.array([legs(instance, own[patient], others[patient])[0] for patient in range(instance.patients)])

    def distance(first: NDArray[np.int64], second: NDArray[np.int64]) -> NDArray[np.float64]:
        latest_arrival = windows["latest"][first] + service[first] + minutes
        waiting = np.maximum(0, windows["ready"][second] - service[second] - latest_arrival)
        lateness = np.maximum(0, windows["ready"][first] + minutes - windows["latest"][second])
        return minutes + WAITING_DISTANCE * waiting + LATENESS_DISTANCE * lateness

    distances = np.minimum(distance(own, others), distance(others, own))
    distances[:, 0] = -1  # each row begins with the patient itself
    return np.take_along_axis(neighbours, np.argsort(distances, axis=1, kind="stable"), axis=1)


def load(state: State, genome: Genome) -> None:
    """Replaces the state's routes, each trimmed to its limits. If no laboratory overflows, it is the best so far."""
    state.stops["route"], state.work["minute_cost"] = UNVISITED, 0.0
    _load(state, genome, False)


def enforce_limits(state: State) -> None:
    """Drops stops until no laboratory overflows. It overwrites the penalties."""
    state.labs["capacity_penalty"] = 1e15
    if (state.labs["load"] > state.labs["capacity"]).any():
        _load(state, unload(state, best=False), True)


@entry
def _load(state: State, genome: Genome, sheds: bool) -> None:
    _set_routes(by_reference(state), genome, sheds)


@kernel
def _set_routes(state: State, genome: Genome, sheds: bool) -> None:
    work, first = state.work[0], 0
    for index in range(len(state.routes)):
        route = state.routes[index]
        open_route(state, index)
        route.length, state.paths[index, 0] = 1, state.instance.patients + genome.hospitals[index]
        for node in genome.patients[first : first + genome.counts[index]]:
            insert(state, index, route.length - 1, node)
        first += genome.counts[index]
        drop_forbidden(state, index)
        trim_to_margin(state, index)
        if sheds:
            shed(state, index)
            trim_to_margin(state, index)
        keep(state)
    work.prize = work.minutes = 0.0  # sums start afresh, so that rounding cannot build up
    for index in range(len(state.routes)):
        work.prize += state.routes[index].prize
        work.minutes += state.routes[index].minutes
    work.best_prize = work.best_prize if sheds else -1.0
    record_if_best(state)


def unload(state: State, *, best: bool) -> Genome:
    paths = state.best_paths if best else state.paths
    counts = state.routes["best_length" if best else "length"] - 1
    hospitals = paths[np.arange(len(paths)), counts] - state.instance.patients
    return Genome(paths[np.arange(paths.shape[1]) < counts[:, None]], counts, hospitals)
