"""The Plan page's inputs: the shift, the margin, the preference, the search's settings, and Optimize."""

import secrets
from dataclasses import replace
from datetime import time
from typing import Any

import streamlit as st

from modtop._i18n import N_, _
from modtop._model.clock import clock_minutes
from modtop._model.scenario import Scenario
from modtop._model.settings import ALGORITHMS, Settings
from modtop._store import days
from modtop._store.accounts.actor import may
from modtop._ui.shared import plan_search, state
from modtop._ui.shared.choices import algorithm_name, margin_titles, preference_titles
from modtop._ui.shared.text import errors_shown
from modtop._ui.shared.unsupported import copy_without, offer_copy, refusals, refuses

_ALGORITHM_TEXTS = {
    "ma-plus": N_("MA+ (recommended)"),
    "ma": N_("MA (memetic, as published)"),
    "hga": N_("HGA (genetic, as published)"),
    "exact": N_("Exact (for small days)"),
}
_REFUSED = "plan_refused"
_PUBLISHED = ("ma", "hga")
_DEFAULTS: dict[str, Any] = {
    "algorithm": "ma-plus",
    "seconds": None,
    "generations": 300,
    "population": 300,
    "seed": None,
    "afresh": False,
}


def save_edits() -> None:
    """Saves each input of the Plan page that has changed.

    It is the widgets' callback, and also the page's first step, because a click right after an edit interrupts the
    callback.
    """
    known = st.session_state.get("plan_inputs", {})
    for key, before in list(known.items()):
        if (value := st.session_state.get(key, before)) != before:
            with errors_shown():
                _save(key, value)
            known[key] = value


def shift_inputs(scenario: Scenario) -> None:
    st.session_state["shift_seen"] = scenario
    _follow("tmax", float(scenario.tmax_min))
    _follow("shift_start", time(*divmod(clock_minutes(scenario.shift_start), 60)))
    length, start = st.columns([3, 2], gap="xsmall", vertical_alignment="bottom")
    options: dict[str, Any] = {"on_change": save_edits, "disabled": not may("plan")}
    length.number_input(_("Shift length (Tmax, min)"), step=15.0, format="%g", key="tmax", **options)
    start.time_input(_("Shift start"), key="shift_start", **options)


def margin_and_preference(scenario: Scenario) -> None:
    _follow("on_time", scenario.on_time or 0.0)
    _follow("prefer", scenario.prefer)
    margins, preferences = margin_titles(scenario.on_time), preference_titles()
    first, second = st.columns([11, 13], gap="xsmall", vertical_alignment="bottom")
    meaning = _("On how many days in 10 each ambulance must end within its shift, and before its laboratories close.")
    options: dict[str, Any] = {"on_change": save_edits, "filter_mode": None, "disabled": not may("plan")}
    first.selectbox(
        _("Safety margin"), margins, format_func=margins.__getitem__, key="on_time", help=meaning, **options
    )
    meaning = _("It chooses among plans of equal score, and never costs a point.")
    second.selectbox(
        _("Preference"), preferences, format_func=preferences.__getitem__, key="prefer", help=meaning, **options
    )


def optimize_button(day: state.Day, searching: bool) -> None:
    if not may("plan"):
        return
    asked_elsewhere = st.session_state.pop("optimize_now", False)
    if day.is_under_way:
        if st.button(_("Re-plan from the current time"), type="primary", width="stretch") or asked_elsewhere:
            st.switch_page("pages/during_day.py")
        return
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        clicked = st.button(_("Optimize"), key="optimize", type="primary", width="stretch", disabled=searching)
        with st.popover(_("Algorithm"), key="search_settings"):
            choices = _search_choices(day.scenario)
    if (clicked or asked_elsewhere) and not searching and not refuses(_REFUSED, day, [choices["algorithm"]]):
        settings = _settings(choices, day.scenario)
        goes_on = settings.algorithm == "ma-plus" and not choices["afresh"]
        plan_search.start(day, settings, day.plan_record.plan if day.plan_record and goes_on else None)
        st.rerun()


