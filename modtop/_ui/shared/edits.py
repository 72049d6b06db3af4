"""Widgets whose changes are checked and saved at once, and the Undo button."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from modtop._errors import ModtopError
from modtop._i18n import _
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.rules import checked
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.text import show_error

DayEdit = Callable[[state.Day], tuple[Scenario, Plan | None]]

_REFUSAL = "refused_edit"
_REFUSALS = "refused_edits"


def save(change: DayEdit) -> bool:
    """Saves an edit from a widget's callback, and returns whether it could. A refusal is kept for `show_refusal`."""
    return attempt(lambda: state.edit_plan(change))


def bound(day: state.Day, name: str, value: object, change: Callable[[Scenario, Any], Scenario]) -> dict[str, Any]:
    """The key and callback of a widget that shows the stored `value`, and saves `change(scenario, new value)`."""
    return bound_to_day(day, name, value, lambda latest, new: (change(latest.scenario, new), None))


def bound_rule(day: state.Day, name: str, value: object, change: Callable[[Scenario, Any], Scenario]) -> dict[str, Any]:
    """As `bound`, but refuses a value with which no plan is possible."""
    return bound(day, name, value, lambda scenario, new: checked(change(scenario, new)))


def clearable_rule(
    day: state.Day, name: str, value: float | None, change: Callable[[Scenario, Any], Scenario]
) -> dict[str, Any]:
    """As `bound_rule`, for a number input that the planner can empty.

    Streamlit lets a number input be emptied only if its default is None, so the stored value is set in session state.
    """
    binding = bound_rule(day, name, value, change)
    st.session_state.setdefault(binding["key"], None if value is None else float(value))
    return binding


def bound_to_day(
    day: state.Day, name: str, value: object, change: Callable[[state.Day, Any], tuple[Scenario, Plan | None]]
) -> dict[str, Any]:
    key = widget_key(day, name, value)
    return {"key": key, "on_change": on_real_change(key, value, lambda new: save(lambda latest: change(latest, new)))}


def on_real_change(key: str, shown: object, act: Callable[[Any], object]) -> Callable[[], object]:
    """A widget's callback, which calls `act` with the new value unless that is the one that the widget was drawn with.

    When a page redraws by itself, the browser may still send the value of a widget that has just been replaced.
    Streamlit takes that for a change, and acting on it would undo whatever replaced the widget.
    """
    return lambda: (new := st.session_state.get(key, shown)) != shown and act(new)


def widget_key(day: state.Day, name: str, value: object) -> str:
    """A new key makes a new widget, so that it shows the stored value again after Undo or a refusal."""
    return f"{name}_{day.day_id}_{value}_{st.session_state.get(_REFUSALS, 0)}"


def undo_button(day: state.Day) -> None:
    if may("take_calls"):
        st.button(_("Undo"), key="undo", icon=":material/undo:", disabled=not day.can_undo, on_click=_undo)


def show_refusal() -> None:
    if refusal := st.session_state.pop(_REFUSAL, None):
        show_error(f"{_('Nothing was changed.')}\n{refusal}")


def _undo() -> None:
    attempt(state.undo)


def attempt(step: Callable[[], object]) -> bool:
    """As `save`, for any change to the store."""
    try:
        step()
    except ModtopError as error:
        st.session_state[_REFUSAL] = str(error)
        st.session_state[_REFUSALS] = st.session_state.get(_REFUSALS, 0) + 1
        return False
    return True
