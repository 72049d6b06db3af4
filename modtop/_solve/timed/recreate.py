"""Recreate by cheapest insertion: puts removed patients, and unvisited ones nearby, into the open routes."""

import math

import numpy as np

from modtop._jit import inline, kernel
from modtop._solve.evaluation import may_serve
from modtop._solve.instance import leg
from modtop._solve.plus.annealing.state import NONE, UNVISITED, signed
from modtop._solve.plus.parameters import Parameters
from modtop._solve.rng import below, uniform
from modtop._solve.schedule import Run, head_run, is_fresh, join, longest_trip, tail_run
from modtop._solve.timed.parameters import (
    BY_DEADLINE_BELOW,
    BY_PRIZE_BELOW,
    BY_RATIO_BELOW,
    CANDIDATE_CENTRES,
    MARGIN_GROWTH,
    MOST_RANDOM_INSERTIONS,
    ORDER_NOISE,
)
from modtop._solve.timed.refresh import drive, refresh, serve
from modtop._solve.timed.state import State, add_candidate, added_overflow, handover_after, insert, node_before, remove
from modtop._solve.timed.trim import trim


@kernel
def gather_candidates(state: State, parameters: Parameters, seed: int) -> None:
    """Adds unvisited patients around the seed and around the removed ones, passing over poor scores."""
    rng, work, stops = state.rng, state.work[0], state.stops
    removed, least_prize = work.candidates, np.inf
    for slot in range(removed):
        least_prize = min(least_prize, stops[work.candidate[slot]].prize)
    least_prize = least_prize * uniform(rng) * state.tuning.floor if 0 < least_prize < np.inf else 0.0
    if least_prize >= state.instance.must_prize / 2 > 0:
        least_prize = 0.0
    for turn in range(CANDIDATE_CENTRES):
        centre = seed if turn == 0 or removed == 0 else work.candidate[below(rng, removed)]
        wanted = 1 + int(uniform(rng) * parameters.unvisited_candidates)
        for patient in state.neighbours[centre]:
            stop = stops[patient]
            if (stop.route == UNVISITED) & (not stop.is_candidate) & (stop.prize >= least_prize):
                add_candidate(state, signed(patient))
                wanted -= 1
                if wanted == 0:
                    break


@kernel
def sort_candidates(state: State, seed: int) -> None:
    """By prize, by prize for each minute, narrowest window first or at random; which, is itself drawn at random."""
    rng, work, day = state.rng, state.work[0], state.instance
    order = uniform(rng)
    for slot in range(work.candidates):
        patient, key = work.candidate[slot], uniform(rng)
        prize = state.stops[patient].prize * (1 + ORDER_NOISE * key)
        if order < BY_PRIZE_BELOW:
            key = -prize / state.stops[patient].size
        elif order < BY_RATIO_BELOW:
            key = -prize / (1e-9 + day.nodes[patient].service + leg(day, seed, patient))
        elif order < BY_DEADLINE_BELOW:
            window = day.timing.windows[patient]
            key += min(window.latest, 1e6) - max(window.ready, -1e6)
        while slot and work.key[slot - 1] > key:
            work.key[slot], work.candidate[slot] = work.key[slot - 1], work.candidate[slot - 1]
            slot -= 1
        work.key[slot], work.candidate[slot] = key, patient


@inline
def _run_of(state: State, patient: int) -> Run:
    window = state.instance.timing.windows[patient]
    return Run(state.instance.nodes[patient].service, window.ready, window.latest)


@kernel
def insert_candidates(state: State, thrift: float) -> None:
    """Inserts each candidate where it costs least, if its prize exceeds that cost.

    Only the share `thrift` of the minutes' cost is counted, so that a cluster of patients can repay a detour that its
    first one alone cannot.
    """
    work, waiting = state.work[0], state.tuning.waiting * uniform(state.rng)
    for slot in range(work.candidates):
        patient = work.candidate[slot]
        stop = state.stops[patient]
        if stop.route != UNVISITED:
            continue
        best, best_index, best_position = stop.prize, NONE, NONE
        for row in range(work.opened):
            if may_serve(work.open[row], stop):
                cost, position = _cheapest_gap(state, patient, work.open[row], best, thrift, waiting)
                if position >= 0:
                    best, best_index, best_position = cost, work.open[row], position
        if best_index >= 0:
            insert(state, best_index, best_position, patient)
            refresh(state, best_index)
            if state.routes[best_index].excess:  # the gaps let it through, though it does not fit
                remove(state, best_index, best_position)
                refresh(state, best_index)


