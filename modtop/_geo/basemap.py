"""The bundled base map, drawn when there are no street tiles: water and place names."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from modtop._geo.city import city, in_language, per_city, read_features

Polygon = list[list[list[float]]]  # rings of [lon, lat], the outer one first


@dataclass(frozen=True)
class Label:
    name: str
    name_ar: str
    lat: float
    lon: float
    rank: int  # 1 main town, 2 town, 3 quarter

    def text(self, language: str) -> str:
        return in_language(self.name, self.name_ar, language)


@dataclass(frozen=True)
class BaseMap:
    water: tuple[Polygon, ...]
    labels: tuple[Label, ...]
    credit: str


@per_city
def base_map(folder: Path) -> BaseMap:
    water: list[Polygon] = []
    labels = []
    for feature in read_features(folder / "basemap.geojson"):
        kind, coordinates = feature["geometry"]["type"], feature["geometry"]["coordinates"]
        if kind == "Point":
            about = feature["properties"]
            lon, lat = coordinates[:2]
            labels.append(Label(about["name"], about.get("name_ar", ""), lat, lon, about.get("rank", 2)))
        else:
            water += coordinates if kind == "MultiPolygon" else [coordinates]
    return BaseMap(tuple(water), tuple(labels), city().map_credit)


def water_geojson() -> dict[str, Any]:
    return {"type": "MultiPolygon", "coordinates": list(base_map().water)}
