"""The earliest times for an ambulance's visits and handovers, in a given order, and the place of its break.

For one place of the break, the rules are difference constraints, whose least solution one pass finds: a trip's first
visit is delayed only as far as the time on board demands. Each place is tried.
"""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from modtop._model.clock import Window
from modtop._model.segments import fits

TimeLimit = Literal["window", "hours", "on_board", "break"]


class Step(NamedTuple):
    """A visit or a handover, with the drive that leads to it."""

    leg_min: float
    setup_min: float
    minutes: float  # of the visit; or from the handover until the ambulance may leave again
    window: Window
    is_handover: bool = False
    continues_stop: bool = False  # a household's second visit or later; no break comes before it


class Terms(NamedTuple):
    """What a schedule must keep besides the steps' own windows."""

    depart_min: float
    on_board_min: float = math.inf
    first_handover_by_min: float = math.inf  # for the specimens already on board
    break_min: float = 0.0
    break_window: Window | None = None  # None if no break is owed


class Times(NamedTuple):
    arrive_min: float
    start_min: float
    end_min: float
    not_before_min: float  # the step's own earliest time, or the delay that keeps the time on board


class Schedule(NamedTuple):
    times: list[Times]
    break_before: int | None  # a step
    break_at_min: float | None
    excess: dict[tuple[TimeLimit, int], float]  # the minutes by which each broken limit is passed, at which step


def schedules(steps: Sequence[Step], terms: Terms) -> list[Schedule]:
    """A schedule for each place that the break could take, best first; only one if no break is due."""
    unbroken, window = _schedule(steps, terms, None), terms.break_window
    if window is None or fits(unbroken.times[-1].start_min - window.latest):
        return [unbroken]
    # A trip's delay may shrink with the break, so the ends are those of a schedule without delays.
    ends = [terms.depart_min, *(t.end_min for t in _schedule(steps, Terms(terms.depart_min), None).times)]
    # A crew that stands at a household may take its break there first, as it does while it waits for them.
    places = [k for k, step in enumerate(steps) if not (k and step.continues_stop) and fits(ends[k] - window.latest)]
    middle = (window.earliest + window.latest) / 2

    def rank(found: Schedule) -> tuple[float, ...]:
        # Of two that end together, the one that hands over sooner: nobody lunches with specimens at a hospital's door.
        handovers = [round(t.start_min, 6) for t, step in zip(found.times, steps, strict=True) if step.is_handover]
        off_middle = abs((found.break_at_min or 0.0) - middle)
        return round(sum(found.excess.values()), 9), handovers[-1], sum(handovers), off_middle

    # Of equal places the last comes first, so that no visit or handover waits for the break without need.
    return sorted((_schedule(steps, terms, place) for place in reversed(places or [0])), key=rank)


def _schedule(steps: Sequence[Step], terms: Terms, break_before: int | None) -> Schedule:
    times: list[Times] = []
    excess: dict[tuple[TimeLimit, int], float] = {}
    for last in (index for index, step in enumerate(steps) if step.is_handover):
        first, now = len(times), times[-1].end_min if times else terms.depart_min
        trip = _walk(steps, terms, break_before, range(first, last + 1), now, -math.inf)
        handover = trip[-1].start_min
        if math.isfinite(handover) and not fits(over := handover - trip[0].start_min - terms.on_board_min):
            delayed = _walk(steps, terms, break_before, range(first, last + 1), now, handover - terms.on_board_min)
            is_late = any(not fits(t.start_min - steps[first + k].window.latest) for k, t in enumerate(delayed))
            if fits(delayed[-1].start_min - handover) and not is_late:
                trip = delayed
            else:
                excess["on_board", last] = over
        if first == 0 < last and handover > (due := terms.first_handover_by_min) and not fits(handover - due):
            excess["on_board", last] = handover - due
        times += trip
    for index, (step, found) in enumerate(zip(steps, times, strict=True)):
        if math.isfinite(step.window.latest) and not fits(over := found.start_min - step.window.latest):
            excess["hours" if step.is_handover else "window", index] = over
    break_at = None
    if break_before is not None and terms.break_window:
        break_at = max(times[break_before - 1].end_min if break_before else terms.depart_min, terms.break_window[0])
        if not fits(over := break_at - terms.break_window.latest):
            excess["break", break_before] = over
    return Schedule(times, break_before, break_at, excess)


def _walk(
    steps: Sequence[Step], terms: Terms, break_before: int | None, trip: range, now: float, hold_min: float
) -> list[Times]:
    """One trip's earliest times, if its first step starts no sooner than `hold_min`."""
    times = []
    for index in trip:
        step = steps[index]
        not_before = max(step.window.earliest, hold_min) if index == trip.start else step.window.earliest
        arrive = now + step.leg_min
        end = now + (step.leg_min + step.setup_min + step.minutes)
        if index == break_before and terms.break_window:  # it may be taken anywhere along the leg
            arrive = max(arrive, terms.break_window.earliest) + terms.break_min
            end = arrive + step.setup_min + step.minutes
        now = max(end, not_before + step.minutes)
        times.append(Times(arrive, max(arrive + step.setup_min, not_before), now, not_before))
    return times
