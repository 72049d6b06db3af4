"""Templates to download, as CSV and as Excel."""

import io
from collections.abc import Mapping
from functools import partial

import streamlit as st

from modtop._export.cells import csv_bytes, writable
from modtop._export.formats import KINDS
from modtop._i18n import _
from modtop._intake.templates import Rows
from modtop._ui.shared.downloads import download_button


def template_buttons(templates: Mapping[str, tuple[str, Rows]], advice: str) -> None:
    """Draws Excel and CSV download buttons. `templates` maps each file's name to its title and rows."""
    with st.popover(_("Templates"), key="templates"):
        st.caption(advice, width=380)
        for name, (title, rows) in templates.items():
            with st.container(horizontal=True, vertical_alignment="center", width=380):
                st.text(title, width="stretch")
                for label, kind, write in (("Excel", "xlsx", workbook_bytes), ("CSV", "csv", csv_bytes)):
                    download_button(
                        label,
                        partial(write, rows),
                        f"{name}.{kind}",
                        kind="template",
                        mime=KINDS[kind].mime,
                        key=f"template_{name}_{kind}",
                        icon=None,
                    )


def workbook_bytes(rows: Rows) -> bytes:
    """Writes rows as an Excel workbook. Text columns get the text format, so that Excel keeps leading zeros."""
    from openpyxl import Workbook

    workbook = Workbook()
    sheet = workbook.worksheets[0]
    for row in rows:
        sheet.append([writable(cell) if isinstance(cell, str) else cell for cell in row])
    for cells in sheet.columns:
        column = sheet.column_dimensions[cells[0].column_letter]
        column.width = min(40, max(12, *(len(str(cell.value)) + 2 for cell in cells)))
        if isinstance(cells[-1].value, str):
            column.number_format = "@"
        for cell in cells:
            if isinstance(cell.value, str):
                cell.data_type, cell.number_format = "s", "@"
    sheet.freeze_panes = "A2"
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()
