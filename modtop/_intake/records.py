"""The rows of a list, each able to read its own cells and to remember what it found wrong."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TypeVar

from modtop._errors import InputError
from modtop._i18n import _, number
from modtop._intake.asides import asides
from modtop._intake.cells import (
    CellError,
    decimal_mark_of,
    has_two_readings,
    is_blank,
    parse_identifier,
    unguarded,
)
from modtop._intake.coordinates import Point, is_link, kilometres, parse_coordinate, parse_position
from modtop._intake.faults import Finding
from modtop._intake.layout import Layout
from modtop._intake.vocabulary import ADDRESS_PARTS
from modtop._model.scenario import Fault

Value = TypeVar("Value")

FAR_KM = 150
_NUMBERS = ("lat", "lon", "score", "service_min", "capacity", "ambulances")


class Records:
    """A layout's data rows. Totals, repeated headers and remarks are set aside, each with a finding."""

    def __init__(self, layout: Layout, limit: int) -> None:
        self.layout = layout
        self.columns = {role: layout.columns(role) for role in layout.roles.values()}
        self.findings: list[Finding] = []
        self.rows: list[Record] = []
        sheet = layout.sheet
        numbered = enumerate(sheet.rows[layout.header_row :], layout.header_row + sheet.first_row)
        filled = [(row, cells) for row, cells in numbered if "".join(cells).strip("-=_: ")]
        if len(filled) > 2 * limit:
            raise _too_many(limit)
        for (row, cells), is_aside in zip(filled, asides([cells for _row, cells in filled], layout), strict=True):
            record = Record(self, row, cells)
            if is_aside:
                self.findings.append(Finding(row=row, column="", code="not_a_record", text=record.summary))
            else:
                self.rows.append(record)
        if len(self.rows) > limit:
            raise _too_many(limit)

    @cached_property
    def decimal_marks(self) -> dict[str, str | None]:
        """A column's own habit counts before the file's."""
        cells = {role: [record.text(role) for record in self.rows] for role in _NUMBERS}
        usual = decimal_mark_of(text for texts in cells.values() for text in texts)
        return {role: decimal_mark_of(texts) or usual for role, texts in cells.items()}

    @cached_property
    def header_width(self) -> int:
        return max((column + 1 for column, header in enumerate(self.layout.headers) if header), default=0)


