"""Where the list lies in a file: its sheet, its header row, and what each column holds."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from modtop._errors import InputError
from modtop._i18n import _, comma_list
from modtop._intake.columns.assignment import assign
from modtop._intake.columns.corrections import Choices, Memory, memory_key, recalled, with_entry
from modtop._intake.columns.doubts import Column, Doubt
from modtop._intake.columns.header_parts import is_hashtag
from modtop._intake.columns.headers import LOOSE, Matcher
from modtop._intake.columns.household_column import labels_households
from modtop._intake.faults import shortened
from modtop._intake.formats.tables import Book, Sheet
from modtop._intake.limits import MAX_COLUMNS
from modtop._intake.values.cells import is_blank, is_error
from modtop._intake.vocabulary import ADDRESS_PARTS, AVAILABILITY, JOINED, QUESTIONS, role_label, slot_of
from modtop._intake.words import phrases, words

_HEADER_WITHIN_ROWS = 50
_MOST_LABEL_ROWS = 3
_SAMPLE = 500  # cells by which a column is judged
_MOST_NAMED = 30
_EXAMPLE_SHEETS = phrases("example, exemple, sample, template, modèle, notice, instructions, aide, help, مثال, نموذج")


class ColumnError(InputError):
    """The list can be read once the planner says what a column holds."""


@dataclass(frozen=True)
class ListKind:
    """Patients, hospitals or depots."""

    matcher: Matcher
    needed: str  # the role that such a list cannot do without
    stand_ins: tuple[str, ...] = ()  # or any of these
    family: str = "sites"  # lists of one family share their remembered corrections


@dataclass(frozen=True, kw_only=True)
class Layout:
    sheet: Sheet
    matcher: Matcher
    header_row: int  # from 1; 0 where there is none
    label_rows: int  # further header rows below it, such as hashtags
    headers: tuple[str, ...]  # one for every column, perhaps empty
    memory_key: str
    choices: Choices  # the planner's, remembered ones included
    is_remembered: bool = False
    roles: Mapping[int, str] = field(default_factory=dict)
    guessed: tuple[int, ...] = ()  # columns whose header is none of the plain names
    doubts: tuple[Doubt, ...] = ()
    other_sheets: tuple[str, ...] = ()  # that hold such a list too
    # A field, so that the copy which gets the roles keeps the samples that they were chosen by.
    _samples: dict[int, list[str]] = field(default_factory=dict, compare=False, repr=False)

    def title(self, column: int) -> str:
        return self.headers[column] or _("Column {number}").format(number=column + 1)

    def columns(self, *roles: str) -> list[int]:
        return [column for column, role in self.roles.items() if role in roles]

    def added_to(self, memory: Memory) -> Memory:
        """The memory with this list's corrections."""
        return with_entry(memory, self.memory_key, self.headers, self.choices)

    def labels(self, column: int) -> list[str]:
        rows = self.sheet.rows[self.header_row : self.header_row + self.label_rows]
        return [row[column] for row in rows if column < len(row) and row[column] and not row[column].startswith("{")]

    def cells(self, column: int) -> Iterator[str]:
        rows = islice(self.sheet.rows, self.header_row + self.label_rows, None)
        return (row[column] for row in rows if column < len(row) and row[column])

    def values(self, column: int) -> list[str]:
        """The different cells that hold a value."""
        return list(filter(_holds_value, dict.fromkeys(self.cells(column))))

    def sample(self, column: int) -> list[str]:
        """The first cells that hold a value."""
        if column not in self._samples:
            self._samples[column] = list(islice(filter(_holds_value, self.cells(column)), _SAMPLE))
        return self._samples[column]

    @cached_property
    def unread(self) -> list[int]:
        return [column for column in range(len(self.headers)) if column not in self.roles and any(self.cells(column))]


