"""Gives a scenario its travel times, from the estimate, a matrix, an OSRM server or a road extract."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from modtop._errors import InputError, ModtopError
from modtop._geo import extracts
from modtop._geo.osrm import OsrmServer
from modtop._geo.road_matrix import point_of, road_matrix
from modtop._geo.router import Router
from modtop._geo.servers import server_url
from modtop._i18n import _, number
from modtop._model.scenario import Scenario
from modtop._model.travel import Matrix, Place, Travel
from modtop._solve.control import Monitor

MAX_MATRIX_PLACES = 3_200  # a matrix grows with the square of this, and is saved with the day
_OSRM_SETTING = "travel.osrm"

Source = Literal["estimate", "matrix", "osrm", "osm"]


def with_estimate(scenario: Scenario) -> Scenario:
    if unplaced := [place for place in scenario.places if place.kind != "patient" and point_of(place) is None]:
        raise InputError(_("{id} has no position, so its travel times cannot be estimated.").format(id=unplaced[0].id))
    return with_matrix(scenario, None, "estimate", "")


def with_matrix(scenario: Scenario, matrix: Matrix | None, source: Source, origin: str) -> Scenario:
    return replace(scenario, matrix=matrix, travel=replace(scenario.travel, source=source, origin=origin))


def with_roads(scenario: Scenario, path: str | os.PathLike[str]) -> Scenario:
    return with_extract(scenario, extracts.open_file(Path(path)).origin(Path(path).name))


def with_extract(scenario: Scenario, origin: str, monitor: Monitor | None = None) -> Scenario:
    """Times from an extract that is already known here."""
    return brought_up_to_date(with_matrix(with_estimate(scenario), None, "osm", origin), monitor)


def with_server(scenario: Scenario, url: str, monitor: Monitor | None = None) -> Scenario:
    """Times from an OSRM server, which stays turned on if it answers."""
    url = server_url(url)
    require_matrix_size(len(scenario.places))
    matrix = road_matrix(OsrmServer(url), with_estimate(scenario).places, None, monitor)
    set_osrm_server(url)
    return with_matrix(scenario, matrix, "osrm", url)


def brought_up_to_date(scenario: Scenario, monitor: Monitor | None = None) -> Scenario:
    """With road times for the places that were added or moved. Says why, if that cannot be done."""
    travel = scenario.travel
    router = router_of(travel)
    if router is None:
        message = _("The source of these road times, {origin}, is not set up on this computer.")
        raise InputError(message.format(origin=extracts.file_name(travel.origin)))
    require_matrix_size(len(scenario.places))
    matrix = road_matrix(router, scenario.places, scenario.matrix, monitor)
    adds_nothing = scenario.matrix is not None and all(place in scenario.matrix.row_of for place in matrix.places)
    return scenario if adds_nothing else replace(scenario, matrix=matrix)


def refreshed(scenario: Scenario) -> Scenario:
    """As `brought_up_to_date`, but it never fails: what has no road time stays among `estimated_places`."""
    if scenario.travel.source not in ("osm", "osrm") or (scenario.matrix and not estimated_places(scenario)):
        return scenario
    try:
        return brought_up_to_date(scenario)
    except ModtopError:
        return scenario


def require_matrix_size(places: int) -> None:
    if places > MAX_MATRIX_PLACES:
        message = _("A table of travel times holds at most {limit} places. Use the estimate for a larger day.")
        raise InputError(message.format(limit=number(MAX_MATRIX_PLACES)))


def estimated_places(scenario: Scenario) -> list[Place]:
    """The places whose times are estimated, although the scenario has a better source."""
    if scenario.travel.source == "estimate":
        return []
    covered = scenario.matrix.row_of if scenario.matrix else {}
    return [place for place in scenario.places if place not in covered and point_of(place)]


def pairs_without_a_way(scenario: Scenario) -> int:
    return 0 if scenario.matrix is None else int(np.isinf(scenario.matrix.minutes).sum())


def router_of(travel: Travel) -> Router | None:
    """A scenario may come from anyone, so what it names counts only if the planner has set it up here."""
    if travel.source == "osm":
        extract = extracts.find(travel.origin)
        return extract.network if extract else None
    return OsrmServer(travel.origin) if travel.source == "osrm" and travel.origin == osrm_server() else None


def osrm_server() -> str | None:
    from modtop._store.values import office_value

    return office_value(_OSRM_SETTING)


def set_osrm_server(url: str | None) -> None:
    """None turns the server off."""
    from modtop._store.values import set_office_value

    set_office_value(_OSRM_SETTING, None if url is None else server_url(url))


def source_text(travel: Travel) -> str:
    if travel.source == "osm":
        return _("Travel times: roads of the extract {origin}.").format(origin=extracts.file_name(travel.origin))
    if travel.source == "osrm":
        return _("Travel times: roads, from the server {origin}.").format(origin=travel.origin)
    if travel.source == "matrix" and travel.origin:
        return _("Travel times: the table {origin}.").format(origin=travel.origin)
    if travel.source == "matrix":
        return _("Travel times: the table that came with this day.")
    message = _("Travel times: estimated at {speed} km/h, on {detour} times the straight distance.")
    return message.format(speed=number(travel.speed_kmh), detour=number(travel.detour))
