"""The day's one search setting, which every page that optimizes shows and uses."""

import secrets
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from modtop._i18n import N_, _
from modtop._model.scenario import Scenario
from modtop._model.settings import ALGORITHMS, Settings
from modtop._progress import Monitor
from modtop._store import days, values
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.choices import algorithm_name
from modtop._ui.shared.editing.stored_inputs import save_inputs, stored_input
from modtop._ui.shared.searching import plan_search
from modtop._ui.shared.searching.unsupported import copy_without, offer_copy, refusals, refuses
from modtop._ui.shared.text import errors_shown, plain

_STORED = "search"
_REFUSED = "plan_refused"
_PUBLISHED = ("ma", "hga")
_ALGORITHM_TEXTS = {
    "ma-plus": N_("MA+ (recommended)"),
    "ma": N_("MA (memetic, as published)"),
    "hga": N_("HGA (genetic, as published)"),
    "exact": N_("Exact (for small days)"),
}


@dataclass(frozen=True)
class _Choices:
    algorithm: str = "ma-plus"
    seconds: float | None = None
    generations: int = 300
    population: int = 300
    seed: int | None = None
    afresh: bool = False


def optimize_now(day: state.Day) -> None:
    """Starts the search of the day as it is now stored, in place of any that is running. It can be a callback.

    It starts none if the user may not plan, if the day is under way and must be re-planned instead, or if the chosen
    algorithm refuses the day, which `search_news` then says.
    """
    save_inputs()
    day = days.read_day(day.day_id, day.browser)
    if day.is_under_way or not may("plan"):
        return
    choices = _choices(day)
    if refuses(_REFUSED, day, [choices.algorithm]):
        plan_search.abandon(day)
        return
    goes_on = choices.algorithm == "ma-plus" and not choices.afresh
    earlier = day.plan_record.plan if day.plan_record and goes_on else None
    plan_search.start(day, _settings(choices, day.scenario), earlier)


def search_news(day: state.Day, searching: bool) -> bool:
    """Draws the search's progress, refusal or failure. Returns whether that takes the place of news of the plan."""
    if searching:
        plan_search.progress(day)
        return True
    if _REFUSED in st.session_state and refusals(_REFUSED, day, [_choices(day).algorithm]):
        _offer_simpler_copy(day)
        return True
    plan_search.report_failure(day)
    return False


def with_setting(day: state.Day, work: Callable[[Monitor], Any], *, is_urgent: bool = False) -> Callable[..., Any]:
    """Has a what-if or a re-plan use the chosen seed and, if it was chosen for MA+, the search time.

    A what-if divides its time among many searches, so only urgent work is given less than its usual time.
    """
    from modtop._planning.study import Defaults, using

    save_inputs()
    choices = _choices(day)
    seconds = choices.seconds if choices.algorithm == "ma-plus" else None
    seed = Defaults.seed if choices.seed is None else choices.seed
    return using(Defaults(seed, seconds, may_shorten=is_urgent))(work)


def algorithm_note(day: state.Day) -> None:
    """Beside a what-if or a re-plan: says so if it cannot use the chosen algorithm."""
    if (algorithm := _choices(day).algorithm) != "ma-plus":
        text = _("{algorithm} only plans a whole day. Re-planning and what-if use MA+, with its usual time.")
        st.caption(plain(text.format(algorithm=algorithm_name(algorithm))))


def setting_button(day: state.Day) -> None:
    with st.popover(_("Algorithm"), key="search_settings"):
        setting_inputs(day)


def setting_inputs(day: state.Day) -> None:
    save_inputs()
    choices = _choices(day)

    def bound(name: str) -> dict[str, Any]:
        return stored_input(f"search_{name}", getattr(choices, name), partial(_save, day.day_id, name))

    algorithm = choices.algorithm
    st.radio(_("Algorithm"), ALGORITHMS, format_func=lambda name: _(_ALGORITHM_TEXTS[name]), **bound("algorithm"))
    usual = {"ma-plus": str(_usual_seconds(day.scenario)), "exact": "60"}.get(algorithm, _("By generations"))
    st.number_input(_("Search time (s)"), 0.1, 3600.0, None, 1.0, "%g", placeholder=usual, **bound("seconds"))
    if algorithm in _PUBLISHED:
        st.number_input(_("Generations"), 1, 100_000, disabled=choices.seconds is not None, **bound("generations"))
        st.number_input(_("Population"), 4, 2000, **bound("population"))
    st.number_input(_("Random seed"), 0, 10**9, None, placeholder=_("New each time"), **bound("seed"))
    if algorithm == "ma-plus":
        st.checkbox(_("Start afresh, not from the last plan"), **bound("afresh"))
    st.caption(_("This setting serves every page, for this day."))


def _offer_simpler_copy(day: state.Day) -> None:
    choices = _choices(day)
    if rules := offer_copy(_REFUSED, day, [choices.algorithm], _("Optimize a copy without them")):
        text = _("{name} (copy for {algorithm})")
        name = text.format(name=day.scenario.shown_name, algorithm=algorithm_name(choices.algorithm))
        with errors_shown():
            copy = state.open_day(days.create_day(replace(copy_without(day.scenario, rules), name=name.strip())))
            values.set_day_value(copy.day_id, _STORED, asdict(choices))
            optimize_now(copy)
            st.toast(_("This is a copy. The day with all its rules is in History."), duration="long")
            st.rerun()


def _choices(day: state.Day) -> _Choices:
    return _Choices(**values.day_value(day.day_id, _STORED, {}))


def _save(day_id: int, name: str, value: Any) -> None:
    values.set_day_value(day_id, _STORED, values.day_value(day_id, _STORED, {}) | {name: value})


def _usual_seconds(scenario: Scenario) -> int:
    return min(60, max(2, round(len(scenario.patients) / 300)))


def _settings(choices: _Choices, scenario: Scenario) -> Settings:
    published = choices.algorithm in _PUBLISHED
    return Settings(
        algorithm=choices.algorithm,
        seconds=choices.seconds or (_usual_seconds(scenario) if choices.algorithm == "ma-plus" else None),
        generations=choices.generations if published and not choices.seconds else None,
        seed=secrets.randbelow(10**6) if choices.seed is None else choices.seed,
        parameters={"population": choices.population} if published else {},
    )
