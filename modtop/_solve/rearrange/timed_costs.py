"""A route's cost under timed rules, in three steps of rising price: roughly, exactly, and against the margin."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._jit import kernel
from modtop._solve.evaluation import is_excused, may_serve
from modtop._solve.instance import leg
from modtop._solve.rearrange.annealing import Goal
from modtop._solve.rearrange.moves import FIRST, HOSPITAL, LENGTH, Floats, Ints
from modtop._solve.rearrange.parameters import REORDERED_COST
from modtop._solve.schedule import NO_BREAK, SLOT, Day, Slots, judge, lay_out, new_samples, share_on_time

# Constants are passed as numpy's scalars, or numba would compile the callee anew for each value.
Flag = bool | np.bool_
Index = int | np.int64


class Workspace(NamedTuple):
    """What `exact_cost` leaves for the margin, with a row for each of a move's two routes."""

    path: Ints
    slots: Slots
    holds: Floats  # by slot: the soonest that a visit may start, for the time on board
    breaks: Ints  # the slot before which the break is taken
    samples: NDArray[np.float32]


def new_workspace(width: int) -> Workspace:
    slots, holds = np.zeros((2, width), SLOT), np.zeros((2, width))
    return Workspace(np.zeros(width, np.int64), slots, holds, np.zeros(2, np.int64), new_samples())


@kernel
def _changes(day: Day, goal: Goal, vehicle: int, route: Ints) -> float:
    """How far a route is from its former one. A handover is kept if it follows the same stop."""
    changes, position, previous = 0.0, -1, day.patients + vehicle
    for index in range(FIRST, FIRST + route[LENGTH]):
        node = route[index]
        if node >= day.patients:
            changes += -REORDERED_COST if goal.former_handover[previous] == node - day.patients else REORDERED_COST
            continue
        previous = node
        if goal.former_vehicle[node] != vehicle:
            changes += 1
            continue
        changes += REORDERED_COST * (goal.former_position[node] < position) - 1
        position = goal.former_position[node]
    return changes + (0 <= goal.former_hospital[vehicle] != route[HOSPITAL])


@kernel
def _walk(day: Day, goal: Goal, vehicle: int, route: Ints, break_before: Index, holds: Floats, is_held: Flag) -> float:
    """The cost at the earliest times; infinite if a window, the shift or a tie is broken.

    Unless it `is_held` by them, it sets the `holds` of each trip's first visit. They never move a handover.
    """
    timing, crew, length = day.timing, day.vehicles[vehicle], route[LENGTH]
    depart = timing.crews[vehicle].depart
    here, now, minutes, cost, first = crew.start, depart, 0.0, 0.0, 0
    for index in range(length + 1 if length or crew.load else 0):
        node = route[FIRST + index] if index < length else day.patients + route[HOSPITAL]
        window, drive = timing.windows[np.uint64(node)], leg(day, here, node)
        here, now, minutes = node, now + drive, minutes + drive
        if index == break_before:
            now = max(now, timing.break_earliest) + timing.break_minutes
        if length and (now > window.latest or now > depart + crew.limit):
            return math.inf
        if node >= day.patients:
            now, stay = max(now, window.ready), timing.handover if index < length else 0.0
            holds[first], first = now - timing.on_board, index + 1
            now, minutes = now + stay, minutes + stay
            continue
        if not may_serve(vehicle, day.nodes[np.uint64(node)]):
            return math.inf
        now, minutes = now + timing.setup, minutes + day.nodes[np.uint64(node)].service
        if is_held:
            now = max(now, holds[index])
        else:
            holds[index] = -math.inf
        for member in range(np.uint64(window.first_visit), np.uint64(window.first_visit + window.size)):
            now = max(now, timing.visits[member].earliest)
            cost += goal.urgency[member] * (now - goal.first_leaves_at)
            now += timing.visits[member].service
    if goal.per_change and (length or crew.load):
        cost += goal.per_change * _changes(day, goal, vehicle, route)
    share = (goal.used[vehicle] + minutes) / goal.shift[vehicle]
    return cost + goal.per_minute * minutes + goal.unevenness * share**4


@kernel
def rough_cost(day: Day, goal: Goal, vehicle: int, route: Ints, space: Workspace, side: int) -> float:
    """Without the break and the time on board, so never above the exact cost."""
    return _walk(day, goal, vehicle, route, np.int64(NO_BREAK), space.holds[side], np.bool_(False))


@kernel
def exact_cost(day: Day, goal: Goal, vehicle: int, route: Ints, rough: float, space: Workspace, side: int) -> float:
    """Follows `rough_cost` on the same side. Infinite if a rule other than the margin is broken."""
    length, path, slots = route[LENGTH] + 1, space.path, space.slots[side]
    for index in range(length - 1):
        path[index] = route[FIRST + index]
    path[length - 1] = day.patients + route[HOSPITAL]
    minutes = lay_out(day, vehicle, path, length, slots)
    if length == 1:
        return rough if is_excused(day, vehicle, path, length, minutes) else math.inf
    verdict = judge(day, vehicle, length, slots)
    if verdict.excess:
        return math.inf
    space.breaks[side], cost = verdict.break_before, rough
    if verdict.break_before != NO_BREAK:
        cost = _walk(day, goal, vehicle, route, verdict.break_before, space.holds[side], np.bool_(False))
    if day.timing.on_board < math.inf:
        cost = _walk(day, goal, vehicle, route, verdict.break_before, space.holds[side], np.bool_(True))
    return cost


@kernel
def keeps_margin(day: Day, vehicle: int, route: Ints, space: Workspace, side: int) -> bool:
    """Follows `exact_cost` on the same side."""
    share = share_on_time(day, vehicle, route[LENGTH] + 1, space.slots[side], space.breaks[side], space.samples)
    return share >= day.timing.on_time
