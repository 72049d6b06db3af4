"""Travel times between places: an estimate, overridden by a matrix wherever it has both ends."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import Annotated, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

EARTH_RADIUS_KM = 6371.0088

Positive = Annotated[float, Field(gt=0, le=1e6, allow_inf_nan=False, strict=True)]


class Place(NamedTuple):
    """What a matrix row belongs to. The position is part of it, so a moved place loses its old times."""

    kind: str  # "depot", "hospital" or "patient"
    id: str
    lat: float | None
    lon: float | None


@dataclass(frozen=True, eq=False)
class Matrix:
    """Minutes from row to column; infinity where there is no way through."""

    places: tuple[Place, ...]
    minutes: NDArray[np.float64] = field(repr=False)

    @cached_property
    def row_of(self) -> dict[Place, int]:
        return {place: row for row, place in enumerate(self.places)}

    def among(self, places: Iterable[Place]) -> "Matrix":
        """The times between those of `places` that it has, in their order."""
        kept = tuple(place for place in places if place in self.row_of)
        rows = [self.row_of[place] for place in kept]
        return Matrix(kept, self.minutes[np.ix_(rows, rows)])

    @cached_property
    def _digest(self) -> bytes:
        return sha256(np.ascontiguousarray(self.minutes).data).digest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matrix) and (self.places, self._digest) == (other.places, other._digest)

    def __hash__(self) -> int:
        return hash(self._digest)


@dataclass(frozen=True, kw_only=True)
class Travel:
    source: Literal["estimate", "matrix", "osrm", "osm"] = "estimate"
    origin: str = ""  # the file or server that gave the matrix
    speed_kmh: Positive = 30.0
    detour: Positive = 1.3

    @property
    def minutes_per_km(self) -> float:
        """Of the estimate, for a great-circle kilometre."""
        return self.detour / self.speed_kmh * 60


def travel_minutes(
    travel: Travel, matrix: Matrix | None, origins: Sequence[Place], destinations: Sequence[Place]
) -> NDArray[np.float64]:
    """Minutes from each origin (rows) to each destination (columns); infinity where unknown."""
    minutes = _great_circle_km(origins, destinations) * travel.minutes_per_km
    minutes[np.isnan(minutes)] = np.inf
    if matrix is not None:
        rows = np.array([matrix.row_of.get(place, -1) for place in origins], dtype=int)
        columns = np.array([matrix.row_of.get(place, -1) for place in destinations], dtype=int)
        known = np.ix_(rows[rows >= 0], columns[columns >= 0])
        minutes[np.ix_(rows >= 0, columns >= 0)] = matrix.minutes[known]
    return minutes


def radians(places: Sequence[Place]) -> NDArray[np.float64]:
    """A row of latitude and longitude for each place; NaN for a place without a position."""
    return np.radians(np.array([(place.lat, place.lon) for place in places], dtype=float).reshape(-1, 2))


def _great_circle_km(origins: Sequence[Place], destinations: Sequence[Place]) -> NDArray[np.float64]:
    from_lat, from_lon = radians(origins).T[:, :, None]
    to_lat, to_lon = radians(destinations).T[:, None, :]
    haversine = (
        np.sin((to_lat - from_lat) / 2) ** 2 + np.cos(from_lat) * np.cos(to_lat) * np.sin((to_lon - from_lon) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1.0)))
