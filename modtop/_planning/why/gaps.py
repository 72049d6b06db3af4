"""The places in an ambulance's day where a further stop could go, and a quick test of which stops fit each.

Times come in pairs, for a crew that still owes its break and for one that has had it. The test passes every insertion
that keeps the times. It may pass a few more, since it leaves waiting and the break out of the time on board.
"""

import math
from typing import NamedTuple

import numpy as np

from modtop._model.scenario import Ambulance, Scenario
from modtop._model.schedule import Terms
from modtop._model.segments import Values, fits
from modtop._model.times import Minutes, Rows
from modtop._model.trips import terms_of
from modtop._planning.why.trials import Steps, StepTable, steps_of


class Pair(NamedTuple):
    owing: Values
    rested: Values


class Work(NamedTuple):
    """A step or a whole stop. If it is reached at t, no later than `latest`, it is left at max(t + minutes, ready)."""

    minutes: Values
    ready: Values
    latest: Values


class Gaps(NamedTuple):
    """Each field has an entry for each gap and each hospital at which the stop's trip might then end."""

    before: Rows  # the step that the stop would precede
    replaced: Rows  # the handover that moves to `hospital`; -1 where the stop is a trip of its own
    hospital: Rows
    from_row: Rows
    to_row: Rows
    free_owing: Minutes  # when the ambulance can leave for the stop
    free_rested: Minutes
    due_owing: Minutes  # when it must reach the place after the stop
    due_rested: Minutes
    ride_before: Minutes  # the trip's minutes since its first visit, without waits; -inf if the stop would be that
    ride_after: Minutes  # and from the place after the stop to the handover

    def at(self, index: Values) -> "Gaps":
        return Gaps._make(field[index] for field in self)

    @property
    def spare_min(self) -> Minutes:
        with np.errstate(invalid="ignore"):
            owing = np.maximum(self.due_owing, self.due_rested) - self.free_owing
            return np.fmax(owing, self.due_rested - self.free_rested)


def gaps_of(scenario: Scenario, table: StepTable, ambulance: Ambulance, numbers: Rows) -> Gaps:
    """`numbers` names the steps that the ambulance has still to make."""
    times, terms = scenario.times, terms_of(scenario, ambulance)
    steps = Steps._make(field[:, 0] for field in steps_of(scenario, table, ambulance, numbers[:, None]))
    works = [Work(*row) for row in zip(*_work(steps.setup, steps.minutes, steps.earliest, steps.latest), strict=True)]
    path = np.concatenate([times.rows([scenario.standing_place(ambulance)]), table.row[numbers]])
    free = _free_times(works, steps.leg, terms)
    ends = np.array(list(table.handover.values()))
    closes = np.minimum(table.latest[ends], ambulance.shift_end_min)
    handovers = Work(*_work(0.0, table.minutes[ends], table.earliest[ends], closes))
    hospitals, hospital_rows = np.arange(len(ends)), table.row[ends]
    to_hospitals, from_hospitals = times.between(path, hospital_rows), times.between(hospital_rows, path[1:]).T
    lasts = np.flatnonzero(steps.is_handover).tolist()
    has_trip_left = len(ambulance.crew.made_handovers) + len(lasts) < scenario.max_trips

    found: list[tuple[Values, ...]] = []
    last_start = terms.break_window.latest if terms.break_window else math.inf
    leave_by = Pair(last_start + scenario.handover_min, math.inf)  # for each hospital, by the trips that follow
    for first, last in reversed(list(zip([0, *(last + 1 for last in lasts)], [*lasts, None], strict=True))):
        if last is not None:
            due, ride = _due_at(handovers, leave_by), np.zeros(len(ends))
            since_first = np.cumsum((steps.leg + steps.setup + steps.minutes)[first + 1 : last]).tolist()
            rides = [-math.inf, *(steps.minutes[first] + minutes for minutes in [0.0, *since_first])]
            for index in range(last, first - 1, -1):
                if index == 0 or not steps.continues[index]:
                    to_row = hospital_rows if index == last else path[index + 1]
                    found.append(
                        (index, last, hospitals, path[index], to_row, *free[index], *due, rides[index - first], ride)
                    )
                if index > first:
                    leg = to_hospitals[index] if index == last else steps.leg[index]
                    due = _due_at(works[index - 1], _leave_by(due, leg, terms))
                    ride = ride + leg + works[index - 1].minutes
            own = numbers[last] - ends[0]
            leave_by = _leave_by(Pair(due.owing[own], due.rested[own]), from_hospitals[first], terms)
        if has_trip_left and (first or not ambulance.crew.on_board):
            due = _due_at(handovers, leave_by)
            found.append((first, -1, hospitals, path[first], hospital_rows, *free[first], *due, -math.inf, 0.0))
    fields = np.empty((len(Gaps._fields), len(found), len(ends)))
    for index, gap in enumerate(found):
        for field, value in zip(fields[:, index], gap, strict=True):
            field[:] = value
    flat = fields.reshape(len(Gaps._fields), -1)
    return Gaps(*flat[:5].astype(np.intp), *flat[5:])


