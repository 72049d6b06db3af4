"""Links that lead a crew along the rest of its route."""

from itertools import groupby
from typing import NamedTuple
from urllib.parse import urlencode

from modtop._export.rows import Trip, stops_ahead
from modtop._model.scenario import Patient
from modtop._model.travel import Place

# Google Maps takes three waypoints in a phone's browser. With the destination, a link covers four stops.
_STOPS_IN_A_LINK = 4


class Link(NamedTuple):
    url: str  # empty for stops that are known only by their quarter: the crew goes by the address
    stops: tuple[int, ...]  # their numbers on the sheet
    ends_at_hospital: bool


def navigation_links(trip: Trip) -> list[Link]:
    """Google Maps links for the stops ahead, in order. Each starts where the telephone is, and holds only positions."""
    if trip.timed.is_made:
        return []
    ahead = [(stop.number, _target(stop.patient)) for stop in stops_ahead(trip.timed.stops)]
    laboratory = [(0, position)] if (position := _position(trip.hospital.place)) else []
    links = []
    for has_position, run in groupby([*ahead, *laboratory], key=lambda stop: bool(stop[1])):
        stops = list(run)
        if has_position:
            links += [
                _link(stops[first : first + _STOPS_IN_A_LINK]) for first in range(0, len(stops), _STOPS_IN_A_LINK)
            ]
        else:
            links.append(Link("", tuple(number for number, _position in stops), False))
    return links if any(link.url for link in links) else []


def has_position_to_drive_to(patient: Patient) -> bool:
    """Whether the door or the street is known: a quarter's centre may be 1 km off."""
    return patient.precision in ("exact", "street") and not patient.doubtful


def _target(patient: Patient) -> str:
    return _position(patient.place) if has_position_to_drive_to(patient) else ""


def _position(place: Place) -> str:
    return "" if place.lat is None or place.lon is None else f"{place.lat:.5f},{place.lon:.5f}"


def _link(stops: list[tuple[int, str]]) -> Link:
    *waypoints, destination = (position for _number, position in stops)
    query = {"api": "1", "travelmode": "driving", "destination": destination}
    if waypoints:
        query["waypoints"] = "|".join(waypoints)
    numbers = tuple(number for number, _position in stops if number)
    return Link("https://www.google.com/maps/dir/?" + urlencode(query), numbers, len(numbers) < len(stops))