def find_layout(book: Book, kind: ListKind, choices: Choices | None = None, memory: Memory | None = None) -> Layout:
    choices = choices or Choices()
    sheets = [sheet for sheet in book.sheets if choices.sheet in (None, sheet.name)]
    if not sheets:
        names = comma_list(shortened(sheet.name) for sheet in book.sheets)
        raise InputError(
            _("there is no sheet “{name}”; the sheets are: {names}").format(name=choices.sheet, names=names)
        )
    # Columns are chosen on the sheet that was found without them.
    first_choices = choices if len(sheets) == 1 else replace(choices, roles={})
    layouts = [_sheet_layout(sheet, kind, first_choices, memory or {}) for sheet in sheets]
    best = max(layouts, key=lambda layout: _merit(layout, kind))
    others = [layout.sheet.name for layout in layouts if layout is not best and all(_merit(layout, kind)[:2])]
    if choices != first_choices:
        best = _sheet_layout(best.sheet, kind, choices, memory or {})
    return replace(best, other_sheets=tuple(others))


def require_columns(layout: Layout, kind: ListKind) -> None:
    if layout.doubts:
        causes = (doubt.cause(layout.title(doubt.column)) for doubt in layout.doubts)
        raise ColumnError("\n".join(_("row {row}: {cause}").format(row=layout.header_row, cause=c) for c in causes))
    for slot in {slot_of(role) for role in layout.roles.values()} - set(JOINED):
        if len(columns := [column for column, role in layout.roles.items() if slot_of(role) == slot]) > 1:
            message = _("row {row}: the columns “{first}” and “{second}” both give “{role}”; keep one of them")
            first, second = (shortened(layout.title(column)) for column in columns[:2])
            raise ColumnError(message.format(row=layout.header_row, first=first, second=second, role=role_label(slot)))
    if not layout.header_row and not layout.roles:
        message = _("no header row was found; it should name the columns, such as {example}")
        raise ColumnError(message.format(example=f"id, name, lat, lon, {kind.needed}"))
    if missing := _missing_role(layout, kind):
        message = _("row {row}: the column “{name}” is missing. The columns found are: {headers}")
        headers = comma_list(shortened(header) for header in layout.headers[:_MOST_NAMED] if header)
        raise ColumnError(message.format(row=layout.header_row, name=missing, headers=headers))


def layout_notes(book: Book, layout: Layout) -> list[str]:
    """Sentences for the planner on what the reader guessed or skipped: the encoding, sheets and columns."""
    notes = []
    if book.encoding_guessed:
        notes.append(_("The text was read as {encoding}; check the names.").format(encoding=book.encoding))
    if layout.other_sheets:
        message = _("Only the sheet “{name}” was read. These hold a list too: {others}")
        notes.append(
            message.format(name=shortened(layout.sheet.name), others=shortened(", ".join(layout.other_sheets)))
        )
    for column in layout.guessed:
        message = _("The column “{header}” was read as “{role}”.")
        notes.append(message.format(header=shortened(layout.title(column)), role=role_label(layout.roles[column])))
    if layout.is_remembered:
        notes.append(_("The corrections made to an earlier file with these headers were applied."))
    if unread := [column for column in layout.unread if all(doubt.column != column for doubt in layout.doubts)]:
        names = comma_list(shortened(layout.title(column)) for column in unread[:_MOST_NAMED])
        notes.append(_("Columns that were not read: {names}").format(names=names + "…" * (len(unread) > _MOST_NAMED)))
    if len(layout.sheet.rows[layout.header_row - 1]) > MAX_COLUMNS:
        notes.append(_("Only the first {limit} columns were read.").format(limit=MAX_COLUMNS))
    return notes


def _missing_role(layout: Layout, kind: ListKind) -> str | None:
    has: Callable[..., list[int]] = layout.columns
    if bool(has("lat")) != bool(has("lon")) and not has("position"):
        return "lon" if has("lat") else "lat"
    if not has("lat", "position", *ADDRESS_PARTS):
        return "lat, lon / address"
    return None if has(kind.needed, *kind.stand_ins) else kind.needed


def _merit(layout: Layout, kind: ListKind) -> tuple[int, ...]:
    asked = {doubt.column: doubt.roles[0] for doubt in layout.doubts}
    is_complete = _missing_role(replace(layout, roles={**layout.roles, **asked}), kind) is None
    return (
        is_complete,
        len(layout.sheet.rows) > layout.header_row,
        layout.is_remembered,
        not layout.sheet.hidden,
        not _EXAMPLE_SHEETS.intersection(words(layout.sheet.name)),
        0 if is_complete else len(layout.roles),
    )


