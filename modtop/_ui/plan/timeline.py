"""The ambulances' day along a clock. Plain HTML: a chart library is a long download."""

import math
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

import streamlit as st

from modtop._export.colours import ambulance_colours
from modtop._export.rows import Call, CrewDay, Trip, calls
from modtop._i18n import _, comma_list
from modtop._model.clock import clock_text
from modtop._model.scenario import Scenario
from modtop._model.travel import Place
from modtop._ui.frame.style import apply_style
from modtop._ui.shared.text import html, unmarked

_TICK_MINUTES = (5, 10, 15, 30, 60, 120, 240)
_MOST_TICKS = 12
_MOST_TICKS_ON_A_PHONE = 6
_SHORTEST_MIN = 0.5  # a shorter wait would not show


class Block(NamedTuple):
    kind: str  # its class in the style sheet
    start: float
    end: float
    text: str = ""
    about: str = ""


class _Axis:
    def __init__(self, crews: Sequence[CrewDay]) -> None:
        self.first = min(crew.shift.ambulance.start_min for crew in crews)
        last = max(crew.shift.end_min for crew in crews)
        shift_end = max(crew.shift.ambulance.shift_end_min for crew in crews)
        # The shift's end is shown unless it would squeeze the routes into a corner.
        self.span = max(1.0, last - self.first, min(shift_end - self.first, 3 * (last - self.first)))

    def ticks(self, most: int) -> list[float]:
        step = next((step for step in _TICK_MINUTES if self.span / step <= most), self.span / most)
        return [n * step for n in range(math.ceil(self.first / step), int((self.first + self.span) / step) + 1)]

    def scale(self, kind: str, most_ticks: int) -> str:
        ticks = (Block("tick", minute, minute, clock_text(minute)) for minute in self.ticks(most_ticks))
        return f'<div class="track {kind}">{"".join(map(self.box, ticks))}</div>'

    def box(self, block: Block) -> str:
        left = (block.start - self.first) / self.span
        width = min(1 - left, (block.end - block.start) / self.span)
        title = f' title="{_hint(block)}"' if block.about else ""
        style = f"inset-inline-start:{left:.2%};width:{width:.2%}"
        text = f'<b class="of-{len(block.text)}">{block.text}</b>' if block.text else ""
        return f'<span class="{block.kind}" style="{style}"{title}>{text}</span>'


def timeline(scenario: Scenario, crews: Sequence[CrewDay]) -> None:
    apply_style("timeline.css")
    colours, axis = ambulance_colours(scenario), _Axis(crews)
    lanes = [list(blocks(scenario, crew)) for crew in crews]
    scales = axis.scale("wide", _MOST_TICKS) + axis.scale("narrow", _MOST_TICKS_ON_A_PHONE)
    rows = "".join(
        f'<div class="lane" style="--route:{colours[crew.name]}"><span class="chip">{html(crew.name)}</span>'
        f'<div class="track" role="img" aria-label="{_in_words(lane)}">{"".join(map(axis.box, lane))}</div>'
        f'<span class="end">{clock_text(crew.shift.end_min)} {html(crew.trips[-1].hospital.label)}</span></div>'
        for crew, lane in zip(crews, lanes, strict=True)
    )
    ends = f'<span class="end">{html(_("Arrival at the laboratory"))}</span>'
    head = f'<div class="lane head"><i></i>{scales}{ends}</div>'
    key = _key({block.kind for lane in lanes for block in lane})
    st.html(f'<div class="timeline-frame"><div class="timeline">{head}{rows}</div>{key}</div>')


def _hint(block: Block) -> str:
    return escape(unmarked(f"{clock_text(block.start)} {block.about}"))


def _in_words(lane: Sequence[Block]) -> str:
    """For a screen reader."""
    told = sorted((block for block in lane if block.about), key=lambda block: block.start)
    return " · ".join(map(_hint, told)) or escape(_("Driving"))


def blocks(scenario: Scenario, crew: CrewDay) -> Iterator[Block]:
    """An ambulance's day, in the order of drawing: a block covers those before it."""
    ambulance = crew.shift.ambulance
    yield Block("shift", ambulance.start_min, ambulance.shift_end_min)
    origin = scenario.standing_place(ambulance)
    for trip in (trip for trip in crew.trips if not trip.timed.is_made):
        timed = trip.timed
        yield from _lasting("drive", timed.depart_min, timed.end_min)
        for call in calls(timed.stops):
            yield from _stop(call)
        yield from _lasting("wait", timed.arrive_min, timed.end_min, _("Waiting"))
        yield from _break(scenario, trip, origin)
        origin = trip.hospital.place
    for trip in crew.trips[:-1]:
        end = trip.timed.end_min
        yield Block("handover", end, end + scenario.handover_min, about=trip.hospital.label)


def _stop(call: Call) -> Iterator[Block]:
    for stop in call:
        if stop.arrive_min is None or stop.start_min is None or stop.leave_min is None:
            continue
        ready = stop.start_min - stop.wait_min
        yield from _lasting("setup", stop.arrive_min, ready, _("Set-up"))
        yield from _lasting("wait", ready, stop.start_min, _("Waiting"))
    ahead = [stop for stop in call if stop.start_min is not None]
    if ahead:
        names = comma_list(stop.patient.label for stop in ahead)
        yield Block("visit", ahead[0].start_min or 0.0, ahead[-1].leave_min or 0.0, str(call[0].number), names)


def _break(scenario: Scenario, trip: Trip, origin: Place) -> Iterator[Block]:
    """The break, and the wait of a crew that has driven its next leg before the break may start."""
    start, left, destination = trip.timed.break_at_min, trip.timed.depart_min, trip.hospital.place
    if scenario.rest_break is None or start is None:
        return
    for stop in trip.timed.stops:
        if stop.leave_min is not None and stop.leave_min > start + _SHORTEST_MIN:
            destination = stop.patient.place
            break
        if stop.leave_min is not None:
            origin, left = stop.patient.place, stop.leave_min
    yield from _lasting("wait", left + scenario.times.legs([origin, destination])[0], start, _("Waiting"))
    yield from _lasting("rest", start, start + scenario.rest_break.minutes, _("Break"))


def _lasting(kind: str, start: float, end: float, about: str = "") -> Iterator[Block]:
    if end - start >= _SHORTEST_MIN:
        yield Block(kind, start, end, about=about)


def _key(kinds: set[str]) -> str:
    """Explains the kinds of block that are drawn, and no others."""
    names = {
        "visit": _("Visit"),
        "drive": _("Driving"),
        "setup": _("Set-up"),
        "wait": _("Waiting"),
        "rest": _("Break"),
        "handover": _("Handover"),
        "shift": _("Shift"),
    }
    entries = (
        f'<div><div class="track"><span class="{kind}"></span></div>{html(name)}</div>'
        for kind, name in names.items()
        if kind in kinds
    )
    return f'<div class="timeline-key">{"".join(entries)}</div>'
