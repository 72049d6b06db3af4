"""A list from a file or the clipboard, shown as it was understood before anything is changed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import pandas as pd
import streamlit as st

from modtop._errors import InputError
from modtop._files.reading import naming_file
from modtop._i18n import _, language
from modtop._intake.columns.corrections import REMEMBERED
from modtop._intake.columns.layout import Layout, ListKind, find_layout, layout_notes
from modtop._intake.faults import Finding, shortened
from modtop._intake.formats.tables import Book, read_book
from modtop._intake.limits import MAX_FILE_MB
from modtop._intake.vocabulary import role_label
from modtop._store.accounts.actor import may
from modtop._store.values import office_value
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import isolated, plain, show_error
from modtop._ui.shared.upload.corrections import Corrections, remember_corrections

Value = TypeVar("Value")

_MOST_COLUMNS_NAMED = 30


@dataclass(frozen=True)
class Upload:
    area: str  # the page's name for its upload
    key: str  # changes with the content
    name: str
    content: bytes | str


def receive(area: str, label: str, beside: Callable[[], None]) -> Upload | None:
    """Draws the inputs for a file or pasted rows, and returns the upload, if any. `beside` draws the page's buttons."""
    if not may("upload"):
        return None
    prefix = f"{area}_upload_{st.session_state.get(f'{area}_uploads', 0)}"
    with st.container(horizontal=True, vertical_alignment="center"):
        file = st.file_uploader(label, key=f"{prefix}_file", max_upload_size=MAX_FILE_MB)
        with st.popover(_("Paste rows"), key=f"{prefix}_paste"), st.form(f"{prefix}_form", border=False, width=480):
            pasted = st.text_area(_("Rows copied from a spreadsheet, with their header"), key=f"{prefix}_text")
            st.form_submit_button(_("Read the rows"), key=f"{prefix}_read")
        beside()
    if file is not None:
        return Upload(area, f"{prefix}_{file.file_id}", file.name, file.getvalue())
    if pasted.strip():
        return Upload(area, f"{prefix}_{hash(pasted)}", _("Pasted rows"), pasted)
    st.session_state.pop(f"{area}_kept", None)
    return None


def taken_in(upload: Upload, layout: Layout) -> None:
    remember_corrections(layout)
    _dismiss(upload)


def _dismiss(upload: Upload) -> None:
    st.session_state[f"{upload.area}_uploads"] = st.session_state.get(f"{upload.area}_uploads", 0) + 1


def cancel_button(upload: Upload) -> None:
    st.button(_("Cancel"), key="cancel_upload", on_click=_dismiss, args=(upload,))


def understand(
    upload: Upload,
    kind: ListKind,
    read: Callable[[Layout], Value],
    show: Callable[[Layout, Value], None],
    version: object,
) -> None:
    """Reads the upload with `read`, draws the result with `show`, and draws the widgets that correct the reading.

    The result is cached. `version` must change whenever anything else that `read` uses does.
    """
    notes, meanings, result, settings = st.container(), st.container(), st.container(), st.container()
    corrections = Corrections(upload.key)
    encoding, choices, memory = corrections.encoding, corrections.choices, office_value(REMEMBERED, {})
    book = layout = found = None
    try:
        with naming_file(upload.name), result, st.spinner(_("Reading the list…")):
            book = _kept(
                upload, "book", encoding, lambda: read_book(upload.content, encoding, rate_header=kind.matcher.rate)
            )
            inputs = (encoding, choices, memory)
            layout = _kept(upload, "layout", inputs, lambda: find_layout(book, kind, choices, memory))
            if not layout.doubts:
                found = _kept(upload, "list", (inputs, version, language.get()), lambda: read(layout))
    except InputError as error:
        with result:
            show_error(error)
    with result:
        if layout and found is not None:
            show(layout, found)
        else:
            if layout:
                corrections.ask(layout)
            cancel_button(upload)
    if book and layout:
        notes.caption("  \n".join(map(plain, [_summary(book, layout), *layout_notes(book, layout)])))
        with meanings:
            corrections.edit_levels(layout)
            corrections.edit_codes(layout)
    if book or encoding:
        is_stuck = found is None and not (layout and layout.doubts)
        with settings.expander(_("Correct how the file is read"), expanded=is_stuck):
            corrections.edit_layout(book, layout, kind)


def findings_table(findings: Sequence[Finding]) -> None:
    """Draws the table of problems found in a list, first those that keep a row from being planned."""
    rows = [
        (finding.row, finding.column, finding.cause, _("Not planned until mended") if finding.blocks else _("Warning"))
        for finding in sorted(findings, key=lambda finding: not finding.blocks)
    ]
    cells = pd.DataFrame(rows, columns=["row", "column", "cause", "effect"])
    titles = {
        "row": st.column_config.NumberColumn(_("Row"), width=60),
        "column": st.column_config.TextColumn(_("Column"), width=150),
        "cause": st.column_config.TextColumn(_("Cause"), width=700),
        "effect": st.column_config.TextColumn(_("Effect"), width=200),
    }
    table(cells, titles, most_rows=4)


def _kept(upload: Upload, name: str, inputs: object, compute: Callable[[], Value]) -> Value:
    """Caches `compute()` until the upload or `inputs` change.

    The value is kept in the session: Streamlit's cache is shared by all browsers, and would outlive an erased patient.
    """
    kept = st.session_state.setdefault(f"{upload.area}_kept", {})
    if name not in kept or kept[name][0] != (upload.key, inputs):
        kept[name] = (upload.key, inputs), compute()
    return kept[name][1]


def _match(header: str, meaning: str) -> str:
    return meaning if header.casefold() == meaning.casefold() else f"{isolated(shortened(header))} = {meaning}"


def _summary(book: Book, layout: Layout) -> str:
    parts = [_("Encoding: {name}").format(name=book.encoding)] if book.encoding else []
    if layout.sheet.name:
        parts.append(_("Sheet: {name}").format(name=isolated(layout.sheet.name)))
    matches = [_match(layout.title(column), role_label(role)) for column, role in layout.roles.items()]
    named = " · ".join([*matches[:_MOST_COLUMNS_NAMED], *["…"] * (len(matches) > _MOST_COLUMNS_NAMED)])
    if named:
        parts.append(_("Columns read: {names}").format(names=named))
    return " · ".join(parts)
