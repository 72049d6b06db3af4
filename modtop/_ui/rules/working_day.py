"""The Rules page's tab for the working day: set-up, time on board, trips, the break, and the assumed variation."""

from dataclasses import replace
from datetime import time
from typing import Any

import streamlit as st

from modtop._export.wording import variation_note
from modtop._i18n import _
from modtop._model.clock import DAY_MIN
from modtop._model.scenario import Scenario
from modtop._planning.day_rules import with_break, with_time_on_board
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.editing.edits import bound_rule, clearable_rule
from modtop._ui.shared.plan_parts import as_time
from modtop._ui.shared.text import plain

_MOST_TRIPS = 100


def working_day_tab(day: state.Day) -> None:
    for pair in ((_stops, _specimens), (_break, _variation)):
        for column, draw in zip(st.columns(2, border=True), pair, strict=True):
            with column:
                draw(day)


def rules_link(label: str) -> None:
    """A link from another page to this tab."""
    if may("plan"):
        st.page_link("pages/rules.py", label=label, icon=":material/edit:", query_params={"tab": "day"})


def is_asked_for() -> bool:
    return st.query_params.get("tab") == "day"


def _stops(day: state.Day) -> None:
    _title(_("At each stop"), _("Parking, finding the door and protective clothing. A household needs it only once."))
    _minutes(day, "setup_min", _("Set-up (min)"), width=200)
    with st.container(horizontal=True):
        st.page_link("pages/patients.py", label=_("Availability and households"), icon=":material/edit:")
        st.page_link("pages/sites.py", label=_("Laboratories' opening hours"), icon=":material/edit:")


def _specimens(day: state.Day) -> None:
    scenario = day.scenario
    _title(
        _("Specimens and trips"),
        _("Time on board runs from a visit's start to the handover. A crew with a trip left can then go out again."),
    )
    limit, trips, handover = st.columns(3, vertical_alignment="bottom")
    binding = clearable_rule(day, "on_board", scenario.max_on_board_min, with_time_on_board)
    label = _("Longest time on board (min)")
    limit.number_input(label, 0.0, 1e9, None, 15.0, "%g", placeholder=_("No limit"), **binding)
    binding = _bound_field(day, "max_trips")
    trips.number_input(_("Most trips for an ambulance"), 1, _MOST_TRIPS, scenario.max_trips, **binding)
    with handover:
        _minutes(day, "handover_min", _("Handover between trips (min)"), disabled=scenario.max_trips == 1)


def _break(day: state.Day) -> None:
    def with_any(scenario: Scenario, is_on: bool) -> Scenario:
        return with_break(scenario) if is_on else replace(scenario, rest_break=None)

    rest, window = day.scenario.rest_break, day.scenario.break_window
    _title(
        _("Break"), _("It is due for each crew that starts by the earliest start and is still out after the latest.")
    )
    st.checkbox(_("Crews take a break"), bool(rest), **bound_rule(day, "has_break", bool(rest), with_any))
    if rest is None:
        return
    length, first, last = st.columns(3, vertical_alignment="bottom")
    binding = bound_rule(day, "break_minutes", rest.minutes, lambda latest, new: with_break(latest, minutes=new))
    length.number_input(_("Length (min)"), 0.0, 1e9, float(rest.minutes), 5.0, "%g", **binding)
    with first:
        _break_time(day, "not_before", _("Earliest start"), window.earliest)
    with last:
        _break_time(day, "not_after", _("Latest start"), window.latest)


def _break_time(day: state.Day, field: str, label: str, minute: float) -> None:
    def change(scenario: Scenario, new: time | None) -> Scenario:
        return scenario if new is None else with_break(scenario, **{field: f"{new:%H:%M}"})

    st.time_input(label, as_time(minute), step=60, **bound_rule(day, f"break_{field}", minute % DAY_MIN, change))


def _variation(day: state.Day) -> None:
    if day.scenario.measured_variation:
        _title(_("Learned variation"), plain(variation_note(day.scenario)))
    else:
        _title(
            _("Assumed variation"),
            _("How far real times usually stray from the plan. Chances and likely times rest on these assumptions."),
        )
    labels = {"leg": _("Each drive (%)"), "visit": _("Each visit (%)"), "traffic": _("The day's traffic (%)")}
    for column, (field, label) in zip(st.columns(3, vertical_alignment="bottom"), labels.items(), strict=True):
        with column:
            _spread(day, field, label)


def _spread(day: state.Day, field: str, label: str) -> None:
    def change(scenario: Scenario, percent: float) -> Scenario:
        return replace(scenario, variation=replace(scenario.variation, **{field: percent / 100}))

    percent = round(100.0 * getattr(day.scenario.variation, field), 6)
    st.number_input(label, 0.0, 200.0, percent, 5.0, "%g", **bound_rule(day, f"variation_{field}", percent, change))


def _title(title: str, explanation: str) -> None:
    st.markdown(f"**{title}**")
    st.caption(explanation)


def _minutes(day: state.Day, field: str, label: str, **options: Any) -> None:
    stored = float(getattr(day.scenario, field))
    st.number_input(label, 0.0, 1e9, stored, 1.0, "%g", **options, **_bound_field(day, field))


def _bound_field(day: state.Day, field: str) -> dict[str, Any]:
    return bound_rule(day, field, getattr(day.scenario, field), lambda latest, new: replace(latest, **{field: new}))
