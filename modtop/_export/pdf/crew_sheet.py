"""The sheet that an ambulance takes along."""

import math
from functools import partial

import numpy as np
import segno
from PIL import Image

from modtop._export.formats import PhoneLink
from modtop._export.navigation import Link, navigation_links
from modtop._export.pdf.close_ups import draw_close_ups
from modtop._export.pdf.document import ALERT, BODY, BOTTOM, SMALL, TINT, TOP, WIDTH, Document
from modtop._export.pdf.maps import atlas_of, route_map
from modtop._export.pdf.timetable import draw_timetable
from modtop._export.pdf.typesetter import typed
from modtop._export.rows import CrewDay, stops_ahead
from modtop._export.wording import chance_text, variation_note
from modtop._i18n import _, date_text, number
from modtop._model.clock import clock_text
from modtop._model.scenario import Scenario

_CODE_SIDE = 28.0
_CODES_IN_A_ROW = 5
_STREET_MAP_HEIGHT = 125.0
_PHONE_CODE_SIDE = 25.0
_PHONE_COLUMN = 34.0


def draw_crew_sheet(document: Document, scenario: Scenario, day: CrewDay, colour: str, phone: PhoneLink | None) -> None:
    shift = day.shift
    # The phone's code stands beside the heading, so it makes no sheet longer.
    width = WIDTH - _PHONE_COLUMN if phone else WIDTH
    document.start_sheet(_("Ambulance {id}").format(id=typed(day.name)), colour, width)
    document.tiles(_figures(day), width)
    if phone:
        _draw_phone_code(document, phone)
    if shift.ambulance.crew.out_of_service:
        warning = _("Out of service: no further visits. The specimens on board go to the laboratory.")
        document.paragraph(warning, BODY._replace(bold=True, colour=ALERT))
    # A short list leaves more of the page to the map.
    room = BOTTOM - document.y - 70 - 9.5 * len(shift.stops) - 20 * len(day.trips)
    height = min(105, room) if room > 48 else 90
    route_map(document, scenario, day, colour, height if atlas_of(scenario) is None else _STREET_MAP_HEIGHT)
    links = [link for trip in day.trips for link in navigation_links(trip)]
    rough = {stop.number for stop in stops_ahead(shift.stops) if not stop.patient.is_at_door}
    notes = [" ".join(_footnotes(scenario)), *([_advice(links, rough)] if links else [])]
    # The end of the table stays with the codes, so that they are never alone on a page.
    below = sum(map(partial(_height, document), notes)) + math.ceil(len(links) / _CODES_IN_A_ROW) * (_CODE_SIDE + 9)
    draw_timetable(document, scenario, day, colour, below if links and below < BOTTOM - TOP - 40 else 0)
    for note in notes:
        document.paragraph(note, SMALL)
    _draw_codes(document, links, rough)
    draw_close_ups(document, scenario, day, colour)


def _figures(day: CrewDay) -> list[tuple[str, str]]:
    shift = day.shift
    next_trip = next((trip for trip in shift.trips if not trip.is_made), shift.trips[0])
    return [
        (_("Departure"), clock_text(next_trip.depart_min)),
        (_("Patients"), number(len(shift.stops))),
        (_("Arrival at the laboratory") if len(day.trips) == 1 else _("Last handover"), clock_text(shift.end_min)),
        (_("Ends on time"), chance_text(shift.on_time)),
    ]


def _footnotes(scenario: Scenario) -> list[str]:
    notes = []
    if scenario.setup_min:
        message = _("Each time is the start of a visit: be at the stop {minutes} min before, to set up.")
        notes.append(message.format(minutes=number(scenario.setup_min)))
    if scenario.max_on_board_min is not None:
        message = _("Hand each specimen over within {minutes} min.")
        notes.append(message.format(minutes=number(scenario.max_on_board_min)))
    return [*notes, _("A visit starts between its likely times on 8 days in 10."), variation_note(scenario)]


def _height(document: Document, note: str) -> float:
    return len(document.type.lines(note, WIDTH, SMALL, 12, document.rtl)) * SMALL.line_height + 1.2


def _draw_phone_code(document: Document, phone: PhoneLink) -> None:
    offset, top = WIDTH - _PHONE_CODE_SIDE - 2, TOP - 2
    if not phone.url:
        _draw_note(document, _("The link for the phone has ended. Ask the planner."), offset, TOP, _PHONE_CODE_SIDE)
        return
    _draw_code(document, phone.url, offset, top, _PHONE_CODE_SIDE)
    for row, text in enumerate((_("Crew's page"), date_text(phone.date))):
        below = top + _PHONE_CODE_SIDE + 1.5 + row * SMALL.line_height
        document.label(text, offset - 4, below, _PHONE_CODE_SIDE + 8, SMALL, "centre")


def _advice(links: list[Link], rough: set[int]) -> str:
    advice = _("Scan in turn to navigate. A scan sends positions, and no names, to Google Maps.")
    if any(link.url and rough.intersection(link.stops) for link in links):
        advice += " " + _("≈ leads to the street, and not to the door.")
    return advice


def _draw_codes(document: Document, links: list[Link], rough: set[int]) -> None:
    step = (WIDTH - _CODE_SIDE) / (_CODES_IN_A_ROW - 1)
    for first in range(0, len(links), _CODES_IN_A_ROW):
        document.make_room(_CODE_SIDE + 9)
        for index, link in enumerate(links[first : first + _CODES_IN_A_ROW]):
            if link.url:
                _draw_code(document, link.url, index * step, document.y + 1.5, _CODE_SIDE)
            else:
                advice = _("The door is not known. Go by the address, or telephone.")
                _draw_note(document, advice, index * step, document.y + 1.5, _CODE_SIDE)
            stops = [f"{'≈' * bool(link.url and stop in rough)}{stop}" for stop in link.stops]
            stops = [f"{stops[0]} … {stops[-1]}"] if len(stops) > 5 else stops
            label = " · ".join([*stops, *([_("Laboratory")] if link.ends_at_hospital else [])])
            document.label(label, index * step - 5, document.y + _CODE_SIDE + 3.5, _CODE_SIDE + 10, SMALL, "centre")
        document.y += _CODE_SIDE + 9


def _draw_code(document: Document, url: str, offset: float, top: float, side: float) -> None:
    # Trying all eight masks would take longer than the rest of the report; any of them gives a valid code.
    code = segno.make_qr(url, error="L", mask=2)
    light = np.array(code.matrix) == 0
    picture = Image.fromarray(light.repeat(4, axis=0).repeat(4, axis=1))
    document.pdf.image(picture, document.left(offset, side), top, side, side, link=url)


def _draw_note(document: Document, note: str, offset: float, top: float, side: float) -> None:
    """In the place of a code."""
    document.box(offset, top, side, side, TINT, 1.5)
    lines = document.type.lines(note, side - 4, SMALL, 7, document.rtl)
    first = top + (side - len(lines) * SMALL.line_height) / 2
    for row, line in enumerate(lines):
        document.put(line, offset, first + row * SMALL.line_height, side, SMALL, "centre")
