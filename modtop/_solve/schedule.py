"""The kernels' evaluation of a route under timed rules: the counterpart of `_model/schedule.py` and `margin.py`.

A route is a path of nodes without its start: patients, the hospitals that end its trips, and a last hospital.
`lay_out` copies it into a row of slots, which the other functions judge.

A run of nodes is a `Run`, and two runs join in constant time. A trip keeps the limit on time on board if its run,
without waiting, is short enough, and its first visit can be delayed until the waiting is: both are tests on the run
alone, and the delay never moves the handover. So trips are scheduled one after another, each as early as it can be.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._jit import inline
from modtop._model.margin import DAYS, SIMULATION_TOLERANCE_MIN
from modtop._model.segments import TIME_TOLERANCE_MIN
from modtop._solve.instance import leg

Day = Any  # an `Instance` that has a `Timing`
Slots = NDArray[np.void]
Path = NDArray[np.int64]

NO_BREAK = -1
_LEAST_EXCESS = 1e-6
_TIE_MIN = 1e-7

SLOT = np.dtype(
    [
        ("node", "i8"),
        ("leg", "f8"),  # that leads to it
        *[(name, "f8") for name in ("minutes", "ready", "latest")],
        # The runs from its trip's first slot up to it, and from it to the trip's handover.
        *[(f"{side}_{name}", "f8") for side in ("head", "tail") for name in ("minutes", "ready", "latest")],
    ]
)


class Run(NamedTuple):
    """Reached at t, no later than `latest`, it is left at max(t + minutes, ready)."""

    minutes: float
    ready: float
    latest: float  # minus infinity if it cannot be kept at all


class Verdict(NamedTuple):
    excess: float  # 0 if every limit but the margin is kept; else roughly the minutes by which a trip breaks one
    first: int  # the slots of that trip
    last: int
    break_before: int  # a slot, or NO_BREAK
    end: float  # the last handover


def new_samples() -> NDArray[np.float32]:
    """The scratch space of `share_on_time`."""
    return np.zeros((2, DAYS), np.float32)


@inline
def join(first: Run, minutes: float, second: Run) -> Run:
    latest = min(first.latest, second.latest - minutes - first.minutes)
    return Run(
        first.minutes + minutes + second.minutes,
        max(first.ready + minutes + second.minutes, second.ready),
        latest if first.ready + minutes <= second.latest else -math.inf,
    )


@inline
def own_run(slot: Any) -> Run:
    return Run(slot.minutes, slot.ready, slot.latest)


@inline
def head_run(slot: Any) -> Run:
    return Run(slot.head_minutes, slot.head_ready, slot.head_latest)


@inline
def tail_run(slot: Any) -> Run:
    return Run(slot.tail_minutes, slot.tail_ready, slot.tail_latest)


@inline
def latest_break(timing: Any) -> float:
    return timing.break_latest if timing.break_earliest <= timing.break_latest else -math.inf


@inline
def after_break(timing: Any, free: float, minutes: float) -> float:
    """The arrival after a leg, anywhere along which the break is taken; infinite if it is too late for one."""
    arrival = max(free + minutes, timing.break_earliest) + timing.break_minutes
    return arrival if free <= latest_break(timing) else math.inf


@inline
def longest_trip(timing: Any, handover: Any) -> float:
    """The limit on time on board, as one on a trip's run, which also holds a set-up and the time at the hospital."""
    return timing.on_board + timing.setup + handover.minutes + TIME_TOLERANCE_MIN


@inline
def is_fresh(trip: Run, longest: float) -> bool:
    return trip.latest > -math.inf and trip.minutes <= longest and not trip.ready - longest > trip.latest


