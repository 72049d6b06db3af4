"""Links that lead a crew along the rest of its route."""

from typing import NamedTuple
from urllib.parse import urlencode

from modtop._export.rows import Trip

# Google Maps takes three waypoints in a phone's browser. With the destination, a link covers four stops.
_STOPS_IN_A_LINK = 4


class Link(NamedTuple):
    url: str
    stops: tuple[int, ...]  # their numbers on the sheet
    ends_at_hospital: bool


def navigation_links(trip: Trip) -> list[Link]:
    """Each starts from wherever the telephone is, and holds positions only."""
    ahead = [(stop.number, stop.patient.place) for stop in trip.timed.stops if stop.arrive_min is not None]
    located = [
        (number, f"{place.lat:.5f},{place.lon:.5f}")
        for number, place in [*ahead, (0, trip.hospital.place)]
        if place.lat is not None and place.lon is not None
    ]
    return [_link(located[first : first + _STOPS_IN_A_LINK]) for first in range(0, len(located), _STOPS_IN_A_LINK)]


def _link(stops: list[tuple[int, str]]) -> Link:
    *waypoints, destination = (position for _number, position in stops)
    query = {"api": "1", "travelmode": "driving", "destination": destination}
    if waypoints:
        query["waypoints"] = "|".join(waypoints)
    numbers = tuple(number for number, _position in stops if number)
    return Link("https://www.google.com/maps/dir/?" + urlencode(query), numbers, len(numbers) < len(stops))