class Record:
    def __init__(self, records: Records, row: int, cells: Sequence[str]) -> None:
        self._records = records
        self._cells = cells
        self.row = row
        self.faults: list[Fault] = []
        self.warnings: list[Fault] = []

    @property
    def summary(self) -> str:
        return " ".join(filter(None, self._cells))

    def texts(self, *roles: str) -> list[str]:
        """The filled cells of these roles, role by role."""
        columns = [column for role in roles for column in self._records.columns.get(role, ())]
        return [self._cells[column] for column in columns if column < len(self._cells) and self._cells[column]]

    def text(self, role: str) -> str:
        texts = self.texts(role)
        return texts[0] if len(texts) == 1 else ", ".join(texts)

    def identifier(self, role: str) -> str:
        text = self.text(role)
        return "" if role != "id" and is_blank(text) else parse_identifier(text)

    def read(self, role: str, parse: Callable[[str], Value]) -> Value | None:
        """None for a blank cell, and for a bad one, which leaves a fault."""
        text = self.text(role)
        try:
            return None if is_blank(text) else parse(text)
        except CellError as error:
            self.fault(role, error.code, text)
            return None

    def read_number(self, role: str, parse: Callable[[str, str | None], Value]) -> Value | None:
        text = self.text(role)
        if not has_two_readings(text):
            return self.read(role, lambda text: parse(text, None))
        mark = self._records.decimal_marks.get(role)
        value = self.read(role, lambda text: parse(text, mark))
        if value is not None and (mark is None or mark not in text):
            self.warn(role, "read_as_thousands" if mark else "read_as_decimal", text)
        return value

    def fault(self, role: str, code: str, text: str = "") -> None:
        self.faults.append(Fault(field=role, code=code, text=str(text[:500]), row=self.row))

    def warn(self, role: str, code: str, text: str = "") -> None:
        self.warnings.append(Fault(field=role, code=code, text=str(text[:500]), row=self.row))

    def finding(self, fault: Fault, record_id: str | None, blocks: bool) -> Finding:
        layout = self._records.layout
        stand_ins = {"position": ("lat", "lon"), "address": ADDRESS_PARTS, "age": ("birth_date",)}
        columns = layout.columns(fault.field) or layout.columns(*stand_ins.get(fault.field, ()))
        title = ", ".join(map(layout.title, columns))
        return Finding(row=self.row, column=title, code=fault.code, text=fault.text, blocks=blocks, record=record_id)

    def check_width(self) -> None:
        """Commas occur inside values. With another separator, a cell too many is more likely a note in the margin."""
        layout = self._records.layout
        width = max([self._records.header_width, *(column + 1 for column in layout.roles)])
        if not layout.header_row or not layout.sheet.separator or len(self._cells) <= width:
            return
        if self.faults or layout.sheet.separator in (",", "،", " "):
            self.faults.insert(0, Fault(field="row", code="extra_cells", text=self.summary[:500], row=self.row))

    def name(self) -> str:
        layout = self._records.layout
        columns = layout.columns("name", "first_name", "last_name")
        parts = [unguarded(self._cells[column]) for column in columns if column < len(self._cells)]
        # A full name beside its own parts needs nothing from them.
        whole = next((part for part in parts if " " in part and all(other in part for other in parts)), None)
        return whole or " ".join(filter(None, parts))

    def address(self) -> str:
        parts = [unguarded(text) for text in self.texts(*ADDRESS_PARTS[1:]) if not is_blank(text)]
        if postcode := self.text("postcode"):
            parts = [parse_identifier(part) if part == postcode else part for part in parts]
        street = ", ".join(dict.fromkeys(parts))
        return f"{self.identifier('street_number')} {street}".strip()

    def position(self, anchors: Sequence[Point]) -> Point | None:
        """`anchors` are places known to lie in the region."""
        point = self._written_position()
        if point == (0, 0):
            if self.address():
                self.warn("position", "address_used", "0, 0")
            else:
                self.fault("position", "zero_position")
            return None
        if point is None or not anchors or any(kilometres(point, anchor) <= FAR_KM for anchor in anchors):
            return point
        if abs(point[1]) <= 90 and any(kilometres(point[::-1], anchor) <= FAR_KM for anchor in anchors):
            self.warn("position", "swapped")
            return point[1], point[0]
        self.warn("position", "far_away", str(round(min(kilometres(point, anchor) for anchor in anchors))))
        return point

    def sound_half(self, axis: str) -> float | None:
        """Of a position that could not be read, so that only the other half needs typing again."""
        with suppress(CellError):
            return parse_coordinate(self.text(axis), axis) or None
        return None

    def _written_position(self) -> Point | None:
        given = [role for role in ("lat", "lon") if not is_blank(self.text(role))]
        if len(given) == 2:
            lat = self.read("lat", lambda text: parse_coordinate(text, "lat"))
            lon = self.read("lon", lambda text: parse_coordinate(text, "lon"))
            return None if lat is None or lon is None else (lat, lon)
        # People paste a link or a pair into whichever of these cells is at hand.
        for role in ("position", *given, "address"):
            with suppress(CellError):
                if is_link(text := self.text(role)) or role != "address" or len(re.findall(r"[.°]\d", text)) > 1:
                    return parse_position(text)
        if given:
            self.fault("lon" if given == ["lat"] else "lat", "missing")
        elif (text := self.text("position")) and not is_blank(text) and self.address():
            self.warn("position", "address_used", text)
        else:
            self.read("position", parse_position)
        return None


def unused_ids(taken: Iterable[str]) -> Callable[[str], str]:
    """A function that gives the id asked for or, if that is taken, the same with "-2", "-3" and so on."""
    used = set(taken)
    tries: Counter[str] = Counter()

    def claim(wanted: str) -> str:
        name = wanted
        while name in used:
            tries[wanted] += 1
            name = f"{wanted}-{tries[wanted] + 1}"
        used.add(name)
        return name

    return claim


def _too_many(limit: int) -> InputError:
    return InputError(_("the list has more than {limit} rows").format(limit=number(limit)))
