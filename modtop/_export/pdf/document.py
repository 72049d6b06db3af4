"""A4 pages filled from top to bottom. Lengths are millimetres.

An `offset` is measured from the margin where reading starts, so one layout serves both directions.
"""

from typing import Literal

from fpdf import FPDF

from modtop._export.pdf.typesetter import Line, Style, Typesetter, typed
from modtop._i18n import _, date_text, is_right_to_left, language
from modtop._planning.office import live

Align = Literal["start", "centre", "end"]

MARGIN, WIDTH, TOP, BOTTOM = 14.0, 182.0, 19.0, 281.0
NAVY, GREY, RULE, TINT, WHITE, ALERT = "#17324d", "#5b6775", "#cfd6de", "#f1f4f8", "#ffffff", "#b3261e"
BODY = Style()
SMALL = Style(7, colour=GREY)
_TITLE = Style(17, True, NAVY)
_HEADING = Style(11, True, NAVY)
_PARAGRAPH_GAP = 1.2


class Document:
    def __init__(self, title: str, day_name: str, personal: bool) -> None:
        self.pdf = pdf = FPDF(format="A4")
        pdf.set_auto_page_break(False)
        pdf.alias_nb_pages(None)  # type: ignore[arg-type]  # or "{nb}" in a name would become the page count
        pdf.c_margin = 0
        pdf.set_title(title)
        pdf.set_creator("modtop")
        pdf.set_lang(language.get())
        self.title = title
        self.type = Typesetter(pdf)
        self.rtl = is_right_to_left()
        self.y = TOP
        self._day_name = day_name
        self._section = ""
        self._notice = _("Confidential: holds patients' details.") if personal else _("Holds no personal details.")
        self._printed = _("Printed {date}").format(date=date_text(live.city_now()))

    def left(self, offset: float, width: float) -> float:
        """The left edge, on the paper, of a box at that offset."""
        return MARGIN + (WIDTH - offset - width if self.rtl else offset)

    def put(self, line: Line, offset: float, top: float, width: float, style: Style, align: Align = "start") -> None:
        used = self.type.width(line.text, style)
        slack = {"start": 0, "centre": (width - used) / 2, "end": width - used}[align]
        self.type.draw(line, self.left(offset + slack, used), top, style)

    def label(self, text: str, offset: float, top: float, width: float, style: Style, align: Align = "start") -> None:
        """Prints one line in the document's direction. Pass users' text through `typed` first."""
        for line in self.type.lines(text, width, style, rtl=self.rtl):
            self.put(line, offset, top, width, style, align)

    def box(self, offset: float, top: float, width: float, height: float, colour: str, radius: float = 0) -> None:
        self.pdf.set_fill_color(colour)
        self.pdf.rect(self.left(offset, width), top, width, height, "F", bool(radius), radius)

    def rule(self, y: float) -> None:
        self.pdf.set_draw_color(RULE)
        self.pdf.set_line_width(0.15)
        self.pdf.line(MARGIN, y, MARGIN + WIDTH, y)

    def start_sheet(self, title: str, colour: str | None = None, width: float = WIDTH) -> None:
        """Starts a new page with a title, which the following pages repeat in their header."""
        self._section = ""
        self.new_page()
        self._bookmark(title)
        if colour:
            self.box(0, self.y, width, 12, colour, 1.5)
            self.label(title, 4, self.y + 2, width - 8, _TITLE._replace(colour=WHITE))
            self.y += 15
        else:
            self.paragraph(title, _TITLE, most=2)

    def new_page(self) -> None:
        self.pdf.add_page()
        self.label(typed(self._day_name), 0, 9, WIDTH / 2, SMALL)
        self.label(self._section, WIDTH / 2, 9, WIDTH / 2, SMALL, "end")
        self.rule(BOTTOM + 3)
        self.label(self._notice, 0, BOTTOM + 4, 80, SMALL)
        self.label(self._printed, 80, BOTTOM + 4, 80, SMALL)
        self.label(_("Page {number}").format(number=self.pdf.page), WIDTH - 22, BOTTOM + 4, 22, SMALL, "end")
        self.y = TOP

    def make_room(self, height: float) -> bool:
        """Starts a new page unless `height` fits on this one. Returns whether it did."""
        if self.y + height <= BOTTOM:
            return False
        self.new_page()
        return True

    def heading(self, text: str, room: float = 22) -> None:
        """Prints a heading, on a new page unless `room` millimetres are left below it."""
        self.y += 4
        self.make_room(7 + room)
        self.paragraph(text, _HEADING, most=2)

    def paragraph(self, text: str, style: Style = BODY, most: int = 12) -> None:
        for line in self.type.lines(text, WIDTH, style, most, self.rtl):
            self.make_room(style.line_height)
            self.put(line, 0, self.y, WIDTH, style)
            self.y += style.line_height
        self.y += _PARAGRAPH_GAP

    def paragraph_height(self, text: str, style: Style = BODY, most: int = 12) -> float:
        return len(self.type.lines(text, WIDTH, style, most, self.rtl)) * style.line_height + _PARAGRAPH_GAP

    def tiles(self, figures: list[tuple[str, str]], row_width: float = WIDTH) -> None:
        """A row of labelled figures."""
        width = (row_width + 3) / len(figures) - 3
        for index, (label, value) in enumerate(figures):
            offset, style = index * (width + 3), Style(13, True, NAVY)
            size = min(style.size, style.size * (width - 6.5) / self.type.width(value, style))
            self.box(offset, self.y, width, 15, TINT, 1.5)
            small = SMALL._replace(size=8)
            fitting = small.size * (width - 6.5) / self.type.width(label, small)
            self.label(label, offset + 3, self.y + 2, width - 6, small._replace(size=max(6, min(small.size, fitting))))
            self.label(value, offset + 3, self.y + 6.8, width - 6, style._replace(size=size))
        self.y += 18

    def content(self) -> bytes:
        return bytes(self.pdf.output())

    def _bookmark(self, title: str) -> None:
        self._section = title
        self.pdf.start_section("".join(character for character in title[:120] if character.isprintable()))