def _sheet_layout(sheet: Sheet, kind: ListKind, choices: Choices, memory: Memory) -> Layout:
    rows, matcher = sheet.rows, kind.matcher
    header_row = _header_row(rows, kind, memory) if choices.header_row is None else min(choices.header_row, len(rows))
    key = memory_key(kind.family, rows[header_row - 1] if header_row else [])
    headers = _headers(rows, header_row, matcher)
    label_rows = 0
    while header_row and label_rows < _MOST_LABEL_ROWS and _is_label_row(rows, header_row + label_rows, matcher):
        label_rows += 1
    layout = Layout(
        sheet=sheet,
        matcher=matcher,
        header_row=header_row,
        label_rows=label_rows,
        headers=tuple(headers),
        memory_key=key,
        choices=recalled(memory[key], headers, choices) if key in memory else choices,
        is_remembered=key in memory,
    )
    is_empty = len(rows) <= header_row + label_rows
    columns = [Column(at, header, layout.labels(at), layout.sample(at), is_empty) for at, header in enumerate(headers)]
    found = assign(matcher, columns, layout.choices.roles)
    roles = dict(found.roles)
    for at in [at for at, role in roles.items() if role == "household" and at not in layout.choices.roles]:
        if columns[at].cells and not labels_households(
            rows[header_row + label_rows :], at, roles, at not in found.guessed
        ):
            del roles[at]
    return replace(
        layout, roles=roles, guessed=tuple(at for at in found.guessed if at in roles), doubts=tuple(found.doubts)
    )


def _headers(rows: Sequence[Sequence[str]], header_row: int, matcher: Matcher) -> list[str]:
    width = min(max(map(len, rows[max(0, header_row - 1) :])), MAX_COLUMNS)
    headers = _padded(rows[header_row - 1] if header_row else [], width)
    if header_row < 2 or len(rows[header_row - 2]) < 2:
        return headers
    # A header of two rows, such as "Position" over "Lat" and "Lon", leaves the other names in the upper one.
    # It also tells a patient's "Nom" from an agent's.
    uses, group = Counter(headers), ""
    for column, upper in enumerate(_padded(rows[header_row - 2], width)):
        group = upper or group
        if not headers[column]:
            headers[column] = upper if matcher.rate([upper]) else ""
        elif uses[headers[column]] > 1 and group:
            headers[column] = f"{group} / {headers[column]}"
    return headers


def _header_row(rows: Sequence[Sequence[str]], kind: ListKind, memory: Memory) -> int:
    filled = list(islice(((number, row) for number, row in enumerate(rows, 1) if row), _HEADER_WITHIN_ROWS))
    if known := next((number for number, row in filled if memory and memory_key(kind.family, row) in memory), None):
        return known
    rate = kind.matcher.rate
    rating, number = max(((rate(row), number) for number, row in filled), key=lambda rated: rated[0])
    if rating < 2 and not (rating and (number == 1 or len(rows[number - 1]) > 1)):
        return 0
    if _is_hashtags(rows[number - 1]):  # they belong to the words above them, if there are any
        return number - 1 if number > 1 and len(rows[number - 2]) >= len(rows[number - 1]) else number
    below = rows[number] if number < len(rows) else []
    return number + 1 if 2 <= rate(below) == sum(map(bool, below)) and not _is_hashtags(below) else number


def _is_label_row(rows: Sequence[Sequence[str]], index: int, matcher: Matcher) -> bool:
    """Whether the row continues the header: hashtags, the questions in full, or the ids that Qualtrics adds."""
    cells = [cell for row in rows[index : index + 1] for cell in row if cell]
    if not cells or _is_hashtags(cells) or all(cell.startswith('{"ImportId"') for cell in cells):
        return bool(cells)
    has_values = any(re.search(r"\d{4}|\d[.,]\d\d|^\d+$", cell) for cell in cells)
    named = {claim.role for cell in cells for claim in matcher.claims(cell)[:1] if claim.closeness != LOOSE}
    return not has_values and len(named - {*QUESTIONS, *AVAILABILITY, "household"}) > 1


def _is_hashtags(row: Sequence[str]) -> bool:
    return any(row) and all(is_hashtag(cell) for cell in row if cell)


def _holds_value(cell: str) -> bool:
    return not (is_blank(cell) or is_error(cell))


def _padded(row: Sequence[str], width: int) -> list[str]:
    return [*row[:width], *[""] * (width - len(row))]
