"""The city's delegations, and which one a point lies in."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from modtop._geo.city import in_language, per_city, read_features

# The outlines are rough, so a home on the shore may lie just outside all of them.
_REACH_DEG = 0.015


@dataclass(frozen=True)
class Area:
    name: str
    name_ar: str
    lat: float
    lon: float
    geometry: dict[str, Any] = field(compare=False, repr=False)

    def label(self, language: str) -> str:
        return in_language(self.name, self.name_ar, language)


@per_city
def areas(folder: Path) -> tuple[Area, ...]:
    from shapely.geometry import shape

    found = []
    for feature in read_features(folder / "areas.geojson"):
        about, inside = feature["properties"], shape(feature["geometry"]).representative_point()
        found.append(Area(about["name"], about.get("name_ar", ""), inside.y, inside.x, feature["geometry"]))
    return tuple(found)


@per_city
def _outlines(folder: Path) -> Any:
    from shapely import STRtree
    from shapely.geometry import shape

    return STRtree([shape(area.geometry) for area in areas()])


def areas_of(points: Iterable[tuple[float | None, float | None]]) -> list[Area | None]:
    """The area of each (lat, lon); None for a point outside the city or without a position."""
    from shapely import Point

    shapes = [None if lat is None or lon is None else Point(lon, lat) for lat, lon in points]
    found: list[Area | None] = [None] * len(shapes)
    if shapes and areas():
        for point, area in _outlines().query_nearest(shapes, max_distance=_REACH_DEG, all_matches=False).T:
            found[point] = areas()[area]
    return found


def area_of(lat: float | None, lon: float | None) -> Area | None:
    return areas_of([(lat, lon)])[0]
