"""Small maps of the last streets before each stop, for a crew's sheet."""

from collections.abc import Iterator

from modtop._export.pdf.canvas import Canvas, Position
from modtop._export.pdf.document import NAVY, SMALL, WIDTH, Document
from modtop._export.pdf.maps import atlas_of
from modtop._export.pdf.streets import StreetLayer
from modtop._export.pdf.typesetter import Style, typed
from modtop._export.rows import CrewDay, stops_ahead
from modtop._i18n import _
from modtop._model.distance import distance_km
from modtop._model.evaluation import Stop
from modtop._model.scenario import Scenario
from modtop._planning.office.travel import route_legs

_COLUMNS, _GAP, _HEIGHT = 3, 2.5, 45.0
_SIDE = (WIDTH + _GAP) / _COLUMNS - _GAP
_SPAN_KM = 0.4  # inside the map's padding
_TITLE = Style(7, True, NAVY)


def draw_close_ups(document: Document, scenario: Scenario, day: CrewDay, colour: str) -> None:
    atlas = atlas_of(scenario)
    # A stop that may lie kilometres from its point gets no close-up, which would only mislead.
    ahead = [stop for stop in stops_ahead(day.shift.stops) if stop.patient.lat is not None]
    ahead = [stop for stop in ahead if not stop.patient.doubtful and stop.patient.precision != "delegation"]
    groups = [group for group in _neighbours(ahead) if atlas and atlas.has_streets_near(_position(group[0]))]
    if not groups:
        return
    # Draw only the legs that follow roads: a crew could take a straight line for a road.
    legs = [leg for route in day.routes for leg in route_legs(scenario, route, day.routes) if len(leg) > 2]
    document.heading(_("The streets around each stop"), _HEIGHT + 14)
    document.paragraph(_("North is up. A white circle marks a street or a quarter, and not the door."), SMALL)
    for number, group in enumerate(groups):
        column = number % _COLUMNS
        if column == 0:
            document.y += _HEIGHT + 1.5 if number else 0
            document.make_room(_HEIGHT + 8)
            document.y += 4
        offset = column * (_SIDE + _GAP)
        document.label(_title(group), offset, document.y - 3.6, _SIDE, _TITLE)
        canvas = Canvas(document, [*map(_position, group)], _HEIGHT, offset=offset, width=_SIDE, least_span_km=_SPAN_KM)
        streets, passing = StreetLayer(canvas, atlas), [leg for leg in legs if _may_show(canvas, leg)]
        with canvas.drawing():
            streets.draw()
            for leg in passing:
                canvas.path(leg, colour, 0.5)
            for stop in (stop for stop in ahead if canvas.shows(_position(stop))):
                canvas.numbered(
                    canvas.point(_position(stop)), str(stop.number), colour, 1.8, not stop.patient.is_at_door
                )
            streets.draw_names(passing)
    canvas.credit()


def _position(stop: Stop) -> Position:
    return stop.patient.lat or 0.0, stop.patient.lon or 0.0


def _neighbours(stops: list[Stop]) -> Iterator[list[Stop]]:
    """Groups consecutive stops that lie close enough together to share one close-up."""
    group: list[Stop] = []
    for stop in stops:
        if any(distance_km(_position(stop), _position(other)) > _SPAN_KM for other in group):
            yield group
            group = []
        group.append(stop)
    if group:
        yield group


def _title(group: list[Stop]) -> str:
    numbers = " · ".join(str(stop.number) for stop in group)
    return (
        f"{numbers} · {typed(group[0].patient.shown_address or group[0].patient.label)}" if len(group) == 1 else numbers
    )


def _may_show(canvas: Canvas, leg: list[Position]) -> bool:
    west, south, east, north = canvas.box
    latitudes, longitudes = zip(*leg, strict=True)
    return min(latitudes) < north and max(latitudes) > south and min(longitudes) < east and max(longitudes) > west
