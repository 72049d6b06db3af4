"""The three maps: the whole day, one route, and coverage without anyone's home on it."""

import math
from collections.abc import Iterable

from shapely.geometry import shape

from modtop._export.pdf.canvas import Canvas, Position
from modtop._export.pdf.document import GREY, NAVY, SMALL, WHITE, WIDTH, Document
from modtop._export.pdf.streets import StreetLayer
from modtop._export.pdf.typesetter import Style
from modtop._export.rows import CrewDay, calls, left_out
from modtop._geo.areas import areas
from modtop._geo.streets.atlas import Atlas
from modtop._geo.streets.tags import Rank
from modtop._geo.travel.travel_times import streets_to_draw
from modtop._i18n import _, language, number
from modtop._model.plan import Plan
from modtop._model.scenario import Patient, Scenario, Site
from modtop._planning.office.travel import route_legs, route_path
from modtop._planning.why.coverage import by_delegation

_SITE_NAME = Style(6, True, NAVY)
_DONE = "#98a2ad"
_FAR_DEGREES = 0.6
_MOST_NUMBERED_STOPS = 160
_MOST_NAMED_ROUTES = 30
_COVERAGE_BANDS = (
    (0.25, "#fdf1c7", "0–25 %"),
    (0.5, "#d3eab2", "25–50 %"),
    (0.75, "#96d19f", "50–75 %"),
    (1, "#54b08f", "75–100 %"),
)


def day_map(
    document: Document, scenario: Scenario, plan: Plan, days: list[CrewDay], colours: dict[str, str], height: float
) -> None:
    waiting = [entry.patient for entry in left_out(scenario, plan) if entry.plannable]
    visited = [stop.patient for day in days for stop in day.shift.stops]
    positions = _framed(_positions([*scenario.depots, *scenario.hospitals, *visited]), _positions(waiting))
    if not positions:
        return
    crowded = sum(len(calls(day.shift.stops)) for day in days) > _MOST_NUMBERED_STOPS
    canvas = Canvas(document, positions, height)
    with canvas.drawing():
        StreetLayer(canvas, atlas_of(scenario), Rank.TERTIARY).draw()
        _draw_waiting(canvas, scenario, waiting, 0.45 if len(waiting) > 500 else 1.0)
        for day in days:
            for route in day.routes:
                canvas.path(route_path(scenario, route, day.routes), colours[day.name], 0.25 if crowded else 0.45)
        _draw_sites(canvas, scenario)
        for day in days:
            _draw_stops(canvas, day, colours[day.name], 0 if crowded else 1.25)
        _name_hospitals(canvas, scenario)
        for day in days if len(days) <= _MOST_NAMED_ROUTES else ():
            _name_route(canvas, day, colours[day.name])
        canvas.place_names()
    canvas.credit()
    legend = [
        *_site_symbols(),
        ("●", "#1565d8", _("Patients planned")),
        ("○", GREY, _("Not planned (larger: more urgent)")),
    ]
    if outside := sum(not canvas.shows(position) for position in _positions(waiting)):
        legend.append(("", GREY, _("Outside this view: {count}").format(count=number(outside))))
    _legend(document, legend)


def route_map(document: Document, scenario: Scenario, day: CrewDay, colour: str, height: float) -> None:
    legs = [leg for route in day.routes for leg in route_legs(scenario, route, day.routes)]
    depot, hospitals = day.shift.ambulance.depot, dict.fromkeys(trip.hospital for trip in day.trips)
    positions = [position for leg in legs for position in leg]
    if not positions:
        return
    canvas = Canvas(document, positions, height)
    streets = StreetLayer(canvas, atlas_of(scenario))
    with canvas.drawing():
        streets.draw()
        for leg in legs:
            canvas.path(leg, colour, 0.6)
        ends = [(site, canvas.point(position)) for site in (depot, *hospitals) for position in _positions([site])]
        for site, point in ends:
            (canvas.depot if site is depot else canvas.hospital)(point)
        _draw_stops(canvas, day, colour, 2.0 if len(day.shift.stops) < 40 else 1.3, marks_rough=True)
        for point, name in {point: site.label for site, point in ends}.items():
            canvas.caption(point, name, _SITE_NAME)
        streets.draw_names(legs)
        canvas.place_names()
    canvas.credit()


