"""Ruin: cuts strings of stops out of a few routes near a seed patient, at times after changing their shape."""

import math

from modtop._jit import inline, kernel
from modtop._solve.instance import leg
from modtop._solve.plus.annealing.state import signed
from modtop._solve.plus.parameters import Parameters
from modtop._solve.rng import below, uniform
from modtop._solve.timed.parameters import (
    NEIGHBOUR_TAKEN,
    REVERSAL,
    REVERSAL_NEIGHBOURS,
    SHORT_ROUTE,
    SPLIT_STRING,
    TRIP_CHANGE,
    WHOLE_ROUTE_SWAP,
)
from modtop._solve.timed.state import (
    MAX_CANDIDATES,
    MAX_OPEN,
    State,
    handover_after,
    insert,
    node_before,
    open_route,
    position_of,
    remove,
)


@kernel
def ruin(state: State, parameters: Parameters, seed: int, other_route: int) -> None:
    """`other_route` is drawn from the whole fleet, so that idle and far vehicles get their turn."""
    rng, work, index = state.rng, state.work[0], signed(state.stops[seed].route)
    draw = uniform(rng)
    if index >= 0 and draw < parameters.tail_exchange:
        _two_opt_star_near(state, seed, other_route)
    elif index >= 0 and draw < parameters.tail_exchange + parameters.hospital_change and len(state.labs) > 1:
        _change_hospital(state, seed, other_route)
    elif index >= 0 and draw > 1 - TRIP_CHANGE and state.instance.timing.crews[index].trips > 1:
        _change_trips(state, seed)
    elif index >= 0 and uniform(rng) < REVERSAL:
        _reverse_near(state, seed)
    _cut_strings_near(state, parameters, seed)
    if work.opened == 0 or uniform(rng) < parameters.far_string:
        route = state.routes[other_route]
        open_route(state, other_route)
        if route.length > 1:
            _cut_string(state, parameters, other_route, below(rng, route.length - 1))
        else:
            state.paths[other_route, 0] = state.instance.patients + below(rng, len(state.labs))


@kernel
def _cut_strings_near(state: State, parameters: Parameters, seed: int) -> None:
    strings = 1 + int(uniform(state.rng) * parameters.strings)
    for patient in state.neighbours[seed]:
        index = signed(state.stops[patient].route)
        if index < 0:
            continue
        route = state.routes[index]
        if route.length <= SHORT_ROUTE and route.row >= 0 and route.length < route.old_length:
            continue
        open_route(state, index)
        _cut_string(state, parameters, index, position_of(state, signed(patient)))
        strings -= 1
        if strings == 0 or state.work[0].opened >= MAX_OPEN - 1:
            return


@kernel
def _cut_string(state: State, parameters: Parameters, index: int, through: int) -> None:
    """Handovers stay where they are. At times the string is split: some stops in its middle stay too."""
    rng, stops = state.rng, state.routes[index].length - 1
    longest = stops if uniform(rng) < parameters.long_string else min(stops, parameters.string_length)
    length = 1 + int(uniform(rng) * min(longest, MAX_CANDIDATES / 3))
    kept = 1 + below(rng, length) if length > 1 and uniform(rng) < SPLIT_STRING else 0
    first = max(0, min(through - below(rng, length + kept), stops - length - kept))
    kept_from = first + 1 + below(rng, length - 1)
    for position in range(min(stops, first + length + kept) - 1, first - 1, -1):
        if state.paths[index, position] < state.instance.patients and not kept_from <= position < kept_from + kept:
            remove(state, index, position)


