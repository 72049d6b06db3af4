"""Small widgets that several pages share: the offer to optimize, and pickers and tables of patients."""

from collections.abc import Callable, Sequence
from datetime import time
from typing import Any

import streamlit as st

from modtop._i18n import _, number
from modtop._model.plan import Plan
from modtop._model.scenario import Patient, Scenario
from modtop._planning.office.progress import is_overtaken
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.progress_texts import edits_text
from modtop._ui.shared.searching.search_setting import optimize_now, search_news, setting_button
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import isolated, plain, unmarked


def fresh_plan(day: state.Day) -> Plan | None:
    return day.plan_record.plan if day.plan_record and day.plan_fits else None


def offer_optimize(day: state.Day, searching: bool) -> None:
    """Says that the plan is missing or out of date, beside the button that mends that."""
    search_news(day, searching)
    if searching or fresh_plan(day):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        edits = edits_text(day) if day.is_under_way else ""
        st.info(plain(edits) or (_("The plan is out of date.") if day.plan_record else _("There is no plan yet.")))
        if not may("plan"):
            return
        if day.is_under_way:
            st.page_link("pages/during_day.py", label=_("Re-plan from the current time"), icon=":material/schedule:")
            return
        st.button(_("Optimize"), key="optimize_here", type="primary", on_click=optimize_now, args=(day,))
        setting_button(day)


def overtaken_note(day: state.Day) -> None:
    """For pages that work on the day as its last plan knew it."""
    if is_overtaken(day):
        st.info(_("The crews have reported since the plan was made. Answers here leave those reports out."))


def patient_picker(label: str, scenario: Scenario, patients: Sequence[Patient], key: str) -> Patient | None:
    """Draws a box for choosing a patient, the most urgent first. Typing searches the ids and names."""
    names = [patient.id for patient in sorted(patients, key=scenario.points, reverse=True)]
    name = st.selectbox(
        label,
        names,
        index=None,
        format_func=lambda name: patient_text(scenario.patient_by_id[name]),
        placeholder=_("Type an id or a name"),
        filter_mode="contains",
        key=key,
        width=340,
    )
    return scenario.patient_by_id.get(name or "")


def patient_text(patient: Patient) -> str:
    name = isolated(f"{patient.id} {patient.shown_name}".strip())
    score = "–" if patient.score is None else number(patient.score)
    return _("{name} (score {score})").format(name=name, score=score)


def patient_table(patients: Sequence[Patient], more: dict[str, Callable[[Patient], Any]] | None = None) -> None:
    columns: dict[str, list[Any]] = {_("Id"): [unmarked(patient.id) for patient in patients]}
    if any(patient.name for patient in patients):
        columns[_("Name")] = [unmarked(patient.shown_name) for patient in patients]
    columns[_("Score")] = [patient.score for patient in patients]
    table(columns | {title: list(map(cell, patients)) for title, cell in (more or {}).items()})


def as_time(minutes: float) -> time:
    return time(*divmod(round(minutes) % (24 * 60), 60))
