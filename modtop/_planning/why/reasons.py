"""Why each unvisited patient is left out."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from modtop._i18n import N_, _, number
from modtop._intake.faults import faults_text
from modtop._model.evaluation import laboratory_room
from modtop._model.plan import Plan, Route
from modtop._model.scenario import Patient, Scenario
from modtop._model.segments import fits, minutes_to_fit
from modtop._planning.why.insertions import feasible_insertions
from modtop._planning.why.reach import free_ambulances, reach

# The codes that only say that the plan's routes have no time, so another plan may visit the patient.
FOR_LACK_OF_TIME = ("no_time", "no_time_in_window", "margin")

_TEXTS = {
    "absent": N_("Absent when the ambulance came"),
    "excluded": N_("Excluded by the planner"),
    "bad_row": N_("The row could not be read"),
    "no_score": N_("No score"),
    "no_location": N_("No location"),
    "under_threshold": N_("Under the triage threshold"),
    "no_ambulance": N_("No ambulance is available"),
    "tied": N_("Tied to an ambulance that is not available"),
    "no_road": N_("No road leads there and on to a laboratory"),
    "out_of_reach": N_("Out of reach even alone"),
    "laboratories_full": N_("Laboratories full"),
    "no_time": N_("No time left"),
    "no_points": N_("A score of 0: the visit would add nothing"),
    "room_left": N_("There is still room: optimize again"),
}


def reason_text(code: str) -> str:
    return _(_TEXTS.get(code, code))


def reason_codes(scenario: Scenario, routes: Sequence[Route]) -> dict[str, str]:
    """A code for each patient whom the routes leave out, in the list's order."""
    visited = {name for route in routes for name in route.patients}
    free = {ambulance.id for ambulance in free_ambulances(scenario)}
    codes = {p.id: _plain_reason(scenario, p, free) for p in scenario.patients if p.id not in visited}
    if waiting := [scenario.patient_by_id[name] for name, code in codes.items() if not code]:
        codes.update(zip((patient.id for patient in waiting), _routing_reasons(scenario, routes, waiting), strict=True))
    return codes


def reason_details(scenario: Scenario, plan: Plan) -> dict[str, str]:
    """The full text for each unvisited patient, with a bad row's cause, or the shift that would reach them."""
    details = {entry.patient: reason_text(entry.reason) for entry in plan.unvisited}
    for patient in scenario.patients:
        if patient.id in details and scenario.why_unplannable(patient) == "bad_row":
            details[patient.id] += f" ({faults_text(patient.faults)})"
    for name, (extra_min, is_enough) in minutes_short(scenario, plan).items():
        if not is_enough:
            text = _("Out of reach: shifts are at least {extra} min too short")
        elif any(crew.shift_min is not None for crew in scenario.crews):
            text = _("Out of reach even alone: shifts {extra} min longer would do")
        else:
            text = _("Out of reach even alone: a shift (Tmax) of {tmax} min would do")
        tmax = minutes_to_fit(scenario.tmax_min + extra_min)
        details[name] = text.format(extra=number(minutes_to_fit(extra_min)), tmax=number(tmax))
    return details


def minutes_short(scenario: Scenario, plan: Plan) -> dict[str, tuple[float, bool]]:
    """For each patient out of reach: the minutes that shifts lack, and whether adding them is sure to be enough.

    It is not sure where the only road passes by other patients.
    """
    patients = [scenario.patient_by_id[entry.patient] for entry in plan.unvisited if entry.reason == "out_of_reach"]
    patients = [patient for patient in patients if not scenario.why_unplannable(patient)]
    if not patients:
        return {}
    found = reach(scenario, patients)
    return {
        patient.id: (alone, True) if math.isfinite(alone) else (least, False)
        for patient, alone, least in zip(
            patients, found.overrun_alone.tolist(), found.least_overrun.tolist(), strict=True
        )
        if math.isfinite(least)
    }


def _plain_reason(scenario: Scenario, patient: Patient, free: set[str]) -> str:
    if code := scenario.why_unplannable(patient):
        return code
    if not free:
        return "no_ambulance"
    return "tied" if patient.ambulance is not None and patient.ambulance not in free else ""


def _routing_reasons(scenario: Scenario, routes: Sequence[Route], patients: Sequence[Patient]) -> Iterator[str]:
    if not any(hospital.capacity for hospital in scenario.hospitals):
        yield from ["laboratories_full"] * len(patients)
        return
    found = reach(scenario, patients)
    has_room = np.array([room > 0 for room in laboratory_room(scenario, routes).values()])
    within_reach = fits(found.overrun_by_hospital)
    is_shut_out = fits(found.overrun_alone) & ~(within_reach & has_room).any(axis=1)
    if has_room.any():
        has_time, has_time_and_room = feasible_insertions(scenario, routes, patients)
    else:
        is_shut_out[:] = True
        has_time = has_time_and_room = np.zeros(len(patients), bool)
    for index, patient in enumerate(patients):
        if math.isinf(found.least_overrun[index]):
            yield "no_road"
        elif not fits(found.least_overrun[index]):
            yield "out_of_reach"
        elif has_time_and_room[index]:
            yield "room_left" if scenario.points(patient) or scenario.is_must(patient) else "no_points"
        else:
            yield "laboratories_full" if has_time[index] or is_shut_out[index] else "no_time"
