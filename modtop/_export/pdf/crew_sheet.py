"""The sheet that an ambulance takes along."""

from modtop._export.formats import PhoneLink
from modtop._export.pdf.close_ups import draw_close_ups
from modtop._export.pdf.codes import PHONE_COLUMN, draw_navigation, draw_phone_code, navigation_height
from modtop._export.pdf.document import ALERT, BODY, BOTTOM, SMALL, WIDTH, Document
from modtop._export.pdf.maps import atlas_of, route_map
from modtop._export.pdf.table import draw_table, frame_height
from modtop._export.pdf.timetable import Block, timetable_blocks, timetable_columns
from modtop._export.pdf.typesetter import typed
from modtop._export.rows import CrewDay, stops_ahead
from modtop._export.wording import chance_text, variation_note
from modtop._i18n import _, number
from modtop._model.clock import clock_text
from modtop._model.scenario import Scenario

_LEAST_MAP_HEIGHT, _MOST_MAP_HEIGHT, _STREET_MAP_HEIGHT = 55.0, 105.0, 125.0
_MAP_CREDIT_HEIGHT = 4.1


def draw_crew_sheet(document: Document, scenario: Scenario, day: CrewDay, colour: str, phone: PhoneLink | None) -> None:
    shift = day.shift
    # The phone's code stands beside the heading, so it makes no sheet longer.
    width = WIDTH - PHONE_COLUMN if phone else WIDTH
    document.start_sheet(_("Ambulance {id}").format(id=typed(day.name)), colour, width)
    document.tiles(_figures(day), width)
    if phone:
        draw_phone_code(document, phone)
    if shift.ambulance.crew.out_of_service:
        warning = _("Out of service: no further visits. The specimens on board go to the laboratory.")
        document.paragraph(warning, BODY._replace(bold=True, colour=ALERT))
    blocks = timetable_blocks(document, scenario, day, colour)
    rough = {stop.number for stop in stops_ahead(shift.stops) if not stop.patient.is_at_door}
    footnotes = " ".join(_footnotes(scenario))
    blocks[-1] = blocks[-1]._replace(height=blocks[-1].height + document.paragraph_height(footnotes, SMALL))
    # The map shrinks if that keeps the sheet to one page.
    room = BOTTOM - document.y - _MAP_CREDIT_HEIGHT - _height(document, blocks, rough)
    height = min(_MOST_MAP_HEIGHT, room) if room >= _LEAST_MAP_HEIGHT else _MOST_MAP_HEIGHT
    route_map(document, scenario, day, colour, height if atlas_of(scenario) is None else _STREET_MAP_HEIGHT)
    # Each page carries the codes of its own stops, so that no page holds codes alone.
    while blocks:
        document.make_room(_height(document, blocks[:1], rough))
        count = 1
        while count < len(blocks) and document.y + _height(document, blocks[: count + 1], rough) <= BOTTOM:
            count += 1
        page, blocks = blocks[:count], blocks[count:]
        draw_table(document, timetable_columns(), (row for block in page for row in block.rows))
        if not blocks:
            document.paragraph(footnotes, SMALL)
        draw_navigation(document, [link for block in page for link in block.links], rough)
    draw_close_ups(document, scenario, day, colour)


def _height(document: Document, blocks: list[Block], rough: set[int]) -> float:
    """Of a table of these blocks, with their codes."""
    codes = navigation_height(document, [link for block in blocks for link in block.links], rough)
    return frame_height(document, timetable_columns()) + sum(block.height for block in blocks) + codes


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