def coverage_map(document: Document, scenario: Scenario, plan: Plan, height: float) -> None:
    shares = {group.name: group.visited / group.patients for group in by_delegation(scenario, plan) if group.patients}
    covered = [(area, shares[name]) for area in areas() if (name := area.label(language.get())) in shares]
    positions = _positions([*scenario.depots, *scenario.hospitals]) + [(area.lat, area.lon) for area, _share in covered]
    if not covered:
        return
    canvas = Canvas(document, positions, height)
    with canvas.drawing():
        for area, share in covered:
            colour = next(colour for limit, colour, _text in _COVERAGE_BANDS if share <= limit)
            canvas.fill(shape(area.geometry), colour, WHITE)
        canvas.water()
        _draw_sites(canvas, scenario)
        _name_hospitals(canvas, scenario)
        canvas.place_names()
    canvas.credit()
    bands = [("■", colour, text) for _limit, colour, text in _COVERAGE_BANDS]
    _legend(document, [*_site_symbols(), ("", GREY, _("Patients planned")), *bands])


def atlas_of(scenario: Scenario) -> Atlas | None:
    extract = streets_to_draw(scenario.travel)
    return extract.atlas if extract else None


def _positions(items: Iterable[Site | Patient]) -> list[Position]:
    return [(item.lat, item.lon) for item in items if item.lat is not None and item.lon is not None]


def _framed(served: list[Position], waiting: list[Position]) -> list[Position]:
    """The positions to show. A few far or misplaced patients who are not visited should not shrink every route."""
    near = [one for one in waiting if not served or math.dist(one, served[0]) < _FAR_DEGREES]
    spare = len(near) // 20
    latitudes, longitudes = (sorted(position[axis] for position in near) for axis in (0, 1))
    return served + list(zip(latitudes, longitudes, strict=True))[spare : len(near) - spare]


def _draw_waiting(canvas: Canvas, scenario: Scenario, waiting: list[Patient], radius: float) -> None:
    highest = max(map(scenario.points, waiting), default=0) or 1
    for patient in waiting:
        for position in _positions([patient]):
            canvas.dot(canvas.point(position), radius * (0.4 + 0.6 * scenario.points(patient) / highest), WHITE, GREY)


def _draw_sites(canvas: Canvas, scenario: Scenario) -> None:
    for position in _positions(scenario.depots):
        canvas.depot(canvas.point(position))
    for position in _positions(scenario.hospitals):
        canvas.hospital(canvas.point(position))


def _name_hospitals(canvas: Canvas, scenario: Scenario) -> None:
    for hospital in scenario.hospitals:
        for position in _positions([hospital]):
            canvas.caption(canvas.point(position), hospital.label, _SITE_NAME._replace(size=5.5, bold=False))


def _draw_stops(canvas: Canvas, day: CrewDay, colour: str, radius: float, marks_rough: bool = False) -> None:
    """Draws an ambulance's stops as numbered markers, or as plain dots if `radius` is 0.

    `marks_rough` draws rough positions hollow. The day's map leaves it off, since hollow means "left out" there.
    """
    for call in calls(day.shift.stops):
        stop, paint = call[0], _DONE if call[-1].start_min is None else colour
        for position in _positions([stop.patient]):
            if radius:
                is_hollow = marks_rough and not stop.patient.is_at_door
                canvas.numbered(canvas.point(position), str(stop.number), paint, radius, is_hollow)
            else:
                canvas.dot(canvas.point(position), 0.45, paint)


def _name_route(canvas: Canvas, day: CrewDay, colour: str) -> None:
    """Labels a route at its outermost stop that has room, so that routes can be told apart in a grey print."""
    x, y = canvas.centre
    points = [canvas.point(position) for position in _positions(stop.patient for stop in day.shift.stops)]
    for point in sorted(points, key=lambda point: -abs(point[0] - x) - abs(point[1] - y)):
        if canvas.caption(point, day.name, Style(5.5, True, WHITE), colour):
            return


def _site_symbols() -> list[tuple[str, str, str]]:
    return [("▲", NAVY, _("Depot")), ("■", NAVY, _("Laboratory"))]


def _legend(document: Document, entries: list[tuple[str, str, str]]) -> None:
    offset = 0.0
    for symbol, colour, text in entries:
        document.label(symbol, offset, document.y - 0.4, 4, Style(8, colour=colour))
        for line in document.type.lines(text, WIDTH, SMALL):
            document.put(line, offset + 3.5, document.y, WIDTH, SMALL)
        offset += 7 + document.type.width(text, SMALL)
    document.y += 5
