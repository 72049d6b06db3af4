"""Where each crew is at a given time, from its last report and the plan that it follows."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from modtop._model.evaluation import after_visit, broken_by_visit, evaluate
from modtop._model.households import is_same_stop, stops_of
from modtop._model.plan import Plan, Route, by_ambulance
from modtop._model.reports import broken_since
from modtop._model.scenario import Ambulance, Crew, Handover, Patient, Scenario
from modtop._model.segments import fits
from modtop._model.trips import itineraries, terms_of
from modtop._planning.during_day.remaining import (
    LATE_MIN,
    elapsed_min,
    expected_shift,
    follows_timetable,
    pending_stops,
    planned_break,
    visit_times,
)
from modtop._planning.rules import locked_to_part, with_crew

State = Literal["standing", "late", "waiting", "to_patient", "to_laboratory", "delivered"]


class Whereabouts(NamedTuple):
    state: State
    crew: Crew  # the state to save with the day: where and when the rest of its route begins
    free_at: Crew  # where, and when, a new plan can first send it somewhere else
    # On a timed day `free_at` is at the door instead, and these are the visits that it must make there, by when.
    bound_for: tuple[tuple[str, float], ...] = ()


def whereabouts(scenario: Scenario, plan: Plan, now_min: float) -> dict[str, Whereabouts]:
    routes, stopped = by_ambulance(plan.routes), broken_since(scenario.log)
    loads = Counter(route.hospital for route in plan.routes for _name in route.patients)
    roomy = {hospital.id for hospital in scenario.hospitals if loads[hospital.id] <= hospital.capacity}

    def at_time(ambulance: Ambulance, minute: float) -> Whereabouts:
        own = routes.get(ambulance.id, [])
        if follows_timetable(scenario):
            return _by_timetable(scenario, ambulance, own, max(ambulance.start_min, minute), roomy)
        return _whereabouts(scenario, ambulance, own[-1] if own else None, elapsed_min(ambulance, minute))

    def at_present(ambulance: Ambulance) -> Whereabouts:
        if not (ambulance.crew.out_of_service and ambulance.id in stopped):
            return at_time(ambulance, now_min)
        # Unless it had delivered before it broke down, its specimens are still on board.
        found = at_time(ambulance, min(now_min, stopped[ambulance.id]))
        return found if found.state == "delivered" else standing_now(ambulance, now_min)

    return {name: at_present(ambulance) for name, ambulance in scenario.ambulance_by_id.items()}


def standing_now(ambulance: Ambulance, now_min: float) -> Whereabouts:
    crew = replace(ambulance.crew, used_min=elapsed_min(ambulance, now_min))
    return Whereabouts("standing", crew, crew)


def _whereabouts(scenario: Scenario, ambulance: Ambulance, route: Route | None, elapsed: float) -> Whereabouts:
    crew = ambulance.crew
    waiting = replace(crew, used_min=elapsed)
    standing = Whereabouts("standing", waiting, waiting)
    if route is None or elapsed <= crew.used_min:
        return standing
    if stops := pending_stops(scenario, route):
        stop = stops[0]
        if broken_by_visit(scenario, ambulance, stop):
            return standing
        if not fits(overdue := elapsed - after_visit(scenario, ambulance, stop).used_min):
            if not _is_merely_slow(scenario, overdue):
                return standing._replace(state="late")
            crew = replace(crew, used_min=crew.used_min + overdue + stop.service_min)
            ambulance = replace(ambulance, crew=crew)
        return Whereabouts("to_patient", crew, crew if crew.locked is not None else _onward(scenario, ambulance, route))
    if not crew.done or route.hospital not in scenario.hospital_by_id:
        return standing
    if fits(evaluate(scenario, ambulance.id, crew.done, route.hospital).duration_min - elapsed):
        delivered = replace(crew, locked=(), hospital=route.hospital)
        return Whereabouts("delivered", delivered, replace(delivered, out_of_service=False))
    return standing._replace(state="to_laboratory")


def _is_merely_slow(scenario: Scenario, overdue_min: float) -> bool:
    """Where crews report each visit, one that is a little overdue is at that door: nobody else should be sent there."""
    return overdue_min < LATE_MIN and any(report.source == "crew" for report in scenario.log)


def _onward(scenario: Scenario, ambulance: Ambulance, route: Route) -> Crew:
    """The crew's state after the visit that it has set out for; turning it back would waste the drive so far.

    Where no leg leads from there to its laboratory, it keeps to its route until one does.
    """
    hospital = scenario.hospital_by_id.get(route.hospital)
    for stop in pending_stops(scenario, route):
        if broken_by_visit(scenario, ambulance, stop):
            break
        ambulance = replace(ambulance, crew=after_visit(scenario, ambulance, stop))
        if hospital is None or math.isfinite(scenario.times.legs([stop.place, hospital.place])[0]):
            break
    return ambulance.crew


def _by_timetable(
    scenario: Scenario, ambulance: Ambulance, planned: Sequence[Route], now: float, roomy: set[str]
) -> Whereabouts:
    """`roomy` are the laboratories that can still take all that the plan brings them."""
    scenario, ambulance = _before_arrival(scenario, ambulance, planned, now)
    shift = expected_shift(scenario, ambulance, planned)
    routes, laboratories = shift.routes if shift else (), {route.hospital for route in planned}
    for trip in routes:
        crew = ambulance.crew
        if stops := pending_stops(scenario, trip):
            return _toward(scenario, ambulance, routes, stops, now)
        if not set(crew.on_board) & set(trip.patients) or trip.hospital not in laboratories:
            continue
        if math.isinf(trip.handover_at_min or 0.0):
            break
        handed_over = _after_handover(scenario, ambulance, routes, trip)
        if fits((trip.handover_at_min or 0.0) - now):
            ambulance = replace(ambulance, crew=handed_over)
        elif len(handed_over.made_handovers) < scenario.max_trips and trip.hospital in roomy:
            return Whereabouts("to_laboratory", handed_over, handed_over)  # it is free again from there
        else:
            return _staying("to_laboratory", ambulance, planned_break(routes), now)
    has_delivered = ambulance.crew.done and not ambulance.crew.on_board
    return _staying("delivered" if has_delivered else "standing", ambulance, math.inf, now)


def _before_arrival(
    scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route], now: float
) -> tuple[Scenario, Ambulance]:
    """Takes back a handover that an earlier re-plan counted on, and that is not yet due."""
    crew, made = ambulance.crew, ambulance.crew.made_handovers
    if not made or crew.at is not None or crew.on_board or fits((made[-1].at_min or 0.0) - now):
        return scenario, ambulance
    if any((r.ambulance, r.at) == (ambulance.id, made[-1].at_min) and r.source != "assumed" for r in scenario.log):
        return scenario, ambulance
    left = crew.done_at_min[-1] + scenario.patient_by_id[crew.done[-1]].service_min if crew.done_at_min else 0.0
    crew = replace(crew, at=crew.done[-1], used_min=elapsed_min(ambulance, left), handovers=made[:-1])
    crew = _with_lock_kept(scenario, crew, routes)
    return with_crew(scenario, ambulance.id, **vars(crew)), replace(ambulance, crew=crew)


def _after_handover(scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route], trip: Route) -> Crew:
    """The crew once it has handed over what it has on board, at the end of this trip."""
    crew, at = ambulance.crew, trip.handover_at_min or 0.0
    made = (*crew.made_handovers, Handover(after=crew.done[-1], hospital=trip.hospital, at_min=at))
    found = replace(crew, at=None, used_min=elapsed_min(ambulance, at), handovers=made)
    return _with_lock_kept(scenario, _after_break(found, planned_break(routes), at), routes)


def _with_lock_kept(scenario: Scenario, crew: Crew, routes: Sequence[Route]) -> Crew:
    if crew.locked is None:
        return crew
    pending = {stop.id for route in routes for stop in pending_stops(scenario, route)}
    return locked_to_part(crew, itineraries(routes), pending & set(crew.locked))


def _after_break(crew: Crew, planned_min: float, now_min: float) -> Crew:
    """The crew with its break taken, if that was to begin before now."""
    return replace(crew, break_at_min=planned_min) if crew.break_at_min is None and planned_min < now_min else crew


def _is_at_reported_stop(scenario: Scenario, crew: Crew) -> bool:
    """Otherwise it is at a depot, a hospital, or the door of a patient whom it has yet to see."""
    return crew.at is not None and (crew.at in crew.done or scenario.patient_by_id[crew.at].absent)


def _staying(state: State, ambulance: Ambulance, break_min: float, now: float) -> Whereabouts:
    crew = _after_break(ambulance.crew, break_min, now)
    crew = replace(crew, used_min=max(crew.used_min, now - ambulance.start_min))
    return Whereabouts(state, crew, crew)


def _toward(
    scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route], stops: Sequence[Patient], now: float
) -> Whereabouts:
    """A crew that has set out is placed at the door of its next stop, at the time when it gets there."""
    crew, stop, start = ambulance.crew, stops[0], ambulance.start_min
    planned, rest = visit_times(routes)[stop.id], planned_break(routes)
    rest = rest if rest <= planned and crew.break_at_min is None else math.inf
    is_there = crew.at == stop.id or is_same_stop(scenario.patient_by_id.get(crew.at or ""), stop)
    is_begun, is_late = is_there and _is_at_reported_stop(scenario, crew), not fits(now - planned - stop.service_min)
    depart = terms_of(scenario, ambulance).depart_min
    arrival = depart + (0.0 if is_there else scenario.times.legs([scenario.standing_place(ambulance), stop.place])[0])
    # From the door to the visit, as the search counts it. A given matrix may take time from a place to itself.
    lead = scenario.setup_min + (0.0 if stop.household else scenario.times.legs([stop.place, stop.place])[0])
    if broken_by_visit(scenario, ambulance, stop) or math.isinf(arrival + lead) or (now <= depart and not is_there):
        return _staying("standing", ambulance, rest, now)
    is_slow = is_late and _is_merely_slow(scenario, now - planned - stop.service_min)
    if is_late and not is_begun and not is_slow:
        return _staying("late", ambulance, rest, now)
    if scenario.rest_break and rest < max(now, arrival):
        crew, arrival = replace(crew, break_at_min=rest), max(arrival, rest) + scenario.rest_break.minutes
    if not is_begun and not fits(planned - lead - max(now, arrival)):
        crew = replace(crew, at=stop.id, used_min=max(now, arrival) - start)
        return Whereabouts("waiting" if arrival <= now else "to_patient", crew, crew)
    # The model counts no set-up for a crew that stands at a household, and the search always counts one.
    setup = 0.0 if is_there and stop.household else scenario.setup_min
    begin = now if is_late else max(arrival + setup, min(planned, now) if is_begun else planned)
    crew = replace(crew, at=crew.at if is_begun else stop.id, used_min=begin - start)
    free_at = replace(crew, used_min=max(0.0, crew.used_min - lead))
    crew = crew if stop.household else free_at
    state: State = "late" if is_late and not is_slow else "to_patient"
    if crew.locked is not None:
        return Whereabouts(state, crew, crew)
    visits, busy = [], replace(ambulance, crew=crew)
    for member in stops_of(scenario, (other for other in stops if not scenario.why_unplannable(other)))[0]:
        busy = replace(busy, crew=after_visit(scenario, busy, member))
        visits.append((member.id, start + busy.crew.used_min - member.service_min))
    return Whereabouts(state, crew, free_at, tuple(visits))
