"""The line that a route draws on a map: along roads where its times came from roads, else straight."""

import time
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby, pairwise

from modtop._errors import ModtopError
from modtop._geo.router import Router, RouterFinder
from modtop._geo.sphere import Point
from modtop._geo.travel.road_matrix import point_of
from modtop._model.households import is_same_stop
from modtop._model.plan import Route
from modtop._model.scenario import Scenario
from modtop._model.travel import Place, Travel

_RETRY_AFTER_S = 60  # without a pause, a server that is down would delay every route of every redraw
_failed_at: dict[str, float] = {}


def route_places(scenario: Scenario, route: Route, routes: Iterable[Route] = ()) -> list[Place]:
    """A trip's start, stops and hospital. A later trip starts where the one before it, among `routes`, ends."""
    before = next((r for r in routes if (r.ambulance, r.trip) == (route.ambulance, route.trip - 1)), None)
    start = scenario.hospital_by_id[before.hospital] if before else scenario.ambulance_by_id[route.ambulance].depot
    patients = [scenario.patient_by_id[name] for name in route.patients]
    return [
        start.place,
        *(p.place for previous, p in zip([None, *patients], patients, strict=False) if not is_same_stop(previous, p)),
        scenario.hospital_by_id[route.hospital].place,
    ]


def route_legs(scenario: Scenario, places: Iterable[Place], router_of: RouterFinder) -> list[list[Point]]:
    """A line from each place to the next. Places without a position are passed over."""
    covered = scenario.matrix.row_of if scenario.matrix else {}
    stops = [(point, place in covered) for place in places if (point := point_of(place))]
    lines = []
    for by_road, legs in groupby(pairwise(stops), key=lambda leg: leg[0][1] and leg[1][1]):
        straight = [[origin[0], destination[0]] for origin, destination in legs]
        points = (straight[0][0], *(line[1] for line in straight))
        lines += (by_road and _along_roads(scenario.travel, points, router_of)) or straight
    return lines


def _along_roads(travel: Travel, stops: tuple[Point, ...], router_of: RouterFinder) -> list[list[Point]]:
    if time.monotonic() < _failed_at.get(travel.origin, -_RETRY_AFTER_S) + _RETRY_AFTER_S:
        return []
    try:
        router = router_of(travel)
        return [list(leg) for leg in _legs(router, stops)] if router else []
    except ModtopError:
        _failed_at[travel.origin] = time.monotonic()
        return []


@lru_cache(maxsize=1024)
def _legs(router: Router, stops: tuple[Point, ...]) -> list[list[Point]]:
    return router.legs(stops)
