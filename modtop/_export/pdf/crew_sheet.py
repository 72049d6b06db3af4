"""The sheet that an ambulance takes along."""

from collections.abc import Iterator, Sequence

import numpy as np
import segno
from PIL import Image

from modtop._export.navigation import Link, navigation_links
from modtop._export.pdf.close_ups import draw_close_ups
from modtop._export.pdf.document import ALERT, BODY, BOTTOM, SMALL, TINT, WIDTH, Document
from modtop._export.pdf.maps import atlas_of, route_map
from modtop._export.pdf.table import Badge, Cell, Column, Text, TickBox, draw_table
from modtop._export.pdf.typesetter import typed
from modtop._export.rows import Trip
from modtop._i18n import _, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import Stop
from modtop._model.scenario import Patient, Scenario

_CODE_SIDE = 28.0
_CODES_IN_A_ROW = 5
_STREET_MAP_HEIGHT = 125.0


def draw_crew_sheet(document: Document, scenario: Scenario, trip: Trip, colour: str) -> None:
    timed = trip.timed
    document.start_sheet(_("Ambulance {id}").format(id=typed(trip.route.ambulance)), colour)
    document.tiles(
        [
            (_("Departure"), clock_text(timed.depart_min)),
            (_("Patients"), number(len(timed.stops))),
            (_("Arrival at the laboratory"), clock_text(timed.end_min)),
        ]
    )
    if timed.ambulance.crew.out_of_service:
        warning = _("Out of service: no further visits. The specimens on board go to the laboratory.")
        document.paragraph(warning, BODY._replace(bold=True, colour=ALERT))
    # A short list leaves more of the page to the map.
    room = BOTTOM - document.y - 76 - 9.5 * len(timed.stops)
    height = min(105, room) if room > 48 else 90
    route_map(document, scenario, trip, colour, height if atlas_of(scenario) is None else _STREET_MAP_HEIGHT)
    columns = [Column("#", 10), Column(_("Time"), 14), Column(_("Patient"), 52), Column(_("Address"), 63)]
    columns += [Column(_("Telephone"), 30), Column(_("Done"), 13, "centre")]
    draw_table(document, columns, _rows(trip, colour, scenario.crew_columns))
    _draw_codes(document, navigation_links(trip), {stop.number for stop in timed.stops if not stop.patient.is_at_door})
    draw_close_ups(document, scenario, trip, colour)


def _rows(trip: Trip, colour: str, headers: Sequence[str]) -> Iterator[list[Cell]]:
    ambulance = trip.timed.ambulance
    start = ambulance.start_min if ambulance.crew.at else trip.timed.depart_min
    yield ["▲", clock_text(start), Text(_("Depot"), strong=True), typed(ambulance.depot.label), "", ""]
    for stop in trip.timed.stops:
        yield _stop_row(stop, colour, headers)
    end = Text(clock_text(trip.timed.end_min), strong=True)
    yield ["■", end, Text(_("Laboratory"), strong=True), typed(trip.hospital.label), "", TickBox(False)]


def _stop_row(stop: Stop, colour: str, headers: Sequence[str]) -> list[Cell]:
    patient = stop.patient
    others = [
        f"{typed(name)}: {typed(patient.other_columns[name])}" for name in headers if name in patient.other_columns
    ]
    return [
        Badge(str(stop.number), colour),
        Text("–" if stop.start_min is None else clock_text(stop.start_min), strong=True),
        Text(
            typed(patient.label), [typed(patient.id) if patient.name else "", typed(patient.note), *others], strong=True
        ),
        _whereabouts(patient),
        typed(patient.phone),
        TickBox(stop.start_min is None),
    ]


def _whereabouts(patient: Patient) -> Text:
    position = "" if patient.lat is None or patient.lon is None else f"{patient.lat:.5f}, {patient.lon:.5f}"
    if position and not patient.is_at_door:
        return Text(typed(patient.address) or position, [_("Approximate position: go by the address.")])
    return Text(typed(patient.address), [position]) if patient.address else Text(position)


def _draw_codes(document: Document, links: list[Link], rough: set[int]) -> None:
    if not links:
        return
    document.y += 1
    document.make_room(_CODE_SIDE + 14)
    advice = _("Scan in turn to navigate. A scan sends positions, and no names, to Google Maps.")
    if any(link.url and rough.intersection(link.stops) for link in links):
        advice += " " + _("≈ leads to the street, and not to the door.")
    document.paragraph(advice, SMALL)
    step = (WIDTH - _CODE_SIDE) / (_CODES_IN_A_ROW - 1)
    for first in range(0, len(links), _CODES_IN_A_ROW):
        document.make_room(_CODE_SIDE + 9)
        for index, link in enumerate(links[first : first + _CODES_IN_A_ROW]):
            (_draw_code if link.url else _draw_no_code)(document, link, index * step)
            stops = [f"{'≈' * bool(link.url and stop in rough)}{stop}" for stop in link.stops]
            stops = [f"{stops[0]} … {stops[-1]}"] if len(stops) > 5 else stops
            label = " · ".join([*stops, *([_("Laboratory")] if link.ends_at_hospital else [])])
            document.label(label, index * step - 5, document.y + _CODE_SIDE + 3.5, _CODE_SIDE + 10, SMALL, "centre")
        document.y += _CODE_SIDE + 9


def _draw_code(document: Document, link: Link, offset: float) -> None:
    # Trying all eight masks would take longer than the rest of the report; any of them gives a valid code.
    code = segno.make_qr(link.url, error="L", mask=2)
    light = np.array(code.matrix) == 0
    picture = Image.fromarray(light.repeat(4, axis=0).repeat(4, axis=1))
    left, top = document.left(offset, _CODE_SIDE), document.y + 1.5
    document.pdf.image(picture, left, top, _CODE_SIDE, _CODE_SIDE, link=link.url)


def _draw_no_code(document: Document, link: Link, offset: float) -> None:
    document.box(offset, document.y + 1.5, _CODE_SIDE, _CODE_SIDE, TINT, 1.5)
    advice = _("The door is not known. Go by the address, or telephone.")
    lines = document.type.lines(advice, _CODE_SIDE - 4, SMALL, 7, document.rtl)
    top = document.y + 1.5 + (_CODE_SIDE - len(lines) * SMALL.line_height) / 2
    for row, line in enumerate(lines):
        document.put(line, offset, top + row * SMALL.line_height, _CODE_SIDE, SMALL, "centre")
