"""Reads the roads and the names of an OpenStreetMap extract."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from statistics import fmean
from typing import Any, NamedTuple

from modtop._errors import InputError
from modtop._geo.city import city
from modtop._geo.gazetteer import Entry
from modtop._geo.sphere import Point, distance_km
from modtop._i18n import _

# Averages in town traffic, stops included. A class that is not listed is closed to ambulances.
SPEED_KMH = {
    "motorway": 80, "motorway_link": 45, "trunk": 60, "trunk_link": 40, "primary": 45, "primary_link": 35,
    "secondary": 38, "secondary_link": 30, "tertiary": 32, "tertiary_link": 28, "unclassified": 30, "road": 25,
    "residential": 22, "service": 15, "track": 12, "living_street": 10,
}  # fmt: skip
_PLACE_RADIUS_KM = {
    "town": 2.0, "suburb": 1.0, "village": 1.0, "quarter": 0.6, "hamlet": 0.6, "locality": 0.6, "neighbourhood": 0.4,
}  # fmt: skip
_NAME_TAGS = ("name", "name:fr", "name:ar", "name:en", "alt_name")
_WHOLE_COUNTRY_MB = 20  # of a larger file, only the city and its surroundings are kept
_SURROUNDINGS_DEG = 0.3
_SAME_STREET_KM = 1.2


class Road(NamedTuple):
    nodes: list[int]
    points: list[Point]
    speed_kmh: float
    forward: bool
    backward: bool


class Survey(NamedTuple):
    roads: list[Road]
    names: tuple[Entry, ...]


def read_extract(content: bytes) -> Survey:
    import osmium

    is_xml = content[:200].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")
    is_large = len(content) > _WHOLE_COUNTRY_MB * 2**20

    def objects(kinds: Any) -> Any:
        # From memory: given a name, the library would also fetch a web address.
        return osmium.FileProcessor(osmium.io.FileBuffer(content, "osm" if is_xml else "pbf"), kinds)

    try:
        survey = _survey(objects, _stored_position, is_large)
        if not survey.roads and not is_large:
            # The library's store holds neither an editor's negative ids nor nodes that follow their ways.
            positions = {node.id: _stored_position(node) for node in objects(osmium.osm.NODE)}
            survey = _survey(objects, lambda node: positions.get(node.ref), is_large)
    except (RuntimeError, ValueError, IndexError, OverflowError, osmium.InvalidLocationError):
        raise InputError(_("not an OpenStreetMap extract (.osm.pbf or .osm), or a damaged one")) from None
    if not survey.roads:
        raise InputError(_("this extract holds no road that an ambulance can use"))
    return survey


def _stored_position(node: Any) -> Point | None:
    location = node.location
    return (location.lat, location.lon) if location.valid() else None


def _survey(objects: Callable[[Any], Any], position: Callable[[Any], Point | None], only_city: bool) -> Survey:
    import osmium

    roads, places, streets = [], [], defaultdict(list)
    everything = objects(osmium.osm.NODE | osmium.osm.WAY).with_locations()
    for item in everything.with_filter(osmium.filter.KeyFilter("highway", "place")):
        first = _stored_position(item) if item.is_node() else position(item.nodes[0]) if len(item.nodes) else None
        if only_city and not (first and city().contains(*first, _SURROUNDINGS_DEG)):
            continue
        tags = dict(item.tags)
        names = tuple(dict.fromkeys(tags[tag].replace("|", " ") for tag in _NAME_TAGS if tag in tags))
        if item.is_node():
            if first and names and tags.get("place") in _PLACE_RADIUS_KM:
                places.append(Entry("quarter", names, *first, _PLACE_RADIUS_KM[tags["place"]], 0.9))
        elif "highway" in tags:
            for nodes, points in _stretches(item, position):
                roads += [Road(nodes, points, _speed(tags), *_directions(tags))] if _is_open(tags) else []
                streets[names].append(points)
    streets.pop((), None)
    return Survey(roads, (*places, *(entry for item in streets.items() for entry in _street_entries(*item))))


def _stretches(way: Any, position: Callable[[Any], Point | None]) -> Iterator[tuple[list[int], list[Point]]]:
    """The parts of a way whose nodes the extract holds."""
    nodes: list[int] = []
    points: list[Point] = []
    for ref, point in [*((node.ref, position(node)) for node in way.nodes), (0, None)]:
        if point is not None:
            nodes.append(ref)
            points.append(point)
            continue
        if len(set(points)) > 1:
            yield nodes, points
        nodes, points = [], []


def _is_open(tags: dict[str, str]) -> bool:
    """The most specific tag decides. A private road is open: patients live on them."""
    rules = (tags[key] for key in ("emergency", "motorcar", "motor_vehicle", "vehicle", "access") if key in tags)
    return tags["highway"] in SPEED_KMH and tags.get("area") != "yes" and next(rules, "yes") != "no"


def _speed(tags: dict[str, str]) -> float:
    usual = SPEED_KMH[tags["highway"]]
    limit = re.fullmatch(r"([1-9][0-9]{0,2}) ?(mph|km/h)?", tags.get("maxspeed", ""))
    return min(usual, int(limit[1]) * (1.609 if limit[2] == "mph" else 1)) if limit else usual


def _directions(tags: dict[str, str]) -> tuple[bool, bool]:
    is_implied = tags["highway"] == "motorway" or tags.get("junction") in ("roundabout", "circular")
    one_way = tags.get("oneway", "yes" if is_implied else "no")
    return one_way not in ("-1", "reverse"), one_way not in ("yes", "true", "1")


def _street_entries(names: tuple[str, ...], ways: list[list[Point]]) -> Iterator[Entry]:
    """An entry for each group of nearby ways, since many towns have a street of the same name."""
    groups: list[list[Point]] = []
    for points in ways:
        middle = points[len(points) // 2]
        near = next((group for group in groups if distance_km(group[0], middle) < _SAME_STREET_KM), None)
        if near is None:
            groups.append([middle, *points])
        else:
            near += points
    for group in groups:
        centre = fmean(lat for lat, _lon in group), fmean(lon for _lat, lon in group)
        on_street = min(group, key=lambda point: distance_km(point, centre))
        radius = max(distance_km(point, on_street) for point in group)
        yield Entry("surveyed_street", names, *on_street, min(max(radius, 0.1), 1.0))