def is_refused(day: state.Day) -> bool:
    return bool(refusals(_REFUSED, day, [_choices()["algorithm"]]))


def offer_simpler_copy(day: state.Day) -> None:
    """After the chosen algorithm has refused the day: offers to open a copy that it can plan, and to optimize that."""
    choices = _choices()
    algorithm = choices["algorithm"]
    if rules := offer_copy(_REFUSED, day, [algorithm], _("Optimize a copy without them")):
        name = _("{name} (copy for {algorithm})").format(name=day.scenario.name, algorithm=algorithm_name(algorithm))
        with errors_shown():
            state.open_day(days.create_day(replace(copy_without(day.scenario, rules), name=name.strip())))
            state.set_day_value("search", choices)
            st.session_state["optimize_now"] = True
            st.toast(_("This is a copy. The day with all its rules is in History."), duration="long")
            st.rerun()


def usual_seconds(scenario: Scenario) -> int:
    return min(60, max(2, round(len(scenario.patients) / 300)))


def _follow(key: str, stored: object) -> None:
    """Sets a widget to the stored value, whoever saved it. If the two already agree, typing is not disturbed."""
    if key not in st.session_state or st.session_state[key] != stored:
        st.session_state[key] = stored
    st.session_state.setdefault("plan_inputs", {})[key] = stored


def _save(key: str, value: Any) -> None:
    if key.startswith("search_"):
        state.set_day_value("search", state.day_value("search", {}) | {key.removeprefix("search_"): value})
    elif key == "on_time" and value is not None:
        _save_fields(on_time=value or None)
    elif key == "prefer" and value is not None:
        _save_fields(prefer=value)
    elif key == "shift_start" and value is not None:
        _save_fields(shift_start=f"{value:%H:%M}")
    elif key == "tmax" and value is not None and 0 <= value <= 1e9:
        _save_fields(tmax_min=value)
    elif key == "tmax":
        st.toast(_("The shift length must be a number of minutes from 0. It was left as it was."))


def _save_fields(**change: Any) -> None:
    seen = st.session_state["shift_seen"]
    state.edit_from(seen, replace(seen, **change))
    # A second click may come before the redraw, and must not be taken for a clash with the first.
    st.session_state["shift_seen"] = replace(seen, **change)


def _choices() -> dict[str, Any]:
    return _DEFAULTS | state.day_value("search", {})


def _search_choices(scenario: Scenario) -> dict[str, Any]:
    choices = _choices()

    def bound(name: str) -> dict[str, Any]:
        _follow(f"search_{name}", choices[name])
        return {"key": f"search_{name}", "on_change": save_edits}

    algorithm = choices["algorithm"]
    st.radio(_("Algorithm"), ALGORITHMS, format_func=lambda name: _(_ALGORITHM_TEXTS[name]), **bound("algorithm"))
    usual = {"ma-plus": str(usual_seconds(scenario)), "exact": "60"}.get(algorithm, _("By generations"))
    st.number_input(_("Search time (s)"), 0.1, 3600.0, None, 1.0, "%g", placeholder=usual, **bound("seconds"))
    if algorithm in _PUBLISHED:
        st.number_input(_("Generations"), 1, 100_000, disabled=choices["seconds"] is not None, **bound("generations"))
        st.number_input(_("Population"), 4, 2000, **bound("population"))
    st.number_input(_("Random seed"), 0, 10**9, None, placeholder=_("New each time"), **bound("seed"))
    if algorithm == "ma-plus":
        st.checkbox(_("Start afresh, not from the last plan"), **bound("afresh"))
    return choices


def _settings(choices: dict[str, Any], scenario: Scenario) -> Settings:
    algorithm, seconds = choices["algorithm"], choices["seconds"]
    published = algorithm in _PUBLISHED
    return Settings(
        algorithm=algorithm,
        seconds=seconds or (usual_seconds(scenario) if algorithm == "ma-plus" else None),
        generations=choices["generations"] if published and not seconds else None,
        seed=secrets.randbelow(10**6) if choices["seed"] is None else choices["seed"],
        parameters={"population": choices["population"]} if published else {},
    )
