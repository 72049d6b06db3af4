"""The day's date and the current time."""

import datetime as dt
from dataclasses import replace

import streamlit as st

from modtop._i18n import _, date_text
from modtop._model.clock import clock_text
from modtop._model.day_clock import date_of, working_hours
from modtop._planning.office import live
from modtop._store.accounts.actor import may
from modtop._ui.shared import current_time, state
from modtop._ui.shared.editing.edits import bound
from modtop._ui.shared.polling import keep_fresh, plan_id
from modtop._ui.shared.text import html, plain

_DATES = dt.date(2000, 1, 1), dt.date(2200, 1, 1)


def date_input(day: state.Day) -> None:
    date = date_of(day.scenario, live.city_now())
    st.date_input(
        _("Date"),
        date,
        min(date, _DATES[0]),
        max(date, _DATES[1]),
        format="DD/MM/YYYY",
        help=_("The date on which the shift starts. Changing it ends the links on crews' phones."),
        disabled=not may("plan"),
        width=150,
        **bound(day, "date", date, lambda scenario, new: replace(scenario, date=new or scenario.date)),
    )


def clock(day: state.Day) -> None:
    """Shows the time. It also redraws the page when the day is edited, re-planned or begun."""

    def page_state(latest: state.Day) -> tuple[object, ...]:
        return latest.revision, plan_id(latest), latest.is_under_way, current_time.typed_time(latest)

    def draw(latest: state.Day) -> None:
        if page_state(latest) != shown:
            st.rerun()
        text = clock_text(current_time.now_min(latest) // 1)
        st.html(f'<p class="clock {"typed" * bool(typed)}">{html(_("Current time"))} <b>{text}</b></p>')

    typed, shown = current_time.typed_time(day), page_state(day)
    with st.container(width=110, key="live_clock"):
        keep_fresh(day, draw)
    key = f"now_{day.day_id}_{typed}"

    def remember() -> None:
        current_time.type_time(day, st.session_state[key] and f"{st.session_state[key]:%H:%M}")

    hint = _("To rehearse, or to enter reports afterwards. It holds for ten minutes, in this window only.")
    value = dt.time.fromisoformat(typed) if typed else None
    st.time_input(_("Use another time"), value, key=key, on_change=remember, step=60, help=hint, width=160)
    with st.container(width="content"):  # always there, so that what follows keeps its place and its state
        if typed:
            st.button(_("Back to the clock"), type="tertiary", on_click=current_time.type_time, args=(day, None))


def date_notice(day: state.Day) -> None:
    """Explains a day that the city's clock has left behind, or has yet to reach."""
    date, today = day.scenario.date, live.city_now().date()
    now_min, hours = live.now_min(day.scenario), working_hours(day.scenario)
    if date is None or current_time.typed_time(day):
        return
    if date > today:
        text = _("This day is dated {date}, so it has not begun. To work on it today, change its date.")
        st.info(plain(text.format(date=date_text(date))))
    elif date < today and now_min > hours.latest:
        text = _(
            "This day is dated {date}, so its shifts are over. You can still enter its reports. "
            "To plan more visits, start a new day under “End of the day”, or change the date."
        )
        st.info(plain(text.format(date=date_text(date))))
