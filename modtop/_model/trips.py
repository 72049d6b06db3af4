"""An ambulance's day as trips, without times: those that its crew has made or is locked to, and what it still owes."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from modtop._model.plan import Route
from modtop._model.scenario import Ambulance, Crew, Handover, Scenario
from modtop._model.schedule import Terms
from modtop._model.segments import fits


class Itinerary(NamedTuple):
    """One trip: its patients in order, those already tested included, and its hospital."""

    patients: tuple[str, ...]
    hospital: str


def itineraries(routes: Iterable[Route]) -> list[Itinerary]:
    return [Itinerary(route.patients, route.hospital) for route in routes]


def made_trips(crew: Crew) -> list[Itinerary]:
    return _split(crew.done, crew.made_handovers)


def locked_trips(crew: Crew) -> list[Itinerary]:
    """Every trip of a crew that is locked, those already made included."""
    stops = (*crew.done, *(crew.locked or ()))
    trips = _split(stops, crew.handovers)
    rest = stops[sum(len(trip.patients) for trip in trips) :]
    return [*trips, Itinerary(rest, crew.hospital or "")] if rest else trips


def may_visit(scenario: Scenario, ambulance: Ambulance) -> bool:
    """Whether it is in service, and has a trip left."""
    return not ambulance.crew.out_of_service and len(ambulance.crew.made_handovers) < scenario.max_trips


def terms_of(scenario: Scenario, ambulance: Ambulance) -> Terms:
    """When the rest of an ambulance's day begins, and what it must keep."""
    crew, rest, window = ambulance.crew, scenario.rest_break, scenario.break_window
    depart = ambulance.start_min + crew.used_min
    if made := crew.made_handovers:
        depart = max(depart, (made[-1].at_min or 0.0) + scenario.handover_min)
    if rest and crew.break_at_min is not None:
        depart = max(depart, crew.break_at_min + rest.minutes)
    on_board = math.inf if scenario.max_on_board_min is None else scenario.max_on_board_min
    oldest = crew.done_at_min[-len(crew.on_board)] if crew.on_board and crew.done_at_min else math.inf
    terms = Terms(depart, on_board, oldest + on_board)
    # A day under way that has passed the break's last start can no longer owe it.
    is_past = depart > ambulance.start_min and not fits(depart - window.latest)
    if rest and ambulance.start_min <= window.earliest and crew.break_at_min is None and not is_past:
        return terms._replace(break_min=rest.minutes, break_window=window)
    return terms


def _split(stops: Sequence[str], handovers: Sequence[Handover]) -> list[Itinerary]:
    ends = [stops.index(handover.after) + 1 for handover in handovers]
    return [
        Itinerary(tuple(stops[begin:end]), handover.hospital)
        for begin, end, handover in zip([0, *ends], ends, handovers, strict=False)
    ]
