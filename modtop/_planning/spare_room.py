"""Gives the time and the tests that a plan leaves unused to patients under the triage threshold."""

from collections.abc import Collection
from dataclasses import replace

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.plan import Plan, visited_ids
from modtop._model.scenario import Patient, Scenario
from modtop._planning.optimize import as_preferred, plan_of_routes
from modtop._planning.rules import with_patient_fields
from modtop._planning.study import Effort, Version
from modtop._planning.why.reasons import reason_codes
from modtop._progress import Monitor

_SECONDS = 3.0  # on 300 patients


def has_spare_room(scenario: Scenario, plan: Plan) -> bool:
    """Whether a patient under the threshold fits into the plan's routes as they are."""
    names = {patient.id for patient in _under_threshold(scenario)}
    if not names:
        return False
    planned = visited_ids(plan)
    # Only these are tried, which is quicker. Someone whose household is planned is tried as a stop of their own.
    day = with_patient_fields(scenario, scenario.patient_by_id.keys() - planned - names, excluded=True)
    day = with_patient_fields(day, _housemates(scenario, planned) & names, household="")
    day = with_patient_fields(day, names, threshold_waived=True)
    return not {"room_left", "no_points"}.isdisjoint(reason_codes(day, plan.routes).values())


def with_spare_room_used(scenario: Scenario, plan: Plan, monitor: Monitor | None = None) -> tuple[Scenario, Plan]:
    """The day with the threshold waived for those who fit, and a plan that has them and everyone in `plan`.

    Patients above the threshold who are waiting come first. Raises InputError if nobody fits.
    """
    planned, names = visited_ids(plan), {patient.id for patient in _under_threshold(scenario)}
    housemates = _housemates(scenario, planned) & names
    # A household is visited whole or not at all, so a new member can cost the others their visit.
    for admitted in (names, names - housemates) if housemates else (names,):
        try:
            version = Version(_ranked(scenario, planned, admitted), plan.routes)
        except InputError:  # the household is on a locked route
            continue
        Effort(scenario, _SECONDS, monitor, None).search(version, 1.0)
        version.draw_toward(plan.routes)
        found = {name for route in version.routes for name in route.patients}
        if found >= planned and found & admitted:
            final = Version(with_patient_fields(scenario, found & admitted, threshold_waived=True), version.routes)
            routes = final.reduction.routes(as_preferred(final.reduction, final.solution, same_patients=True))
            return final.scenario, replace(plan_of_routes(final.scenario, routes), algorithm="ma-plus")
    raise InputError(_("Nobody under the threshold fits without taking another patient's place. Nothing was changed."))


def _under_threshold(scenario: Scenario) -> list[Patient]:
    return [patient for patient in scenario.patients if scenario.why_unplannable(patient) == "under_threshold"]


def _housemates(scenario: Scenario, names: Collection[str]) -> set[str]:
    homes = {scenario.patient_by_id[name].household for name in names} - {""}
    return {patient.id for patient in scenario.patients if patient.household in homes}


def _ranked(scenario: Scenario, planned: Collection[str], admitted: Collection[str]) -> Scenario:
    """The day in which the planned come first, then the others above the threshold, then the admitted."""
    bonus = sum(1 + scenario.points(scenario.patient_by_id[name]) for name in admitted)

    def ranked(patient: Patient) -> Patient:
        if patient.id in admitted:  # one point more, or a score of 0 would earn no visit
            return replace(patient, threshold_waived=True, score=(patient.score or 0.0) + 1)
        if patient.id in planned:
            return replace(patient, must_visit=True)
        if scenario.why_unplannable(patient):
            return patient
        return replace(patient, must_visit=False, threshold_waived=True, score=(patient.score or 0.0) + bonus)

    return replace(scenario, patients=tuple(map(ranked, scenario.patients)), must_visit_above=None)
