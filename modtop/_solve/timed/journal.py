"""Ends a step: computes its gain, then keeps or undoes it."""

from modtop._jit import inline, kernel
from modtop._solve.plus.annealing.costs import overflow_cost
from modtop._solve.plus.annealing.state import UNVISITED
from modtop._solve.timed.state import State, tally


@kernel
def step_gain(state: State) -> float:
    """The rise in prize, less the rise in the cost of minutes and of overflow."""
    work, gain = state.work[0], 0.0
    for row in range(work.opened):
        route = state.routes[work.open[row]]
        gain += route.prize - route.old_prize - state.work[0].minute_cost * (route.minutes - route.old_minutes)
    for hospital in range(len(state.labs)):
        lab = state.labs[hospital]
        gain += overflow_cost(lab, lab.old_load) - overflow_cost(lab, lab.load)
    return gain


@kernel
def keep(state: State) -> None:
    work = state.work[0]
    for row in range(work.opened):
        route = state.routes[work.open[row]]
        work.prize += route.prize - route.old_prize
        work.minutes += route.minutes - route.old_minutes
        route.changed_since_best = True
    for hospital in range(len(state.labs)):
        state.labs[hospital].old_load = state.labs[hospital].load
    _close(state)


@kernel
def undo(state: State) -> None:
    work = state.work[0]
    for row in range(work.opened):
        mark_patients(state, work.open[row], UNVISITED)
    for row in range(work.opened):
        index = work.open[row]
        route = state.routes[index]
        route.length, route.minutes = route.old_length, route.old_minutes
        for position in range(route.length):
            state.paths[index, position] = state.old_paths[row, position]
        mark_patients(state, index, index)
        tally(state, index)
    _close(state)


@inline
def mark_patients(state: State, index: int, route: int) -> None:
    for position in range(state.routes[index].length):
        if state.paths[index, position] < state.instance.patients:
            state.stops[state.paths[index, position]].route = route


@inline
def _close(state: State) -> None:
    work = state.work[0]
    for row in range(work.opened):
        state.routes[work.open[row]].row = -1
    for slot in range(work.candidates):
        state.stops[work.candidate[slot]].is_candidate = False
    work.opened = work.candidates = 0


@kernel
def record_if_best(state: State) -> None:
    """Remembers a feasible solution with more prize than the best, or as much in fewer minutes."""
    work = state.work[0]
    tolerance = 1e-7 + 1e-12 * work.prize
    if work.prize < work.best_prize - tolerance:
        return
    if work.prize < work.best_prize + tolerance and work.minutes > work.best_minutes - 1e-7:
        return
    for hospital in range(len(state.labs)):
        if state.labs[hospital].load > state.labs[hospital].capacity:
            return
    for index in range(len(state.routes)):
        route = state.routes[index]
        if route.changed_since_best:
            route.best_length, route.changed_since_best = route.length, False
            for position in range(route.length):
                state.best_paths[index, position] = state.paths[index, position]
    work.best_prize, work.best_minutes = work.prize, work.minutes
