"""Distances within one city, where the ground is as good as flat."""

import math

from modtop._model.travel import EARTH_RADIUS_KM

KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)

Point = tuple[float, float]  # lat, lon


def distance_km(a: Point, b: Point) -> float:
    return KM_PER_DEGREE * math.hypot(a[0] - b[0], (a[1] - b[1]) * math.cos(math.radians((a[0] + b[0]) / 2)))
