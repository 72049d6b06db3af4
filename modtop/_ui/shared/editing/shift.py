"""The shift's start, end and length in one row. A new start moves the end; a new end changes the length."""

from collections.abc import Callable
from datetime import time
from functools import partial

import streamlit as st

from modtop._i18n import _
from modtop._model.clock import clock_minutes
from modtop._model.scenario import Scenario
from modtop._planning.day_rules import minutes_until
from modtop._store.accounts.actor import may
from modtop._ui.frame.style import apply_style
from modtop._ui.shared.editing.stored_inputs import stored_input
from modtop._ui.shared.plan_parts import as_time


def shift_row(scenario: Scenario, save: Callable[..., None], prefix: str = "") -> None:
    """`save` is called with the scenario's changed field as a keyword."""
    start = scenario.shift_start

    def save_start(value: time | None) -> None:
        nonlocal start
        if value is not None:
            start = f"{value:%H:%M}"
            save(shift_start=start)

    def save_end(value: time | None) -> None:
        if value is not None:
            save(tmax_min=minutes_until(start, f"{value:%H:%M}"))

    def save_length(value: float | None) -> None:
        if value is not None and 0 <= value <= 1e9:
            save(tmax_min=value)
        else:
            st.toast(_("The shift length must be a number of minutes from 0. It was left as it was."))

    apply_style("shift.css")
    time_input = partial(st.time_input, disabled=not may("plan"))
    with st.container(key=f"{prefix}shift_row", horizontal=True, wrap=False, gap=None, vertical_alignment="bottom"):
        time_input(_("Shift start"), **stored_input(f"{prefix}shift_start", as_time(clock_minutes(start)), save_start))
        time_input(_("Shift end"), **stored_input(f"{prefix}shift_end", as_time(scenario.shift.latest), save_end))
        length = stored_input(f"{prefix}tmax", float(scenario.tmax_min), save_length)
        st.number_input(_("Shift length (Tmax, min)"), step=15.0, format="%g", disabled=not may("plan"), **length)
