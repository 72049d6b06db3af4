"""Parts of a page that keep themselves up to date. Only such a part is redrawn, so typing elsewhere is left alone."""

from collections.abc import Callable

import streamlit as st

from modtop._store.days import Day, day_stamp, read_day
from modtop._ui.shared.text import errors_shown

POLL_SECONDS = 4


def keep_fresh(shown: Day, draw: Callable[[Day], None], seconds: float | None = POLL_SECONDS) -> None:
    """Calls `draw` with the page's day now, and then with the latest one every few seconds, or never if None."""
    day, is_first = shown, True
    stamp: tuple[int, ...] | None = None

    def refresh() -> None:
        nonlocal day, stamp, is_first
        with errors_shown():
            if not is_first and (latest := day_stamp(day.day_id)) != stamp:
                day, stamp = read_day(day.day_id, day.browser), latest
            is_first = False
            draw(day)

    st.fragment(refresh, run_every=seconds)()


def plan_id(day: Day) -> int | None:
    return day.plan_record.plan_id if day.plan_record else None
