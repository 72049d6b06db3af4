"""A scenario's travel times by row number, for questions asked of thousands of patients at once."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from modtop._model.scenario import Scenario
from modtop._model.travel import EARTH_RADIUS_KM, Place, radians

Rows = NDArray[np.intp]
Minutes = NDArray[np.float64]


class Times:
    def __init__(self, scenario: Scenario) -> None:
        places = scenario.places
        self._row_of = {place: row for row, place in enumerate(places)}
        self._matrix = scenario.matrix
        known = scenario.matrix.row_of if scenario.matrix else {}
        self._matrix_row = np.array([known.get(place, -1) for place in places], np.intp)
        lat, lon = radians(places).T
        self._axes = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
        self._minutes_per_radian = EARTH_RADIUS_KM * scenario.travel.minutes_per_km

    @property
    def has_no_shortcuts(self) -> bool:
        """Whether a detour by a third place is sure never to save time."""
        return self._matrix is None

    def rows(self, places: Iterable[Place]) -> Rows:
        return np.array([self._row_of[place] for place in places], np.intp)

    def between(self, origins: Rows, destinations: Rows) -> Minutes:
        """From each origin (rows) to each destination (columns); infinity where there is no way."""
        return self.along(origins[:, None], destinations[None, :])

    def along(self, origins: Rows, destinations: Rows) -> Minutes:
        """From each origin to the destination that it is paired with."""
        if self._matrix is None or not self._matrix.places:
            return self._estimate(origins, destinations)
        rows, columns = self._matrix_row[origins], self._matrix_row[destinations]
        given, is_known = self._matrix.minutes[rows, columns], (rows >= 0) & (columns >= 0)
        return given if is_known.all() else np.where(is_known, given, self._estimate(origins, destinations))

    def _estimate(self, origins: Rows, destinations: Rows) -> Minutes:
        chord = np.sqrt(sum((axis[origins] - axis[destinations]) ** 2 for axis in self._axes))
        minutes = 2 * self._minutes_per_radian * np.arcsin(np.minimum(chord / 2, 1.0))
        minutes[np.isnan(minutes)] = np.inf
        return minutes
