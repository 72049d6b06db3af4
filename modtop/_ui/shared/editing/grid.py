"""An editable table that saves each edit at once, without losing its scroll position."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from modtop._errors import ModtopError
from modtop._model.scenario import Scenario
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.tables import editable_table
from modtop._ui.shared.text import show_error

Row = dict[str, Any]
# An editor takes the scenario and the changed cells of each row, by the row's id, and returns the new scenario.
Editor = Callable[[Scenario, dict[str, Row]], Scenario]
Action = Callable[[Scenario, str], Scenario]

# Hides Streamlit's table toolbar, which would cover the buttons above the table.
_WITHOUT_TOOLBAR = "<style>.stDataFrame [data-testid=stElementToolbar] {display: none}</style>"
_DTYPES = {"number": "float64", "checkbox": "bool"}


def grid(
    name: str,
    scenario: Scenario,
    rows: Sequence[Row],
    columns: Mapping[str, Any],
    edit: Editor,
    actions: Mapping[str, Action] | None = None,
    most_rows: int = 12,
    call_takers_columns: Collection[str] = (),
    wraps: bool = False,
) -> None:
    """Draws an editable table. Each row needs an "id".

    A column named in `actions` shows its cells as buttons, and its entry in `columns` is only a width.
    Only a planner changes cells, but for those of `call_takers_columns`.
    """
    if refusal := st.session_state.pop(f"{name}_refusal", None):
        show_error(refusal)
    st.html(_WITHOUT_TOOLBAR)
    key = _key(name, rows)
    columns = dict(columns)
    usable = columns.keys() if may("plan") else call_takers_columns if may("take_calls") else ()
    for column, action in (actions or {}).items():
        if column not in usable:
            del columns[column]
            continue
        click = f"{key}_{column}"
        columns[column] = st.column_config.ButtonColumn(
            "",
            type="tertiary",
            width=columns[column],
            key=click,
            on_click=_act,
            args=(name, click, scenario, rows, action),
        )
    kinds = {column: config["type_config"]["type"] for column, config in columns.items() if isinstance(config, dict)}
    dtypes = {column: _DTYPES.get(kinds.get(column, ""), "string") for column in columns}
    editable_table(
        pd.DataFrame(rows, columns=list(columns)).astype(dtypes),
        columns,
        most_rows=most_rows,
        wraps=wraps,
        disabled=[column for column in columns if column not in usable],
        key=key,
        on_change=_save_cells,
        args=(name, key, scenario, rows, edit),
    )


def _key(name: str, rows: Sequence[Row]) -> str:
    """The table's widget key, which changes when the rows do or when an edit differs from what was saved.

    Streamlit applies a table's past edits on top of new data, and only a new key discards them.
    """
    ids = [row["id"] for row in rows]
    generation, shown_ids = st.session_state.get(f"{name}_shown", (0, ids))
    if ids != shown_ids or _unsaved(f"{name}_{generation}", rows):
        generation += 1
    st.session_state[f"{name}_shown"] = generation, ids
    return f"{name}_{generation}"


def _unsaved(key: str, rows: Sequence[Row]) -> dict[str, Row]:
    edited = st.session_state[key]["edited_rows"] if key in st.session_state else {}
    changes: dict[str, Row] = {}
    for index, cells in edited.items():
        row = rows[int(index)]
        for column, value in cells.items():
            if value != row.get(column) and not (value is None and row.get(column) == ""):
                changes.setdefault(row["id"], {})[column] = value
    return changes


def _save_cells(name: str, key: str, seen: Scenario, rows: Sequence[Row], edit: Editor) -> None:
    if changes := _unsaved(key, rows):
        _save(name, seen, lambda: edit(seen, changes))


def _act(name: str, click: str, seen: Scenario, rows: Sequence[Row], action: Action) -> None:
    _save(name, seen, lambda: action(seen, rows[st.session_state[click]["row"]]["id"]))


def _save(name: str, seen: Scenario, changed: Callable[[], Scenario]) -> None:
    try:
        state.edit_from(seen, changed())
    except ModtopError as error:
        st.session_state[f"{name}_refusal"] = str(error)
