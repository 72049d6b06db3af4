"""Recomputes a plan from its scenario and names every rule that it breaks.

It shares no code with the search, not even the distance formula, so one mistake cannot hide in both.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby, pairwise

from modtop._i18n import _, ngettext, number
from modtop._model.checker_times import TOLERANCE_MIN, broken_times, events_of, states_times
from modtop._model.plan import Plan, Route, by_ambulance
from modtop._model.scenario import Ambulance, Scenario
from modtop._model.travel import EARTH_RADIUS_KM, Place

# Another program's plan may round the minutes that it states. This slack never applies to the shift's limit.
_STATED_MINUTES_TOLERANCE = 0.051


def broken_rules(scenario: Scenario, plan: Plan) -> list[str]:
    """A sentence for each broken rule; empty for a valid plan."""
    if unknown := list(_unknown_names(scenario, plan)):
        return unknown
    broken = [*_fleet(scenario, plan), *_coverage(scenario, plan), *_households(scenario, plan)]
    broken += _capacities(scenario, plan)
    durations: list[float] = []
    for name, routes in by_ambulance(plan.routes).items():
        ambulance = scenario.ambulance_by_id[name]
        causes = list(_crew_rules(scenario, ambulance, routes))
        if scenario.has_timed_rules or scenario.on_time or _has_own_times(ambulance, routes):
            causes += _stated_timing(scenario, ambulance, routes)
            durations += [route.duration_min for route in routes]
        else:
            for route in routes:
                durations.append(_duration(scenario, ambulance, route))
                causes += _timing(ambulance, route, durations[-1])
        broken += [_("Ambulance {id}: {cause}").format(id=name, cause=cause) for cause in causes]
    return [*broken, *_totals(scenario, plan, durations)]


def _unknown_names(scenario: Scenario, plan: Plan) -> Iterator[str]:
    for route in plan.routes:
        ambulance = scenario.ambulance_by_id.get(route.ambulance)
        if ambulance is None or ambulance.depot.id != route.depot:
            yield _("Depot {depot} has no ambulance {id}.").format(depot=route.depot, id=route.ambulance)
        if route.hospital not in scenario.hospital_by_id:
            yield _("There is no hospital {id}.").format(id=route.hospital)
    for name in _listed_patients(plan):
        if name not in scenario.patient_by_id:
            yield _("There is no patient {id}.").format(id=name)


def _listed_patients(plan: Plan) -> Counter[str]:
    visited = Counter(name for route in plan.routes for name in route.patients)
    return visited + Counter(entry.patient for entry in plan.unvisited)


def _fleet(scenario: Scenario, plan: Plan) -> Iterator[str]:
    routes = Counter(route.ambulance for route in plan.routes)
    for ambulance in scenario.ambulance_by_id.values():
        begun = len(ambulance.crew.made_handovers) + bool(ambulance.crew.on_board)
        if routes[ambulance.id] > max(scenario.max_trips, begun):
            message = (
                _("Ambulance {id} has more than one route.")
                if scenario.max_trips == 1
                else _("Ambulance {id} makes more trips than the {limit} allowed.")
            )
            yield message.format(id=ambulance.id, limit=scenario.max_trips)
        if not routes[ambulance.id] and (ambulance.crew.done or ambulance.crew.locked):
            message = _("Ambulance {id} has specimens on board or a locked route, but no route in the plan.")
            yield message.format(id=ambulance.id)


def _coverage(scenario: Scenario, plan: Plan) -> Iterator[str]:
    listed = _listed_patients(plan)
    for patient in scenario.patients:
        if listed[patient.id] > 1:
            yield _("Patient {id} appears more than once.").format(id=patient.id)
        if not listed[patient.id]:
            yield _("Patient {id} is neither on a route nor listed as unvisited.").format(id=patient.id)
    admitted = set(plan.musts_unmet)
    for entry in plan.unvisited:
        if scenario.is_must(scenario.patient_by_id[entry.patient]) and entry.patient not in admitted:
            yield _("Patient {id} must be visited, and the plan does not say that it fails to.").format(
                id=entry.patient
            )


def _households(scenario: Scenario, plan: Plan) -> Iterator[str]:
    done = {name for crew in scenario.crews for name in crew.done}
    home = {p.id: p.household for p in scenario.patients if p.household and p.id not in done}
    sizes = Counter(home[name] for name in home if not scenario.why_unplannable(scenario.patient_by_id[name]))
    runs = [(name, len(list(run))) for route in plan.routes for name, run in groupby(route.patients, home.get) if name]
    for name in dict.fromkeys(name for name, length in runs if length < sizes[name]):
        yield _("The members of household {id} must be visited one after another, all or none.").format(id=name)


def _capacities(scenario: Scenario, plan: Plan) -> Iterator[str]:
    for hospital in scenario.hospitals:
        load = sum(len(route.patients) for route in plan.routes if route.hospital == hospital.id)
        if load > hospital.capacity:
            message = ngettext(
                "Hospital {id} gets {count} specimen, over its capacity of {capacity}.",
                "Hospital {id} gets {count} specimens, over its capacity of {capacity}.",
                load,
            )
            yield message.format(id=hospital.id, count=load, capacity=hospital.capacity)


def _crew_rules(scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route]) -> Iterator[str]:
    crew = ambulance.crew
    names = tuple(name for route in routes for name in route.patients)
    further = names[len(crew.done) :]
    ends = [(route.patients[-1] if route.patients else "", route.hospital) for route in routes]
    made = [(handover.after, handover.hospital) for handover in crew.made_handovers]
    is_load_split = bool(crew.on_board) and not any(set(crew.on_board) <= set(route.patients) for route in routes)
    if names[: len(crew.done)] != crew.done or ends[: len(made)] != made or is_load_split:
        yield _("its route must begin with the visits already done.")
    if crew.out_of_service and further:
        yield _("it is out of service.")
    elif crew.locked is not None and not crew.out_of_service:
        locked_ends = [(handover.after, handover.hospital) for handover in crew.handovers]
        if not locked_ends or locked_ends[-1][0] != ends[-1][0]:
            locked_ends.append((ends[-1][0], crew.hospital or ""))
        if (further, ends) != (crew.locked, locked_ends):
            yield _("its locked route was changed.")
    for patient in map(scenario.patient_by_id.__getitem__, further):
        if scenario.why_unplannable(patient):
            yield _("patient {id} cannot be planned.").format(id=patient.id)
        if patient.ambulance not in (None, ambulance.id):
            yield _("patient {id} is tied to ambulance {other}.").format(id=patient.id, other=patient.ambulance)


def _has_own_times(ambulance: Ambulance, routes: Sequence[Route]) -> bool:
    """On a day that needs no times, those that do not fit the stated duration are left over from an edit."""
    route = routes[0]
    stated = (route.handover_at_min or 0.0) - ambulance.start_min
    is_own = states_times(route, ambulance.crew.done) and abs(stated - route.duration_min) <= _STATED_MINUTES_TOLERANCE
    return is_own and len(routes) == 1


def _stated_timing(scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route]) -> Iterator[str]:
    if not all(states_times(route, ambulance.crew.done) for route in routes):
        yield _("its route must state the time of each visit and of the handover.")
        return
    events = events_of(scenario, ambulance, routes, partial(_leg, scenario))
    if any(math.isinf(event.driving) for event in events):
        yield _("there is no way through between two of its stops.")
        return
    minutes = (routes[-1].handover_at_min or 0.0) - ambulance.start_min
    if minutes > ambulance.shift_min + TOLERANCE_MIN and any(event.patient for event in events):
        yield _over_the_shift(ambulance, minutes)
    else:
        yield from broken_times(scenario, ambulance, routes, events)
    begin = ambulance.start_min
    for route in routes:  # another program may count a trip from any time before its first visit
        end = route.handover_at_min or 0.0
        least = end - min((event.at for event in events if event.route is route), default=end)
        if not least - _STATED_MINUTES_TOLERANCE <= route.duration_min <= end - begin + _STATED_MINUTES_TOLERANCE:
            yield _not_as_stated(route, end - begin)
        begin = end


def _timing(ambulance: Ambulance, route: Route, duration: float) -> Iterator[str]:
    if math.isinf(duration):
        yield _("there is no way through between two of its stops.")
        return
    # Specimens on board must reach a laboratory however late it is.
    only_delivers = 0 < len(route.patients) == len(ambulance.crew.done)
    if duration > ambulance.shift_min + TOLERANCE_MIN and not only_delivers:
        yield _over_the_shift(ambulance, duration)
    if abs(duration - route.duration_min) > _STATED_MINUTES_TOLERANCE:
        yield _not_as_stated(route, duration)


def _over_the_shift(ambulance: Ambulance, minutes: float) -> str:
    message = _("its route takes {minutes} min, over the limit of {limit} min.")
    decimals = 1 if minutes - ambulance.shift_min > 0.1 else 4  # enough to tell the two apart
    return message.format(minutes=number(minutes, decimals), limit=number(ambulance.shift_min, decimals))


def _not_as_stated(route: Route, minutes: float) -> str:
    message = _("its route takes {minutes} min, not the {stated} min stated.")
    return message.format(minutes=number(minutes), stated=number(route.duration_min))


def _totals(scenario: Scenario, plan: Plan, durations: list[float]) -> Iterator[str]:
    visited = {name for route in plan.routes for name in route.patients}
    score = scenario.base_score + math.fsum(scenario.points(scenario.patient_by_id[name]) for name in visited)
    slack = 1e-6 + 1e-9 * score
    if abs(score - plan.score) > slack:
        message = _("The score is {score}, not the {stated} stated.")
        yield message.format(score=number(score, 6), stated=number(plan.score, 6))
    if plan.bound is not None and plan.bound < score - slack:
        yield _("The bound {bound} is below the plan's own score.").format(bound=number(plan.bound, 6))
    total = sum(durations)
    if math.isfinite(total) and abs(total - plan.total_min) > _STATED_MINUTES_TOLERANCE * max(1, len(durations)):
        message = _("The routes take {minutes} min in all, not the {stated} min stated.")
        yield message.format(minutes=number(total), stated=number(plan.total_min))


def _duration(scenario: Scenario, ambulance: Ambulance, route: Route) -> float:
    further = [scenario.patient_by_id[name] for name in route.patients[len(ambulance.crew.done) :]]
    path = [
        scenario.standing_place(ambulance),
        *(patient.place for patient in further),
        scenario.hospital_by_id[route.hospital].place,
    ]
    driving = sum(_leg(scenario, origin, destination) for origin, destination in pairwise(path))
    return ambulance.crew.used_min + driving + sum(patient.service_min for patient in further)


def _leg(scenario: Scenario, origin: Place, destination: Place) -> float:
    ends = [scenario.patient_by_id[place.id] for place in (origin, destination) if place.kind == "patient"]
    to_doors = sum(scenario.travel.minutes_to_door(patient.precision) for patient in ends)
    is_one_address = len(ends) == 2 and ends[0].door == ends[1].door
    return max(_driving(scenario, origin, destination), 0.0 if is_one_address else to_doors)


def _driving(scenario: Scenario, origin: Place, destination: Place) -> float:
    matrix = scenario.matrix
    if matrix is not None and origin in matrix.row_of and destination in matrix.row_of:
        return float(matrix.minutes[matrix.row_of[origin], matrix.row_of[destination]])
    if origin.lat is None or origin.lon is None or destination.lat is None or destination.lon is None:
        return math.inf
    north, south = math.radians(origin.lat), math.radians(destination.lat)
    across = math.radians(destination.lon - origin.lon)
    sine = math.hypot(
        math.cos(south) * math.sin(across),
        math.cos(north) * math.sin(south) - math.sin(north) * math.cos(south) * math.cos(across),
    )
    cosine = math.sin(north) * math.sin(south) + math.cos(north) * math.cos(south) * math.cos(across)
    kilometres = EARTH_RADIUS_KM * math.atan2(sine, cosine)
    travel = scenario.travel
    side_streets = travel.local_min * kilometres / (kilometres + travel.local_km)
    return (kilometres * travel.detour / travel.speed_kmh * 60 + side_streets) * travel.traffic_factor
