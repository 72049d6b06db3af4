"""The checker's judgement of the times that a plan states: any that keep every rule are valid.

Like the rest of the checker, it shares no arithmetic with planning or the search.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._i18n import _, number
from modtop._model.clock import Window, clock_text
from modtop._model.plan import Route
from modtop._model.scenario import Ambulance, Patient, Scenario
from modtop._model.travel import Place

# Wider than the planning code's tolerance, so that adding the same legs in another order never fails a plan.
TOLERANCE_MIN = 1e-6
_DAYS = 4000
_STANDARD_ERRORS = 5  # a chance fails only if it is so far under the margin that the sample cannot be to blame


class Event(NamedTuple):
    """A visit or a handover that is still to come."""

    route: Route
    patient: Patient | None
    name: str
    at: float
    driving: float
    setup: float
    minutes: float
    window: Window


def events_of(
    scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route], leg: Callable[[Place, Place], float]
) -> list[Event]:
    crew = ambulance.crew
    here, last = scenario.standing_place(ambulance), scenario.patient_by_id.get(crew.at or "")
    events = []
    for route in routes[len(crew.made_handovers) :]:
        for name, at in zip(route.patients, route.visits_at_min or (), strict=True):
            if name in crew.done:
                continue
            patient = scenario.patient_by_id[name]
            is_at_home = last is not None and patient.household != "" and patient.household == last.household
            driving, setup = (0.0, 0.0) if is_at_home else (leg(here, patient.place), scenario.setup_min)
            window = scenario.availability(patient)
            events.append(Event(route, patient, name, at or 0.0, driving, setup, patient.service_min, window))
            here, last = patient.place, patient
        hospital = scenario.hospital_by_id[route.hospital]
        at, driving, hours = route.handover_at_min or 0.0, leg(here, hospital.place), scenario.hours(hospital)
        events.append(Event(route, None, hospital.label, at, driving, 0.0, scenario.handover_min, hours))
        here, last = hospital.place, None
    return events


def states_times(route: Route, done: Sequence[str]) -> bool:
    if route.handover_at_min is None or route.visits_at_min is None or len(route.visits_at_min) != len(route.patients):
        return False
    return all(at is not None or name in done for name, at in zip(route.patients, route.visits_at_min, strict=True))


def broken_times(
    scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route], events: Sequence[Event]
) -> Iterator[str]:
    if not events:
        return
    breaks = [route.break_at_min for route in routes if route.break_at_min not in (None, ambulance.crew.break_at_min)]
    break_at = breaks[0] if breaks and scenario.rest_break else None
    before = None if break_at is None else _after_break(scenario, events, break_at)
    broken = list(_too_soon(scenario, ambulance, events, before, break_at))
    if any(event.patient for event in events):  # specimens on board must reach a laboratory however late it is
        broken += [*_outside_windows(events), *_too_long_on_board(scenario, ambulance, events)]
        if len(breaks) > 1 or not _is_break_kept(scenario, ambulance, events, before, break_at):
            first, last = map(clock_text, scenario.break_window) if scenario.rest_break else ("", "")
            broken.append(_("it needs one break, starting between {first} and {last}.").format(first=first, last=last))
        if scenario.on_time and ambulance.crew.locked is None and not broken:
            broken += _too_risky(scenario, ambulance, events, before, scenario.on_time)
    yield from broken


def _departure(scenario: Scenario, ambulance: Ambulance) -> float:
    crew = ambulance.crew
    free = [ambulance.start_min + crew.used_min]
    free += [(handover.at_min or 0.0) + scenario.handover_min for handover in crew.made_handovers]
    if crew.break_at_min is not None and scenario.rest_break:
        free.append(crew.break_at_min + scenario.rest_break.minutes)
    return max(free)


def _after_break(scenario: Scenario, events: Sequence[Event], break_at: float) -> int | None:
    """The first event that starts after the break has begun."""
    slack = TOLERANCE_MIN if scenario.rest_break and scenario.rest_break.minutes > TOLERANCE_MIN else -TOLERANCE_MIN
    return next((index for index, event in enumerate(events) if event.at > break_at + slack), None)


def _too_soon(
    scenario: Scenario, ambulance: Ambulance, events: Sequence[Event], before: int | None, break_at: float | None
) -> Iterator[str]:
    free = _departure(scenario, ambulance)
    for index, event in enumerate(events):
        earliest = free + event.driving + event.setup
        if index == before and break_at is not None and scenario.rest_break:
            earliest = max(earliest, break_at) + scenario.rest_break.minutes
        if event.at < earliest - TOLERANCE_MIN:
            message = _("it cannot be ready at {name} by {stated}, but only at {time}.")
            yield message.format(name=event.name, stated=clock_text(event.at), time=clock_text(earliest))
        free = event.at + event.minutes


def _outside_windows(events: Sequence[Event]) -> Iterator[str]:
    for event in events:
        if event.at < event.window.earliest - TOLERANCE_MIN:
            limit = event.window.earliest
            message = (
                _("patient {name} is planned for {time}, but is only free from {limit}.")
                if event.patient
                else _("it reaches {name} at {time}, and the laboratory opens at {limit}.")
            )
        elif event.at > event.window.latest + TOLERANCE_MIN:
            limit = event.window.latest
            message = (
                _("patient {name} is planned for {time}, but is only free until {limit}.")
                if event.patient
                else _("it reaches {name} at {time}, and the laboratory closes at {limit}.")
            )
        else:
            continue
        yield message.format(name=event.name, time=clock_text(event.at), limit=clock_text(limit))


def _too_long_on_board(scenario: Scenario, ambulance: Ambulance, events: Sequence[Event]) -> Iterator[str]:
    crew, limit = ambulance.crew, scenario.max_on_board_min
    taken = dict(zip(crew.done, crew.done_at_min, strict=False)) | {e.name: e.at for e in events if e.patient}
    for event in events if limit is not None else ():
        names = event.route.patients
        if event.patient or set(names) <= set(crew.done):
            continue
        oldest = min((name for name in names if name in taken), key=taken.__getitem__)
        if (minutes := event.at - taken[oldest]) > (limit or 0.0) + TOLERANCE_MIN:
            message = _("the specimen of patient {id} is on board for {minutes} min, over the limit of {limit} min.")
            yield message.format(id=oldest, minutes=number(minutes), limit=number(limit or 0.0))


def _is_break_kept(
    scenario: Scenario, ambulance: Ambulance, events: Sequence[Event], before: int | None, break_at: float | None
) -> bool:
    (first, last), departure = scenario.break_window, _departure(scenario, ambulance)
    if break_at is None:
        is_past = departure > max(ambulance.start_min, last)
        is_owed = scenario.rest_break and ambulance.start_min <= first and ambulance.crew.break_at_min is None
        return not is_owed or is_past or events[-1].at <= last + TOLERANCE_MIN
    if before is None or events[before].route.break_at_min != break_at:
        return False
    previous = events[before - 1]
    free = previous.at + (previous.minutes if previous.patient else 0.0) if before else departure
    return max(first, free) - TOLERANCE_MIN <= break_at <= last + TOLERANCE_MIN


def _too_risky(
    scenario: Scenario, ambulance: Ambulance, events: Sequence[Event], before: int | None, wanted: float
) -> Iterator[str]:
    spread = scenario.variation
    traffic, now = _factor(0, spread.traffic), np.full(_DAYS, _departure(scenario, ambulance), float)
    is_on_time = np.ones(_DAYS, bool)
    for index, event in enumerate(events):
        now += event.driving * traffic * _factor(2 * index + 1, spread.leg)
        if index == before and scenario.rest_break:
            now = np.maximum(now, scenario.break_window.earliest) + scenario.rest_break.minutes
        now = np.maximum(now + event.setup, event.window.earliest)
        if event.patient is None:
            is_on_time &= now <= min(event.window.latest, ambulance.shift_end_min) + 0.02
        now += event.minutes * (_factor(2 * index + 2, spread.visit) if event.patient else 1.0)
    chance = float(is_on_time.mean())
    if chance < wanted - _STANDARD_ERRORS * math.sqrt(1.5 * wanted * (1 - wanted) / _DAYS):
        message = _("it would end on time on only {chance} days in 10, and the safety margin asks for {wanted}.")
        yield message.format(chance=number(10 * chance, 1), wanted=number(10 * wanted, 2))


@lru_cache(maxsize=256)
def _factor(stream: int, spread: float) -> NDArray[np.float64]:
    variance = math.log(1 + spread * spread)
    return np.random.default_rng([1, stream]).lognormal(-variance / 2, math.sqrt(variance), _DAYS)
