"""A crew's progress on a day with timed rules or a margin.

Nobody reports times, so each visit, handover and break is taken to have happened when the plan says.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from modtop._model.evaluation import evaluate_shift
from modtop._model.plan import Plan, Route, by_ambulance
from modtop._model.scenario import Ambulance, Crew, Handover, Scenario
from modtop._model.trips import Itinerary
from modtop._planning.rules import locked_to


def follows_timetable(scenario: Scenario) -> bool:
    """Whether the day needs the times of what is done, and not only the minutes used."""
    return bool(scenario.has_timed_rules or scenario.on_time or any(crew.done_at_min for crew in scenario.crews))


def timetable(scenario: Scenario, plan: Plan, ambulance: Ambulance) -> list[Route]:
    """An ambulance's trips in the plan. Times that the plan lacks are those of a day driven without mishap."""
    routes = by_ambulance(plan.routes).get(ambulance.id, [])
    if all(r.handover_at_min is not None and r.visits_at_min and None not in r.visits_at_min for r in routes):
        return routes
    crew, known = ambulance.crew, scenario.patient_by_id
    morning = replace(scenario, crews=(Crew(ambulance=ambulance.id, start=crew.start),))
    trips = [Itinerary(tuple(name for name in r.patients if name in known), r.hospital) for r in routes]
    trips = [trip for trip in trips if trip.hospital in scenario.hospital_by_id]
    driven = evaluate_shift(morning, ambulance.id, trips).routes if trips else ()
    starts = {name: at for name, at in visit_times(driven).items() if math.isfinite(at)} | visit_times(routes)
    return [
        replace(
            route,
            visits_at_min=tuple(starts.get(name, ambulance.start_min) for name in route.patients),
            handover_at_min=route.handover_at_min or ambulance.start_min + route.duration_min,
        )
        for route in routes
    ]


def visit_times(routes: Sequence[Route]) -> dict[str, float]:
    """When each visit starts, in the order of the routes."""
    visits = (visit for route in routes for visit in zip(route.patients, route.visits_at_min or (), strict=False))
    return {name: at for name, at in visits if at is not None}


def planned_break(routes: Sequence[Route]) -> float:
    """Infinite if there is none."""
    return next((route.break_at_min for route in routes if route.break_at_min is not None), math.inf)


def with_ticks(scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route], done: set[str], name: str) -> Crew:
    """The crew once patient `name` was ticked, or unticked. `done` and the scenario's absentees already say which."""
    crew, known, starts = ambulance.crew, scenario.patient_by_id, visit_times(routes)
    order = list(dict.fromkeys([*(other for other in crew.done if other not in starts), *starts]))
    times = dict(zip(crew.done, crew.done_at_min, strict=False)) | starts
    ticked = [
        n for n in starts if n in done or (n in known and known[n].absent and scenario.is_located(known[n].place))
    ]
    tested = tuple(other for other in order if other in done)
    found = replace(crew, done=tested, done_at_min=tuple(times.get(other, ambulance.start_min) for other in tested))
    made = {handover.after for handover in crew.made_handovers}
    is_taken_back = name not in ticked and crew.at == name
    is_handed_over = any(name in route.patients and made & set(route.patients) for route in routes)
    if is_taken_back or (ticked[-1:] == [name] and not is_handed_over):
        last = next(reversed(ticked or tested), None)
        start = times.get(last or "", ambulance.start_min)
        minutes = start - ambulance.start_min + (known[last].service_min if last in done else 0.0)
        rest = planned_break(routes) if crew.break_at_min is None else crew.break_at_min
        found = replace(found, at=last, used_min=max(0.0, minutes), break_at_min=rest if rest <= start else None)
        made = set()
    present = next((index for index, route in enumerate(routes) if ticked and ticked[-1] in route.patients), 0)
    made |= {other for route in routes[:present] for other in route.patients}
    handovers = [h for h in crew.made_handovers if h.after not in starts and h.after in done]  # before this plan
    for route in routes:
        if made & set(route.patients) and (handover := _handover(scenario, route, tested)):
            handovers.append(handover)
    found = replace(found, handovers=tuple(handovers))
    return _relocked(found, routes, {*(crew.locked or ()), name} - set(ticked))


def _handover(scenario: Scenario, route: Route, done: Sequence[str]) -> Handover | None:
    after = next((name for name in reversed(done) if name in route.patients), None)
    if after is None or route.hospital not in scenario.hospital_by_id:
        return None
    return Handover(after=after, hospital=route.hospital, at_min=route.handover_at_min)


def after_handover(ambulance: Ambulance, routes: Sequence[Route], trip: Route) -> Crew:
    """The crew once it has handed over what it has on board, at the end of this trip."""
    crew, at = ambulance.crew, trip.handover_at_min or 0.0
    made = (*crew.made_handovers, Handover(after=crew.done[-1], hospital=trip.hospital, at_min=at))
    found = replace(crew, at=None, used_min=max(0.0, at - ambulance.start_min), handovers=made)
    return _relocked(after_break(found, planned_break(routes), at), routes, set(crew.locked or ()))


def after_break(crew: Crew, planned_min: float, now_min: float) -> Crew:
    """The crew with its break taken, if that was to begin before now."""
    return replace(crew, break_at_min=planned_min) if crew.break_at_min is None and planned_min < now_min else crew


def _relocked(crew: Crew, routes: Sequence[Route], further: set[str]) -> Crew:
    if crew.locked is None:
        return crew
    kept = further | set(crew.done)
    return locked_to(crew, [Itinerary(tuple(n for n in r.patients if n in kept), r.hospital) for r in routes])


def as_of(scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route], now_min: float) -> Crew:
    """The crew's progress, without what the plan places after now. A visit ticked off early has ended by now."""
    crew, known, start = ambulance.crew, scenario.patient_by_id, ambulance.start_min
    made = crew.made_handovers
    if made and crew.at is None and not crew.on_board and (made[-1].at_min or 0.0) > now_min:
        # An earlier re-plan let it drive on to this laboratory, where it has not yet arrived.
        left = (crew.done_at_min[-1] + known[crew.done[-1]].service_min - start) if crew.done_at_min else 0.0
        crew = replace(crew, at=crew.done[-1], used_min=max(0.0, left), handovers=made[:-1])
        crew = _relocked(crew, routes, set(crew.locked or ()))
    if not is_at_ticked_stop(scenario, crew) or start + crew.used_min <= now_min:
        return crew
    ends = [crew.done.index(handover.after) for handover in crew.made_handovers]

    def by_now(at: float, trip: int) -> float:
        """Each trip still begins `handover_min` after the one before."""
        return max(min(at, now_min - (len(ends) - trip) * scenario.handover_min), start + trip * scenario.handover_min)

    rest = scenario.rest_break
    return replace(
        crew,
        used_min=now_min - start,
        done_at_min=tuple(by_now(at, sum(end < index for end in ends)) for index, at in enumerate(crew.done_at_min)),
        handovers=tuple(
            handover if handover.at_min is None else replace(handover, at_min=by_now(handover.at_min, trip))
            for trip, handover in enumerate(crew.handovers)
        ),
        break_at_min=crew.break_at_min if rest and (crew.break_at_min or 0.0) + rest.minutes <= now_min else None,
    )


def is_at_ticked_stop(scenario: Scenario, crew: Crew) -> bool:
    """Otherwise it is at a depot, a hospital, or the door of a patient whom it has yet to see."""
    return crew.at is not None and (crew.at in crew.done or scenario.patient_by_id[crew.at].absent)
