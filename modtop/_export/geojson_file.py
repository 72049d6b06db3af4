"""The plan as GeoJSON: sites, routes and patients. Property names and codes do not follow the language."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from modtop._export.colours import ambulance_colours
from modtop._export.patient_table import patient_records, time_cell
from modtop._export.rows import crew_days, has_trips
from modtop._export.wording import chance_figure
from modtop._model.clock import clock_text
from modtop._model.evaluation import laboratory_loads
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.office.travel import route_path

Feature = dict[str, Any]


def plan_geojson(scenario: Scenario, plan: Plan) -> bytes:
    features = [*_routes(scenario, plan), *_sites(scenario, plan), *_patients(scenario, plan)]
    collection = {
        "type": "FeatureCollection",
        "name": scenario.name,
        **({"date": scenario.date.isoformat()} if scenario.date else {}),
        "travel_source": plan.travel_source,
        "assumed_variation": asdict(scenario.variation),
        "features": features,
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode(errors="replace")


def _routes(scenario: Scenario, plan: Plan) -> Iterator[Feature]:
    colours, numbers_trips = ambulance_colours(scenario), has_trips(scenario)
    all_trips = [(day, trip) for day in crew_days(scenario, plan) for trip in day.trips]
    for day, trip in all_trips:
        route, timed = trip.route, trip.timed
        path = [[lon, lat] for lat, lon in route_path(scenario, route, day.routes)]
        yield _feature(
            {"type": "LineString", "coordinates": path} if len(path) > 1 else None,
            kind="route",
            ambulance=route.ambulance,
            depot=route.depot,
            hospital=route.hospital,
            patients=len(route.patients),
            score=trip.points,
            duration_min=route.duration_min,
            hospital_arrival=clock_text(timed.end_min),
            stroke=colours[route.ambulance],
            on_time=chance_figure(day.shift.on_time),
            **({"trip": timed.trip} if numbers_trips else {}),
            **({"break_at": time_cell(timed.break_at_min)} if scenario.rest_break else {}),
        )


def _sites(scenario: Scenario, plan: Plan) -> Iterator[Feature]:
    for depot in scenario.depots:
        point = _point(depot.lat, depot.lon)
        yield _feature(point, kind="depot", depot=depot.id, name=depot.name, ambulances=depot.ambulances)
    loads = laboratory_loads(scenario, plan.routes)
    for site in scenario.hospitals:
        hours = {key: time_cell(time) for key in ("opens", "closes") if (time := getattr(site, key)) is not None}
        details = {"name": site.name, "capacity": site.capacity, "load": loads[site.id], **hours}
        yield _feature(_point(site.lat, site.lon), kind="hospital", hospital=site.id, **details)


def _patients(scenario: Scenario, plan: Plan) -> Iterator[Feature]:
    for record in patient_records(scenario, plan):
        point = _point(record.pop("lat"), record.pop("lon"))
        yield _feature(point, kind="patient", **record)


def _point(lat: object, lon: object) -> dict[str, Any] | None:
    """A GeoJSON point, or None without a position: such a patient is still listed, with a null geometry."""
    return None if lat is None or lon is None else {"type": "Point", "coordinates": [lon, lat]}


def _feature(geometry: dict[str, Any] | None, **properties: object) -> Feature:
    return {"type": "Feature", "geometry": geometry, "properties": properties}
