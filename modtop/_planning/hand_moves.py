"""Moving one stop by hand."""

from contextlib import suppress
from dataclasses import replace

from modtop._errors import InputError
from modtop._i18n import _, ngettext
from modtop._model.evaluation import evaluate, laboratory_room, make_route
from modtop._model.plan import Plan, Route
from modtop._model.scenario import Ambulance, Scenario
from modtop._planning.optimize import plan_of_routes, require_plan_of
from modtop._planning.rules import ambulance_named, patient_named
from modtop._planning.why.reasons import reason_text


def move_stop(
    scenario: Scenario, plan: Plan, patient_id: str, ambulance_id: str | None, position: int | None = None
) -> Plan:
    """The plan with the patient as stop number `position` of an ambulance, or left out if `ambulance_id` is None.

    Without a position, the quickest is taken. The route changes its laboratory only if it has to.
    Raises InputError with the rule that the move would break.
    """
    require_plan_of(scenario, plan)
    patient = patient_named(scenario, patient_id)
    routes = {route.ambulance: route for route in plan.routes}
    hospital_of = {route.ambulance: route.hospital for route in plan.routes}
    if source := next((route for route in plan.routes if patient_id in route.patients), None):
        if patient_id in _free_ambulance(scenario, source.ambulance).crew.done:
            raise InputError(_("Patient {id} is already tested.").format(id=patient_id))
        del routes[source.ambulance]
        if stops := [name for name in source.patients if name != patient_id]:
            routes[source.ambulance] = make_route(scenario, source.ambulance, stops, source.hospital)
    if ambulance_id is not None:
        if code := scenario.why_unplannable(patient):
            message = _("{name} cannot be visited. {reason}.")
            raise InputError(message.format(name=patient.label, reason=reason_text(code)))
        ambulance = _free_ambulance(scenario, ambulance_id)
        stops = list(routes.pop(ambulance_id).patients) if ambulance_id in routes else []
        orders = [[*stops[:at], patient_id, *stops[at:]] for at in _positions(ambulance, len(stops), position)]
        room = laboratory_room(scenario, routes.values())
        routes[ambulance_id] = _best_route(scenario, ambulance, orders, room, hospital_of.get(ambulance_id))
    moved = plan_of_routes(scenario, [routes[name] for name in scenario.ambulance_by_id if name in routes])
    return replace(moved, algorithm=plan.algorithm, search_seconds=plan.search_seconds)


def _free_ambulance(scenario: Scenario, name: str) -> Ambulance:
    ambulance = ambulance_named(scenario, name)
    if ambulance.crew.locked is not None:
        raise InputError(_("The route of ambulance {id} is locked. Unlock it first.").format(id=name))
    return ambulance


def _positions(ambulance: Ambulance, stops: int, position: int | None) -> range:
    done = len(ambulance.crew.done)
    if position is None:
        return range(done, stops + 1)
    if not (isinstance(position, int) and done < position <= stops + 1):
        raise InputError(_("The stop number must be from {first} to {last}.").format(first=done + 1, last=stops + 1))
    return range(position - 1, position)


def _best_route(
    scenario: Scenario, ambulance: Ambulance, orders: list[list[str]], room: dict[str, int], present: str | None
) -> Route:
    """The quickest route among `orders`, ending at the `present` hospital if that is on time.

    If none fits the shift, returns the nearest miss, so that the checker can say why.
    """
    hospitals = [name for name, free in room.items() if free >= len(orders[0])]
    if not hospitals:
        message = ngettext(
            "No laboratory has room for the {count} specimen that ambulance {id} would bring.",
            "No laboratory has room for the {count} specimens that ambulance {id} would bring.",
            len(orders[0]),
        )
        raise InputError(message.format(count=len(orders[0]), id=ambulance.id))
    options = [evaluate(scenario, ambulance.id, order, hospital) for order in orders for hospital in hospitals]
    unchanged = [option for option in options if option.trips[0].hospital == present and not option.is_late]
    return min(unchanged or options, key=lambda option: option.duration_min).routes[0]


def move_stop_making_room(
    scenario: Scenario, plan: Plan, patient_id: str, ambulance_id: str, position: int | None = None
) -> Plan:
    """As `move_stop`, but the route gives up its least urgent stops, never a must-visit, until the patient fits."""
    stops = next((route.patients for route in plan.routes if route.ambulance == ambulance_id), ())
    further = [
        patient_named(scenario, name) for name in stops[len(ambulance_named(scenario, ambulance_id).crew.done) :]
    ]
    spare = [stop for stop in further if stop.id != patient_id and not scenario.is_must(stop)]
    for stop in sorted(spare, key=scenario.points):
        with suppress(InputError):
            return move_stop(scenario, plan, patient_id, ambulance_id, position)
        others = [name for name in stops if name != patient_id]
        position = position - 1 if position and others.index(stop.id) < position - 1 else position
        plan = move_stop(scenario, plan, stop.id, None)
        stops = tuple(name for name in stops if name != stop.id)
    return move_stop(scenario, plan, patient_id, ambulance_id, position)
