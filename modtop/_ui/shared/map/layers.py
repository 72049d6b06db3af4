"""What the map shows, as plain data for its script: one list a layer, rather than an object a patient."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from modtop._export.colours import ambulance_colours
from modtop._export.rows import Call, CrewDay, Trip, calls, crew_days
from modtop._export.wording import availability_text
from modtop._geo.basemap import base_map
from modtop._geo.city import city
from modtop._i18n import _, is_right_to_left, number
from modtop._intake.patient_texts import id_text
from modtop._model.clock import clock_text
from modtop._model.evaluation import laboratory_loads
from modtop._model.plan import Plan
from modtop._model.scenario import Patient, Scenario, Site
from modtop._planning.office.travel import route_legs
from modtop._planning.why.reasons import reason_text
from modtop._ui.shared.map.progress import progress_words
from modtop._ui.shared.route_texts import on_time_text, shift_summary
from modtop._ui.shared.text import unmarked

Point = tuple[float, float]

_DECIMALS = 5  # a metre


@dataclass(frozen=True)
class Pin:
    lat: float
    lon: float
    text: str = ""
    label: str = ""
    colour: str = "#c2410c"


@dataclass(frozen=True)
class Area:
    geometry: Any  # GeoJSON, or anything with a __geo_interface__
    text: str = ""
    colour: str = "#0b6478"


def base_layers(language_code: str) -> dict[str, Any]:
    base = base_map()
    return {
        "water": [[[(round(lat, 4), round(lon, 4)) for lon, lat in ring] for ring in rings] for rings in base.water],
        "places": [
            (round(label.lat, 4), round(label.lon, 4), label.rank, label.text(language_code))
            for label in sorted(base.labels, key=lambda label: label.rank)
        ],
        "credit": base.credit,
        "rightToLeft": is_right_to_left(),
        "words": {
            "outside": _("Outside this view: {count}"),
            "legend": _("Legend"),
            "pickRoute": _("Click a route to see it alone"),
            "allRoutes": _("Show all routes"),
            "hospital": _("Laboratory"),
            "depot": _("Depot"),
            "zoomIn": _("Zoom in"),
            "zoomOut": _("Zoom out"),
            "fit": _("Back to the first view"),
            **progress_words(),
        },
    }


def day_layers(
    scenario: Scenario,
    plan: Plan | None,
    *,
    pins: Sequence[Pin] = (),
    areas: Sequence[Area] = (),
    legend: Sequence[tuple[str, str]] = (),
    patients: bool = True,
    frames_sites: bool = False,
) -> dict[str, Any]:
    colours = ambulance_colours(scenario)
    rows = {patient.id: row for row, patient in enumerate(scenario.patients)}  # how progress.py names a patient
    waiting = _waiting(scenario, plan, rows) if patients else []
    scores = [score for _point, score, *_rest in waiting]
    crews = crew_days(scenario, plan) if plan else []
    pinned = [(pin.lat, pin.lon) for pin in pins]
    sites = _points([*scenario.depots, *scenario.hospitals])
    everyone = _points(scenario.patients) if patients or plan or areas else []
    # The first view frames only the routes, and the idle sites if asked. The legend counts the patients outside it.
    routed = [] if areas else _points(place for crew in crews for place in _places_on(crew))
    routed += sites if routed and frames_sites else []
    return {
        "frame": _frame([*(routed or [*sites, *everyone]), *pinned] if everyone or not pinned else pinned),
        "sites": [*_hospitals(scenario, plan), *_depots(scenario)],
        "routes": [_route(scenario, crew, colours[crew.name], rows) for crew in crews],
        "waiting": waiting,
        "waitingTitle": _("Not planned, by score") if plan else _("Patients, by score"),
        "scale": [(score, number(score)) for score in sorted({min(scores), max(scores)})] if scores else [],
        "pins": [((pin.lat, pin.lon), pin.label, pin.colour, _lines(*pin.text.splitlines())) for pin in pins],
        "areas": [
            (getattr(area.geometry, "__geo_interface__", area.geometry), area.colour, _lines(*area.text.splitlines()))
            for area in areas
        ],
        "legend": list(legend),
    }


def _places_on(crew: CrewDay) -> list[Site | Patient]:
    return [crew.shift.ambulance.depot, *(s.patient for s in crew.shift.stops), *(t.hospital for t in crew.trips)]


def _hospitals(scenario: Scenario, plan: Plan | None) -> Iterable[dict[str, Any]]:
    loads = laboratory_loads(scenario, plan.routes) if plan else {}
    for hospital in scenario.hospitals:
        load, capacity = loads.get(hospital.id), hospital.capacity
        if load is None:
            badge, detail = str(capacity), _("Capacity in tests: {capacity}").format(capacity=capacity)
        else:
            badge, detail = f"{load}/{capacity}", _("Tests: {load} of {capacity}").format(load=load, capacity=capacity)
        hours = availability_text(scenario.hours(hospital))
        details = detail, hours and _("Open: {hours}").format(hours=hours)
        yield from _site(hospital, "hospital", badge, *details, full=load is not None and load >= capacity)


def _depots(scenario: Scenario) -> Iterable[dict[str, Any]]:
    for depot in scenario.depots:
        yield from _site(depot, "depot", depot.id[:6], _("Ambulances: {count}").format(count=depot.ambulances))


def _site(site: Site, kind: str, badge: str, *details: str, full: bool = False) -> Iterable[dict[str, Any]]:
    caution = {"approximate": _("Approximate position"), "assumed": _("Assumed position")}.get(site.position, "")
    for point in _points([site]):
        lines = _lines(site.label, *details, caution)
        yield {"kind": kind, "id": site.id, "at": point, "badge": unmarked(badge), "full": full, "lines": lines}


def _route(scenario: Scenario, crew: CrewDay, colour: str, rows: dict[str, int]) -> dict[str, Any]:
    """All of an ambulance's trips, as one route."""
    routes, summary = [trip.route for trip in crew.trips], shift_summary(crew.shift)
    handovers = (f"{clock_text(trip.timed.end_min)} {trip.hospital.label}" for trip in crew.trips)
    return {
        "id": crew.name,
        "name": unmarked(crew.name),
        "colour": colour,
        "summary": summary,
        "lines": _lines(crew.name, summary, on_time_text(crew.shift.on_time), *handovers),
        "legs": [np.round(leg, _DECIMALS).tolist() for route in routes for leg in route_legs(scenario, route, routes)],
        "stops": [
            (
                point,
                call[0].number,
                _lines(*_call_texts(scenario, crew, trip, call)),
                [rows[s.patient.id] for s in call],
            )
            for trip in crew.trips
            for call in calls(trip.timed.stops)
            for point in _points(stop.patient for stop in call)[:1]
        ],
    }


