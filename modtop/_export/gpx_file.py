"""The plan as GPX 1.1: a route for each trip, its track along the roads, and those left out as waypoints."""

from collections.abc import Iterator

from gpxpy.gpx import GPX, GPXRoute, GPXRoutePoint, GPXTrack, GPXTrackPoint, GPXTrackSegment, GPXWaypoint

from modtop._export.cells import writable
from modtop._export.rows import Call, CrewDay, Rest, Trip, agenda, calls, crew_days, left_out, standing_at
from modtop._export.wording import (
    availability_text,
    chance_text,
    day_title,
    span_text,
    travel_sentence,
    trip_name,
    variation_note,
)
from modtop._i18n import DIRECTION_MARKS, _
from modtop._intake.patient_texts import id_text
from modtop._model.clock import clock_text
from modtop._model.evaluation import Stop
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._model.travel import Place
from modtop._planning.office.travel import route_path
from modtop._planning.why.reasons import reason_text


def plan_gpx(scenario: Scenario, plan: Plan) -> bytes:
    document = GPX()
    document.creator, document.name = "modtop", writable(day_title(scenario)) or None
    for day in crew_days(scenario, plan):
        for trip in day.trips:
            if not trip.timed.is_made:
                _add_trip(document, scenario, day, trip)
    notes = [travel_sentence(scenario), variation_note(scenario)]
    for patient, reason, _plannable in left_out(scenario, plan):
        name = _("Not visited: {name}").format(name=patient.label)
        if patient.lat is None or patient.lon is None:
            notes.append(_joined(name, patient.id, reason_text(reason)))
        else:
            details = _joined(patient.id, reason_text(reason))
            document.waypoints.append(GPXWaypoint(patient.lat, patient.lon, name=writable(name), description=details))
    document.description = writable("\n".join(notes))
    return document.to_xml(version="1.1").encode()


def _add_trip(document: GPX, scenario: Scenario, day: CrewDay, trip: Trip) -> None:
    breaks = (entry for entry in agenda(scenario, trip) if isinstance(entry, Rest))
    remarks = [_("Break at {time}.").format(time=clock_text(rest.start_min)) for rest in breaks]
    remarks.append(_("Ends on time: {chance}.").format(chance=chance_text(day.shift.on_time)))
    route = GPXRoute(name=writable(trip_name(day, trip)), description=" ".join(remarks))
    for place, name, details in _route_points(scenario, day, trip):
        if place.lat is not None and place.lon is not None:
            route.points.append(GPXRoutePoint(place.lat, place.lon, name=writable(name), description=details))
    document.routes.append(route)
    path = route_path(scenario, trip.route, day.routes)
    if len(path) > len(calls(trip.timed.stops)) + 2:  # more than straight lines between the stops
        track = GPXTrack(name=route.name)
        track.segments = [GPXTrackSegment([GPXTrackPoint(lat, lon) for lat, lon in path])]
        document.tracks.append(track)


def _route_points(scenario: Scenario, day: CrewDay, trip: Trip) -> Iterator[tuple[Place, str, str]]:
    """A trip's points from where the ambulance stands, so that a device does not lead back to visits already done."""
    timed, host = trip.timed, standing_at(trip)
    start = trip.origin if host is None else scenario.patient_by_id[host]
    yield start.place, start.label, clock_text(timed.depart_min)
    for call in calls(stop for stop in timed.stops if stop.start_min is not None):
        yield _stop_point(scenario, day, call)
    hours = availability_text(scenario.hours(trip.hospital))
    details = _joined(clock_text(timed.end_min), hours and _("Open: {hours}").format(hours=hours))
    yield trip.hospital.place, trip.hospital.label, details


def _stop_point(scenario: Scenario, day: CrewDay, call: Call) -> tuple[Place, str, str]:
    host = call[0].patient
    mark, caution = ("", "") if host.is_at_door else ("≈ ", _("Approximate position: go by the address."))
    names = ", ".join(stop.patient.label for stop in call)
    details = "\n".join(_visit_details(scenario, day, stop) for stop in call)
    return host.place, f"{call[0].number}. {mark}{names}", _joined(details, caution)


def _visit_details(scenario: Scenario, day: CrewDay, stop: Stop) -> str:
    patient = stop.patient
    likely = _("Likely: {span}").format(span=span_text(day.shift.likely_spans[patient.id]))
    hours = availability_text(scenario.availability(patient))
    available = hours and _("Available: {hours}").format(hours=hours)
    return _joined(
        clock_text(stop.start_min or 0.0), id_text(patient.id), patient.shown_address, patient.phone, likely, available
    )


def _joined(*parts: str) -> str:
    return writable(DIRECTION_MARKS.sub("", " · ".join(filter(None, parts))))
