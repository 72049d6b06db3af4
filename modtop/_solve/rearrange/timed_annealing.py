"""The annealing on a day with timed rules. Handovers travel with the strings, and may also be added and changed."""

import math

import numpy as np

from modtop._jit import entry, kernel
from modtop._jit.numba_internals import by_reference
from modtop._solve.instance import Instance
from modtop._solve.rearrange.annealing import Goal, tolerated_rise
from modtop._solve.rearrange.moves import FIRST, HOSPITAL, LENGTH, Choices, Ints, keep, propose, twin_swap
from modtop._solve.rearrange.parameters import (
    ANY_PARTNER_SHARE,
    FEE_SHARE,
    FIRST_FEE,
    HANDOVER_SHARE,
    LAST_FEE,
    MOVES_PER_SIMULATION,
    ONE_ROUTE_SHARE,
    SAME_HOSPITAL_SHARE,
    TWIN_SWAP_SHARE,
    UNSCREENED_SHARE,
)
from modtop._solve.rearrange.risk import Bands, least_deviate
from modtop._solve.rearrange.timed_costs import Flag, Workspace, exact_cost, keeps_margin, rough_cost
from modtop._solve.rng import Rng, below, uniform
from modtop._solve.schedule import Day


@kernel
def _vary_handovers(rng: Rng, day: Day, route: Ints) -> None:
    """Adds a handover, or sends the next one after some stop to another hospital."""
    at, end, hospital = FIRST + below(rng, route[LENGTH] + 1), FIRST + route[LENGTH], below(rng, len(day.capacity))
    if uniform(rng) < 0.5:
        for index in range(end, at, -1):
            route[index] = route[index - 1]
        route[at], route[LENGTH] = day.patients + hospital, route[LENGTH] + 1
        return
    for index in range(at, end):
        if route[index] >= day.patients:
            route[index] = day.patients + hospital
            return


@kernel
def _drop_empty_trips(day: Day, vehicle: int, route: Ints) -> int:
    """Returns the number of trips that are left."""
    end, trips, is_loaded = FIRST, 1, day.vehicles[vehicle].load > 0
    for index in range(FIRST, FIRST + route[LENGTH]):
        is_visit = route[index] < day.patients
        if is_visit or is_loaded:
            route[end], end, trips = route[index], end + 1, trips + (not is_visit)
        is_loaded = is_visit
    if end > FIRST and not is_loaded:
        end, trips = end - 1, trips - 1
        route[HOSPITAL] = route[end] - day.patients
    route[LENGTH] = end - FIRST
    return trips


@kernel
def _is_same(one: Ints, other: Ints) -> bool:
    index = 0
    while index < FIRST + one[LENGTH] and one[index] == other[index]:
        index += 1
    return index == FIRST + one[LENGTH]


@kernel
def _book(day: Day, room: Ints, vehicle: int, route: Ints, is_added: Flag) -> None:
    load, sign = day.vehicles[vehicle].load, 1 if is_added else -1
    for index in range(FIRST, FIRST + route[LENGTH]):
        load += day.timing.windows[route[index]].size
        if route[index] >= day.patients:
            room[route[index] - day.patients] -= sign * load
            load = 0
    room[route[HOSPITAL]] -= sign * load


@kernel
def _has_room(day: Day, room: Ints, left: Ints, pair: Ints, sides: int, routes: Ints, trial: Ints) -> bool:
    """Sets `left` to the room that the trial routes would leave."""
    for hospital in range(len(room)):
        left[hospital] = room[hospital]
    for step in range(2 * sides):
        side, is_added = step // 2, step % 2 == 1
        _book(day, left, pair[side], trial[side] if is_added else routes[pair[side]], is_added)
    least = 0
    for hospital in range(len(room)):
        least = min(least, left[hospital])
    return least == 0


@kernel
def _propose(rng: Rng, day: Day, choices: Choices, routes: Ints, pair: Ints, trial: Ints) -> int:
    """Fills `pair` with vehicles and `trial` with their new routes. Returns how many, or 0 if they cannot be."""
    vehicles, width = routes.shape
    a, draw = below(rng, vehicles), uniform(rng)
    b = choices.partners[a, below(rng, choices.partners.shape[1])]
    b = a if draw < ONE_ROUTE_SHARE else below(rng, vehicles) if draw > 1 - ANY_PARTNER_SHARE else b
    pair[0], pair[1], sides = a, b, 1 if a == b else 2
    propose(rng, routes[a], routes[b], a == b, len(day.capacity), trial)
    for side in range(sides):
        vehicle, route, allowed = pair[side], trial[side], day.timing.crews[pair[side]].trips
        if not routes[vehicle, LENGTH] and uniform(rng) < SAME_HOSPITAL_SHARE:
            route[HOSPITAL] = trial[sides - 1 - side, HOSPITAL] = routes[pair[1 - side], HOSPITAL]
        if allowed > 1 and uniform(rng) < HANDOVER_SHARE:
            _vary_handovers(rng, day, route)
        if _drop_empty_trips(day, vehicle, route) > allowed or FIRST + route[LENGTH] > width:
            return 0
    return sides