def overruns(scenario: Scenario, terms: Terms, gaps: Gaps, there: Minutes, stops: Work, back: Minutes) -> Minutes:
    """The minutes by which each stop is too long for its gap; negative where there is time to spare."""
    left = _after(stops, _after_leg(Pair(gaps.free_owing, gaps.free_rested), there, terms))
    arrive = _after_leg(left, back, terms)
    with np.errstate(invalid="ignore"):
        over = np.fmin(arrive.owing - gaps.due_owing, arrive.rested - gaps.due_rested)
        if math.isfinite(terms.on_board_min):
            ride = np.fmax(gaps.ride_before + there, -scenario.setup_min) + stops.minutes + back + gaps.ride_after
            over = np.maximum(over, ride - terms.on_board_min)
    return over


def _work(setup: Values, minutes: Values, earliest: Values, latest: Values) -> tuple[Values, Values, Values]:
    return setup + minutes, earliest + minutes, np.where(fits(earliest - latest), latest - setup, -np.inf)


def _free_times(works: list[Work], legs: Minutes, terms: Terms) -> list[Pair]:
    """When the ambulance can leave where it stands, and each step. Infinity stands for never."""
    free = [Pair(terms.depart_min, math.inf) if terms.break_window else Pair(math.inf, terms.depart_min)]
    for work, leg in zip(works, legs.tolist(), strict=True):
        free.append(_after(work, _after_leg(free[-1], leg, terms)))
    return free


def _after_leg(free: Pair, leg: Values, terms: Terms) -> Pair:
    arrive = Pair(free.owing + leg, free.rested + leg)
    if (window := terms.break_window) is None or not fits(window.earliest - window.latest):
        return arrive
    rested = np.where(fits(free.owing - window.latest), np.maximum(arrive.owing, window.earliest), np.inf)
    return Pair(arrive.owing, np.minimum(arrive.rested, rested + terms.break_min))


def _after(work: Work, arrive: Pair) -> Pair:
    with np.errstate(invalid="ignore"):
        return Pair._make(
            np.where(fits(time - work.latest), np.maximum(time + work.minutes, work.ready), np.inf) for time in arrive
        )


def _leave_by(due: Pair, leg: Values, terms: Terms) -> Pair:
    """The reverse of `_after_leg`. Minus infinity stands for never."""
    leave = Pair(due.owing - leg, due.rested - leg)
    if (window := terms.break_window) is None:
        return leave
    has_time = fits(window.earliest - np.minimum(window.latest, due.rested - terms.break_min))
    with_break = np.where(has_time, np.minimum(window.latest, leave.rested - terms.break_min), -np.inf)
    return Pair(np.maximum(leave.owing, with_break), leave.rested)


def _due_at(work: Work, leave_by: Pair) -> Pair:
    """The reverse of `_after`."""
    with np.errstate(invalid="ignore"):
        return Pair._make(
            np.where(fits(work.ready - time), np.minimum(work.latest, time - work.minutes), -np.inf)
            for time in leave_by
        )
