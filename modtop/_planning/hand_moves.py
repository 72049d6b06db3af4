"""Moving one stop by hand. A household is one stop, and stops are numbered through an ambulance's whole day."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from modtop._errors import InputError
from modtop._i18n import _, ngettext, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import Shift, evaluate_shift, laboratory_room
from modtop._model.households import open_stops
from modtop._model.plan import Plan, by_ambulance
from modtop._model.scenario import Ambulance, Scenario
from modtop._model.trips import Itinerary, itineraries
from modtop._planning.assembly import assemble
from modtop._planning.optimize import plan_of_routes, require_plan_of
from modtop._planning.rules import ambulance_named, patient_named
from modtop._planning.why.reasons import reason_text

Names = tuple[str, ...]  # the patients of one stop


def move_stop(
    scenario: Scenario,
    plan: Plan,
    patient_id: str,
    ambulance_id: str | None,
    position: int | None = None,
    *,
    make_room: bool = False,
) -> Plan:
    """The plan with the patient as stop number `position` of an ambulance, or left out if `ambulance_id` is None.

    Without a position, the quickest is taken. A trip changes its laboratory, or one is added, only if it has to be.
    With `make_room`, the ambulance gives up its least urgent stops, never a must-visit, until the patient fits.
    Raises InputError with the rule that the move would break.
    """
    trial = trial_move(scenario, plan, patient_id, ambulance_id, position, make_room=make_room)
    return same_routes(scenario, trial)


def same_routes(scenario: Scenario, plan: Plan) -> Plan:
    """The plan's routes as a whole plan of this day, with reasons and a bound. Raises InputError if they do not fit."""
    return replace(plan_of_routes(scenario, plan.routes), algorithm=plan.algorithm, search_seconds=plan.search_seconds)


def trial_move(
    scenario: Scenario, plan: Plan, patient_id: str, ambulance_id: str | None, position: int | None, *, make_room: bool
) -> Plan:
    """As `move_stop`, without the reasons and the bound, which take most of its time."""
    require_plan_of(scenario, plan)
    patient, moved = patient_named(scenario, patient_id), stop_of(scenario, patient_id)
    trips = {name: itineraries(own) for name, own in by_ambulance(plan.routes).items()}
    changed: dict[str, Shift | None] = {}
    if source := next((route.ambulance for route in plan.routes if patient_id in route.patients), None):
        if patient_id in _free_ambulance(scenario, source).crew.done:
            raise InputError(_("Patient {id} is already tested.").format(id=patient_id))
        rest = _loaded(_without(trips[source], moved))
        changed[source] = evaluate_shift(scenario, source, rest) if rest else None
    others = [route for route in plan.routes if route.ambulance not in (source, ambulance_id)]
    if ambulance_id is not None:
        if code := scenario.why_unplannable(patient):
            message = _("{name} cannot be visited. {reason}.")
            raise InputError(message.format(name=patient.label, reason=reason_text(code)))
        ambulance, own = _free_ambulance(scenario, ambulance_id), _without(trips.get(ambulance_id, []), moved)
        left = [route for name, kept in changed.items() if kept and name != ambulance_id for route in kept.routes]
        place = _placed_making_room if make_room else _placed
        shift = place(scenario, ambulance, own, moved, position, laboratory_room(scenario, [*others, *left]))
        _require_time_for_break(scenario, shift)
        changed[ambulance_id] = shift
    routes = by_ambulance([*others, *(route for day in changed.values() if day for route in day.routes)])
    in_order = [route for name in scenario.ambulance_by_id for route in routes.get(name, ())]
    found = assemble(scenario, in_order, is_trial=True)
    for name, day in changed.items():
        _require_margin(scenario, day, [] if name == ambulance_id else trips[name])
    return replace(found, algorithm=plan.algorithm, search_seconds=plan.search_seconds)


def stop_of(scenario: Scenario, patient_id: str) -> Names:
    """The patient and the members of their household who are still to be tested, in the order of their visits."""
    stops = (tuple(member.id for member in stop) for stop in open_stops(scenario))
    return next((stop for stop in stops if patient_id in stop), (patient_id,))


def numbered_stops(scenario: Scenario, trips: Sequence[Itinerary], without: Collection[str] = ()) -> list[Names]:
    """An ambulance's stops through its day, the first of which is number 1."""

    def home(name: str) -> tuple[str, str]:
        household = scenario.patient_by_id[name].household
        return household, "" if household else name

    return [tuple(stop) for trip in _without(trips, without) for _home, stop in groupby(trip.patients, home)]


def _free_ambulance(scenario: Scenario, name: str) -> Ambulance:
    ambulance = ambulance_named(scenario, name)
    if ambulance.crew.locked is not None:
        raise InputError(_("The route of ambulance {id} is locked. Unlock it first.").format(id=name))
    return ambulance


def _without(trips: Sequence[Itinerary], names: Collection[str]) -> list[Itinerary]:
    """A trip that is left empty stays, since a stop may yet go to its laboratory."""
    return [Itinerary(tuple(name for name in trip.patients if name not in names), trip.hospital) for trip in trips]


def _loaded(trips: Sequence[Itinerary]) -> list[Itinerary]:
    return [trip for trip in trips if trip.patients]


def _require_time_for_break(scenario: Scenario, shift: Shift) -> None:
    """The checker would name only what the break makes late."""
    if not scenario.rest_break or not shift.broken - {"margin"}:
        return
    name, restless = shift.ambulance.id, replace(scenario, rest_break=None, on_time=None)
    if not evaluate_shift(restless, name, itineraries(shift.routes)).broken:
        first, last = map(clock_text, scenario.break_window)
        cause = _("it would have no time for its break, which starts between {first} and {last}.")
        raise InputError(_("Ambulance {id}: {cause}").format(id=name, cause=cause.format(first=first, last=last)))