@kernel
def _fee(progress: float) -> float:
    """Keeps the idle ambulances for the routes that need them most.

    Where the laboratories are full, one that has joined a laboratory's routes can hardly pass to another's.
    """
    return FIRST_FEE * math.exp(math.log(LAST_FEE / FIRST_FEE) * progress / FEE_SHARE) if progress < FEE_SHARE else 0.0


@entry
def anneal_timed(
    instance: Instance,
    aim: Goal,
    choices: Choices,
    routes: Ints,
    workspace: Workspace,
    band: Bands,
    rng: Rng,
    moves: int,
    temperature: float,
) -> float:
    """Changes `routes` in place, cooling to 0, and returns their cost. A margin over `band` is not simulated."""
    day, goal, space = by_reference(instance), by_reference(aim), by_reference(workspace)
    vehicles, width = routes.shape
    roughs, costs, dearest = np.empty(vehicles), np.empty(vehicles), 0.0
    room, left = instance.capacity.copy(), instance.capacity.copy()
    is_visited = np.zeros(instance.patients, np.bool_)
    for vehicle in range(vehicles):
        route, side = routes[vehicle], vehicle % 2
        roughs[vehicle] = rough_cost(day, goal, vehicle, route, space, side)
        costs[vehicle] = exact_cost(day, goal, vehicle, route, roughs[vehicle], space, side)
        dearest = dearest if goal.per_change or costs[vehicle] == math.inf else max(dearest, costs[vehicle])
        _book(day, room, vehicle, route, np.bool_(True))
        for index in range(FIRST, FIRST + route[LENGTH]):
            if route[index] < instance.patients:
                is_visited[route[index]] = True
    trial, pair = np.zeros((2, 2 * width), np.int64), np.zeros(2, np.int64)
    rough, exact, deviates, simulations = np.empty(2), np.empty(2), np.empty(2), 0

    for move in range(moves):
        sides, gone, came = _propose(rng, day, choices, routes, pair, trial), -1, -1
        if sides and trial[0, LENGTH] and uniform(rng) < TWIN_SWAP_SHARE:
            gone, came = twin_swap(rng, choices, is_visited, trial[0])
        if not sides or (_is_same(trial[0], routes[pair[0]]) and _is_same(trial[sides - 1], routes[pair[1]])):
            continue
        rise, before = 0.0, costs if uniform(rng) < UNSCREENED_SHARE else roughs
        for side in range(sides):
            if rise < math.inf:
                rough[side] = rough_cost(day, goal, pair[side], trial[side], space, side)
                rise += rough[side] - before[pair[side]]
        tolerated = tolerated_rise(rng, temperature, move, moves) if rise < math.inf else 0.0
        if sides == 2 and trial[0, LENGTH] * trial[1, LENGTH] and not routes[pair[0], LENGTH] * routes[pair[1], LENGTH]:
            tolerated -= dearest * _fee(move / moves)
        if not (rise < tolerated and _has_room(day, room, left, pair, sides, routes, trial)):
            continue
        rise = 0.0
        for side in range(sides):
            if rise < math.inf:
                exact[side] = exact_cost(day, goal, pair[side], trial[side], rough[side], space, side)
                rise += exact[side] - costs[pair[side]]
        is_accepted = rise < tolerated
        for side in range(sides):
            deviates[side], length = math.inf, trial[side, LENGTH] + 1
            if is_accepted and day.timing.on_time and length > 1:
                slots, holds = space.slots[side], space.holds[side]
                deviates[side] = least_deviate(day, pair[side], length, slots, space.breaks[side], holds)
                is_accepted = deviates[side] >= band.unsafe
        # Moves that gain nothing get half of the simulations at most.
        allowed = (move + moves // 10) // MOVES_PER_SIMULATION // (1 if rise < 0 else 2)
        for side in range(sides):
            if is_accepted and day.timing.on_time and trial[side, LENGTH] and deviates[side] <= band.safe:
                is_accepted = simulations < allowed
                if is_accepted:
                    is_accepted, simulations = keeps_margin(day, pair[side], trial[side], space, side), simulations + 1
        if is_accepted:
            for side in range(sides):
                keep(routes[pair[side]], trial[side])
                roughs[pair[side]], costs[pair[side]] = rough[side], exact[side]
            room, left = left, room
            if gone >= 0:
                is_visited[gone], is_visited[came] = False, True
    total = 0.0
    for cost in costs:
        total += cost
    return total
