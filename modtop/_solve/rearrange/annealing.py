"""Simulated annealing over CROSS exchanges, on a day without timed rules. Both routes are evaluated anew."""

import math
from typing import NamedTuple

import numpy as np

from modtop._jit import entry, inline, kernel
from modtop._solve.evaluation import advance, may_serve, overrun, specimens
from modtop._solve.instance import NO_WAY, Instance
from modtop._solve.rearrange.moves import FIRST, HOSPITAL, LENGTH, Choices, Floats, Ints, keep, propose, twin_swap
from modtop._solve.rearrange.parameters import COOLING_SPEED, ONE_ROUTE_SHARE, REORDERED_COST, TWIN_SWAP_SHARE
from modtop._solve.rng import Rng, below, uniform


class Goal(NamedTuple):
    """A route's cost is a weighted sum; a goal sets the weights that it needs and leaves the rest at 0."""

    per_minute: float
    unevenness: float  # on the fourth power of the share of its shift that an ambulance works
    used: Floats  # by vehicle: minutes of the shift already gone
    shift: Floats
    leaves_at: Floats  # by vehicle: on one clock for all
    first_leaves_at: float
    urgency: Floats  # by patient, a household's members apart: for each minute until the visit
    per_change: float
    former_vehicle: Ints  # by patient, or -1
    former_position: Ints
    former_hospital: Ints  # by vehicle, or -1
    former_handover: Ints  # by patient, then by vehicle's start: the hospital that ended an earlier trip next, or -1


@kernel
def _changes(goal: Goal, vehicle: int, route: Ints) -> float:
    """How far a route is from its former one: stops gained, minus stops kept, plus reorderings and a new hospital."""
    changes, position = 0.0, -1
    for index in range(FIRST, FIRST + route[LENGTH]):
        node = route[index]
        if goal.former_vehicle[node] != vehicle:
            changes += 1
            continue
        changes += REORDERED_COST * (goal.former_position[node] < position) - 1
        position = goal.former_position[node]
    return changes + (0 <= goal.former_hospital[vehicle] != route[HOSPITAL])


@kernel
def _cost(instance: Instance, goal: Goal, vehicle: int, route: Ints) -> float:
    crew = instance.vehicles[vehicle]
    here, minutes, cost = crew.start, 0.0, 0.0
    for index in range(FIRST, FIRST + route[LENGTH]):
        node = route[index]
        if not may_serve(vehicle, instance.nodes[node]):
            return math.inf
        minutes, here = advance(instance, minutes, here, node), node
        cost += goal.urgency[node] * (goal.leaves_at[vehicle] + minutes - instance.nodes[node].service)
    if specimens(crew, route[LENGTH]):
        minutes = advance(instance, minutes, here, instance.patients + route[HOSPITAL])
        if overrun(crew, minutes, route[LENGTH], NO_WAY):
            return math.inf
        cost += goal.per_change * _changes(goal, vehicle, route) if goal.per_change else 0.0
    share = (goal.used[vehicle] + minutes) / goal.shift[vehicle]
    return cost + goal.per_minute * minutes + goal.unevenness * share**4


@kernel
def _shift_load(instance: Instance, room: Ints, vehicle: int, old: Ints, new: Ints) -> None:
    room[old[HOSPITAL]] += specimens(instance.vehicles[vehicle], old[LENGTH])
    room[new[HOSPITAL]] -= specimens(instance.vehicles[vehicle], new[LENGTH])


@kernel
def _has_room(instance: Instance, room: Ints, a: int, b: int, routes: Ints, trial: Ints) -> bool:
    """Books the trial routes' specimens instead of the present ones', if they fit."""
    _shift_load(instance, room, a, routes[a], trial[0])
    if a != b:
        _shift_load(instance, room, b, routes[b], trial[1])
    if room[trial[0, HOSPITAL]] >= 0 and (a == b or room[trial[1, HOSPITAL]] >= 0):
        return True
    _shift_load(instance, room, a, trial[0], routes[a])
    if a != b:
        _shift_load(instance, room, b, trial[1], routes[b])
    return False


@inline
def tolerated_rise(rng: Rng, temperature: float, move: int, moves: int) -> float:
    return -temperature * max(0.0, 1 - COOLING_SPEED * move / moves) ** 2 * math.log(1 - uniform(rng)) - 1e-10


@entry
def anneal(
    instance: Instance, goal: Goal, choices: Choices, routes: Ints, rng: Rng, moves: int, temperature: float
) -> float:
    """Changes `routes` in place, cooling to 0, and returns their cost."""
    vehicles, width = routes.shape
    costs = np.empty(vehicles)
    room = instance.capacity.copy()
    is_visited = np.zeros(instance.patients, np.bool_)
    for vehicle in range(vehicles):
        costs[vehicle] = _cost(instance, goal, vehicle, routes[vehicle])
        room[routes[vehicle, HOSPITAL]] -= specimens(instance.vehicles[vehicle], routes[vehicle, LENGTH])
        for index in range(FIRST, FIRST + routes[vehicle, LENGTH]):
            is_visited[routes[vehicle, index]] = True
    trial = np.zeros((2, 2 * width), np.int64)

    for move in range(moves):
        a = below(rng, vehicles)
        b = a if uniform(rng) < ONE_ROUTE_SHARE else choices.partners[a, below(rng, choices.partners.shape[1])]
        propose(rng, routes[a], routes[b], a == b, len(room), trial)
        if FIRST + trial[0, LENGTH] > width or (a != b and FIRST + trial[1, LENGTH] > width):
            continue
        left, came = -1, -1
        if trial[0, LENGTH] and uniform(rng) < TWIN_SWAP_SHARE:
            left, came = twin_swap(rng, choices, is_visited, trial[0])
        cost_a = _cost(instance, goal, a, trial[0])
        if cost_a == math.inf:
            continue
        cost_b = cost_a if a == b else _cost(instance, goal, b, trial[1])
        rise = cost_a - costs[a] + (0.0 if a == b else cost_b - costs[b])
        if rise < tolerated_rise(rng, temperature, move, moves) and _has_room(instance, room, a, b, routes, trial):
            keep(routes[b], trial[0] if a == b else trial[1])
            keep(routes[a], trial[0])
            costs[a], costs[b] = cost_a, cost_b
            if left >= 0:
                is_visited[left], is_visited[came] = False, True
    total = 0.0
    for cost in costs:
        total += cost
    return total