@inline
def lay_out(day: Day, vehicle: int, path: Path, length: int, slots: Slots) -> float:
    """Fills the slots' own fields. Returns the minutes of work: all but waiting and the break."""
    timing, crew = day.timing, day.timing.crews[vehicle]
    here, minutes, is_first_trip = day.vehicles[vehicle].start, 0.0, True
    for index in range(length):
        slot, node = slots[index], path[index]
        window = timing.windows[np.uint64(node)]
        slot.node, slot.leg = node, leg(day, here, node)
        slot.minutes, slot.ready, slot.latest = day.nodes[np.uint64(node)].service, window.ready, window.latest
        if node >= day.patients:
            if index < length - 1:
                slot.minutes, slot.ready = timing.handover, window.ready + timing.handover
            if is_first_trip and index:
                slot.latest = min(slot.latest, crew.first_handover_by)
            is_first_trip = False
        minutes += slot.leg + slot.minutes
        here = node
    last, end = slots[length - 1], crew.depart + day.vehicles[vehicle].limit
    last.latest = min(last.latest, end) if last.ready <= end else -math.inf
    return minutes


@inline
def judge(day: Day, vehicle: int, length: int, slots: Slots) -> Verdict:
    """Schedules laid-out slots, and fills their runs. The break goes where the day then ends soonest."""
    timing, crew = day.timing, day.timing.crews[vehicle]
    # The earliest end of the trips so far: with the break still owed, and without.
    owing, rested = (crew.depart, math.inf) if crew.owes_break else (math.inf, crew.depart)
    break_before, first = NO_BREAK, 0
    while first < length:
        last = _fill_runs(day, slots, first)
        trip, longest, leg_in = head_run(slots[last]), longest_trip(timing, slots[last]), slots[first].leg
        arrival, soonest = owing + leg_in, min(owing, rested) + leg_in
        if not is_fresh(trip, longest) or soonest > trip.latest:
            return Verdict(_excess(slots, first, last, soonest, longest), first, last, NO_BREAK, math.inf)
        rested = _end_of(trip, rested + leg_in)
        for index in range(first, last + 1 if trip.minutes + timing.break_minutes <= longest else first + 1):
            free = owing if index == first else _end_of(head_run(slots[index - 1]), arrival)
            if free > timing.break_latest:
                break
            end = _end_with_break(timing, slots, first, index, owing, longest)
            # Of places that cost the same, the last that is not past the middle of the break's window.
            is_early = 2 * free <= timing.break_earliest + timing.break_latest
            if end < rested - _TIE_MIN or (is_early and end <= rested + _TIE_MIN and end < math.inf):
                rested, break_before = end, index
        owing = _end_of(trip, arrival)
        owing = owing if owing <= timing.break_latest else math.inf
        if min(owing, rested) == math.inf:
            return Verdict(max(_LEAST_EXCESS, timing.break_minutes / 2), first, last, NO_BREAK, math.inf)
        first = last + 1
    return Verdict(0.0, 0, 0, break_before if rested < owing else NO_BREAK, min(owing, rested))


@inline
def _fill_runs(day: Day, slots: Slots, first: int) -> int:
    """For the trip that begins at `first`. Returns the slot of its handover."""
    run, last = own_run(slots[first]), first
    while True:
        slot = slots[last]
        slot.head_minutes, slot.head_ready, slot.head_latest = run.minutes, run.ready, run.latest
        if slot.node >= day.patients:
            break
        last += 1
        run = join(run, slots[last].leg, own_run(slots[last]))
    run = own_run(slots[last])
    for index in range(last, first - 1, -1):
        slot = slots[index]
        if index < last:
            run = join(own_run(slot), slots[index + 1].leg, run)
        slot.tail_minutes, slot.tail_ready, slot.tail_latest = run.minutes, run.ready, run.latest
    return last


@inline
def _end_of(run: Run, arrival: float) -> float:
    return max(arrival + run.minutes, run.ready) if arrival <= run.latest else math.inf


