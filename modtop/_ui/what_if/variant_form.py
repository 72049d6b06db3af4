"""The form in which the planner describes a variant of the day."""

import math
from dataclasses import replace
from typing import Any

import streamlit as st

from modtop._geo.map_clicks import doubt_about
from modtop._i18n import _
from modtop._model.fields import Time
from modtop._model.scenario import MAX_AMBULANCES, Depot, Scenario
from modtop._planning.what_if.changes import Change, free_depot_ids, margin_text
from modtop._planning.what_if.curves import MARGINS
from modtop._ui.shared.map.view import pick_point
from modtop._ui.shared.plan_parts import as_time
from modtop._ui.shared.text import plain, unmarked

_WIDTH = 230


def change_inputs(scenario: Scenario, key: str) -> Change | None:
    """Draws the inputs of a variant, set to today's values. Returns the change, or None until a new depot is placed."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        tmax_min = st.number_input(
            _("Shift, Tmax (min)"), 0.0, 1e9, float(scenario.tmax_min), 15.0, "%g", key=f"{key}_tmax", width=_WIDTH
        )
        closed = st.multiselect(
            _("Close hospitals"),
            list(scenario.hospital_by_id),
            format_func=lambda name: unmarked(scenario.hospital_by_id[name].label),
            placeholder=_("None"),
            key=f"{key}_closed",
            width=2 * _WIDTH + 16,
        )
        has_new_depot = st.toggle(_("Add a depot"), key=f"{key}_has_depot")
    new_depots = _new_depot(scenario, key) if has_new_depot else ()
    rules = _rules(scenario, key)
    st.markdown(f"**{_('Ambulances at each depot')}**")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fleets = {
            d.id: st.number_input(plain(d.label), 0, MAX_AMBULANCES, d.ambulances, key=f"{key}_d_{d.id}", width=_WIDTH)
            for d in scenario.depots
        }
    st.markdown(f"**{_('Tests at each laboratory')}**")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        capacities = {
            h.id: st.number_input(
                plain(h.label), 0, 10**9, h.capacity, key=f"{key}_h_{h.id}", disabled=h.id in closed, width=_WIDTH
            )
            for h in scenario.hospitals
        }
    closes = _closing_times(scenario, key)
    if has_new_depot and not new_depots:
        return None
    capacities |= dict.fromkeys(closed, 0)
    return replace(
        rules,
        closes=closes,
        tmax_min=None if tmax_min == scenario.tmax_min else tmax_min,
        ambulances={d.id: fleets[d.id] for d in scenario.depots if fleets[d.id] != d.ambulances},
        capacities={h.id: capacities[h.id] for h in scenario.hospitals if capacities[h.id] != h.capacity},
        new_depots=new_depots,
    )


def _rules(scenario: Scenario, key: str) -> Change:
    """Draws an input for each rule that the day uses."""
    today = Change(
        max_trips=scenario.max_trips if scenario.has_timed_rules else None,
        max_on_board_min=scenario.max_on_board_min,
        break_min=scenario.rest_break.minutes if scenario.rest_break else None,
        on_time=scenario.on_time,
    ).to_dict()
    if not today:
        return Change()
    titles = {"max_on_board_min": _("Time on board, at most (min)"), "break_min": _("Break (min; 0 is none)")}
    chosen: dict[str, Any] = {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name, value in today.items():
            options: dict[str, Any] = {"key": f"{key}_{name}", "width": _WIDTH}
            if name == "max_trips":
                chosen[name] = st.number_input(_("Trips for each ambulance"), 1, 100, value, **options)
            elif name == "on_time":
                margins = sorted({*MARGINS, value})
                chosen[name] = st.selectbox(_("Safety margin"), margins, margins.index(value), margin_text, **options)
            else:
                chosen[name] = st.number_input(titles[name], 0.0, 1e9, float(value), 15.0, "%g", **options)
    return Change(**{name: value for name, value in chosen.items() if value != today[name]})


def _closing_times(scenario: Scenario, key: str) -> dict[str, Time | None]:
    """Draws an input for each laboratory that closes, and returns those that were changed."""
    today = {h: as_time(closes) for h in scenario.hospitals if math.isfinite(closes := scenario.hours(h).latest)}
    if not today:
        return {}
    st.markdown(f"**{_('Closing times')}**")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        times = {h: st.time_input(plain(h.label), today[h], key=f"{key}_closes_{h.id}", width=_WIDTH) for h in today}
    return {hospital.id: f"{time:%H:%M}" for hospital, time in times.items() if time != today[hospital]}


def _new_depot(scenario: Scenario, key: str) -> tuple[Depot, ...]:
    inputs, place = st.columns([1, 3])
    name = inputs.text_input(_("Name of the new depot"), key=f"{key}_depot_name")
    ambulances = inputs.number_input(_("Its ambulances"), 1, MAX_AMBULANCES, 1, key=f"{key}_depot_fleet")
    point = st.session_state.get(f"{key}_depot_point")
    depots: tuple[Depot, ...] = ()
    if point is None:
        inputs.info(_("Click the map where the depot would be."))
    else:
        if doubt := doubt_about(point):
            inputs.warning(doubt)
        depot_id = next(free_depot_ids(scenario))
        depots = (Depot(id=depot_id, name=name, lat=point[0], lon=point[1], ambulances=ambulances),)
    with place:
        if clicked := pick_point(replace(scenario, depots=scenario.depots + depots), key="new_depot_map", height=340):
            st.session_state[f"{key}_depot_point"] = clicked
            st.rerun()
    return depots