def _require_margin(scenario: Scenario, shift: Shift | None, before: Sequence[Itinerary]) -> None:
    """The checker lets a narrow miss pass. So does this, if the ambulance missed the margin `before` it lost a stop."""
    if shift is None or "margin" not in shift.broken:
        return
    if not before or not evaluate_shift(scenario, shift.ambulance.id, before).broken:
        cause = _("it would end on time on only {chance} days in 10, and the safety margin asks for {wanted}.").format(
            chance=number(math.floor(1000 * shift.on_time) / 100, 2), wanted=number(10 * (scenario.on_time or 0.0), 2)
        )
        raise InputError(_("Ambulance {id}: {cause}").format(id=shift.ambulance.id, cause=cause))


def _placed(
    scenario: Scenario,
    ambulance: Ambulance,
    trips: Sequence[Itinerary],
    stop: Names,
    position: int | None,
    room: dict[str, int],
) -> Shift:
    """The ambulance's quickest day with the stop. If none keeps every rule, the nearest miss, whose fault is named."""
    options = list(_options(scenario, ambulance, trips, stop, position))
    shifts: list[Shift] = []
    for wants_usual in (True, False):
        fitting = (option for option, is_usual in options if is_usual == wants_usual and _has_room(option, room))
        shifts += (evaluate_shift(scenario, ambulance.id, option) for option in fitting)
        if not all(shift.broken for shift in shifts):
            break
    if not shifts:
        count = min((len(t.patients) for option, _usual in options for t in option if stop[0] in t.patients), default=1)
        message = ngettext(
            "No laboratory has room for the {count} specimen that ambulance {id} would bring.",
            "No laboratory has room for the {count} specimens that ambulance {id} would bring.",
            count,
        )
        raise InputError(message.format(count=count, id=ambulance.id))
    return min(shifts, key=_rank)


def _rank(shift: Shift) -> tuple[float, ...]:
    """Of two days that end together, the one with more waiting has less driving."""
    waiting = sum(stop.wait_min for stop in shift.stops) + sum(trip.end_min - trip.arrive_min for trip in shift.trips)
    risk = 1 - shift.on_time if "margin" in shift.broken else 0.0
    return "no_way" in shift.broken, len(shift.broken - {"margin"}), risk, round(shift.duration_min, 9), -waiting


def _has_room(trips: Sequence[Itinerary], room: dict[str, int]) -> bool:
    return all(load <= room[name] for name, load in Counter(t.hospital for t in trips for _p in t.patients).items())


def _options(
    scenario: Scenario, ambulance: Ambulance, trips: Sequence[Itinerary], stop: Names, position: int | None
) -> Iterator[tuple[list[Itinerary], bool]]:
    """Each way to add the stop, and whether it keeps the present trips and their laboratories."""
    crew, stops = ambulance.crew, numbered_stops(scenario, trips)
    first, last = 1 + sum(names[0] in crew.done for names in stops), len(stops) + 1
    if position is not None and not (isinstance(position, int) and first <= position <= last):
        raise InputError(_("The stop number must be from {first} to {last}.").format(first=first, last=last))
    # For each stop number allowed, how many patients come before.
    gaps = [sum(map(len, stops[: at - 1])) for at in (range(first, last + 1) if position is None else [position])]
    begin, made = 0, len(crew.made_handovers)
    # With no trip left, the checker is given one too many to name.
    may_add = len(_loaded(trips)) < scenario.max_trips or len(trips) == made
    for index, trip in enumerate([*trips, None]):
        names = trip.patients if trip else ()
        for hospital in scenario.hospital_by_id if index >= made else ():
            for at in (gap - begin for gap in gaps if trip and 0 <= gap - begin <= len(names)):
                longer = Itinerary((*names[:at], *stop, *names[at:]), hospital)
                yield _loaded([*trips[:index], longer, *trips[index + 1 :]]), hospital == trips[index].hospital
            if may_add and begin in gaps:
                yield _loaded([*trips[:index], Itinerary(stop, hospital), *trips[index:]]), False
        begin += len(names)


def _placed_making_room(
    scenario: Scenario,
    ambulance: Ambulance,
    trips: Sequence[Itinerary],
    stop: Names,
    position: int | None,
    room: dict[str, int],
) -> Shift:
    stops, known = numbered_stops(scenario, trips), scenario.patient_by_id

    def without(dropped: Sequence[Names]) -> Shift:
        at = position
        if isinstance(position, int):
            at = position - sum(stops.index(names) < position - 1 for names in dropped)
        return _placed(scenario, ambulance, _without(trips, [n for names in dropped for n in names]), stop, at, room)

    def fits(dropped: Sequence[Names]) -> bool:
        with suppress(InputError):
            return not without(dropped).broken
        return False

    spare = [s for s in stops if s[0] not in ambulance.crew.done and not any(scenario.is_must(known[n]) for n in s)]
    spare.sort(key=lambda names: sum(scenario.points(known[name]) for name in names))
    count = next((count for count in range(len(spare) + 1) if fits(spare[:count])), None)
    if count is None:
        return without(spare)
    dropped = spare[:count]
    for names in reversed(dropped[:-1]):  # one that was not in the way comes back
        fewer = [other for other in dropped if other != names]
        dropped = fewer if fits(fewer) else dropped
    return without(dropped)
