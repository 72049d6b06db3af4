"""The reasons of a day with timed rules or a margin, on which a household is left out as one."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from modtop._i18n import _
from modtop._model.evaluation import laboratory_room
from modtop._model.households import open_stops
from modtop._model.plan import Route
from modtop._model.scenario import Patient, Scenario
from modtop._planning.why.obstacles import Duty, Members, Obstacle, duty_of, household_obstacle, own_obstacle
from modtop._planning.why.reach import free_ambulances
from modtop._planning.why.timed_insertions import timed_insertions
from modtop._planning.why.timed_reach import timed_reach
from modtop._planning.why.trials import Mask


class Sorted(NamedTuple):
    obstacles: dict[str, Obstacle]  # by patient whom no plan could visit
    possible: list[Members]  # the other stops
    hospitals: list[Mask]  # for each of those, the laboratories within its reach


def is_timed(scenario: Scenario) -> bool:
    return scenario.has_timed_rules or bool(scenario.on_time)


def timed_codes(scenario: Scenario, routes: Sequence[Route], names: Collection[str]) -> dict[str, str]:
    """A code for each of these patients, who are plannable and left out. Some ambulance is free."""
    obstacles, possible, hospitals = sort_out(scenario, names)
    codes = {name: obstacle.code for name, obstacle in obstacles.items()}
    if not possible:
        return codes
    room = np.array(list(laboratory_room(scenario, routes).values()))
    if not (room > 0).any():
        return codes | {patient.id: "laboratories_full" for members in possible for patient in members}
    found = timed_insertions(scenario, routes, possible)
    duties = {duty_of(scenario, ambulance) for ambulance in free_ambulances(scenario)}
    day = Duty(min(duty.depart_min for duty in duties), max(duty.end_min for duty in duties))
    for members, within_reach, fits, lacks_margin, lacks_room in zip(possible, hospitals, *found, strict=True):
        if fits:
            code = "room_left" if any(scenario.points(p) or scenario.is_must(p) for p in members) else "no_points"
        elif lacks_margin:
            code = "margin"
        elif lacks_room or (within_reach.any() and room[within_reach].max() < len(members)):
            code = "laboratories_full"
        else:
            code = "no_time_in_window" if any(_is_narrow(scenario, patient, day) for patient in members) else "no_time"
        codes |= {patient.id: code for patient in members}
    return codes


def sort_out(scenario: Scenario, names: Collection[str]) -> Sorted:
    """Splits these patients' stops into those that no plan could visit, with the cause, and the others."""
    duties: dict[str | None, set[Duty]] = {a.id: {duty_of(scenario, a)} for a in free_ambulances(scenario)}
    duties[None] = set().union(*duties.values())
    found, stops = Sorted({}, [], []), []
    for members in open_stops(scenario) if duties[None] else ():
        if any(patient.id in names for patient in members):
            if obstacles := _plain_obstacles(scenario, members, duties):
                found.obstacles.update(obstacles)
            else:
                stops.append(members)
    for members, obstacle, hospitals in zip(stops, *timed_reach(scenario, stops), strict=True) if stops else ():
        if obstacle:
            found.obstacles.update(dict.fromkeys((patient.id for patient in members), obstacle))
        else:
            found.possible.append(members)
            found.hospitals.append(hospitals)
    return found


def _plain_obstacles(scenario: Scenario, members: Members, duties: dict[str | None, set[Duty]]) -> dict[str, Obstacle]:
    """By member; empty if nothing shows without travel times."""
    own = {}
    for patient in members:
        if patient.ambulance not in duties:
            own[patient.id] = Obstacle("tied", _("Tied to an ambulance that is not available"))
        elif obstacle := own_obstacle(scenario, patient, duties[patient.ambulance]):
            own[patient.id] = obstacle
    if own:
        name, cause = next(iter(own.items()))
        text = _("Not planned, like {name} of the same household. {reason}")
        shared = Obstacle("household_member", text.format(name=scenario.patient_by_id[name].label, reason=cause.text))
        return {patient.id: own.get(patient.id, shared) for patient in members}
    obstacle = household_obstacle(scenario, members)
    if obstacle is None and not any(hospital.capacity for hospital in scenario.hospitals):
        obstacle = Obstacle("laboratories_full", _("Laboratories full"))
    return {patient.id: obstacle for patient in members} if obstacle else {}


def _is_narrow(scenario: Scenario, patient: Patient, day: Duty) -> bool:
    first, last = scenario.availability(patient)
    return first > day.depart_min or last < day.end_min
