"""What is left of the plan that the crews are following, timed from how far each has come."""

from collections.abc import Sequence

from modtop._model.evaluation import Shift, evaluate_shift
from modtop._model.plan import Route
from modtop._model.scenario import Ambulance, Crew, Patient, Scenario
from modtop._model.trips import itineraries, locked_trips
from modtop._planning.rules import locked_to_part

LATE_MIN = 15.0  # a smaller delay is the day's usual variation


def follows_timetable(scenario: Scenario) -> bool:
    """Whether the day needs the times of what is done, and not only the minutes used."""
    return bool(scenario.has_timed_rules or scenario.on_time)


def elapsed_min(ambulance: Ambulance, now_min: float) -> float:
    """The minutes since the ambulance's shift began; 0 if it has not begun."""
    return max(0.0, now_min - ambulance.start_min)


def pending_stops(scenario: Scenario, route: Route) -> list[Patient]:
    """The stops of a route that no crew has made yet."""
    stops = [scenario.patient_by_id.get(name) for name in route.patients if name not in scenario.tested]
    return [stop for stop in stops if stop and not stop.absent]


def locked_to_rest(scenario: Scenario, crew: Crew, routes: Sequence[Route], *, visits: bool = True) -> Crew:
    """The crew, locked to what is left of its trips, or just to the laboratory of the present one."""
    further = [stop.id for route in routes for stop in pending_stops(scenario, route) if visits]
    return locked_to_part(crew, itineraries(routes), further)


def expected_shift(scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route]) -> Shift | None:
    """The ambulance's day if it goes on with its routes from where it stands. None if it has no trip to end.

    A hospital that has left the day is timed as the first that is still there.
    """
    known = scenario.hospital_by_id
    if not known:
        return None
    trips = locked_trips(locked_to_rest(scenario, ambulance.crew, routes))
    trips = [trip if trip.hospital in known else trip._replace(hospital=next(iter(known))) for trip in trips]
    return evaluate_shift(scenario, ambulance.id, trips) if trips else None


def visit_times(routes: Sequence[Route]) -> dict[str, float]:
    """When each visit starts, in the order of the routes."""
    visits = (visit for route in routes for visit in zip(route.patients, route.visits_at_min or (), strict=False))
    return {name: at for name, at in visits if at is not None}


def planned_break(routes: Sequence[Route]) -> float:
    """Infinite if there is none."""
    return next((route.break_at_min for route in routes if route.break_at_min is not None), float("inf"))