@kernel
def _reverse_near(state: State, seed: int) -> None:
    """A 2-opt that joins the seed to a neighbour in its own trip, if the windows between them all overlap."""
    index, windows = signed(state.stops[seed].route), state.instance.timing.windows
    path, here = state.paths[index], position_of(state, seed)
    for patient in state.neighbours[seed, 1:REVERSAL_NEIGHBOURS]:
        if state.stops[patient].route != index or uniform(state.rng) < NEIGHBOUR_TAKEN:
            continue
        there = position_of(state, signed(patient))
        shift = below(state.rng, 2)
        first, last = min(here, there) + shift, max(here, there) + shift - 1
        ready, latest = -math.inf, math.inf
        for position in range(first, last + 1):
            window = windows[path[position]]
            ready = max(ready, window.ready) if path[position] < state.instance.patients else math.inf
            latest = min(latest, window.latest)
        if first < last and ready < latest:
            open_route(state, index)
            for step in range((last - first + 1) // 2):
                path[first + step], path[last - step] = path[last - step], path[first + step]
            return


@kernel
def _two_opt_star_near(state: State, seed: int, other_route: int) -> None:
    """A 2-opt* that joins the seed to a neighbour in another route, or at times swaps two whole routes."""
    index, start = signed(state.stops[seed].route), signed(0)
    if uniform(state.rng) < WHOLE_ROUTE_SWAP:
        if other_route != index:
            _two_opt_star(state, index, start, other_route, start)
        return
    for patient in state.neighbours[seed]:
        other = signed(state.stops[patient].route)
        if other >= 0 and other != index and uniform(state.rng) < NEIGHBOUR_TAKEN:
            _two_opt_star(state, index, position_of(state, seed) + 1, other, position_of(state, signed(patient)))
            return


@kernel
def _two_opt_star(state: State, one: int, one_from: int, other: int, other_from: int) -> None:
    """Swaps the tails of two routes, hospitals included. It must be the step's first change."""
    open_route(state, one)
    open_route(state, other)
    lengths = state.routes[one].length, state.routes[other].length
    if max(one_from + lengths[1] - other_from, other_from + lengths[0] - one_from) <= state.paths.shape[1]:
        _take_tail(state, one, one_from, other, other_from)
        _take_tail(state, other, other_from, one, one_from)
        drop_forbidden(state, one)
        drop_forbidden(state, other)


@inline
def _take_tail(state: State, taker: int, at: int, giver: int, first: int) -> None:
    donor, route = state.routes[giver], state.routes[taker]
    route.length = at + donor.old_length - first
    for step in range(donor.old_length - first):
        node = state.paths[taker, at + step] = state.old_paths[donor.row, first + step]
        if node < state.instance.patients:
            state.stops[node].route = taker


@kernel
def drop_forbidden(state: State, index: int) -> None:
    """Removes the patients who are tied to another vehicle, and the handovers of trips too many."""
    trips = 0
    for position in range(state.routes[index].length - 1, -1, -1):
        node = state.paths[index, position]
        if node >= state.instance.patients:
            trips += 1
            if trips > state.instance.timing.crews[index].trips:
                remove(state, index, position)
        elif 0 <= state.stops[node].tie != index:
            remove(state, index, position)


@kernel
def _change_hospital(state: State, seed: int, other_route: int) -> None:
    """Sends the seed's trip to a random hospital, or swaps its hospital with that of another route's trip."""
    rng, paths, index = state.rng, state.paths, signed(state.stops[seed].route)
    open_route(state, index)
    mine = handover_after(state, index, position_of(state, seed))
    if below(rng, 2):
        open_route(state, other_route)
        theirs = handover_after(state, other_route, below(rng, state.routes[other_route].length))
        paths[index, mine], paths[other_route, theirs] = paths[other_route, theirs], paths[index, mine]
    else:
        paths[index, mine] = state.instance.patients + below(rng, len(state.labs))


@kernel
def _change_trips(state: State, seed: int) -> None:
    """Removes a handover of the seed's trip, adds one beside the seed, or does both."""
    rng, index = state.rng, signed(state.stops[seed].route)
    route, trips = state.routes[index], state.routes[index].trips
    open_route(state, index)
    draw = below(rng, 4)
    if trips > 1 and (draw < 3 or trips == state.instance.timing.crews[index].trips):
        position, side = position_of(state, seed), 1 if below(rng, 2) else -1
        while state.paths[index, position] < state.instance.patients or position == route.length - 1:
            side = 1 if position == 0 else -1 if position == route.length - 1 else side
            position += side
        remove(state, index, position)
        if draw == 0:
            return
    add_handover(state, index, position_of(state, seed) + below(rng, 2))


@kernel
def add_handover(state: State, index: int, position: int) -> None:
    """At a hospital that is near and has room, by a noisy measure. At the route's end, it begins an empty trip."""
    day, best, best_node = state.instance, math.inf, state.instance.patients
    before = node_before(state, index, position)
    for hospital in range(len(state.labs)):
        node, lab = day.patients + hospital, state.labs[hospital]
        minutes = 1 + leg(day, before, node)
        if position < state.routes[index].length:
            minutes += leg(day, node, state.paths[index, position])
        cost = minutes * (0.05 + uniform(state.rng)) * (1 if lab.load < lab.capacity else 2)
        if cost < best and lab.capacity > 0:
            best, best_node = cost, node
    insert(state, index, position, best_node)
