"""The planner's rules as edits of a scenario, each checked at once."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.plan import Plan
from modtop._model.scenario import Ambulance, Crew, Patient, Scenario
from modtop._model.scenario_json import validated
from modtop._planning.optimize import checked_reduction


def patient_named(scenario: Scenario, name: str) -> Patient:
    if name not in scenario.patient_by_id:
        raise InputError(_("There is no patient {id}.").format(id=name))
    return scenario.patient_by_id[name]


def ambulance_named(scenario: Scenario, name: str) -> Ambulance:
    if name not in scenario.ambulance_by_id:
        raise InputError(_("There is no ambulance {id}.").format(id=name))
    return scenario.ambulance_by_id[name]


def with_patient_fields(scenario: Scenario, names: Collection[str], **fields: Any) -> Scenario:
    changed = {name: replace(patient_named(scenario, name), **fields) for name in names}
    return replace(scenario, patients=tuple(changed.get(patient.id, patient) for patient in scenario.patients))


def with_crew(scenario: Scenario, name: str, **fields: Any) -> Scenario:
    crew = replace(ambulance_named(scenario, name).crew, **fields)
    crews = {other.ambulance: other for other in scenario.crews} | {name: crew}
    return replace(scenario, crews=tuple(c for c in crews.values() if c != Crew(ambulance=c.ambulance)))


def with_lock(scenario: Scenario, plan: Plan, name: str) -> Scenario:
    """Locks an ambulance to its route in `plan`. If it has no route, it is locked to stay where it is."""
    route = next((route for route in plan.routes if route.ambulance == name), None)
    done = ambulance_named(scenario, name).crew.done
    further = tuple(stop for stop in route.patients if stop not in done) if route else ()
    return with_crew(scenario, name, locked=further, hospital=route.hospital if route else None)


def without_lock(scenario: Scenario, name: str) -> Scenario:
    return with_crew(scenario, name, locked=None, hospital=None)


def checked(scenario: Scenario) -> Scenario:
    """Returns the scenario if it is valid and has some plan. Raises InputError if not, as when a lock cannot fit."""
    scenario = validated(scenario)
    if any(crew.done or crew.locked for crew in scenario.crews):
        checked_reduction(scenario)
    return scenario
