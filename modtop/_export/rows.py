"""The views of a plan that all exports share: crews' days, their trips, arrivals at laboratories, those left out."""

import math
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from modtop._model.evaluation import Evaluation, Shift, Stop, evaluate_routes
from modtop._model.plan import Plan, Route, by_ambulance
from modtop._model.scenario import Depot, Hospital, Patient, Scenario
from modtop._model.trips import locked_trips

Call = tuple[Stop, ...]  # the visits at one stop: a household's, or one patient's


class Trip(NamedTuple):
    route: Route
    timed: Evaluation
    hospital: Hospital
    points: float
    origin: Depot | Hospital  # the depot, or the hospital of the trip before


class CrewDay(NamedTuple):
    """All that one ambulance does. `shift` has its chance of ending on time, and the likely spans of its visits."""

    shift: Shift
    trips: list[Trip]

    @property
    def name(self) -> str:
        return self.shift.ambulance.id

    @property
    def routes(self) -> list[Route]:
        return [trip.route for trip in self.trips]


class Rest(NamedTuple):
    start_min: float
    end_min: float


class LeftOut(NamedTuple):
    patient: Patient
    reason: str
    plannable: bool


def crew_days(scenario: Scenario, plan: Plan) -> list[CrewDay]:
    """The day of each ambulance that has a route, in the order of the fleet."""
    routes, shifts = by_ambulance(plan.routes), evaluate_routes(scenario, plan.routes)
    return [_crew_day(scenario, routes[name], shifts[name]) for name in scenario.ambulance_by_id if name in routes]


def _crew_day(scenario: Scenario, routes: list[Route], shift: Shift) -> CrewDay:
    found: list[Trip] = []
    for route, timed in zip(routes, shift.trips, strict=True):
        points = math.fsum(scenario.points(stop.patient) for stop in timed.stops)
        origin = found[-1].hospital if found else shift.ambulance.depot
        found.append(Trip(route, timed, scenario.hospital_by_id[route.hospital], points, origin))
    return CrewDay(shift, found)


def trips(scenario: Scenario, plan: Plan) -> list[Trip]:
    """Every trip with its times and points, ambulance by ambulance."""
    return [trip for day in crew_days(scenario, plan) for trip in day.trips]


def has_trips(scenario: Scenario) -> bool:
    """Whether an ambulance may make several trips, so that a file has to number them."""
    return scenario.max_trips > 1 or any(len(locked_trips(crew)) > 1 for crew in scenario.crews)


def standing_at(trip: Trip) -> str | None:
    """The patient at whose address the ambulance stands, if this is the trip under way."""
    crew = trip.timed.ambulance.crew
    return crew.at if trip.timed.trip == len(crew.made_handovers) + 1 else None


def calls(stops: Iterable[Stop]) -> list[Call]:
    """Groups one ambulance's visits by stop."""
    return [tuple(members) for _number, members in groupby(stops, key=lambda stop: stop.number)]


def stops_ahead(stops: Iterable[Stop]) -> list[Stop]:
    """For each stop that is still to be made, its first visit to come."""
    return [call[0] for call in calls(stop for stop in stops if stop.start_min is not None)]


def agenda(scenario: Scenario, trip: Trip) -> Iterator[Call | Rest]:
    """What comes before a trip's handover, in order: its stops, and the break if it falls here."""
    break_at, minutes = trip.timed.break_at_min, scenario.rest_break.minutes if scenario.rest_break else 0.0
    crew = trip.timed.ambulance.crew
    done_at = dict(zip(crew.done, crew.done_at_min, strict=False))
    for call in calls(trip.timed.stops):
        start = done_at.get(call[0].patient.id, call[0].start_min)
        if break_at is not None and start is not None and start > break_at:
            yield Rest(break_at, break_at + minutes)
            break_at = None
        yield call
    if break_at is not None:
        yield Rest(break_at, break_at + minutes)


def arrivals(all_trips: list[Trip], hospital: Hospital) -> list[Trip]:
    """The trips that bring specimens to a laboratory, earliest first."""
    bringing = (trip for trip in all_trips if trip.hospital.id == hospital.id and trip.route.patients)
    return sorted(bringing, key=lambda trip: trip.timed.end_min)


def left_out(scenario: Scenario, plan: Plan) -> list[LeftOut]:
    """The unvisited patients: first the plannable, then the others, and within each group the most urgent first."""
    entries = []
    for entry in plan.unvisited:
        patient = scenario.patient_by_id[entry.patient]
        entries.append(LeftOut(patient, entry.reason, scenario.why_unplannable(patient) is None))
    return sorted(entries, key=lambda entry: (not entry.plannable, -scenario.points(entry.patient)))


def total_points(scenario: Scenario) -> float:
    """The score of a plan that had everyone but the excluded and the absent."""
    waiting = (patient for patient in scenario.patients if not (patient.excluded or patient.absent))
    return scenario.base_score + math.fsum(map(scenario.points, waiting))
