"""Where the list lies in a file: its sheet, its header row, and what each column holds."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from modtop._errors import InputError
from modtop._i18n import _
from modtop._intake.faults import shortened
from modtop._intake.headers import EXACT, WEAK, Matcher
from modtop._intake.limits import MAX_COLUMNS
from modtop._intake.tables import Book, Sheet
from modtop._intake.vocabulary import ADDRESS_PARTS, JOINED, role_label
from modtop._intake.words import phrases, words

_HEADER_WITHIN_ROWS = 50
_EXAMPLE_SHEETS = phrases("example, exemple, sample, template, modèle, notice, instructions, aide, help, مثال, نموذج")


@dataclass(frozen=True)
class ListKind:
    """Patients, hospitals or depots."""

    matcher: Matcher
    needed: str  # the role that such a list cannot do without
    stand_ins: tuple[str, ...] = ()  # or any of these


@dataclass(frozen=True, kw_only=True)
class Choices:
    """What the planner chose, instead of what the reader would."""

    sheet: str | None = None
    header_row: int | None = None  # as a person counts; 0 where there is no header
    roles: Mapping[int, str | None] = field(default_factory=dict)  # by column; None leaves it unread


@dataclass(frozen=True, kw_only=True)
class Layout:
    sheet: Sheet
    header_row: int  # the number of rows before the data
    headers: tuple[str, ...]  # one for every column, perhaps empty
    roles: Mapping[int, str]
    guessed: tuple[int, ...] = ()  # columns whose header is none of the known names
    other_sheets: tuple[str, ...] = ()  # that hold such a list too

    def title(self, column: int) -> str:
        return self.headers[column] or _("Column {number}").format(number=column + 1)

    def columns(self, *roles: str) -> list[int]:
        return [column for column, role in self.roles.items() if role in roles]

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.sheet.rows[self.header_row :] if column < len(row) and row[column]]


def find_layout(book: Book, kind: ListKind, choices: Choices | None = None) -> Layout:
    choices = choices or Choices()
    sheets = [sheet for sheet in book.sheets if choices.sheet in (None, sheet.name)]
    if not sheets:
        names = ", ".join(shortened(sheet.name) for sheet in book.sheets)
        raise InputError(
            _("there is no sheet “{name}”; the sheets are: {names}").format(name=choices.sheet, names=names)
        )
    layouts = [_sheet_layout(sheet, kind.matcher, choices.header_row) for sheet in sheets]
    best = max(layouts, key=lambda layout: _merit(layout, kind))
    others = [layout.sheet.name for layout in layouts if layout is not best and all(_merit(layout, kind)[:2])]
    roles = {**best.roles, **choices.roles}
    return replace(
        best,
        roles={column: role for column, role in sorted(roles.items()) if role and column < len(best.headers)},
        guessed=tuple(column for column in best.guessed if column not in choices.roles),
        other_sheets=tuple(others),
    )


def require_columns(layout: Layout, kind: ListKind) -> None:
    for role in set(layout.roles.values()) - set(JOINED):
        if len(columns := layout.columns(role)) > 1:
            message = _("row {row}: the columns “{first}” and “{second}” both give “{role}”; keep one of them")
            first, second = (shortened(layout.title(column)) for column in columns[:2])
            raise InputError(message.format(row=layout.header_row, first=first, second=second, role=role_label(role)))
    if not layout.header_row and not layout.roles:
        message = _("no header row was found; it should name the columns, such as {example}")
        raise InputError(message.format(example=f"id, name, lat, lon, {kind.needed}"))
    if missing := _missing_role(layout, kind):
        message = _("row {row}: the column “{name}” is missing. The columns found are: {headers}")
        headers = ", ".join(shortened(header) for header in layout.headers[:30] if header)
        raise InputError(message.format(row=layout.header_row, name=missing, headers=headers))


def layout_notes(book: Book, layout: Layout) -> list[str]:
    """Each choice of the reader's that the file left open."""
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
    unread = [column for column in range(len(layout.headers)) if column not in layout.roles and layout.cells(column)]
    if unread:
        names = ", ".join(shortened(layout.title(column)) for column in unread)
        notes.append(_("Columns that were not read: {names}").format(names=names))
    return notes


def _missing_role(layout: Layout, kind: ListKind) -> str | None:
    has: Callable[..., list[int]] = layout.columns
    if bool(has("lat")) != bool(has("lon")) and not has("position"):
        return "lon" if has("lat") else "lat"
    if not has("lat", "position", *ADDRESS_PARTS):
        return "lat, lon / address"
    return None if has(kind.needed, *kind.stand_ins) else kind.needed


def _merit(layout: Layout, kind: ListKind) -> tuple[int, ...]:
    is_complete = _missing_role(layout, kind) is None
    return (
        is_complete,
        len(layout.sheet.rows) > layout.header_row,
        not layout.sheet.hidden,
        not _EXAMPLE_SHEETS.intersection(words(layout.sheet.name)),
        0 if is_complete else len(layout.roles),
    )


def _sheet_layout(sheet: Sheet, matcher: Matcher, header_row: int | None) -> Layout:
    rows = sheet.rows
    header_row = _header_row(rows, matcher) if header_row is None else min(header_row, len(rows))
    width = min(max(map(len, rows[max(0, header_row - 1) :])), MAX_COLUMNS)
    headers = _padded(rows[header_row - 1] if header_row else [], width)
    if header_row > 1 and len(rows[header_row - 2]) > 1:
        # A header of two rows, such as "Position" over "Lat" and "Lon", leaves the other names in the upper one.
        above = _padded(rows[header_row - 2], width)
        headers = [own or (upper if matcher.rate([upper]) else "") for own, upper in zip(headers, above, strict=True)]
    matches = matcher.assign(headers, list(islice(filter(None, rows[header_row:]), 500)))
    return Layout(
        sheet=sheet,
        header_row=header_row,
        headers=tuple(headers),
        roles={column: match.role for column, match in matches.items()},
        guessed=tuple(
            column
            for column, match in matches.items()
            if match.strength not in (EXACT, WEAK) or (match.strength == WEAK and match.role in ("score", "lat", "lon"))
        ),
    )


def _header_row(rows: Sequence[Sequence[str]], matcher: Matcher) -> int:
    filled = islice(((number, row) for number, row in enumerate(rows, 1) if row), _HEADER_WITHIN_ROWS)
    rating, number = max(((matcher.rate(row), number) for number, row in filled), key=lambda rated: rated[0])
    if rating < 2 and not (rating and (number == 1 or len(rows[number - 1]) > 1)):
        return 0
    below = rows[number] if number < len(rows) else []
    return number + 1 if 2 <= matcher.rate(below) == sum(map(bool, below)) else number


def _padded(row: Sequence[str], width: int) -> list[str]:
    return [*row[:width], *[""] * (width - len(row))]
