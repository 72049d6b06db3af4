"""The ambulances' day along a clock, and each route's stops. Plain HTML: a chart library is a long download."""

import math
from collections.abc import Sequence
from html import escape

import streamlit as st

from modtop._export.colours import ambulance_colours
from modtop._i18n import _, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import Evaluation, Stop, evaluate_route
from modtop._model.plan import Route
from modtop._model.scenario import Scenario
from modtop._ui.shared.text import html, unmarked

_TICK_MINUTES = (5, 10, 15, 30, 60, 120, 240)
_MOST_TICKS = 12


class _Axis:
    def __init__(self, schedules: Sequence[Evaluation]) -> None:
        self.first = min(timed.ambulance.start_min for timed in schedules)
        last = max(timed.end_min for timed in schedules)
        shift_end = max(timed.ambulance.shift_end_min for timed in schedules)
        # The shift's end is shown unless it would squeeze the routes into a corner.
        self.span = max(1.0, last - self.first, min(shift_end - self.first, 3 * (last - self.first)))

    def ticks(self) -> list[float]:
        step = next((step for step in _TICK_MINUTES if self.span / step <= _MOST_TICKS), self.span / _MOST_TICKS)
        return [n * step for n in range(math.ceil(self.first / step), int((self.first + self.span) / step) + 1)]

    def box(self, kind: str, start: float, end: float, text: str = "", title: str = "") -> str:
        left = (start - self.first) / self.span
        width = min(1 - left, (end - start) / self.span)
        hint = f' title="{escape(unmarked(title))}"' if title else ""
        return f'<span class="{kind}" style="inset-inline-start:{left:.2%};width:{width:.2%}"{hint}>{text}</span>'


def timeline(scenario: Scenario, routes: Sequence[Route]) -> None:
    colours = ambulance_colours(scenario)
    schedules = [evaluate_route(scenario, route) for route in routes]
    axis = _Axis(schedules)
    ticks = "".join(axis.box("tick", minute, minute, clock_text(minute)) for minute in axis.ticks())
    rows = "".join(
        f'<div class="lane" style="--route:{colours[route.ambulance]}">{_chip(route)}'
        f'<div class="track">{_track(axis, timed)}</div>'
        f'<span class="end">{clock_text(timed.end_min)} {html(scenario.hospital_by_id[route.hospital].label)}'
        "</span></div>"
        for route, timed in zip(routes, schedules, strict=True)
    )
    ends = f'<span class="end">{html(_("Arrival at the laboratory"))}</span>'
    st.html(f'<div class="timeline"><div class="lane"><i></i><div class="track">{ticks}</div>{ends}</div>{rows}</div>')
    st.caption(_("Numbered blocks are visits, and lines are driving. The grey band is the shift."))


def route_cards(scenario: Scenario, routes: Sequence[Route], marked: set[str]) -> None:
    """Draws a card for each route that lists its stops, and highlights the patients in `marked`."""
    colours = ambulance_colours(scenario)
    cards = "".join(_card(scenario, route, colours[route.ambulance], marked) for route in routes)
    st.html(f'<div class="cards">{cards}</div>')


def _chip(route: Route) -> str:
    return f'<span class="chip">{html(route.ambulance)}</span>'


def _track(axis: _Axis, timed: Evaluation) -> str:
    start = timed.ambulance.start_min
    visits = [
        axis.box(
            "visit",
            stop.start_min,
            stop.leave_min,
            str(stop.number),
            f"{clock_text(stop.start_min)} {stop.patient.label}",
        )
        for stop in timed.stops
        if stop.start_min is not None and stop.leave_min is not None
    ]
    shift = axis.box("shift", start, timed.ambulance.shift_end_min)
    return "".join([shift, axis.box("drive", timed.depart_min, timed.end_min), *visits])


def _card(scenario: Scenario, route: Route, colour: str, marked: set[str]) -> str:
    timed = evaluate_route(scenario, route)
    summary = _("Stops: {count} · {minutes} min").format(count=len(timed.stops), minutes=number(route.duration_min, 0))
    rows = [
        _site_row(timed.ambulance.start_min, timed.ambulance.depot.label),
        *(_stop_row(scenario, stop, stop.patient.id in marked) for stop in timed.stops),
        _site_row(timed.end_min, scenario.hospital_by_id[route.hospital].label),
    ]
    header = f'<header>{_chip(route)} {html(summary)} <span class="points">{html(_("Score"))}</span></header>'
    return f'<section style="--route:{colour}">{header}<table>{"".join(rows)}</table></section>'


def _site_row(minute: float, name: str) -> str:
    return f'<tr class="site"><td></td><td>{clock_text(minute)}</td><td colspan="2">{html(name)}</td></tr>'


def _stop_row(scenario: Scenario, stop: Stop, marked: bool) -> str:
    patient = stop.patient
    time = html(_("Done")) if stop.start_min is None else clock_text(stop.start_min)
    details = " · ".join(html(text) for text in (patient.name and patient.id, patient.phone, patient.address) if text)
    return (
        f'<tr class="{"marked" * marked}"><td><span class="number">{stop.number}</span></td><td>{time}</td>'
        f"<td>{html(patient.label)} <small>{details}</small></td>"
        f'<td class="points">{number(scenario.points(patient))}</td></tr>'
    )
