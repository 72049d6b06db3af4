"""The planner's rules as edits of a scenario, each checked at once."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.households import household_of
from modtop._model.plan import Plan, by_ambulance
from modtop._model.scenario import Ambulance, Crew, Handover, Patient, Scenario
from modtop._model.scenario_json import validated
from modtop._model.trips import Itinerary, itineraries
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
    return with_crews(scenario, crews.values())


def with_crews(scenario: Scenario, crews: Iterable[Crew]) -> Scenario:
    return replace(scenario, crews=tuple(crew for crew in crews if crew != Crew(ambulance=crew.ambulance)))


def with_tie(scenario: Scenario, patient_id: str, ambulance: str | None) -> Scenario:
    """Ties a patient's whole household to an ambulance, or to none: members tied apart would never be visited."""
    names = household_of(scenario, patient_named(scenario, patient_id))
    return with_patient_fields(scenario, names, ambulance=ambulance)


def with_lock(scenario: Scenario, plan: Plan, name: str) -> Scenario:
    """Locks an ambulance to its trips in `plan`. If it has none, it is locked to stay where it is."""
    crew = locked_to(ambulance_named(scenario, name).crew, itineraries(by_ambulance(plan.routes).get(name, ())))
    return with_crew(scenario, name, locked=crew.locked, hospital=crew.hospital, handovers=crew.handovers)


def locked_to(crew: Crew, trips: Sequence[Itinerary]) -> Crew:
    """The crew, locked to what is left of these trips. The specimens on board go with the last trip that has any."""
    first = max((index for index, trip in enumerate(trips) if set(trip.patients) & set(crew.on_board)), default=0)
    further: list[str] = []
    ends: list[Handover] = []
    for index, trip in enumerate(trips):
        further += (name for name in trip.patients if name not in crew.done)
        stops = [*crew.on_board, *further]
        if index >= first and stops and not (ends and ends[-1].after == stops[-1]):
            ends.append(Handover(after=stops[-1], hospital=trip.hospital))
    hospital = ends[-1].hospital if ends else None
    return replace(crew, locked=tuple(further), hospital=hospital, handovers=(*crew.made_handovers, *ends[:-1]))


def locked_to_part(crew: Crew, trips: Sequence[Itinerary], further: Collection[str]) -> Crew:
    """As `locked_to`, with only these further stops. Trips that are left empty are dropped."""
    kept = {*crew.on_board, *further}
    left = [Itinerary(tuple(name for name in trip.patients if name in kept), trip.hospital) for trip in trips]
    return locked_to(crew, [trip for trip in left if trip.patients] or left[-1:])


def without_lock(scenario: Scenario, name: str) -> Scenario:
    made = ambulance_named(scenario, name).crew.made_handovers
    return with_crew(scenario, name, locked=None, hospital=None, handovers=made)


def checked(scenario: Scenario) -> Scenario:
    """Returns the scenario if it is valid and has some plan. Raises InputError if not, as when a lock cannot fit."""
    scenario = validated(scenario)
    if any(crew.done or crew.locked for crew in scenario.crews):
        checked_reduction(scenario)
    return scenario
