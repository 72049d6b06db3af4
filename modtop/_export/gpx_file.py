"""The plan as GPX 1.1: a route for each ambulance, its track along the roads, and those left out as waypoints."""

from collections.abc import Iterator

from gpxpy.gpx import GPX, GPXRoute, GPXRoutePoint, GPXTrack, GPXTrackPoint, GPXTrackSegment, GPXWaypoint

from modtop._export.cells import writable
from modtop._export.rows import Trip, left_out, trips
from modtop._export.wording import travel_sentence
from modtop._i18n import _
from modtop._model.clock import clock_text
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.office.travel import route_path
from modtop._planning.why.reasons import reason_text


def plan_gpx(scenario: Scenario, plan: Plan) -> bytes:
    document = GPX()
    document.creator, document.name = "modtop", writable(scenario.name) or None
    for trip in trips(scenario, plan):
        _add_trip(document, scenario, trip)
    notes = [travel_sentence(scenario)]
    for patient, reason, _plannable in left_out(scenario, plan):
        name = _("Not visited: {name}").format(name=patient.label)
        if patient.lat is None or patient.lon is None:
            notes.append(_joined(name, patient.id, reason_text(reason)))
        else:
            details = _joined(patient.id, reason_text(reason))
            document.waypoints.append(GPXWaypoint(patient.lat, patient.lon, name=writable(name), description=details))
    document.description = writable("\n".join(notes))
    return document.to_xml(version="1.1").encode()


def _add_trip(document: GPX, scenario: Scenario, trip: Trip) -> None:
    route = GPXRoute(name=writable(trip.route.ambulance))
    route.points = list(_route_points(scenario, trip))
    document.routes.append(route)
    path = route_path(scenario, trip.route)
    if len(path) > len(trip.timed.stops) + 2:  # more than straight lines between the stops
        track = GPXTrack(name=route.name)
        track.segments = [GPXTrackSegment([GPXTrackPoint(lat, lon) for lat, lon in path])]
        document.tracks.append(track)


def _route_points(scenario: Scenario, trip: Trip) -> Iterator[GPXRoutePoint]:
    """A route's points from where the ambulance stands, so that a device does not lead back to visits already done."""
    timed, ambulance = trip.timed, trip.timed.ambulance
    start = ambulance.depot.label if ambulance.crew.at is None else scenario.patient_by_id[ambulance.crew.at].label
    points = [(scenario.standing_place(ambulance), start, clock_text(timed.depart_min))]
    for stop in timed.stops:
        if stop.start_min is not None:
            patient = stop.patient
            mark, caution = ("", "") if patient.is_at_door else ("≈ ", _("Approximate position: go by the address."))
            details = _joined(clock_text(stop.start_min), patient.id, patient.address, patient.phone, caution)
            points.append((patient.place, f"{stop.number}. {mark}{patient.label}", details))
    points.append((trip.hospital.place, trip.hospital.label, clock_text(timed.end_min)))
    for place, name, details in points:
        if place.lat is not None and place.lon is not None:
            yield GPXRoutePoint(place.lat, place.lon, name=writable(name), description=details)


def _joined(*parts: str) -> str:
    return writable(" · ".join(filter(None, parts)))
