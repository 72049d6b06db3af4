"""The rows of a list, each able to read its own cells and to remember what it found wrong."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TypeVar

from modtop._errors import InputError
from modtop._geo.geocoding.plus_codes import has_plus_code
from modtop._i18n import _, number
from modtop._intake.columns.layout import Layout
from modtop._intake.faults import Finding
from modtop._intake.rows.asides import asides
from modtop._intake.values.cells import (
    CellError,
    decimal_mark_of,
    has_two_readings,
    is_blank,
    is_error,
    parse_identifier,
    shows_error,
    unguarded,
)
from modtop._intake.values.coordinates import is_link
from modtop._intake.vocabulary import ADDRESS_PARTS, AVAILABILITY, HOURS, NAME_PARTS, slot_of
from modtop._model.scenario import Fault

Value = TypeVar("Value")

_NUMBERS = ("lat", "lon", "score", "service_min", "capacity", "ambulances")


class Records:
    """A layout's data rows. Totals, repeated headers and remarks are set aside, each with a finding."""

    def __init__(self, layout: Layout, limit: int) -> None:
        self.layout = layout
        self.columns = {slot_of(role): layout.columns(role) for role in layout.roles.values()}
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
                if row - sheet.first_row in sheet.hidden_rows:
                    record.warn("row", "hidden_row")
        if len(self.rows) > limit:
            raise _too_many(limit)

    @cached_property
    def decimal_marks(self) -> dict[str, str | None]:
        """The decimal mark of each numeric role: that of its own column if it shows one, else the file's."""
        cells = {role: [record.text(role) for record in self.rows] for role in _NUMBERS}
        usual = decimal_mark_of(text for texts in cells.values() for text in texts)
        return {role: decimal_mark_of(texts) or usual for role, texts in cells.items()}

    @cached_property
    def text_columns(self) -> list[int]:
        return self.layout.columns("id", *NAME_PARTS, "phone", *ADDRESS_PARTS)

    @cached_property
    def name_columns(self) -> list[int]:
        return self.layout.columns(*NAME_PARTS)

    @cached_property
    def header_width(self) -> int:
        named = [column for column, header in enumerate(self.layout.headers) if header]
        return max([*named, *self.layout.roles], default=-1) + 1


class Record:
    def __init__(self, records: Records, row: int, cells: Sequence[str]) -> None:
        self._records = records
        self._cells = cells
        self.row = row
        self.faults: list[Fault] = []
        self.warnings: list[Fault] = []
        self.marks: list[Fault] = []  # warnings that stay with the patient, since they bear on the score or the visit
        self._column_of: dict[Fault, int] = {}  # where a role has several

    @property
    def summary(self) -> str:
        return " ".join(filter(None, self._cells))

    def cell(self, column: int) -> str:
        return self._cells[column] if column < len(self._cells) else ""

    def texts(self, *roles: str) -> list[str]:
        """The filled cells of these roles, role by role."""
        columns = [column for role in roles for column in self._records.columns.get(role, ())]
        return [self._cells[column] for column in columns if column < len(self._cells) and self._cells[column]]

    def text(self, role: str) -> str:
        columns = self._records.columns.get(role, ())
        return self.cell(columns[0]) if len(columns) == 1 else ", ".join(self.texts(role)) if columns else ""

    def identifier(self, role: str) -> str:
        text = self.text(role)
        return "" if (role != "id" and is_blank(text)) or shows_error(text) else parse_identifier(text)

    def read(self, role: str, parse: Callable[[str], Value]) -> Value | None:
        """None for a blank cell, and for a bad one, which leaves a fault."""
        return self.read_cell(self._records.columns[role][0], role, parse) if role in self._records.columns else None

    def read_cell(self, column: int, role: str, parse: Callable[[str], Value]) -> Value | None:
        text = self.cell(column)
        try:
            if is_error(text):
                raise CellError("error_cell" if shows_error(text) else "no_stored_value")
            return None if is_blank(text) else parse(text)
        except CellError as error:
            self.fault(role, error.code, text, column)
            return None

    def read_number(self, role: str, parse: Callable[[str, str | None], Value]) -> Value | None:
        text = self.text(role)
        if not has_two_readings(text):
            return self.read(role, lambda text: parse(text, None))
        mark = self._records.decimal_marks.get(role)
        value = self.read(role, lambda text: parse(text, mark))
        if value is not None and (mark is None or mark not in text):
            report = self.mark if role == "score" else self.warn
            report(role, "read_as_thousands" if mark else "read_as_decimal", text)
        return value

    def fault(self, role: str, code: str, text: str = "", column: int | None = None) -> None:
        self.faults.append(self._noted(role, code, text, column))

    def warn(self, role: str, code: str, text: str = "", column: int | None = None) -> None:
        self.warnings.append(self._noted(role, code, text, column))

    def mark(self, role: str, code: str, text: str = "", column: int | None = None) -> None:
        self.marks.append(self._noted(role, code, text, column))

    def _noted(self, role: str, code: str, text: str, column: int | None) -> Fault:
        fault = Fault(field=role, code=code, text=str(text[:500]), row=self.row)
        if column is not None:
            self._column_of[fault] = column
        return fault

    def finding(self, fault: Fault, record_id: str | None, blocks: bool) -> Finding:
        layout = self._records.layout
        stand_ins = {
            "position": ("lat", "lon"),
            "address": ADDRESS_PARTS,
            "age": ("birth_date",),
            "availability": AVAILABILITY,
            "hours": HOURS,
        }
        columns = [self._column_of[fault]] if fault in self._column_of else self._records.columns.get(fault.field)
        title = ", ".join(map(layout.title, columns or layout.columns(*stand_ins.get(fault.field, ()))))
        return Finding(row=self.row, column=title, code=fault.code, text=fault.text, blocks=blocks, record=record_id)

    def headers(self, *roles: str) -> str:
        layout = self._records.layout
        return " ".join(layout.headers[column] for column in layout.columns(*roles))

    def check_texts(self) -> None:
        """Warns of a spreadsheet error such as #REF! in a text column. The row can still be planned."""
        for column in self._records.text_columns:
            if shows_error(text := self.cell(column)):
                self.warn(self._records.layout.roles[column], "error_cell", text, column)

    def check_width(self) -> None:
        """Faults a row with more cells than the header, if its values may have shifted.

        That is likely with a comma or a space as separator, or if the row has other faults. Otherwise the extra cell is
        taken for a note in the margin.
        """
        layout = self._records.layout
        if not layout.header_row or not layout.sheet.separator or len(self._cells) <= self._records.header_width:
            return
        if self.faults or layout.sheet.separator in (",", "،", " "):
            self.faults.insert(0, Fault(field="row", code="extra_cells", text=self.summary[:500], row=self.row))

    def name(self) -> str:
        parts = [unguarded(self.cell(column)) for column in self._records.name_columns]
        # A full name beside its own parts needs nothing from them.
        whole = next((part for part in parts if " " in part and all(other in part for other in parts)), None)
        return whole or " ".join(filter(None, parts))

    def address(self) -> str:
        parts = [unguarded(text) for text in self.texts(*ADDRESS_PARTS[1:]) if not (is_blank(text) or is_error(text))]
        if has_plus_code(code := self.text("position")) and not is_link(code):  # placed as an address is
            parts.insert(0, code)
        if postcode := self.text("postcode"):
            parts = [parse_identifier(part) if part == postcode else part for part in parts]
        street = ", ".join(dict.fromkeys(parts))
        return f"{self.identifier('street_number')} {street}".strip()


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
