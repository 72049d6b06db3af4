"""The list beside the map, as plain data for its script: those not planned, each ambulance's stops, the sites."""

from collections.abc import Iterator, Mapping
from typing import Any

import streamlit as st

from modtop._export.colours import ambulance_colours
from modtop._export.rows import CrewDay, crew_days
from modtop._i18n import _, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import laboratory_loads
from modtop._model.plan import Plan, visited_ids
from modtop._model.scenario import Ambulance, Patient, Scenario
from modtop._store.accounts.actor import may
from modtop._ui.board.channel import ASSETS
from modtop._ui.shared.map.progress import progress_words
from modtop._ui.shared.polling import plan_id
from modtop._ui.shared.route_texts import shift_summary
from modtop._ui.shared.state import Day
from modtop._ui.shared.text import unmarked

Row = dict[str, Any]

_list = st.components.v2.component(
    "route_list",
    html='<div class="route-list"></div>',
    js="\n".join((ASSETS / name).read_text(encoding="utf-8") for name in ("moving.js", "route_list.js")),
    isolate_styles=False,
)


def route_list(day: Day, channel: str | None) -> None:
    """`channel` is the one on which the map hears of the crews' progress."""
    plan = day.plan_record.plan if day.plan_record else None
    is_movable = may("plan") and plan is not None
    data = {
        "groups": list(_groups(day.plan_scenario, plan)),
        "plan": plan_id(day),
        "movable": is_movable,
        "channel": channel,
        "words": {
            "title": _("Routes, patients and sites"),
            "find": _("Find a patient"),
            "nothing": _("Nobody matches."),
            "more": _("Show more"),
            "hint": _("Drag a stop to move it, or press Space.") if is_movable else "",
            "keys": _("Up and down choose a place, and right or left opens a route. Space drops, Escape cancels."),
            "must": _("Must visit"),
            **progress_words(),
        },
    }
    with st.container(key="board_list"):
        _list(data=data, key="route_list")


def _groups(scenario: Scenario, plan: Plan | None) -> Iterator[Row]:
    indices = {patient.id: index for index, patient in enumerate(scenario.patients)}
    planned = visited_ids(plan) if plan else set()
    waiting = sorted((p for p in scenario.patients if p.id not in planned), key=scenario.points, reverse=True)
    yield {
        "kind": "waiting",
        "label": _("Not planned") if plan else _("Patients"),
        "detail": number(len(waiting)),
        "rows": [_patient(scenario, patient, indices) for patient in waiting],
    }
    colours, crews = ambulance_colours(scenario), {c.name: c for c in crew_days(scenario, plan)} if plan else {}
    fleet = sorted(scenario.ambulance_by_id.values(), key=lambda a: a.id not in crews) if plan else []
    for ambulance in fleet:
        crew = crews.get(ambulance.id)
        yield {
            "kind": "route",
            "id": ambulance.id,
            "label": unmarked(ambulance.id),
            "colour": colours[ambulance.id],
            "detail": _crew_summary(ambulance, crew),
            "rows": list(_stops(scenario, crew, indices)) if crew else [],
        }
    yield {"kind": "sites", "label": _("Hospitals and depots"), "rows": list(_sites(scenario, plan))}


def _crew_summary(ambulance: Ambulance, crew: CrewDay | None) -> str:
    state = _("Broken down") if ambulance.crew.out_of_service else "" if ambulance.crew.locked is None else _("Locked")
    return " · ".join(filter(None, [shift_summary(crew.shift) if crew else "", state])) or _("At its depot")


def _stops(scenario: Scenario, crew: CrewDay, indices: Mapping[str, int]) -> Iterator[Row]:
    for trip in crew.trips:
        for stop in trip.timed.stops:
            time = _("Done") if stop.start_min is None else clock_text(stop.start_min)
            yield _patient(scenario, stop.patient, indices) | {"stop": stop.number, "time": time}
        hospital, time = trip.hospital, clock_text(trip.timed.end_min)
        yield {"kind": "hospital", "id": hospital.id, "label": unmarked(hospital.label), "time": time}


def _patient(scenario: Scenario, patient: Patient, indices: Mapping[str, int]) -> Row:
    row = {
        "kind": "patient",
        "id": patient.id,
        "index": indices[patient.id],
        "label": unmarked(patient.label),
        "detail": "?" if patient.score is None else number(scenario.points(patient), 1),
    }
    extras = {"phone": patient.phone, "must": scenario.is_must(patient)}
    return row | {name: value for name, value in extras.items() if value}


def _sites(scenario: Scenario, plan: Plan | None) -> Iterator[Row]:
    loads = laboratory_loads(scenario, plan.routes) if plan else {}
    for hospital in scenario.hospitals:
        detail = f"{loads[hospital.id]}/{hospital.capacity}" if plan else str(hospital.capacity)
        yield {"kind": "hospital", "id": hospital.id, "label": unmarked(hospital.label), "detail": detail}
    for depot in scenario.depots:
        yield {"kind": "depot", "id": depot.id, "label": unmarked(depot.label), "detail": str(depot.ambulances)}
