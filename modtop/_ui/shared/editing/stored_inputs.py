"""Inputs that show a stored value, and save each change even if a click follows it at once."""

import secrets
from collections.abc import Callable
from typing import Any

import streamlit as st

from modtop._ui.shared.text import errors_shown

_KNOWN = "stored_inputs"


def stored_input(name: str, stored: object, save: Callable[[Any], object]) -> dict[str, Any]:
    """The key and callback of a widget that shows `stored`, whoever saved it. If it does, typing is not disturbed.

    If it shows another value, as after Undo, a new widget takes its place. A message that the browser has sent
    meanwhile still holds the old value, which would else be taken for an edit.
    """
    known = st.session_state.setdefault(_KNOWN, {})
    key = known[name][0] if name in known else name
    if key in st.session_state and st.session_state[key] != stored:
        key = f"{name}_{secrets.token_hex(4)}"
    st.session_state.setdefault(key, stored)
    known[name] = key, stored, save
    return {"key": key, "on_change": save_inputs}


def save_inputs() -> None:
    """Saves each such input that has changed.

    It is the widgets' callback, and must also be the first step of whatever reads their values, because a click right
    after an edit interrupts the callback.
    """
    known = st.session_state.get(_KNOWN, {})
    for name, (key, before, save) in list(known.items()):
        if (value := st.session_state.get(key, before)) != before:
            with errors_shown():
                save(value)
            known[name] = key, value, save