def _call_texts(scenario: Scenario, crew: CrewDay, trip: Trip, call: Call) -> Iterator[str]:
    first = call[0]
    yield from _about(scenario, [stop.patient for stop in call])
    time = _("Done") if first.start_min is None else clock_text(first.start_min)
    yield _("{ambulance}, stop {number}: {time}").format(ambulance=crew.name, number=first.number, time=time)
    if len(crew.trips) > 1:
        yield _("Trip {number}").format(number=trip.timed.trip)


def _waiting(
    scenario: Scenario, plan: Plan | None, rows: dict[str, int]
) -> list[tuple[Point, float, str, list[str], int]]:
    """The members of a household stand at one point, where the map's script makes one dot of them."""
    reasons = {entry.patient: entry.reason for entry in plan.unvisited} if plan else {}
    homes: dict[str, Point] = {}
    return [
        (
            homes.setdefault(patient.household, point) if patient.household else point,
            scenario.points(patient),
            "?" if patient.score is None else number(scenario.points(patient), 1),
            _lines(*_facts(scenario, patient), reason_text(reasons[patient.id]) if plan else ""),
            rows[patient.id],
        )
        for patient in (map(scenario.patient_by_id.__getitem__, reasons) if plan else scenario.patients)
        for point in _points([patient])
    ]


def _about(scenario: Scenario, members: Sequence[Patient]) -> list[str]:
    if len(members) == 1:
        return _facts(scenario, members[0])
    title = _("Household of {count}").format(count=len(members))
    return [title, *(" · ".join(_facts(scenario, patient)) for patient in members)]


def _facts(scenario: Scenario, patient: Patient) -> list[str]:
    facts = [f"{patient.label} ({id_text(patient.id)})" if patient.name else patient.id]
    if patient.score is not None:
        facts.append(_("Score: {score}").format(score=number(scenario.points(patient))))
    if hours := availability_text(scenario.availability(patient)):
        facts.append(_("Available: {hours}").format(hours=hours))
    return facts


def _lines(*texts: str) -> list[str]:
    return [unmarked(text)[:200] for text in texts if text]


def _points(places: Iterable[Site | Patient]) -> list[Point]:
    return [
        (round(place.lat, _DECIMALS), round(place.lon, _DECIMALS))
        for place in places
        if place.lat is not None and place.lon is not None
    ]


def _frame(points: Sequence[Point]) -> list[list[float]]:
    """The corners of the first view. A stray position, such as 0,0, must not shrink the city to a dot."""
    spread = np.array(points or [(city().south, city().west), (city().north, city().east)])
    distances = np.hypot(*(spread - np.median(spread, axis=0)).T)
    near = spread[distances <= max(0.5, 10 * np.median(distances))]
    return [near.min(axis=0).tolist(), near.max(axis=0).tolist()]
