"""The day that this browser works on. Pages keep no copy of it: they read it on each run, and save each change."""

import re
import secrets
from collections.abc import Callable
from typing import Any

import streamlit as st

from modtop._errors import InputError
from modtop._geo.travel.travel_times import as_new_day
from modtop._i18n import _
from modtop._intake.problem_files import default_day
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._model.scenario_json import validated
from modtop._planning.day_rules import with_dispatch_defaults
from modtop._planning.office.adoptions import with_office_times
from modtop._store import browsers, days, values
from modtop._store.accounts.actor import NotAllowed
from modtop._store.days import Day as Day
from modtop._store.days import save_plan as save_plan
from modtop._store.days import update_bound as update_bound
from modtop._store.merge import merged
from modtop._ui.shared.sign_in import require_sign_in

_COOKIE = "modtop_browser"
_SHOWN = "shown_day"
_DELETED = "shown_day_deleted"
_COOKIE_SECONDS = 400 * 24 * 3600  # the most that browsers grant


def browser_id() -> str:
    """A random id, kept in a cookie, that tells browsers apart. It grants no access."""
    if _COOKIE not in st.session_state:
        require_sign_in()  # also where a page is run without app.py
        sent = str(st.context.cookies.get(_COOKIE))
        st.session_state[_COOKIE] = sent if re.fullmatch("[0-9a-f]{32}", sent) else secrets.token_hex(16)
    return st.session_state[_COOKIE]


def remember_browser() -> None:
    cookie = f"{_COOKIE}={browser_id()}; path=/; max-age={_COOKIE_SECONDS}; samesite=lax"
    hidden = "<style>.stElementContainer:has(#modtop-browser) {display: none}</style><span id='modtop-browser'></span>"
    st.html(f"{hidden}<script>document.cookie = '{cookie}'</script>", unsafe_allow_javascript=True)
    if st.session_state.pop(_DELETED, False):
        st.toast(_("The day that you had open was deleted, so another one is shown."), duration="infinite")


def current() -> Day:
    """The day that this tab shows. Opening a day in another tab does not change it, so no click hits an unseen day."""
    if _SHOWN not in st.session_state:
        day = browsers.day_of(browser_id(), lambda: _as_new(as_new_day(default_day())))
        st.session_state[_SHOWN] = day.day_id
        return day
    try:
        return days.read_day(st.session_state[_SHOWN], browser_id())
    except NotAllowed:
        raise
    except InputError:
        del st.session_state[_SHOWN]
        st.session_state[_DELETED] = True
        st.rerun()  # drops any click that was meant for the deleted day


def edit(change: Callable[[Scenario], Scenario]) -> Day:
    """Applies `change` to the latest scenario and saves it. If someone else saves meanwhile, it is applied again."""
    return days.edit_day(shown_day_id(), change, browser_id())


def edit_from(seen: Scenario, changed: Scenario) -> Day:
    """Saves what the user changed in `seen`, and keeps what others have saved since it was shown."""
    checked = validated(changed)
    return edit(lambda latest: merged(seen, checked, latest))


def edit_plan(change: Callable[[Day], tuple[Scenario, Plan | None]]) -> Day:
    return days.edit_day_and_plan(shown_day_id(), change, browser_id())


def new_day(scenario: Scenario) -> Day:
    """Starts a day and opens it. An imported or copied day is not new: it keeps its own margin and preference."""
    return open_day(days.create_day(_as_new(scenario)))


def _as_new(scenario: Scenario) -> Scenario:
    return with_dispatch_defaults(with_office_times(scenario))


def open_day(day_id: int) -> Day:
    browsers.open_day(browser_id(), day_id)
    st.session_state[_SHOWN] = day_id
    return current()


def leave_day() -> None:
    """Forgets this tab's day. Call it when the tab deletes that day itself, to skip the warning that it was deleted."""
    st.session_state.pop(_SHOWN, None)


def day_value(key: str, default: Any = None) -> Any:
    return values.day_value(shown_day_id(), key, default)


def set_day_value(key: str, value: Any) -> None:
    values.set_day_value(shown_day_id(), key, value)


def shown_day_id() -> int:
    return st.session_state.get(_SHOWN) or current().day_id
