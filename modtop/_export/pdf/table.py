"""Tables that run over pages, repeating their header."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from modtop._export.pdf.document import ALERT, GREY, NAVY, RULE, TINT, WHITE, WIDTH, Align, Document
from modtop._export.pdf.typesetter import Line, Style

_TEXT = Style(8)
_STRONG = Style(8, True)
_NOTE = Style(7, colour=GREY)
_HEADER = Style(7, True, NAVY)
_PAD = 1.3
_MOST_LINES = 8
_BAND_HEIGHT = 6.0
_GAP_BELOW = 2.0


class Column(NamedTuple):
    title: str
    share: float  # its width, relative to the other columns' shares
    align: Align = "start"


class Text(NamedTuple):
    text: str
    notes: Sequence[str] = ()  # in small print below it
    strong: bool = False


class Badge(NamedTuple):
    text: str
    colour: str


class TickBox(NamedTuple):
    ticked: bool


class Bar(NamedTuple):
    share: float
    alert: bool = False


class Band(NamedTuple):
    """A title across the table, for the rows below it."""

    title: str


Cell = str | Text | Badge | TickBox | Bar
Row = Band | Sequence[Cell]  # the last cell of a short row takes the rest of the width


class _Slot(NamedTuple):
    offset: float
    width: float
    align: Align


def draw_table(document: Document, columns: Sequence[Column], rows: Iterable[Row]) -> None:
    slots = _slots(columns)
    document.make_room(18)
    _draw_header(document, columns, slots)
    for row in rows:
        if isinstance(row, Band):
            if document.make_room(_BAND_HEIGHT + 18):
                _draw_header(document, columns, slots)
            _draw_band(document, row)
            continue
        own = _widened(slots, len(row))
        texts = [_styled_lines(document, cell, slot.width) for cell, slot in zip(row, own, strict=True)]
        height = _height(texts)
        if document.make_room(height):
            _draw_header(document, columns, slots)
        for cell, lines, slot in zip(row, texts, own, strict=True):
            _draw_lines(document, lines, slot)
            _draw_shape(document, cell, slot)
        document.y += height
        document.rule(document.y)
    document.y += _GAP_BELOW


def row_height(document: Document, columns: Sequence[Column], row: Row) -> float:
    if isinstance(row, Band):
        return _BAND_HEIGHT
    slots = _widened(_slots(columns), len(row))
    return _height([_styled_lines(document, cell, slot.width) for cell, slot in zip(row, slots, strict=True)])


def frame_height(document: Document, columns: Sequence[Column]) -> float:
    """What a table takes beside its rows: the header, and the gap below."""
    return _header_height(_titles(document, columns)) + _GAP_BELOW


def _height(texts: list[list[tuple[Line, Style]]]) -> float:
    return 2 * _PAD + max(_TEXT.line_height, *(sum(style.line_height for _line, style in lines) for lines in texts))


def _titles(document: Document, columns: Sequence[Column]) -> list[list[Line]]:
    widths = (slot.width for slot in _slots(columns))
    return [document.type.lines(column.title, width, _HEADER, 3) for column, width in zip(columns, widths, strict=True)]


def _header_height(titles: list[list[Line]]) -> float:
    return 2 * _PAD + max(map(len, titles)) * _HEADER.line_height


def _slots(columns: Sequence[Column]) -> list[_Slot]:
    scale = WIDTH / sum(column.share for column in columns)
    slots, offset = [], 0.0
    for column in columns:
        slots.append(_Slot(offset + _PAD, column.share * scale - 2 * _PAD, column.align))
        offset += column.share * scale
    return slots


def _widened(slots: list[_Slot], count: int) -> list[_Slot]:
    last = slots[count - 1]
    return [*slots[: count - 1], last._replace(width=WIDTH - _PAD - last.offset)]


def _draw_band(document: Document, band: Band) -> None:
    document.box(0, document.y, WIDTH, _BAND_HEIGHT, RULE)
    document.label(band.title, _PAD, document.y + 1.1, WIDTH - 2 * _PAD, Style(8, True, NAVY))
    document.y += _BAND_HEIGHT


def _draw_header(document: Document, columns: Sequence[Column], slots: list[_Slot]) -> None:
    titles = _titles(document, columns)
    height = _header_height(titles)
    document.box(0, document.y, WIDTH, height, TINT)
    for lines, slot in zip(titles, slots, strict=True):
        _draw_lines(document, [(line, _HEADER) for line in lines], slot)
    document.y += height


def _styled_lines(document: Document, cell: Cell, width: float) -> list[tuple[Line, Style]]:
    if isinstance(cell, str):
        cell = Text(cell)
    if not isinstance(cell, Text):
        return []
    parts = [(cell.text, _STRONG if cell.strong else _TEXT), *((note, _NOTE) for note in cell.notes)]
    return [(line, style) for text, style in parts for line in document.type.lines(text, width, style, _MOST_LINES)]


def _draw_lines(document: Document, lines: list[tuple[Line, Style]], slot: _Slot) -> None:
    top = document.y + _PAD
    for line, style in lines:
        document.put(line, slot.offset, top, slot.width, style, slot.align)
        top += style.line_height


def _draw_shape(document: Document, cell: Cell, slot: _Slot) -> None:
    top = document.y + _PAD
    if isinstance(cell, Badge):
        _draw_badge(document, cell, slot, top)
    elif isinstance(cell, TickBox):
        _draw_tick_box(document, cell, document.left(slot.offset + slot.width / 2 - 2, 4), top - 0.1)
    elif isinstance(cell, Bar):
        document.box(slot.offset, top + 0.6, slot.width, 2.6, RULE)
        if cell.share:
            document.box(slot.offset, top + 0.6, slot.width * min(cell.share, 1), 2.6, ALERT if cell.alert else NAVY)


def _draw_badge(document: Document, badge: Badge, slot: _Slot, top: float) -> None:
    style = Style(7.5, True, WHITE)
    needed = document.type.width(badge.text, style)
    if needed > slot.width - 1:
        style = style._replace(size=max(4.5, style.size * (slot.width - 1.1) / needed))
    for line in document.type.lines(badge.text, slot.width - 1, style):
        width = min(slot.width, max(5, document.type.width(line.text, style) + 3))
        document.box(slot.offset, top - 0.4, width, 4.6, badge.colour, 1.2)
        document.put(line, slot.offset, top + 1.9 - style.line_height / 2, width, style, "centre")


def _draw_tick_box(document: Document, box: TickBox, left: float, top: float) -> None:
    pdf = document.pdf
    pdf.set_draw_color(NAVY)
    pdf.set_line_width(0.25)
    pdf.rect(left, top, 4, 4)
    if box.ticked:
        pdf.set_line_width(0.5)
        pdf.polyline([(left + 0.8, top + 2.1), (left + 1.7, top + 3.1), (left + 3.3, top + 0.9)])
