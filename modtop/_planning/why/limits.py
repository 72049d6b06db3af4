"""What limits the day, in a sentence."""

import math
from collections.abc import Collection, Sequence

from modtop._i18n import N_, _, comma_list, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import laboratory_room
from modtop._model.plan import Plan, by_ambulance
from modtop._model.scenario import Hospital, Scenario
from modtop._model.segments import minutes_to_fit
from modtop._planning.why.obstacles import duty_of, is_open_during
from modtop._planning.why.reach import free_ambulances
from modtop._planning.why.reasons import FOR_LACK_OF_TIME, minutes_short
from modtop._planning.why.timed_reasons import is_timed

_MOST_NAMES = 12
_LONG_IDLE_MIN = 60

_SENTENCES = {
    "no_patients": N_("There are no patients on the list."),
    "none_plannable": N_("No patient on the list can be planned; each one's reason is given."),
    "no_ambulances": N_("No ambulance is available for further visits."),
    "no_capacity": N_("No laboratory has any capacity, so nobody can be visited."),
    "shift_too_short": N_("The shift is too short to visit anyone: the nearest patient needs {minutes} min more."),
    "laboratories": N_("Laboratories limit the day: more time or more ambulances would not make room for more tests."),
    "both": N_("Time and laboratories both limit the day. Full: {names}."),
    "some_laboratories": N_("Laboratories limit the day: ambulances have time left, but no laboratory near has room."),
    "time": N_("Time limits the day: the laboratories have room, but the ambulances have no time for more visits."),
    "all_closed": N_("No laboratory is open during the shifts, so nobody can be visited."),
    "closing": N_("The laboratories' hours limit the day: the last that has room closes at {time}."),
    "availability": N_("Availability limits the day: no ambulance has time while the remaining patients are free."),
    "on_board": N_("The time on board limits the day: the ambulances end early, but may make no further trip."),
    "margin": N_("Time limits the day: the laboratories have room, but no further visit keeps the safety margin."),
    "room_left": N_("This plan still has time and laboratory room for more visits: optimize again."),
    "neither": N_("Neither time nor laboratories limit the day: everyone on the list is planned."),
    "other": N_("Neither time nor laboratories limit the day: those not planned have other reasons."),
}
_KINDS = {
    "no_capacity": "laboratories",
    "laboratories": "laboratories",
    "some_laboratories": "laboratories",
    "shift_too_short": "time",
    "no_ambulances": "time",
    "time": "time",
    "both": "both",
    "all_closed": "laboratories",
    "closing": "laboratories",
    "availability": "time",
    "on_board": "time",
    "margin": "time",
}


def limit_kind(scenario: Scenario, plan: Plan) -> str:
    """What limits the day: "laboratories", "time", "both" or "neither"."""
    return _KINDS.get(_situation(scenario, plan), "neither")


def limit_sentence(scenario: Scenario, plan: Plan) -> str:
    situation = _situation(scenario, plan)
    if situation == "set_aside":
        return _spare_sentence(scenario, plan)
    shortfalls = minutes_short(scenario, plan).values() if situation == "shift_too_short" else []
    minutes = minutes_to_fit(min((extra for extra, _is_enough in shortfalls), default=0))
    if situation == "shift_too_short" and is_timed(scenario):
        return _("The shift is at least {minutes} min too short to visit anyone.").format(minutes=number(minutes))
    time = clock_text(_last_closing(scenario, plan)) if situation == "closing" else ""
    names = listed(_full_laboratories(scenario, plan))
    return _(_SENTENCES[situation]).format(minutes=number(minutes), names=names, time=time)


def musts_sentence(scenario: Scenario, plan: Plan, but: Collection[str] = ()) -> str:
    """A sentence naming the must-visit patients who are left out; empty if there are none."""
    names = [scenario.patient_by_id[name].label for name in plan.musts_unmet if name not in but]
    return _("These must-visit patients could not be planned: {names}.").format(names=listed(names)) if names else ""


def musts_lost_sentence(scenario: Scenario, lost: Sequence[str]) -> str:
    """A sentence naming the must-visit patients whom a change drops; empty if there are none."""
    names = [scenario.patient_by_id[name].label for name in lost]
    return _("Must-visit patients who lose their visit: {names}.").format(names=listed(names)) if names else ""


def musts_sentences(scenario: Scenario, plan: Plan, lost: Sequence[str]) -> list[str]:
    """For a changed plan: the must-visit patients whom it drops, then the others whom it leaves out."""
    return list(filter(None, [musts_lost_sentence(scenario, lost), musts_sentence(scenario, plan, but=lost)]))