@inline
def _cheapest_gap(
    state: State, patient: int, index: int, best: float, thrift: float, waiting: float
) -> tuple[float, int]:
    """The cost and the position of the cheapest insertion that keeps the limits, if it costs less than `best`."""
    day, route = state.instance, state.routes[index]
    timing, slots, gaps = day.timing, state.slots[route.row], state.gaps[route.row]
    run, minute_cost, best_position = _run_of(state, patient), thrift * state.work[0].minute_cost, NONE
    # The first insertion also makes an idle vehicle leave.
    leaving = slots[0].leg if route.length == 1 and not day.vehicles[index].load else 0.0
    for position in range(route.length):
        gap, slot = gaps[position], slots[position]
        if gap.free > run.latest:
            break
        if max(gap.free + run.minutes, run.ready) > gap.by:
            continue
        leg_in = leg(day, node_before(state, index, position), patient)
        left = max(gap.free + leg_in + run.minutes, run.ready)
        leg_out = leg(day, patient, slot.node)
        if (left + leg_out > gap.by) | (gap.free + leg_in > run.latest):
            continue
        added = leg_in + run.minutes + leg_out - slot.leg
        cost = minute_cost * (leaving + added + waiting * (left - (gap.free + leg_in + run.minutes)))
        cost += added_overflow(state, state.trips[index, gap.trip].hospital, state.stops[patient].size)
        if cost >= best:
            continue
        if timing.on_time and (added * (1 + MARGIN_GROWTH) > gap.spare or run.ready + leg_out > gap.safe_by):
            continue
        owing, rested = drive(timing, gap.owing, gap.rested, leg_in)
        owing, rested = serve(timing, owing, rested, run)
        owing, rested = drive(timing, owing, rested, leg_out)
        if owing > gap.owing_by and rested > gap.rested_by:
            continue
        if timing.on_board < math.inf and not _stays_fresh(state, index, position, leg_in, run, leg_out):
            continue
        if uniform(state.rng) >= state.tuning.blink:
            best, best_position = cost, position
    return best, best_position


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


@kernel
def force_in(state: State, patient: int, is_spared: bool) -> None:
    """Inserts a patient where the detour and the clash of windows are least, and trims the route."""
    day, work = state.instance, state.work[0]
    index = work.open[below(state.rng, work.opened)]
    route, run = state.routes[index], _run_of(state, patient)
    if state.stops[patient].route != UNVISITED or not may_serve(index, state.stops[patient]):
        return
    best, best_position = math.inf, signed(0)
    for position in range(route.length):
        gap, slot = state.gaps[route.row, position], state.slots[route.row, position]
        leg_in, leg_out = leg(day, node_before(state, index, position), patient), leg(day, patient, slot.node)
        clash = max(0.0, gap.free + leg_in - run.latest) + max(0.0, run.ready + leg_out - gap.by)
        if leg_in + leg_out - slot.leg + clash < best:
            best, best_position = leg_in + leg_out - slot.leg + clash, position
    insert(state, index, best_position, patient)
    trim(state, index, patient if is_spared else NONE)


@kernel
def insert_at_random(state: State) -> None:
    """Inserts some candidates at random. Without the triangle inequality, a few may fit only as a group."""
    rng, work = state.rng, state.work[0]
    for slot in range(1 + below(rng, min(work.candidates, MOST_RANDOM_INSERTIONS)) if work.candidates else 0):
        patient, index = work.candidate[slot], work.open[below(rng, work.opened)]
        if may_serve(index, state.stops[patient]):
            insert(state, index, below(rng, state.routes[index].length), patient)
