"""Widgets whose changes are checked and saved at once, and the Undo button."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from modtop._errors import ModtopError
from modtop._i18n import _, language
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.rules import checked
from modtop._store import days
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.editing.undo_texts import step_text
from modtop._ui.shared.text import plain, show_error

DayEdit = Callable[[state.Day], tuple[Scenario, Plan | None]]

_REFUSAL = "refused_edit"
_REFUSALS = "refused_edits"
_UNDO_TEXT = "undo_text"
_UNDONE = "undone_step"
_RESTORERS = "undo_restorers"
# The next step's button is a new element, so a keyboard's user would lose their place.
_KEEP_FOCUS = """setTimeout(() => {
  if (document.activeElement === document.body) document.querySelector(".st-key-undo button")?.focus();
}, 100)"""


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


def show_refusal() -> None:
    if refusal := st.session_state.pop(_REFUSAL, None):
        show_error(f"{_('Nothing was changed.')}\n{refusal}")


def attempt(step: Callable[[], object]) -> bool:
    """As `save`, for any change to the store."""
    try:
        step()
    except ModtopError as error:
        st.session_state[_REFUSAL] = str(error)
        st.session_state[_REFUSALS] = st.session_state.get(_REFUSALS, 0) + 1
        return False
    return True


def undo_button(day: state.Day, width: int = 480) -> None:
    """Names the step that it will undo, in at most `width` pixels. Its tooltip has the whole text."""
    if not may("take_calls"):
        return
    text = _undo_text(day)
    with st.container(key="undo", width=width, gap=None, horizontal_alignment="right"):
        label = plain(_("Undo: {change}").format(change=text)) if text else _("Undo")
        # Each step has its own key, so a click that was aimed at one label can never undo another step.
        st.button(
            label,
            key=f"undo_{day.last_step}",
            help=label if text else None,
            icon=":material/undo:",
            disabled=not text,
            wrap=False,
            on_click=_undo,
            args=(day.day_id, day.last_step),
        )
        if undone := st.session_state.pop(_UNDONE, None):
            st.html(f"<script data-undone='{undone}'>{_KEEP_FOCUS}</script>", unsafe_allow_javascript=True)


def undo_with(day: state.Day, restore: Callable[[], object]) -> None:
    """Has Undo of the day's last step also call `restore`, for what that edit changed outside the day."""
    st.session_state.setdefault(_RESTORERS, {})[day.last_step] = restore


def _undo_text(day: state.Day) -> str:
    """Empty if there is no step that this user may undo. Kept in the session, as it compares two whole days."""
    if day.last_step is None:
        return ""
    key = (day.day_id, day.last_step, day.revision, day.plan_record and day.plan_record.plan_id, language.get())
    if st.session_state.get(_UNDO_TEXT, [None])[0] != key:
        step = days.read_step(day)
        st.session_state[_UNDO_TEXT] = (key, step_text(step), step.act.right) if step else (key, "", "plan")
    _key, text, right = st.session_state[_UNDO_TEXT]
    return text if may(right) else ""


def _undo(day_id: int, step_id: int) -> None:
    try:
        days.undo_edit(day_id, state.browser_id(), step_id)
        if restore := st.session_state.get(_RESTORERS, {}).pop(step_id, None):
            restore()
    except ModtopError as error:
        st.toast(plain(error), duration="long")
    st.session_state[_UNDONE] = step_id
