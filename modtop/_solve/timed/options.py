"""Prices and tests insertions. An option is a candidate's cheapest gap in one open route."""

import math
from typing import Any

import numpy as np

from modtop._jit import inline, kernel
from modtop._solve.instance import leg
from modtop._solve.plus.annealing.state import NONE, signed
from modtop._solve.rng import uniform
from modtop._solve.schedule import Run, head_run, is_fresh, join, longest_trip, tail_run
from modtop._solve.timed.parameters import (
    BLINK,
    MARGIN_GROWTH,
)
from modtop._solve.timed.refresh import drive, serve
from modtop._solve.timed.state import State, added_overflow, handover_after, node_before

_ROUNDING_MIN = 1e-9


@inline
def still_holds(state: State, option: Any) -> bool:
    """Whether an option's gap still fits, at no higher cost."""
    position, cost = option.position, option.cost
    option.cost, option.position = min(cost + 1e-9 * abs(cost) + 1e-30, state.stops[option.patient].prize), NONE
    _try_gaps(state, option, position, position + 1)
    return option.position >= 0


@kernel
def update_options(state: State, count: int, index: int, position: int) -> int:
    """After an insertion, moves the route's options to its two new gaps where those look cheaper.

    Returns how many are left. The test is optimistic, to be quick: an option is checked in full once it is chosen.
    """
    day, route, minute_cost = state.instance, state.routes[index], state.work[0].insertion_cost
    slots, gaps, options = state.slots[route.row], state.gaps[route.row], state.options
    before, inserted, after = node_before(state, index, position), slots[position].node, slots[position + 1].node
    kept = np.uint64(0)
    for place in range(np.uint64(count)):
        option = options[place]
        patient = option.patient
        if patient == inserted:
            continue
        if option.route == index:
            run = run_of(state, patient)
            first = _added(day, before, patient, inserted, run, gaps[position], slots[position])
            second = _added(day, inserted, patient, after, run, gaps[position + 1], slots[position + 1])
            if option.position == position and min(first, second) == math.inf:
                if not price(state, option):
                    continue
            else:
                former = math.inf if option.position == position else option.added
                option.position += option.position > position
                if min(first, second) < former:
                    option.position = position + (second < first)
                option.added = min(first, second, former)
                option.cost = minute_cost * option.added + option.overflow
                if option.added > route.widest:
                    continue
        if kept != place:
            options[kept] = option
        kept += np.uint64(1)
    return signed(kept)


@inline
def _added(day: Any, before: int, patient: int, after: int, run: Run, gap: Any, slot: Any) -> float:
    """The minutes that an insertion adds; infinite if it would be late even without the break."""
    leg_in, leg_out = leg(day, before, patient), leg(day, patient, after)
    arrival = gap.free + leg_in
    is_late = (max(arrival + run.minutes, run.ready) + leg_out > gap.rested_by) | (arrival > run.latest)
    return math.inf if is_late else leg_in + run.minutes + leg_out - slot.leg


@inline
def run_of(state: State, patient: int) -> Run:
    window = state.instance.timing.windows[np.uint64(patient)]
    return Run(state.instance.nodes[np.uint64(patient)].service, window.ready, window.latest)


@inline
def price(state: State, option: Any) -> bool:
    """Finds an option's cheapest gap. Returns whether there is one that fits, and costs less than the prize."""
    route = state.routes[option.route]
    option.cost, option.position = state.stops[option.patient].prize, NONE
    if state.instance.nodes[option.patient].service <= route.widest:
        _try_gaps(state, option, signed(0), route.length)
    return option.position >= 0


@kernel
def _try_gaps(state: State, option: Any, first: int, beyond: int) -> None:
    """Moves the option to each of these gaps in turn that is cheaper, and keeps the limits."""
    day, index, patient = state.instance, option.route, option.patient
    route, run, minute_cost = state.routes[index], run_of(state, patient), state.work[0].insertion_cost
    timing, slots, gaps = day.timing, state.slots[route.row], state.gaps[route.row]
    # The first insertion also makes an idle vehicle leave.
    leaving = slots[0].leg if route.length == 1 and not day.vehicles[index].load else 0.0
    most_added = min(route.widest, option.cost / minute_cost - leaving + _ROUNDING_MIN)
    following = node_before(state, index, first)
    for position in range(np.uint64(first), np.uint64(beyond)):
        gap, slot, before = gaps[position], slots[position], following
        following = slot.node
        if gap.free > run.latest:
            break
        leg_in, leg_out = leg(day, before, patient), leg(day, patient, following)
        added, arrival = leg_in + run.minutes + leg_out - slot.leg, gap.free + leg_in
        is_late = (max(arrival + run.minutes, run.ready) + leg_out > gap.rested_by) | (arrival > run.latest)
        if (added > most_added) | is_late:
            continue
        if timing.on_time and (added * (1 + MARGIN_GROWTH) > gap.spare or run.ready + leg_out > gap.safe_by):
            continue
        overflow = added_overflow(state, state.trips[index, gap.trip].hospital, state.stops[patient].size)
        cost = minute_cost * (leaving + added) + overflow
        if cost >= option.cost:
            continue
        owing, rested = drive(timing, gap.owing, gap.rested, leg_in)
        owing, rested = serve(timing, owing, rested, run)
        owing, rested = drive(timing, owing, rested, leg_out)
        if owing > gap.owing_by and rested > gap.rested_by:
            continue
        if timing.on_board < math.inf and not _stays_fresh(state, index, signed(position), leg_in, run, leg_out):
            continue
        if beyond == first + 1 or uniform(state.rng) >= BLINK:
            option.cost, option.added, option.overflow, option.position = cost, added, overflow, position
            most_added = min(most_added, cost / minute_cost - leaving)


@kernel
def _stays_fresh(state: State, index: int, position: int, leg_in: float, run: Run, leg_out: float) -> bool:
    """Whether the trip keeps the time on board with this insertion, and with the break if that is within it now."""
    timing, route = state.instance.timing, state.routes[index]
    slots, gaps = state.slots[route.row], state.gaps[route.row]
    number, pause = gaps[position].trip, route.break_before
    if position and gaps[position - 1].trip == number:
        run = join(head_run(slots[position - 1]), leg_in, run)
    trip = join(run, leg_out, tail_run(slots[position]))
    longest = longest_trip(timing, slots[handover_after(state, index, position)])
    holds_break = pause > 0 and gaps[pause].trip == number == gaps[pause - 1].trip
    return is_fresh(trip, longest) and not (holds_break and trip.minutes + timing.break_minutes > longest)
