"""Evaluates an open route after an edit, and prepares its gaps so that an insertion is tested in constant time.

The gaps are exact for windows, hours, the shift and the break. For the time on board and the margin they only filter.
"""

import math
from typing import Any

import numpy as np

from modtop._jit import inline, kernel
from modtop._solve.evaluation import is_excused
from modtop._solve.instance import leg
from modtop._solve.plus.annealing.state import signed
from modtop._solve.schedule import (
    NO_BREAK,
    Run,
    Verdict,
    after_break,
    judge,
    latest_break,
    lay_out,
    own_run,
    share_on_time,
)
from modtop._solve.timed.parameters import SMALL_DAY
from modtop._solve.timed.state import State, insert, node_before, tally

_LEAST_EXCESS = 1e-6


@kernel
def refresh(state: State, index: int) -> None:
    day, route = state.instance, state.routes[index]
    route.minutes = lay_out(day, index, state.paths[index], route.length, state.slots[route.row])
    tally(state, index)
    first, crew = state.gaps[route.row, 0], day.timing.crews[index]
    first.owing, first.rested = (crew.depart, math.inf) if crew.owes_break else (math.inf, crew.depart)
    first.trip = 0
    _retime(state, index, signed(0), route.length - 1)
    if route.length == 1:
        route.excess = 0.0 if is_excused(day, index, state.paths[index], 1, route.minutes) else 1.0
        route.minutes = route.minutes if day.vehicles[index].load else 0.0


@kernel
def insert_and_refresh(state: State, index: int, position: int, patient: int) -> None:
    """As `insert` and `refresh`, but works out again only what the insertion changes."""
    day, route, length = state.instance, state.routes[index], state.routes[index].length
    slots, gaps = state.slots[route.row], state.gaps[route.row]
    insert(state, index, position, patient)
    if slots[0].node >= day.patients or route.length == length:  # an empty first trip has other limits
        refresh(state, index)
        return
    for place in range(length, position, -1):
        slot, former, gap, former_gap = slots[place], slots[place - 1], gaps[place], gaps[place - 1]
        slot.node, slot.leg, slot.minutes = former.node, former.leg, former.minutes
        slot.ready, slot.latest = former.ready, former.latest
        gap.owing_by, gap.rested_by = former_gap.owing_by, former_gap.rested_by
    slot, following, window = slots[position], slots[position + 1], day.timing.windows[patient]
    slot.node, slot.leg = patient, leg(day, node_before(state, index, position), patient)
    slot.minutes, slot.ready, slot.latest = day.nodes[patient].service, window.ready, window.latest
    route.minutes -= following.leg
    following.leg = leg(day, patient, following.node)
    route.minutes += slot.leg + slot.minutes + following.leg
    route.prize += state.stops[patient].prize
    route.count += 1
    trip = state.trips[index, gaps[position].trip]
    trip.load += window.size
    state.labs[trip.hospital].load += window.size
    _retime(state, index, position, position)


@kernel
def _retime(state: State, index: int, first: int, last: int) -> None:
    """After a change of the slots from `first` to `last`."""
    timing, route = state.instance.timing, state.routes[index]
    route.excess, route.break_before = 0.0, NO_BREAK
    _forward(state, index, first)
    if not route.excess or route.length == 1:
        _backward(state, index, last)
        if timing.on_board < math.inf or (timing.on_time and timing.crews[index].owes_break):
            verdict = _judge(state, index)
            route.excess, route.first, route.last, route.break_before = verdict[:4]
        if timing.on_time and (not route.excess or route.length == 1):
            _estimate_margin(state, index)
        route.widest = _widest(state, index)


@inline
def _widest(state: State, index: int) -> float:
    timing, route = state.instance.timing, state.routes[index]
    slots, gaps, widest = state.slots[route.row], state.gaps[route.row], 0.0
    if state.instance.patients <= SMALL_DAY or route.length == 1:  # a visit may even be a shortcut
        return math.inf
    for position in range(np.uint64(route.length)):
        gap = gaps[position]
        room = max(gap.owing_by - gap.owing, gap.rested_by - gap.rested)
        if gap.owing <= timing.break_latest:
            room = max(room, gap.rested_by - gap.owing - timing.break_minutes)
        room -= slots[position].leg
        widest = max(widest, min(room, gap.spare) if timing.on_time else room)
    return widest + _LEAST_EXCESS


@kernel
def _judge(state: State, index: int) -> Verdict:
    route = state.routes[index]
    return judge(state.instance, index, route.length, state.slots[route.row])


@inline
def drive(timing: Any, owing: float, rested: float, minutes: float) -> tuple[float, float]:
    """The earliest arrivals after a leg: with the break still owed, and without."""
    if owing == math.inf:
        return owing, rested + minutes
    return owing + minutes, min(rested + minutes, after_break(timing, owing, minutes))


@inline
def serve(timing: Any, owing: float, rested: float, run: Run) -> tuple[float, float]:
    """From the earliest arrivals at a stop, the earliest departures; infinite where a limit forbids it."""
    rested = max(rested + run.minutes, run.ready) if rested <= run.latest else math.inf
    if owing == math.inf:
        return owing, rested
    left = max(owing + run.minutes, run.ready)
    return left if owing <= run.latest and left <= timing.break_latest else math.inf, rested


