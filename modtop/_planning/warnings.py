"""A plain sentence for each kind of rule that cannot be met, as far as that shows without a search."""

from collections import defaultdict
from collections.abc import Iterator

from modtop._i18n import N_, _, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import laboratory_room
from modtop._model.households import open_stops
from modtop._model.scenario import Scenario
from modtop._model.segments import fits
from modtop._model.trips import terms_of
from modtop._planning.assembly import assemble
from modtop._planning.optimize import checked_reduction
from modtop._planning.why.limits import listed
from modtop._planning.why.obstacles import Members, duty_of, household_obstacle, is_open_during
from modtop._planning.why.reach import free_ambulances
from modtop._planning.why.reasons import FOR_LACK_OF_TIME, reason_details
from modtop._solve.instance import idle_solution

_STOPS = {
    "empty_window": N_("Not planned, since their availability ends before it begins: {names}."),
    "household_too_large": N_("Households not planned, since no laboratory takes so many specimens: {names}."),
    "household_ties": N_("Households not planned, since their members are tied to different ambulances: {names}."),
    "household_times": N_("Households not planned, since their members' visits cannot all start in time: {names}."),
    "on_board": N_("Not planned, since the visit alone outlasts the {limit} min allowed on board: {names}."),
}


def rule_warnings(scenario: Scenario) -> list[str]:
    """The rest of the day is planned all the same."""
    timed = [*_laboratories(scenario), *_break(scenario), *_stops(scenario)] if scenario.has_timed_rules else []
    return [*timed, *_musts(scenario)]


def _laboratories(scenario: Scenario) -> Iterator[str]:
    # Whole shifts, since a laboratory that has closed by now on a day under way is no mistake.
    duties = {duty_of(scenario, a)._replace(depart_min=a.start_min) for a in scenario.ambulance_by_id.values()}
    shut = [h for h in scenario.hospitals if duties and h.capacity and not is_open_during(scenario, h, duties)]
    if names := [hospital.label for hospital in shut if scenario.hours(hospital).is_empty]:
        yield _("Laboratories that get no specimens, since they close before they open: {names}.").format(
            names=listed(names)
        )
    if names := [hospital.label for hospital in shut if not scenario.hours(hospital).is_empty]:
        yield _("Laboratories that get no specimens, since they are closed for the whole shift: {names}.").format(
            names=listed(names)
        )


def _break(scenario: Scenario) -> Iterator[str]:
    rest, (first, last), fleet = scenario.rest_break, scenario.break_window, scenario.ambulance_by_id.values()
    if rest is None or not fleet:
        return
    owing = [a for a in free_ambulances(scenario) if terms_of(scenario, a).break_window and a.shift_end_min > last]
    times = {"first": clock_text(first), "last": clock_text(last)}
    if all(ambulance.start_min > first for ambulance in fleet):
        text = _("No crew takes the break, since every shift begins after its earliest start, {first}.")
        yield text.format(**times)
    elif owing and not fits(first - last):
        text = _("The break cannot start after {first} and before {last}, so routes must end by {last}.")
        yield text.format(**times)
    elif owing and not any(fits(first + rest.minutes - ambulance.shift_end_min) for ambulance in owing):
        text = _("A break of {minutes} min from {first} would outlast the shift, so routes must end by {last}.")
        yield text.format(minutes=number(rest.minutes), **times)


def _stops(scenario: Scenario) -> Iterator[str]:
    names: dict[str, list[str]] = defaultdict(list)
    for members in open_stops(scenario):
        if empty := [patient.label for patient in members if scenario.availability(patient).is_empty]:
            names["empty_window"] += empty
        elif obstacle := household_obstacle(scenario, members):
            names[obstacle.code].append(members[0].household)
        elif _outlasts_time_on_board(scenario, members):
            names["on_board"] += [patient.label for patient in members]
    limit = number(scenario.max_on_board_min or 0.0)
    return (_(text).format(names=listed(names[code]), limit=limit) for code, text in _STOPS.items() if names[code])


def _outlasts_time_on_board(scenario: Scenario, members: Members) -> bool:
    limit = scenario.max_on_board_min
    return limit is not None and not fits(sum(patient.service_min for patient in members) - limit)


def _musts(scenario: Scenario) -> list[str]:
    if not any(map(scenario.is_must, scenario.patients)):
        return []
    reduction = checked_reduction(scenario)
    idle = assemble(scenario, reduction.routes(idle_solution(reduction.instance)))
    details, reasons = reason_details(scenario, idle), {entry.patient: entry.reason for entry in idle.unvisited}
    hopeless = [name for name in idle.musts_unmet if reasons[name] not in ("room_left", *FOR_LACK_OF_TIME)]
    warnings = [
        _("{name} cannot be visited. {reason}.").format(name=scenario.patient_by_id[name].label, reason=details[name])
        for name in hopeless
    ]
    musts = len(idle.musts_unmet) - len(hopeless)
    room = sum(laboratory_room(scenario, idle.routes).values())
    if musts > room:
        message = _("Must-visit patients: {musts}. The laboratories have room for only {room}.")
        warnings.insert(0, message.format(musts=number(musts), room=number(room)))
    return warnings
