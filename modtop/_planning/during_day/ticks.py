"""Ticking off visits, as edits of the scenario. `plan` is the one that the crews are following."""

import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.clock import CLOCK_PATTERN, clock_minutes
from modtop._model.evaluation import after_visit
from modtop._model.plan import Plan, Route
from modtop._model.scenario import Ambulance, Crew, Patient, Scenario
from modtop._model.segments import fits
from modtop._model.trips import Itinerary, locked_trips
from modtop._planning.during_day.progress import follows_timetable, timetable, visit_times, with_ticks
from modtop._planning.rules import locked_to, patient_named, with_crew, with_patient_fields


def pending_stops(scenario: Scenario, route: Route) -> list[Patient]:
    """The stops of a route that are not yet ticked off."""
    done = {name for crew in scenario.crews for name in crew.done}
    stops = [scenario.patient_by_id.get(name) for name in route.patients if name not in done]
    return [stop for stop in stops if stop and not stop.absent]


def ticked(scenario: Scenario, plan: Plan, patient_id: str, *, absent: bool = False) -> Scenario:
    """Records a visit: the crew now stands at the patient's address, and has the specimen unless they were absent."""
    scenario = unticked(scenario, plan, patient_id)
    patient, ambulance = patient_named(scenario, patient_id), _visitor(scenario, plan, patient_id)
    if not scenario.is_located(patient.place):
        raise InputError(_("Patient {id} has no location.").format(id=patient_id))
    scenario = with_patient_fields(scenario, [patient_id], absent=absent)
    if follows_timetable(scenario):
        done = set(ambulance.crew.done) | (set() if absent else {patient_id})
        crew = with_ticks(scenario, ambulance, timetable(scenario, plan, ambulance), done, patient_id)
    else:
        crew = after_visit(scenario, ambulance, patient, absent=absent)
    scenario = with_crew(scenario, ambulance.id, **vars(crew))
    for other in scenario.crews:  # every crew: a broken-down one may still have this stop locked
        if patient_id in (other.locked or ()) and other.ambulance in scenario.ambulance_by_id:
            scenario = with_crew(scenario, other.ambulance, **_unlocked_stop(other, patient_id))
    return scenario


def _unlocked_stop(crew: Crew, patient_id: str) -> dict[str, Any]:
    """The fields of a crew whose lock loses a patient."""
    if crew.handovers == crew.made_handovers:
        return {"locked": tuple(name for name in crew.locked or () if name != patient_id)}
    trips = [Itinerary(tuple(n for n in t.patients if n != patient_id), t.hospital) for t in locked_trips(crew)]
    return vars(locked_to(crew, trips))


def unticked(scenario: Scenario, plan: Plan, patient_id: str) -> Scenario:
    """Takes back a tick that was a mistake."""
    patient, is_timed = patient_named(scenario, patient_id), follows_timetable(scenario)
    if patient.absent:
        scenario = with_patient_fields(scenario, [patient_id], absent=False)
    for ambulance in scenario.ambulance_by_id.values():
        crew = ambulance.crew
        route = [name for route in plan.routes if route.ambulance == ambulance.id for name in route.patients]
        if patient_id not in crew.done and not (patient.absent and (crew.at == patient_id or patient_id in route)):
            continue
        done = tuple(name for name in crew.done if name != patient_id)
        if is_timed:
            crew = with_ticks(scenario, ambulance, timetable(scenario, plan, ambulance), set(done), patient_id)
            scenario = with_crew(scenario, ambulance.id, **vars(crew))
            continue
        locked = crew.locked if crew.locked is None or patient_id not in route else (patient_id, *crew.locked)
        scenario = with_crew(scenario, ambulance.id, done=done, locked=locked)
        if crew.at == patient_id:
            back = replace(crew, at=done[-1] if done else None, used_min=0.0)
            taken = after_visit(scenario, replace(ambulance, crew=back), patient, absent=patient.absent).used_min
            scenario = with_crew(scenario, ambulance.id, at=back.at, used_min=max(0.0, round(crew.used_min - taken, 9)))
    return scenario


def ticked_until(scenario: Scenario, plan: Plan, now_min: float) -> Scenario:
    """Ticks off as done every visit that should have ended by `now_min`."""
    for route in plan.routes:
        for patient in pending_stops(scenario, route):
            ambulance = scenario.ambulance_by_id.get(route.ambulance)
            if ambulance is None or ambulance.crew.out_of_service or scenario.why_unplannable(patient):
                continue
            if not fits(_due_min(scenario, plan, ambulance, patient) - elapsed_min(ambulance, now_min)):
                break
            scenario = ticked(scenario, plan, patient.id)
    return scenario


def _due_min(scenario: Scenario, plan: Plan, ambulance: Ambulance, patient: Patient) -> float:
    """The minute of its shift at which the crew should end its next visit."""
    if not follows_timetable(scenario):
        return after_visit(scenario, ambulance, patient).used_min
    return visit_times(timetable(scenario, plan, ambulance))[patient.id] + patient.service_min - ambulance.start_min


def with_reports(
    scenario: Scenario, plan: Plan, done: Collection[str], absent: Collection[str], out_of_service: Collection[str]
) -> Scenario:
    """Records many visits, in the order of the routes, and marks ambulances as out of service."""
    for name in [*done, *absent]:
        _visitor(scenario, plan, patient_named(scenario, name).id)
        if name in done and name in absent:
            raise InputError(_("Patient {id} cannot be both tested and absent.").format(id=name))
    for route in plan.routes:
        pending = [patient.id for patient in pending_stops(scenario, route)]
        for name in route.patients:
            is_absent = name in absent
            if (is_absent or name in done) and (name in pending or scenario.patient_by_id[name].absent != is_absent):
                scenario = ticked(scenario, plan, name, absent=is_absent)
    for name in out_of_service:
        scenario = with_crew(scenario, name, out_of_service=True)
    return scenario


def read_clock(text: str) -> int:
    if not (isinstance(text, str) and re.fullmatch(CLOCK_PATTERN, text)):
        raise InputError(f"{text}: {_('must be a time such as 08:00')}")
    return clock_minutes(text)


def elapsed_min(ambulance: Ambulance, now_min: float) -> float:
    """The minutes since the ambulance's shift began; 0 if it has not begun."""
    elapsed, day = now_min - ambulance.start_min, 24 * 60
    is_after_midnight = ambulance.start_min + ambulance.shift_min > day and elapsed < -day / 2
    return max(0.0, elapsed + day if is_after_midnight else elapsed)


def _visitor(scenario: Scenario, plan: Plan, patient_id: str) -> Ambulance:
    for route in plan.routes:
        if patient_id in route.patients and route.ambulance in scenario.ambulance_by_id:
            return scenario.ambulance_by_id[route.ambulance]
    raise InputError(_("Patient {id} is on no ambulance's route.").format(id=patient_id))
