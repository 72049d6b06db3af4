"""A matrix of road times for a list of places, asking a router only for what is not known yet."""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from modtop._errors import ModtopError
from modtop._geo.router import Minutes, Router
from modtop._geo.sphere import Point
from modtop._i18n import _
from modtop._model.travel import Matrix, Place
from modtop._solve.control import Monitor

_POINTS_PER_STEP = 100  # between two looks at Stop


class _Table(NamedTuple):
    row_of: dict[Point, int]
    minutes: Minutes  # NaN for a point that is far from any road


# In memory only, since the points are patients' homes. A saved day carries its own matrix.
_recent: deque[tuple[Router, _Table]] = deque(maxlen=3)


def point_of(place: Place) -> Point | None:
    return None if place.lat is None or place.lon is None else (place.lat, place.lon)


def road_matrix(
    router: Router, places: Sequence[Place], earlier: Matrix | None = None, monitor: Monitor | None = None
) -> Matrix:
    """Places that are far from any road are left out, so they fall back on the estimate."""
    located = {place: point for place in places if (point := point_of(place))}
    points = list(dict.fromkeys(located.values()))
    tables = [table for owner, table in list(_recent) if owner == router] + [_table_of(earlier)]
    table = max(tables, key=lambda table: sum(point in table.row_of for point in points))
    if not all(point in table.row_of for point in points):
        table = _extended(router, table, points, monitor or Monitor())
        _recent.append((router, table))
    on_road = ~np.isnan(np.diagonal(table.minutes))
    rows = {place: table.row_of[point] for place, point in located.items() if on_road[table.row_of[point]]}
    return Matrix(tuple(rows), table.minutes[np.ix_([*rows.values()], [*rows.values()])])


def _table_of(matrix: Matrix | None) -> _Table:
    if matrix is None:
        return _Table({}, np.empty((0, 0)))
    return _Table({point: row for row, place in enumerate(matrix.places) if (point := point_of(place))}, matrix.minutes)


def _extended(router: Router, known: _Table, points: list[Point], monitor: Monitor) -> _Table:
    old = [point for point in points if point in known.row_of]
    ordered = old + [point for point in points if point not in known.row_of]
    rows = [known.row_of[point] for point in old]
    minutes = np.empty((len(ordered), len(ordered)))
    minutes[: len(old), : len(old)] = known.minutes[np.ix_(rows, rows)]
    for start in range(len(old), len(ordered), _POINTS_PER_STEP):
        if monitor.stop.is_set():
            raise ModtopError(_("Stopped. The travel times are unchanged."))
        step = slice(start, start + _POINTS_PER_STEP)
        minutes[step] = router.minutes(ordered[step], ordered)
        if old:
            minutes[: len(old), step] = router.minutes(old, ordered[step])
        monitor.progress = min(1.0, (step.stop - len(old)) / (len(ordered) - len(old)))
    # Two patients at one address are no drive apart.
    np.fill_diagonal(minutes, np.where(np.isnan(np.diagonal(minutes)), np.nan, 0.0))
    on_road = ~np.isnan(np.diagonal(minutes))
    minutes[np.isnan(minutes) & on_road & on_road[:, None]] = np.inf
    return _Table({point: row for row, point in enumerate(ordered)}, np.round(minutes, 4))
