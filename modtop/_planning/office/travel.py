"""Road times and route lines from the sources set up here: a known extract, or the OSRM server that is turned on."""

from collections.abc import Iterable

from modtop._errors import ModtopError
from modtop._geo.router import Router
from modtop._geo.servers import server_url
from modtop._geo.sphere import Point
from modtop._geo.travel import paths, travel_times
from modtop._geo.travel.osrm import OsrmServer
from modtop._model.plan import Route
from modtop._model.scenario import Scenario
from modtop._model.travel import Travel
from modtop._progress import Monitor
from modtop._store.values import office_value, set_office_value

_SERVER_SETTING = "travel.osrm"


def osrm_server() -> str | None:
    return office_value(_SERVER_SETTING)


def set_osrm_server(url: str | None) -> None:
    """Stores the OSRM server's address. None turns the server off."""
    set_office_value(_SERVER_SETTING, None if url is None else server_url(url))


def with_server(scenario: Scenario, url: str, monitor: Monitor | None = None) -> Scenario:
    """The scenario with times from an OSRM server. If the server answers, it is stored as the office's server."""
    routed = travel_times.with_server(scenario, url, monitor)
    set_osrm_server(url)
    return routed


def router_of(travel: Travel) -> Router | None:
    """The router that a scenario names, if the planner has set it up here: a scenario file may come from anyone."""
    if travel.source == "osm":
        return travel_times.street_router(travel)
    return OsrmServer(travel.origin) if travel.source == "osrm" and travel.origin == osrm_server() else None


def brought_up_to_date(scenario: Scenario, monitor: Monitor | None = None) -> Scenario:
    """Adds road times for the places that were added or moved. Raises `ModtopError` if they cannot be had."""
    return travel_times.with_road_times(scenario, router_of(scenario.travel), monitor)


def refreshed(scenario: Scenario) -> Scenario:
    """As `brought_up_to_date`, but it never fails: a place that gets no road time keeps the estimate."""
    is_by_road = scenario.travel.source in ("osm", "osrm")
    if not is_by_road or (scenario.matrix and not travel_times.estimated_places(scenario)):
        return scenario
    try:
        return brought_up_to_date(scenario)
    except ModtopError:
        return scenario


def route_legs(scenario: Scenario, route: Route, routes: Iterable[Route] = ()) -> list[list[Point]]:
    """A line for each leg of a trip: along roads where its times came from roads, else straight.

    `routes` are the plan's, which tell where a later trip starts.
    """
    return paths.route_legs(scenario, paths.route_places(scenario, route, routes), router_of)


def route_path(scenario: Scenario, route: Route, routes: Iterable[Route] = ()) -> list[Point]:
    """The route's legs, joined into one line."""
    legs = route_legs(scenario, route, routes)
    return [point for number, leg in enumerate(legs) for point in leg[1 if number else 0 :]]
