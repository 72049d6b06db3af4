"""The time that the pages go by: the city's clock, unless the planner has typed another."""

import time

import streamlit as st

from modtop._model.day_clock import minute_of_day
from modtop._planning.office import live
from modtop._store.days import Day

_TYPED_SECONDS = 600  # enough for one round of reports and re-planning; a forgotten time must not hold all day


def now_min(day: Day) -> float:
    """On the day's own clock."""
    typed = typed_time(day)
    return minute_of_day(live.live_scenario(day), typed) if typed else live.now_min(day.scenario)


def typed_time(day: Day) -> str | None:
    clock, expiry = st.session_state.get(_key(day), (None, 0.0))
    return clock if time.time() < expiry else None


def type_time(day: Day, clock: str | None) -> None:
    """None goes back to the city's clock."""
    st.session_state[_key(day)] = clock, time.time() + _TYPED_SECONDS


def _key(day: Day) -> str:
    return f"typed_now_{day.day_id}"