@inline
def _end_with_break(timing: Any, slots: Slots, first: int, index: int, free: float, longest: float) -> float:
    """The end of a trip that the crew is free to begin at `free`, with the break on the leg to `index`."""
    slot = slots[index]
    if index == first:
        return _end_of(tail_run(slot), after_break(timing, free, slot.leg))
    pause = Run(slot.leg + timing.break_minutes, timing.break_earliest + timing.break_minutes, latest_break(timing))
    trip = join(join(head_run(slots[index - 1]), 0.0, pause), 0.0, tail_run(slot))
    return _end_of(trip, free + slots[first].leg) if is_fresh(trip, longest) else math.inf


@inline
def _excess(slots: Slots, first: int, last: int, arrival: float, longest: float) -> float:
    late, now, latest, minutes = 0.0, arrival, math.inf, -slots[first].leg
    for index in range(first, last + 1):
        slot = slots[index]
        now, minutes = now + (slot.leg if index > first else 0.0), minutes + slot.leg
        late, latest = max(late, min(now - slot.latest, 1e12)), min(latest, slot.latest - minutes)
        now, minutes = max(now + slot.minutes, slot.ready), minutes + slot.minutes
    stale = max(minutes, min(slots[last].head_ready - latest, 1e12)) - longest
    return max(_LEAST_EXCESS, late, stale)


@inline
def share_on_time(
    day: Day, vehicle: int, length: int, slots: Slots, break_before: int, samples: NDArray[np.float32]
) -> float:
    """The share of simulated days on which judged slots end in time. It is never above the model's."""
    timing, depart = day.timing, day.timing.crews[vehicle].depart
    now, worst = samples[0], samples[1]
    for sample in range(DAYS):
        now[sample], worst[sample] = 0.0, 0.0
    step, never = 0, np.float32(-np.inf)
    for index in range(length):
        slot, window = slots[index], timing.windows[slots[index].node]
        legs = timing.leg_factors[step % len(timing.leg_factors)]
        drive, pause, floor = np.float32(slot.leg), np.float32(0.0), never
        if index == break_before:
            pause, floor = np.float32(timing.break_minutes), np.float32(timing.break_earliest - depart)
        if slot.node >= day.patients:
            deadline = min(window.latest - depart, day.vehicles[vehicle].limit) + SIMULATION_TOLERANCE_MIN / 2
            opens, stay, closes = np.float32(window.ready - depart), np.float32(slot.minutes), np.float32(deadline)
            for sample in range(DAYS):
                handover = max(max(now[sample] + drive * legs[sample], floor) + pause, opens)
                worst[sample], now[sample] = max(worst[sample], handover - closes), handover + stay
            step += 1
            continue
        hold = -math.inf
        if timing.on_board < math.inf and (index == 0 or slots[index - 1].node >= day.patients):
            hold = _delayed_start(day, slots, index, break_before)
        pause += np.float32(timing.setup)
        for member in range(window.first_visit, window.first_visit + window.size):
            visit, visits = timing.visits[member], timing.visit_factors[step % len(timing.visit_factors)]
            service, earliest = np.float32(visit.service), np.float32(max(visit.earliest, hold) - depart)
            for sample in range(DAYS):
                start = max(max(now[sample] + drive * legs[sample], floor) + pause, earliest)
                now[sample] = start + service * visits[sample]
            drive, pause, floor, step = np.float32(0.0), np.float32(0.0), never, step + 1
    on_time = 0
    for sample in range(DAYS):
        on_time += worst[sample] <= 0
    return on_time / DAYS


@inline
def _delayed_start(day: Day, slots: Slots, first: int, break_before: int) -> float:
    """The soonest that a trip's first visit may start, if its specimen is not to wait too long."""
    timing, index, ready = day.timing, first, slots[first].ready
    while slots[index].node < day.patients:
        index += 1
        ready += slots[index].leg
        if index == break_before:
            ready = max(ready, timing.break_earliest) + timing.break_minutes
        ready = max(ready + slots[index].minutes, slots[index].ready)
    return ready - slots[index].minutes - timing.on_board
