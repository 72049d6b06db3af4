"""What keeps a stop out of every plan and shows without any travel time: its own times, its ties and its size."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from modtop._i18n import _, number
from modtop._model.clock import clock_text
from modtop._model.households import stop_times, stops_of
from modtop._model.scenario import Ambulance, Hospital, Patient, Scenario
from modtop._model.segments import fits
from modtop._model.trips import terms_of

Members = tuple[Patient, ...]  # of one stop, in the order of their visits

_MOST_ORDERED = 6  # `stops_of` tries every order of so many members


class Obstacle(NamedTuple):
    code: str
    text: str  # with the times or the number
    minutes_short: float | None = None  # for "out_of_reach": shifts lack at least these


class Duty(NamedTuple):
    """The part of an ambulance's shift that is left, in minutes after midnight."""

    depart_min: float
    end_min: float


def duty_of(scenario: Scenario, ambulance: Ambulance) -> Duty:
    return Duty(terms_of(scenario, ambulance).depart_min, ambulance.shift_end_min)


def is_open_during(scenario: Scenario, hospital: Hospital, duties: set[Duty]) -> bool:
    hours = scenario.hours(hospital)
    return fits(hours.earliest - hours.latest) and any(
        fits(duty.depart_min - hours.latest) and fits(hours.earliest - duty.end_min) for duty in duties
    )


def own_obstacle(scenario: Scenario, patient: Patient, duties: set[Duty]) -> Obstacle | None:
    """Why the patient's availability rules out a visit by ambulances that have these duties, if it does."""
    if patient.not_before is None and patient.not_after is None:
        return None
    first, last = scenario.availability(patient)
    if not fits(first - last):
        text = _("Free from {first} until {last}, which ends before it begins")
        return Obstacle("empty_window", text.format(first=clock_text(first), last=clock_text(last)))
    if not duties or any(fits(duty.depart_min - last) and fits(first - duty.end_min) for duty in duties):
        return None
    begin, end = min(duty.depart_min for duty in duties), max(duty.end_min for duty in duties)
    if last < begin:
        text = _("Only free until {last}, and no ambulance can leave before {time}")
        return Obstacle("outside_shifts", text.format(last=clock_text(last), time=clock_text(begin)))
    if first > end:
        text = _("Only free from {first}, and the shifts end at {time}")
        return Obstacle("outside_shifts", text.format(first=clock_text(first), time=clock_text(end)))
    text = _("Only free from {first} until {last}, between two shifts")
    return Obstacle("outside_shifts", text.format(first=clock_text(first), last=clock_text(last)))


def household_obstacle(scenario: Scenario, members: Members) -> Obstacle | None:
    """Why the members cannot be one stop, if they cannot."""
    if len(members) == 1:
        return None
    largest = max((hospital.capacity for hospital in scenario.hospitals), default=0)
    if 0 < largest < len(members):
        text = _("A household of {count}, and no laboratory takes more than {capacity}")
        return Obstacle("household_too_large", text.format(count=number(len(members)), capacity=number(largest)))
    if len(ties := sorted(ties_of(members))) > 1:
        text = _("The household's members are tied to different ambulances: {id} and {other}")
        return Obstacle("household_ties", text.format(id=ties[0], other=ties[1]))
    if _times_clash(scenario, members):
        text = _("The household's {count} visits cannot all start by {last}, one after another")
        last = max(time for patient in members if math.isfinite(time := scenario.availability(patient).latest))
        if len({scenario.availability(patient) for patient in members}) > 1:
            text = _("The household's {count} visits cannot each start while that member is free")
        return Obstacle("household_times", text.format(count=number(len(members)), last=clock_text(last)))
    return None


def ties_of(members: Sequence[Patient]) -> set[str]:
    return {patient.ambulance for patient in members if patient.ambulance is not None}


def _times_clash(scenario: Scenario, members: Members) -> bool:
    """If some members cannot be seen in any order, nor can all. So a large household is judged by its most pressed."""
    if len(members) > _MOST_ORDERED:
        pressed = sorted(members, key=lambda patient: scenario.availability(patient).latest)
        (members,) = stops_of(scenario, pressed[:_MOST_ORDERED])
    return stop_times(scenario, members).latest == -math.inf
