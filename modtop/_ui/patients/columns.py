"""The columns of the patient table: their order, their kinds, and widths at which addresses show whole."""

from collections.abc import Collection, Sequence
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from modtop._i18n import _
from modtop._intake.faults import shortened
from modtop._intake.vocabulary import QUESTIONS, role_label
from modtop._ui.shared.editing.grid import Row
from modtop._ui.shared.tables import editable_header_width, text_width

_LAPTOP_PX = 1295  # what a window 1366 pixels wide leaves for the columns
_ACCEPT_PX = 80
_MOST_PX = {"id": 130, "name": 220, "ambulance": 150, "phone": 160, "note": 300}
_LEAST_WRAPPED_PX = 160


class Layout(NamedTuple):
    columns: dict[str, Any]
    wraps: bool  # whether rows need several lines


def layout(rows: Sequence[Row], asked: Collection[str], visit_columns: Sequence[str], others: Sequence[str]) -> Layout:
    """`asked` names the triage questions to show, and `others` the list's own columns."""
    config = st.column_config
    first: dict[str, Any] = {"id": _text(rows, "id", role_label("id"), pinned=True, required=True)}
    if any(row["status"] for row in rows):
        first["status"] = _text(rows, "status", _("Status"), disabled=True)
    if any(row["accept"] for row in rows):
        first["accept"] = _ACCEPT_PX
    first["name"] = _text(rows, "name", role_label("name"))
    first["score"] = _number("score", help=_("A higher score means more urgent."))
    planned = {}
    if "ambulance" in rows[0]:
        planned["ambulance"] = _text(rows, "ambulance", _("Ambulance"), disabled=True)
        planned["time"] = _text(rows, "time", _("Planned time"), disabled=True)
    planned["address"] = _text(rows, "address", role_label("address"))
    wraps = _squeeze(first | planned)
    columns = first | _answers(asked) | planned | _visits(rows, visit_columns)
    columns |= {f"other {at}": config.TextColumn(shortened(header), disabled=True) for at, header in enumerate(others)}
    columns |= {
        "must_visit": config.CheckboxColumn(role_label("must_visit"), width=50),
        "excluded": config.CheckboxColumn(role_label("excluded"), width=50),
        "phone": _text(rows, "phone", role_label("phone")),
        "lat": _number("lat"),
        "lon": _number("lon"),
        "service_min": _number("service_min"),
        "note": _text(rows, "note", role_label("note")),
        "remove": 40,
    }
    return Layout(columns, wraps)


def _text(rows: Sequence[Row], name: str, title: str, **options: Any) -> Any:
    """A column as wide as its longest cell."""
    longest = max(map(text_width, {row[name] or "" for row in rows}))
    width = max(min(longest, _MOST_PX.get(name, longest)), editable_header_width(title))
    return st.column_config.TextColumn(title, width=width, **options)


def _number(name: str, **options: Any) -> Any:
    return st.column_config.NumberColumn(role_label(name), width=editable_header_width(role_label(name)), **options)


def _squeeze(columns: dict[str, Any]) -> bool:
    """Narrows the address and the status until these columns fit a laptop. Returns whether their cells must wrap."""
    long = [columns[name] for name in ("status", "address") if name in columns]
    excess = sum(column if isinstance(column, int) else column["width"] for column in columns.values()) - _LAPTOP_PX
    if excess <= 0:
        return False
    left = sum(column["width"] for column in long)
    room = left - excess
    for column in sorted(long, key=lambda column: column["width"]):  # each gets its share of the room that remains
        wanted = column["width"]
        column["width"] = max(wanted * room // left, min(wanted, _LEAST_WRAPPED_PX))
        room, left = room - column["width"], left - wanted
    return True


def _answers(asked: Collection[str]) -> dict[str, Any]:
    if not asked:
        return {}
    labels: dict[Any, str] = {"yes": _("Yes"), "no": _("No")}
    answer = partial(st.column_config.SelectboxColumn, options=list(labels), format_func=labels.__getitem__, width=80)
    age = _number("age", min_value=0, max_value=120)
    return {"age": age} | {name: answer(role_label(name)) for name in QUESTIONS if name in asked}


def _visits(rows: Sequence[Row], names: Sequence[str]) -> dict[str, Any]:
    hints = {
        "availability": _(
            "When the visit may start, such as “9h-11h”, “after 14h” or “morning”. Empty means any time."
        ),
        "household": _("Patients with the same label are visited in one stop."),
    }
    return {name: _text(rows, name, role_label(name), help=hints[name]) for name in names}
