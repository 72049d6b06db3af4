import streamlit as st

from modtop._ui.shared.editing.edits import on_real_change


def test_a_replaced_widget_that_repeats_its_value_changes_nothing(monkeypatch):
    """Or the planner's open page would enter "To do" for a visit that its crew has just reported."""
    entered, state = [], {"outcome": "pending"}
    monkeypatch.setattr(st, "session_state", state)
    callback = on_real_change("outcome", "pending", entered.append)
    callback()
    state["outcome"] = "absent"
    callback()
    assert entered == ["absent"]