@inline
def _forward(state: State, index: int, first: int) -> None:
    timing, route = state.instance.timing, state.routes[index]
    slots, gaps, patients = state.slots[route.row], state.gaps[route.row], state.instance.patients
    owing, rested, trip, waited_at = gaps[first].owing, gaps[first].rested, gaps[first].trip, 0
    for position in range(np.uint64(first), np.uint64(route.length)):
        slot, gap = slots[position], gaps[position]
        gap.free, gap.owing, gap.rested, gap.trip = min(owing, rested), owing, rested, trip
        owing, rested = drive(timing, owing, rested, slot.leg)
        arrival = min(owing, rested)
        owing, rested = serve(timing, owing, rested, own_run(slot))
        if min(owing, rested) == math.inf:
            late = min(arrival - slot.latest, 1e12)
            route.excess = max(_LEAST_EXCESS, late if late > 0 else timing.break_minutes / 2)
            route.first, route.last = waited_at, position
            return
        waited_at = signed(position) if arrival + slot.minutes < slot.ready else waited_at
        trip += slot.node >= patients


@inline
def _backward(state: State, index: int, last: int) -> None:
    timing, route = state.instance.timing, state.routes[index]
    slots, gaps, owes_break = state.slots[route.row], state.gaps[route.row], timing.crews[index].owes_break
    owing_by, rested_by = timing.break_latest if owes_break else -math.inf, math.inf  # the latest departures
    for position in range(min(last + 1, route.length - 1), -1, -1):
        slot, gap = slots[np.uint64(position)], gaps[np.uint64(position)]
        if position <= last:
            gap.rested_by = min(slot.latest, rested_by - slot.minutes) if slot.ready <= rested_by else -math.inf
            gap.owing_by = min(slot.latest, owing_by - slot.minutes) if slot.ready <= owing_by else -math.inf
        rested_by = gap.rested_by - slot.leg
        if owes_break:
            owing_by = gap.owing_by - slot.leg
            if timing.break_earliest + timing.break_minutes <= gap.rested_by:
                owing_by = max(owing_by, min(latest_break(timing), rested_by - timing.break_minutes))


@kernel
def _estimate_margin(state: State, index: int) -> None:
    """Takes the minutes from the start, or any wait, to each deadline as normal, and asks for the margin on each.

    The route must meet all of them at once, and real delays are skewed, so this accepts a little more than is safe.
    """
    day, route = state.instance, state.routes[index]
    timing, slots, gaps = day.timing, state.slots[route.row], state.gaps[route.row]
    for position in range(route.length):
        gaps[position].safe_by = gaps[position].spare = math.inf
    for last in range(route.length):
        if slots[last].node < day.patients:
            continue
        deadline = timing.windows[slots[last].node].latest
        if last == route.length - 1:
            deadline = min(deadline, timing.crews[index].depart + day.vehicles[index].limit)
        if deadline < math.inf:
            _estimate_deadline(state, index, last, deadline)


@inline
def _estimate_deadline(state: State, index: int, last: int, deadline: float) -> None:
    day, route = state.instance, state.routes[index]
    timing, slots, gaps = day.timing, state.slots[route.row], state.gaps[route.row]
    deviations, traffic = state.work[0].deviations, timing.traffic_spread**2
    minutes, driving, variance, safe_by = 0.0, 0.0, 0.0, deadline
    for position in range(last, -1, -1):
        slot, gap = slots[position], gaps[position]
        gap.safe_by = min(gap.safe_by, safe_by)
        # The slack of a crew that sets out on this leg as soon as it may.
        minutes, driving = minutes + slot.leg, driving + slot.leg
        variance += (timing.leg_spread * slot.leg) ** 2
        minutes += timing.break_minutes if position == route.break_before else 0.0
        ready = slots[position - 1].ready if position else timing.crews[index].depart
        slack = deadline - ready - minutes - deviations * math.sqrt(variance + traffic * driving**2)
        if position == route.break_before:
            slack = min(slack, safe_by - timing.break_earliest - timing.break_minutes)
        gaps[position].slack = slack
        if slack < -route.excess:
            route.excess, route.first, route.last = -slack, max(0, position - 1), last
        if position:
            before = slots[position - 1]
            minutes += before.minutes
            if before.node < day.patients:
                size = state.stops[before.node].size
                variance += (timing.visit_spread * (before.minutes - timing.setup)) ** 2 / size
            safe_by = deadline - minutes - deviations * math.sqrt(variance + traffic * driving**2)
    least = math.inf
    for position in range(last + 1):
        least = min(least, gaps[position].slack)
        gaps[position].spare = min(gaps[position].spare, least)


@kernel
def keeps_margin(state: State, index: int) -> bool:
    """The simulation's word on a refreshed route that breaks no other limit."""
    day, route = state.instance, state.routes[index]
    if not day.timing.on_time or not route.count:
        return True
    key = np.uint64(index + 1)
    for position in range(route.length):
        key = (key ^ (key >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(state.paths[index, position])
    key = (key * np.uint64(0xBF58476D1CE4E5B9)) | np.uint64(1)
    place = (key >> np.uint64(40)) % np.uint64(len(state.simulated))
    if state.simulated[place] | np.uint64(1) != key:
        share = share_on_time(day, index, route.length, state.slots[route.row], route.break_before, state.samples)
        state.simulated[place] = key - np.uint64(share < day.timing.on_time)
    return state.simulated[place] == key
