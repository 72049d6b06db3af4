"""The QR codes of a crew's sheet: those that navigate, and the one that opens the crew's page."""

import math
from collections.abc import Collection, Sequence

import numpy as np
import segno
from PIL import Image

from modtop._export.formats import PhoneLink
from modtop._export.navigation import Link
from modtop._export.pdf.document import SMALL, TINT, TOP, WIDTH, Document
from modtop._i18n import _, date_text

PHONE_COLUMN = 34.0
_SIDE = 28.0
_IN_A_ROW = 5
_ROW_HEIGHT = _SIDE + 9
_PHONE_SIDE = 25.0


def draw_phone_code(document: Document, phone: PhoneLink) -> None:
    offset, top = WIDTH - _PHONE_SIDE - 2, TOP - 2
    if not phone.url:
        _draw_note(document, _("The link for the phone has ended. Ask the planner."), offset, TOP, _PHONE_SIDE)
        return
    _draw_code(document, phone.url, offset, top, _PHONE_SIDE)
    for row, text in enumerate((_("Crew's page"), date_text(phone.date))):
        below = top + _PHONE_SIDE + 1.5 + row * SMALL.line_height
        document.label(text, offset - 4, below, _PHONE_SIDE + 8, SMALL, "centre")


def navigation_height(document: Document, links: Sequence[Link], rough: Collection[int]) -> float:
    if not links:
        return 0
    return document.paragraph_height(_advice(links, rough), SMALL) + math.ceil(len(links) / _IN_A_ROW) * _ROW_HEIGHT


def draw_navigation(document: Document, links: Sequence[Link], rough: Collection[int]) -> None:
    """`rough` holds the numbers of the stops whose door is not known."""
    if links:
        document.paragraph(_advice(links, rough), SMALL)
    step = (WIDTH - _SIDE) / (_IN_A_ROW - 1)
    for first in range(0, len(links), _IN_A_ROW):
        document.make_room(_ROW_HEIGHT)
        for index, link in enumerate(links[first : first + _IN_A_ROW]):
            if link.url:
                _draw_code(document, link.url, index * step, document.y + 1.5, _SIDE)
            else:
                advice = _("The door is not known. Go by the address, or telephone.")
                _draw_note(document, advice, index * step, document.y + 1.5, _SIDE)
            stops = [f"{'≈' * bool(link.url and stop in rough)}{stop}" for stop in link.stops]
            stops = [f"{stops[0]} … {stops[-1]}"] if len(stops) > 5 else stops
            label = " · ".join([*stops, *([_("Laboratory")] if link.ends_at_hospital else [])])
            document.label(label, index * step - 5, document.y + _SIDE + 3.5, _SIDE + 10, SMALL, "centre")
        document.y += _ROW_HEIGHT


def _advice(links: Sequence[Link], rough: Collection[int]) -> str:
    advice = _("Scan in turn to navigate. A scan sends positions, and no names, to Google Maps.")
    if any(stop in rough for link in links if link.url for stop in link.stops):
        advice += " " + _("≈ leads to the street, and not to the door.")
    return advice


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
