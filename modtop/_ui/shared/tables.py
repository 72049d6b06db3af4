"""Draws every table, in the page's language: its direction, its way of writing numbers, and room for its headers.

Streamlit paints a table on a canvas that only runs left to right. For Arabic the columns are therefore reversed,
and `tables.js` of the frame scrolls to the first. It also makes the "localized" format follow the page's language.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd
import streamlit as st

from modtop._i18n import is_right_to_left
from modtop._ui.shared.text import isolated, plain

# Cells by column, or a list of rows.
Cells: TypeAlias = Mapping[str, Sequence[Any]] | Sequence[Mapping[str, Any]] | pd.DataFrame
# By column: its title, or one of `st.column_config`. A column that is not named has its own name as title.
Columns = Mapping[str, Any]

_ROW_PX = 33
_PADDING_PX = 24
_PENCIL_PX = 24  # in the header of an editable column
_LETTER_PX, _WIDE_LETTER_PX = 6, 9
_WIDE_LETTERS = re.compile("[A-ZÀ-Þmw@%⚠سشصضطظفقكبتث]")
_MIXED = re.compile("[A-Za-z%]")
_COORDINATES = ("lat", "lon")  # written with a point in every language, as maps and GPS units take them
_DATE_FORMATS = {"date": "DD/MM/YYYY", "datetime": "DD/MM/YYYY HH:mm:ss"}  # the order of all three languages


def table(cells: Cells, columns: Columns | None = None, *, most_rows: int = 10) -> None:
    """Draws a read-only table, which scrolls above `most_rows`. Cells are shown as text, never as Markdown."""
    frame = pd.DataFrame(cells)
    st.dataframe(frame, **_layout(frame, columns or {}, most_rows))


def editable_table(frame: pd.DataFrame, columns: Columns, *, most_rows: int, wraps: bool, **options: Any) -> None:
    """`wraps` gives each row three lines, and `options` go to `st.data_editor`. Pages use `grid`, which saves edits."""
    layout = _layout(frame, columns, most_rows // 2 if wraps else most_rows, is_editable=True, wraps=wraps)
    st.data_editor(frame, **layout, **options)


def text_table(titles: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Draws a few rows whose cells wrap, and which cannot be sorted."""
    frame = pd.DataFrame([list(map(plain, row)) for row in rows], columns=list(map(plain, titles)))
    st.table(frame, border="horizontal", hide_index=True)


def text_width(text: str) -> int:
    """About how many pixels a cell needs to show a text whole."""
    wide = len(_WIDE_LETTERS.findall(text))
    return _LETTER_PX * (len(text) - wide) + _WIDE_LETTER_PX * wide + _PADDING_PX


def editable_header_width(title: str) -> int:
    return text_width(title) + _PENCIL_PX


def _layout(
    frame: pd.DataFrame, columns: Columns, most_rows: int, is_editable: bool = False, wraps: bool = False
) -> dict[str, Any]:
    configs = {name: _column(name, frame[name], columns.get(name, name), is_editable) for name in frame}
    row_px = 2 * _ROW_PX if wraps else _ROW_PX  # Streamlit wraps cells only in rows this high
    return {
        "column_config": configs,
        "column_order": list(configs)[::-1] if is_right_to_left() else None,
        "hide_index": True,
        "placeholder": "",
        "row_height": row_px,
        # Half of the next row shows, as a sign that the table scrolls.
        "height": "content" if len(frame) <= most_rows else _ROW_PX + round(row_px * (most_rows + 0.5)),
    }


def _column(name: str, cells: pd.Series, given: Any, is_editable: bool) -> Any:
    if isinstance(given, str):
        given = _typed_column(given, cells)
    if not isinstance(given, dict):  # buttons, which have no title
        return given
    config, kind = dict(given), dict(given.get("type_config") or {})
    if kind.get("type") == "number" and not kind.get("format") and name not in _COORDINATES:
        config["type_config"] = kind | {"format": "localized"}
    if isinstance(config.get("width"), int):  # without a width, Streamlit measures the header
        header_width = editable_header_width if is_editable else text_width
        config["width"] = max(config["width"], header_width(config.get("label") or name))
    if is_right_to_left():
        config["pinned"] = False  # a column can only be pinned at the left
        if _MIXED.search(label := config.get("label") or ""):
            config["label"] = isolated(label)  # headers are painted left to right, which reorders a mixed one
        if kind.get("type") != "checkbox":
            config["alignment"] = "right"
    return config


def _typed_column(title: str, cells: pd.Series) -> Any:
    kind = pd.api.types.infer_dtype(cells)
    if kind in ("integer", "floating", "mixed-integer-float"):
        return st.column_config.NumberColumn(title)
    if date_format := _DATE_FORMATS.get(kind.removesuffix("64")):
        return st.column_config.DatetimeColumn(title, format=date_format)
    return st.column_config.Column(title)
