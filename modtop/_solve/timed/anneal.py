"""Simulated annealing over ruin-and-recreate steps. Every step that is kept keeps every limit on time."""

import math

import numpy as np
from numpy.typing import NDArray

from modtop._jit import entry, inline, kernel
from modtop._jit.numba_internals import by_reference
from modtop._solve.plus.annealing.anneal import Schedule, Scope
from modtop._solve.plus.annealing.state import NONE, UNVISITED
from modtop._solve.plus.parameters import Parameters
from modtop._solve.rng import below, uniform
from modtop._solve.timed.journal import keep, record_if_best, step_gain, undo
from modtop._solve.timed.parameters import (
    LATE_FORCE,
    NEW_TRIP,
    RANDOM_INSERTION_SHARE,
    SMALL_DAY,
    SPARED,
    UNVISITED_SEED_KEPT,
)
from modtop._solve.timed.recreate import (
    best_left_out,
    force_in,
    gather_candidates,
    insert_at_random,
    insert_best_first,
)
from modtop._solve.timed.refresh import keeps_margin
from modtop._solve.timed.ruin import add_handover, ruin
from modtop._solve.timed.state import State
from modtop._solve.timed.trim import choose_hospitals, drop_empty_trips, settle, shed, trim

_HIGHEST_PENALTY = 1e18  # keeps it finite


@entry
def anneal(state: State, parameters: Parameters, schedule: Schedule, scope: Scope, halt: NDArray[np.bool_]) -> int:
    """Returns the steps made: fewer than asked if another thread sets `halt[0]`."""
    return _anneal(by_reference(state), by_reference(parameters), by_reference(schedule), scope, halt)


@kernel
def _anneal(state: State, parameters: Parameters, schedule: Schedule, scope: Scope, halt: NDArray[np.bool_]) -> int:
    rng, work = state.rng, state.work[0]
    temperature = schedule.first_temperature
    cooling = (schedule.last_temperature / temperature) ** (1 / max(1, schedule.steps))
    for made in range(schedule.steps):
        if halt[0]:
            return made
        progress = made / schedule.steps
        work.minute_cost = schedule.first_minute_cost * (1 - progress) + schedule.last_minute_cost * progress
        seed = _draw_seed(state, scope)
        step(state, parameters, schedule.visit_minutes, seed, scope.routes[below(rng, len(scope.routes))])
        opened = work.opened
        if step_gain(state) > temperature * math.log(1 - uniform(rng)) and _is_safe(state):
            keep(state)
            record_if_best(state)
        else:
            undo(state)
        over_share = schedule.first_late_share * (1 - progress) + schedule.last_late_share * progress
        _adapt_penalties(state, parameters, schedule, opened, over_share)
        temperature *= cooling
    return schedule.steps


@inline
def _draw_seed(state: State, scope: Scope) -> int:
    """A visited patient about half the time, however few they are."""
    seed = scope.patients[below(state.rng, len(scope.patients))]
    if state.stops[seed].route != UNVISITED or uniform(state.rng) < UNVISITED_SEED_KEPT:
        return seed
    index = scope.routes[below(state.rng, len(scope.routes))]
    node = state.paths[index, below(state.rng, state.routes[index].length)]
    return node if node < state.instance.patients else seed


@kernel
def step(state: State, parameters: Parameters, visit_minutes: float, seed: int, other_route: int) -> None:
    """Ruins and recreates around a seed patient. The caller then keeps or undoes the change."""
    rng, work = state.rng, state.work[0]
    was_unvisited = state.stops[seed].route == UNVISITED
    ruin(state, parameters, seed, other_route)
    gather_candidates(state, parameters, seed)
    if state.instance.patients <= SMALL_DAY and uniform(rng) < RANDOM_INSERTION_SHARE:
        insert_at_random(state)
    for row in range(work.opened):
        trim(state, work.open[row], NONE)
        _begin_spare_trip(state, work.open[row], visit_minutes)
    if was_unvisited and uniform(rng) < parameters.forced:
        force_in(state, seed, seed)
    thrift = parameters.least_thrift + (1 - parameters.least_thrift) * uniform(rng)
    insert_best_first(state, thrift, visit_minutes)
    if work.candidates and uniform(rng) < LATE_FORCE:
        patient = best_left_out(state)
        force_in(state, patient, patient if uniform(rng) < SPARED else NONE)
        insert_best_first(state, thrift, visit_minutes)
    for row in range(work.opened):
        index = work.open[row]
        if state.routes[index].trips > 1 and drop_empty_trips(state, index):
            settle(state, index)
        if len(state.labs) > 1:
            choose_hospitals(state, index)
    for row in range(work.opened):
        shed(state, work.open[row])


@inline
def _begin_spare_trip(state: State, index: int, visit_minutes: float) -> None:
    day, route = state.instance, state.routes[index]
    if route.trips < day.timing.crews[index].trips and (route.count or day.vehicles[index].load):
        end = state.gaps[route.row, route.length - 1].free + state.slots[route.row, route.length - 1].leg
        spare = day.timing.crews[index].depart + day.vehicles[index].limit - end - day.timing.handover
        if spare > visit_minutes * uniform(state.rng) and uniform(state.rng) < NEW_TRIP:
            add_handover(state, index, route.length)
            trim(state, index, NONE)


@inline
def _is_safe(state: State) -> bool:
    work, is_safe = state.work[0], True
    for row in range(work.opened):
        is_safe = is_safe and keeps_margin(state, work.open[row])
    return is_safe


@kernel
def _adapt_penalties(state: State, parameters: Parameters, schedule: Schedule, opened: int, over_share: float) -> None:
    """A laboratory's penalty rises while it overflows and sinks while it does not, so a slack one costs nothing."""
    rise = 1 + parameters.price_step * (1 - over_share)
    fall = 1 - parameters.price_step * over_share
    lowest = schedule.lowest_time_penalty * schedule.visit_minutes
    for row in range(opened):
        index = state.work[0].open[row]
        for number in range(state.routes[index].trips):
            lab = state.labs[state.trips[index, number].hospital]
            penalty = lab.capacity_penalty * (rise if lab.load > lab.capacity else fall)
            lab.capacity_penalty = min(_HIGHEST_PENALTY, max(lowest, penalty))