def listed(names: Sequence[str]) -> str:
    shown = comma_list(names[:_MOST_NAMES])
    if len(names) <= _MOST_NAMES:
        return shown
    return _("{names} and {count} more").format(names=shown, count=number(len(names) - _MOST_NAMES))


def _spare_sentence(scenario: Scenario, plan: Plan) -> str:
    idle = {ambulance.id for ambulance in free_ambulances(scenario)} - by_ambulance(plan.routes).keys()
    counts = {
        _("Patients not planned: {count}. The cause is in the patient list."): len(plan.unvisited),
        _("Idle ambulances: {count}."): len(idle),
        _("Unused tests: {count}."): sum(max(0, room) for room in laboratory_room(scenario, plan.routes).values()),
    }
    return " ".join(text.format(count=number(count)) for text, count in counts.items() if count)


def _full_laboratories(scenario: Scenario, plan: Plan) -> list[str]:
    room = laboratory_room(scenario, plan.routes)
    return [hospital.label for hospital in scenario.hospitals if hospital.capacity and room[hospital.id] <= 0]


def _open_laboratories(scenario: Scenario) -> list[Hospital]:
    duties = {duty_of(scenario, ambulance) for ambulance in free_ambulances(scenario)}
    return [h for h in scenario.hospitals if h.capacity and is_open_during(scenario, h, duties)]


def _with_room(scenario: Scenario, plan: Plan) -> list[Hospital]:
    room = laboratory_room(scenario, plan.routes)
    hospitals = _open_laboratories(scenario) if scenario.has_timed_rules else scenario.hospitals
    return [hospital for hospital in hospitals if room[hospital.id] > 0]


def _last_closing(scenario: Scenario, plan: Plan) -> float:
    return max(scenario.hours(hospital).latest for hospital in _with_room(scenario, plan))


def _ends_early_without_trips(scenario: Scenario, plan: Plan) -> bool:
    """Whether every free ambulance makes all the trips that it may, and most then have an hour to spare."""
    trips, fleet = by_ambulance(plan.routes), free_ambulances(scenario)
    if any(len(trips.get(ambulance.id, ())) < scenario.max_trips for ambulance in fleet):
        return False
    spare = [a.shift_end_min - (trips[a.id][-1].handover_at_min or a.shift_end_min) for a in fleet]
    return 2 * sum(minutes >= _LONG_IDLE_MIN for minutes in spare) > len(fleet)


def _lack_of_time(scenario: Scenario, plan: Plan, reasons: set[str]) -> str:
    """Which rule makes time short, where one stands out."""
    if _last_closing(scenario, plan) < min(ambulance.shift_end_min for ambulance in free_ambulances(scenario)):
        return "closing"
    if scenario.max_on_board_min is not None and _ends_early_without_trips(scenario, plan):
        return "on_board"
    if _full_laboratories(scenario, plan):
        return "both"
    if "margin" in reasons:
        return "margin"
    return "availability" if reasons == {"no_time_in_window"} else "time"


def _situation(scenario: Scenario, plan: Plan) -> str:
    waiting = [e for e in plan.unvisited if not scenario.why_unplannable(scenario.patient_by_id[e.patient])]
    reasons = {entry.reason for entry in waiting}
    if not scenario.patients:
        return "no_patients"
    if not waiting and not plan.routes:
        return "none_plannable"
    if not waiting:
        return "set_aside" if plan.unvisited else "neither"
    if not free_ambulances(scenario):
        return "no_ambulances"
    if not any(hospital.capacity for hospital in scenario.hospitals):
        return "no_capacity"
    if scenario.has_timed_rules and not _open_laboratories(scenario):
        return "all_closed"
    if not _with_room(scenario, plan):
        return "laboratories"
    if not plan.routes and "out_of_reach" in reasons and reasons <= {"out_of_reach", "no_road", "tied"}:
        return "shift_too_short"
    if "room_left" in reasons:
        return "room_left"
    if short_of_time := reasons & {*FOR_LACK_OF_TIME, "out_of_reach"}:
        return _lack_of_time(scenario, plan, short_of_time)
    if "laboratories_full" in reasons:
        return "some_laboratories"
    is_too_late = reasons & {"after_closing", "laboratories_closed"} and math.isfinite(_last_closing(scenario, plan))
    return "closing" if is_too_late else "other"
