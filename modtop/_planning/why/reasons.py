"""Why each unvisited patient is left out."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from modtop._i18n import N_, _, number
from modtop._intake.faults import faults_text
from modtop._intake.triage import example_note
from modtop._model.clock import clock_text
from modtop._model.evaluation import laboratory_room
from modtop._model.plan import Plan, Route
from modtop._model.scenario import Patient, Scenario
from modtop._model.segments import fits, minutes_to_fit
from modtop._planning.why.insertions import feasible_insertions
from modtop._planning.why.obstacles import Obstacle
from modtop._planning.why.reach import free_ambulances, reach
from modtop._planning.why.timed_reasons import is_timed, sort_out, timed_codes

# The codes that only say that the plan's routes have no time, so another plan may visit the patient.
FOR_LACK_OF_TIME = ("no_time", "no_time_in_window", "margin")
# With any other code, no plan of the day visits the patient.
NOT_FINAL = (*FOR_LACK_OF_TIME, "laboratories_full", "room_left", "no_points", "")

# No plan visits a patient who has one of these, and `Obstacle` gives the times or the number.
_OBSTACLES = {
    "empty_window": N_("The availability ends before it begins"),
    "outside_shifts": N_("Only free outside the shifts"),
    "window_missed": N_("Cannot be reached while free"),
    "after_closing": N_("Only free when it is too late for the laboratories"),
    "laboratories_closed": N_("No laboratory is open in time"),
    "on_board": N_("The specimen would be too long on board"),
    "break": N_("The trip would leave no time for the break"),
    "household_too_large": N_("The household is larger than any laboratory"),
    "household_times": N_("The times of the household's members clash"),
    "household_ties": N_("The household is tied to different ambulances"),
    "household_member": N_("Another member of the household cannot be visited"),
    "out_of_reach": N_("Out of reach even alone"),
}
_TEXTS = {
    **_OBSTACLES,
    "absent": N_("Absent when the ambulance came"),
    "refused": N_("Refused the test"),
    "excluded": N_("Excluded by the planner"),
    "bad_row": N_("The row could not be read"),
    "no_score": N_("No score"),
    "no_location": N_("No location"),
    "under_threshold": N_("Under the triage threshold"),
    "no_ambulance": N_("No ambulance is available"),
    "tied": N_("Tied to an ambulance that is not available"),
    "no_road": N_("No road leads there and on to a laboratory"),
    "laboratories_full": N_("Laboratories full"),
    "no_time": N_("No time left"),
    "no_time_in_window": N_("No ambulance has time while the patient is free"),
    "margin": N_("Would fit but for the safety margin"),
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
    waiting = [scenario.patient_by_id[name] for name, code in codes.items() if not code]
    if waiting and is_timed(scenario):
        found = timed_codes(scenario, routes, {patient.id for patient in waiting})
        codes.update((patient.id, found.get(patient.id, "")) for patient in waiting)
    elif waiting:
        codes.update(zip((patient.id for patient in waiting), _routing_reasons(scenario, routes, waiting), strict=True))
    return codes


def reason_details(scenario: Scenario, plan: Plan) -> dict[str, str]:
    """The full text for each unvisited patient, with a bad row's cause, or the times and numbers behind the reason."""
    details = {entry.patient: reason_text(entry.reason) for entry in plan.unvisited}
    for patient in scenario.patients:
        if patient.id in details and scenario.why_unplannable(patient) == "bad_row":
            details[patient.id] += f" ({faults_text(patient.faults)})"
        elif patient.id in details and scenario.why_unplannable(patient) == "under_threshold":
            details[patient.id] += f" ({_('example weights')})" if example_note(scenario, [patient]) else ""
    if is_timed(scenario):
        details |= _shortages(scenario, plan)
    if scenario.has_timed_rules:
        return details | {name: obstacle.text for name, obstacle in _obstacles(scenario, plan).items()}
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

    It is not sure where the only road passes by other patients, nor with timed rules or a margin.
    """
    if scenario.has_timed_rules:
        return {name: (short, False) for name, o in _obstacles(scenario, plan).items() if (short := o.minutes_short)}
    patients = [scenario.patient_by_id[entry.patient] for entry in plan.unvisited if entry.reason == "out_of_reach"]
    patients = [patient for patient in patients if not scenario.why_unplannable(patient)]
    if not patients:
        return {}
    found = reach(scenario, patients)
    return {
        patient.id: (alone, True) if math.isfinite(alone) and not scenario.on_time else (least, False)
        for patient, alone, least in zip(
            patients, found.overrun_alone.tolist(), found.least_overrun.tolist(), strict=True
        )
        if math.isfinite(least)
    }


def _obstacles(scenario: Scenario, plan: Plan) -> dict[str, Obstacle]:
    """Those that the plan names, and that still hold if the day has changed since."""
    codes = {entry.patient: entry.reason for entry in plan.unvisited if entry.reason in _OBSTACLES}
    found = sort_out(scenario, codes).obstacles if codes else {}
    return {name: obstacle for name, obstacle in found.items() if obstacle.code == codes.get(name)}


def _shortages(scenario: Scenario, plan: Plan) -> dict[str, str]:
    """The texts that say which rule narrows the time or the room that a patient lacks."""
    left_out = [(scenario.patient_by_id.get(entry.patient), entry.reason) for entry in plan.unvisited]
    sizes = Counter((patient.household, code) for patient, code in left_out if patient and patient.household)
    texts = (
        (patient.id, _shortage(scenario, patient, code, sizes[patient.household, code]))
        for patient, code in left_out
        if patient
    )
    return {name: text for name, text in texts if text}


def _shortage(scenario: Scenario, patient: Patient, code: str, household: int) -> str:
    if code == "margin" and scenario.on_time:
        return _("Would fit but for the safety margin of {days} days in 10").format(
            days=number(10 * scenario.on_time, 4)
        )
    if code == "laboratories_full" and household > 1:
        return _("Laboratories too full for a household of {count}").format(count=number(household))
    if code == "no_time_in_window" and household > 1:
        return _("No ambulance has time for a household of {count} while it is free").format(count=number(household))
    if code == "no_time_in_window":
        first, last = (clock_text(time) if math.isfinite(time) else "" for time in scenario.availability(patient))
        if first and last:
            return _("No ambulance has time between {first} and {last}").format(first=first, last=last)
        if first or last:
            text = _("No ambulance has time after {time}") if first else _("No ambulance has time before {time}")
            return text.format(time=first or last)
    if code == "no_time" and scenario.max_on_board_min is not None:
        text = _("No time left, with at most {limit} min on board")
        return text.format(limit=number(scenario.max_on_board_min))
    return ""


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
