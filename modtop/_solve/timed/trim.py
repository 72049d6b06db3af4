"""Brings an open route back inside its limits, and gives its trips their cheapest hospitals."""

import math

from modtop._jit import inline, kernel
from modtop._solve.instance import leg
from modtop._solve.plus.annealing.state import NONE
from modtop._solve.timed.refresh import keeps_margin, refresh
from modtop._solve.timed.state import State, added_overflow, node_before, remove


@kernel
def trim(state: State, index: int, spared: int) -> None:
    """Refreshes a route, and removes stops until it keeps every limit on time. The patient `spared` goes last."""
    route = state.routes[index]
    refresh(state, index)
    while route.excess:
        if route.length == 1:  # specimens on board, and no way to this laboratory while it is open
            state.paths[index, 0] = state.instance.patients + state.instance.vehicles[index].hospital
            refresh(state, index)
            return
        if not drop_empty_trips(state, index):
            position = _cheapest_removal(state, index, route.first, route.last, spared)
            if position < 0:
                position = _cheapest_removal(state, index, NONE + 1, route.length - 1, NONE)
            remove(state, index, position)
        refresh(state, index)


@kernel
def settle(state: State, index: int) -> None:
    """As `trim`, and leaves no trip that brings nothing."""
    trim(state, index, NONE)
    while drop_empty_trips(state, index):
        trim(state, index, NONE)


@kernel
def trim_to_margin(state: State, index: int) -> None:
    route = state.routes[index]
    settle(state, index)
    while not keeps_margin(state, index):
        route.excess = 1.0
        remove(state, index, _cheapest_removal(state, index, NONE + 1, route.length - 1, NONE))
        settle(state, index)


@kernel
def drop_empty_trips(state: State, index: int) -> bool:
    route, path, patients = state.routes[index], state.paths[index], state.instance.patients
    length = route.length
    for position in range(length - 1, -1, -1):
        is_empty = path[position - 1] >= patients if position else not state.instance.vehicles[index].load
        if path[position] >= patients and is_empty and route.length > 1:
            remove(state, index, position)
    return route.length < length


@inline
def _saved_minutes(state: State, index: int, position: int) -> float:
    slots = state.slots[state.routes[index].row]
    slot, following = slots[position], slots[position + 1]
    shortcut = leg(state.instance, node_before(state, index, position), following.node)
    return slot.leg + slot.minutes + following.leg - shortcut


@kernel
def _cheapest_removal(state: State, index: int, first: int, last: int, spared: int) -> int:
    """Of the patients between two slots, the one who costs least for each minute of the excess that is saved."""
    route = state.routes[index]
    best, best_position = math.inf, NONE
    for position in range(first, last + 1):
        slot = state.slots[route.row, position]
        if slot.node >= state.instance.patients or slot.node == spared:
            continue
        saved = _saved_minutes(state, index, position)
        # The stop that is late, and one that was waited for, take their own times with them.
        is_cause = position == last or (position == first and slot.ready > -math.inf)
        useful = route.excess if is_cause else min(route.excess, max(saved, 1e-9))
        loss = state.stops[slot.node].prize - state.work[0].minute_cost * min(saved, 1e6)
        cost = loss / useful if loss > 0 else loss
        if cost < best:
            best, best_position = cost, position
    return best_position


@kernel
def shed(state: State, index: int) -> None:
    """Removes the stop whose laboratory's penalty most exceeds its prize, until no stop's does."""
    route = state.routes[index]
    while True:
        is_over = False
        for number in range(route.trips):
            lab = state.labs[state.trips[index, number].hospital]
            is_over |= lab.load > lab.capacity
        worst, worst_ratio = NONE, 1.0
        for position in range(route.length if is_over else 0):
            node = state.paths[index, position]
            if node < state.instance.patients:
                stop, hospital = state.stops[node], state.trips[index, state.gaps[route.row, position].trip].hospital
                penalty = -added_overflow(state, hospital, -stop.size)
                cost = penalty + state.work[0].minute_cost * _saved_minutes(state, index, position) if penalty else 0.0
                if cost > worst_ratio * (stop.prize + 1e-9):
                    worst, worst_ratio = position, cost / (stop.prize + 1e-9)
        if worst < 0:
            return
        remove(state, index, worst)
        settle(state, index)


@kernel
def choose_hospitals(state: State, index: int) -> None:
    """Ends each trip at the hospital whose legs and overflow cost least, if the route then keeps its limits."""
    route, path = state.routes[index], state.paths[index]
    for position in range(route.length):
        present = path[position]
        if present >= state.instance.patients and (route.count or state.instance.vehicles[index].load):
            path[position] = _cheapest_hospital(state, index, position)
            if path[position] != present:
                refresh(state, index)
                if route.excess:
                    path[position] = present
                    refresh(state, index)


@inline
def _cheapest_hospital(state: State, index: int, position: int) -> int:
    day, route = state.instance, state.routes[index]
    gap, slot = state.gaps[route.row, position], state.slots[route.row, position]
    trip, before = state.trips[index, gap.trip], node_before(state, index, position)
    is_last = position == route.length - 1
    present = slot.leg if is_last else slot.leg + state.slots[route.row, position + 1].leg
    end = day.timing.crews[index].depart + day.vehicles[index].limit if route.count else math.inf
    by = end if is_last else state.gaps[route.row, position + 1].rested_by - slot.minutes
    best, best_node = state.work[0].minute_cost * present - added_overflow(state, trip.hospital, -trip.load), slot.node
    for hospital in range(len(state.labs)):
        node, overflow = day.patients + hospital, added_overflow(state, hospital, trip.load)
        if hospital == trip.hospital or overflow >= best:
            continue
        there = leg(day, before, node)
        minutes = there if is_last else there + leg(day, node, state.paths[index, position + 1])
        cost = (state.work[0].minute_cost * minutes + overflow) * (1 + 1e-9)
        if cost < best and gap.free + there <= day.timing.windows[node].latest and gap.free + minutes <= by:
            best, best_node = cost, node
    return best_node
