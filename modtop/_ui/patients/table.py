"""The day's patients as a table in which any cell can be mended."""

from collections.abc import Callable, Sequence

import streamlit as st

from modtop._i18n import _, date_text, number
from modtop._intake.edits.editing import (
    accepted,
    no_longer_the_sample,
    other_columns,
    with_crew_columns,
    with_edits,
    with_patients,
    without_patients,
)
from modtop._intake.edits.status import Status, awaits_mending, statuses, unread_availability
from modtop._intake.faults import shortened
from modtop._intake.triage import BLANK, blank_questions, example_note, with_blanks_as_no
from modtop._intake.values.time_spans import span_text
from modtop._intake.vocabulary import QUESTIONS, role_label
from modtop._intake.words import phrase
from modtop._model.scenario import Patient, Scenario
from modtop._planning.office.addresses import OfficeGeocoder
from modtop._planning.office.live import city_now, live_scenario
from modtop._store.accounts.actor import may
from modtop._ui.patients.columns import layout
from modtop._ui.patients.planned_visits import planned_cells
from modtop._ui.shared import state
from modtop._ui.shared.editing.grid import Row, grid
from modtop._ui.shared.patient_groups import only_linked_group
from modtop._ui.shared.text import errors_shown

_FIELDS = ("id", "phone", "lat", "lon", "score", "service_min", "note")
_UNPLANNED = {"ambulance": "", "time": ""}
_SETTLED = ("ok", "tested", "excluded", "absent", "refused", "under_threshold")
_PLANNERS = {"id", "must_visit", "excluded", "remove"}  # the columns that a call taker cannot use
_ANSWERS = {"yes": True, "no": False}


def patient_table(day: state.Day) -> None:
    scenario = day.scenario
    live = live_scenario(day)
    status_of = statuses(live) | dict.fromkeys(live.tested, Status("tested", _("Tested")))
    troubled = [patient for patient in scenario.patients if status_of[patient.id].code not in _SETTLED]
    has_answers = any(patient.triaged for patient in scenario.patients)
    with st.container(horizontal=True, vertical_alignment="center"):
        search = _("Find a name, id, telephone or address")
        wanted = st.text_input(
            search, placeholder=search, label_visibility="collapsed", key="patient_search", width=400
        )
        label = _("Need attention: {count}").format(count=number(len(troubled)))
        only_troubled = bool(troubled) and st.toggle(label, key="only_troubled")
        with_answers = has_answers and st.toggle(_("Show the answers"), key="show_answers")
        visit_columns = _visit_columns(scenario)
        others = _other_columns(scenario)
        st.space("stretch")
        if may("take_calls"):
            st.page_link("pages/call.py", label=_("Add a caller"), icon=":material/add_call:")
        if may("plan") and st.button(
            _("Empty the list"), key="empty_list", type="tertiary", disabled=not scenario.patients
        ):
            _save(scenario, lambda: no_longer_the_sample(with_patients(scenario, ()), date_text(city_now().date())))
    if may("take_calls"):
        _advice(scenario)
    shown = _matching(only_linked_group(scenario, troubled if only_troubled else scenario.patients), wanted)
    if not shown:
        st.info(_("No patient matches.") if scenario.patients else _("The list is empty. Upload one, or add a caller."))
        return
    planned = planned_cells(day)
    rows = [
        _row(patient, status_of[patient.id], awaits_mending(scenario, patient), with_answers)
        | _other_cells(patient, others)
        | planned.get(patient.id, _UNPLANNED if planned else {})
        for patient in shown
    ]
    actions = {"remove": lambda seen, name: without_patients(seen, {name})}
    if any(row["accept"] for row in rows):
        actions["accept"] = accepted
    asked = {name for patient in scenario.patients for name in patient.answers} if with_answers else set()
    columns, wraps = layout(rows, asked, visit_columns, others)
    call_takers = columns.keys() - _PLANNERS
    grid("patient_grid", scenario, rows, columns, _edited, actions, call_takers_columns=call_takers, wraps=wraps)
    caption = _("Patients: {count}. A higher score means more urgent. Double-click a cell to change it.")
    if not may("take_calls"):
        caption = _("Patients: {count}. A higher score means more urgent.")
    if planned and day.plan_is_stale:
        caption += " " + _("The plan is out of date: its ambulances and times are in brackets.")
    st.caption(f"{caption.format(count=number(len(scenario.patients)))} {example_note(scenario)}")


def _visit_columns(scenario: Scenario) -> list[str]:
    """Availability and household are shown if the day uses them, or if the planner asks for them."""
    patients = scenario.patients
    is_used = {
        "availability": any((p.not_before, p.not_after) != (None, None) or unread_availability(p) for p in patients),
        "household": any(patient.household for patient in patients),
    }
    unused = " / ".join(role_label(name) for name in is_used if not is_used[name])
    shows_all = bool(unused and patients) and st.toggle(unused, key="show_visit_columns")
    return [name for name in is_used if is_used[name] or shows_all]


def _other_columns(scenario: Scenario) -> list[str]:
    """Lets the planner put the list's other columns on the crews' sheets. Returns those to show in the table."""
    if not (headers := other_columns(scenario)):
        return []
    with st.popover(_("Other columns"), key="other_columns"):
        are_shown = st.toggle(_("Show them in the table"), key="show_other_columns")
        chosen = st.multiselect(
            _("Print on the crews' sheets"),
            list(dict.fromkeys([*headers, *scenario.crew_columns])),
            scenario.crew_columns,
            shortened,
            key=f"crew_columns_{hash(scenario.crew_columns)}",
            placeholder=_("None"),
            width=360,
            disabled=not may("plan"),
        )
    if tuple(chosen) != scenario.crew_columns:
        _save(scenario, lambda: with_crew_columns(scenario, chosen))
    return headers if are_shown else [header for header in scenario.crew_columns if header in headers]


def _other_cells(patient: Patient, headers: Sequence[str]) -> Row:
    return {f"other {index}": patient.other_columns.get(header) for index, header in enumerate(headers)}


def _advice(scenario: Scenario) -> None:
    unplaced = sum(patient.doubtful for patient in scenario.patients)
    unanswered = sum(p.triaged and bool(set(blank_questions(p.answers)) - {"age"}) for p in scenario.patients)
    if not unplaced and not unanswered:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        if unplaced:
            label = _("Addresses to review: {count}").format(count=number(unplaced))
            st.page_link("pages/addresses.py", label=label, icon=":material/location_on:")
        if unanswered:
            st.text(_("Callers with blank answers: {count}").format(count=number(unanswered)))
            if st.button(_("Read all blank answers as no"), key="blanks_as_no"):
                _save(scenario, lambda: with_blanks_as_no(scenario))


def _save(seen: Scenario, changed: Callable[[], Scenario]) -> None:
    with errors_shown():
        state.edit_from(seen, changed())
        st.rerun()


def _matching(patients: Sequence[Patient], wanted: str) -> Sequence[Patient]:
    if not (parts := phrase(wanted).split()):
        return patients
    texts = (phrase(f"{p.id} {p.shown_name} {p.phone.replace(' ', '')} {p.address}") for p in patients)
    return [patient for patient, text in zip(patients, texts, strict=True) if all(part in text for part in parts)]


def _row(patient: Patient, status: Status, is_held: bool, with_answers: bool) -> Row:
    row = {name: getattr(patient, name) for name in _FIELDS}
    row |= {"name": patient.shown_name, "address": patient.shown_address}
    text = _("Not planned: {cause}").format(cause=status.text) if is_held else status.text
    unread = [fault.field for fault in patient.faults if fault.code != BLANK]
    if "service_min" in unread:
        row["service_min"] = None
    if with_answers:
        spelt = {True: "yes", False: "no", None: None}
        row |= {question: spelt.get(patient.answers.get(question)) for question in QUESTIONS}  # type: ignore[arg-type]
        row["age"] = patient.answers.get("age")
    return row | {
        "availability": span_text(patient.not_before, patient.not_after),
        "household": patient.household,
        "must_visit": patient.must_visit,
        "excluded": patient.excluded,
        "status": status.text if status.code in _SETTLED else f"⚠ {text}",
        # Offer Accept where the row may be right as it stands. A bad score or position has to be typed again.
        "accept": _("Accept") if set(unread) - {"score", "lat", "lon", "position"} or patient.marks else None,
        "remove": ":material/delete:",
    }


def _edited(scenario: Scenario, edits: dict[str, Row]) -> Scenario:
    def fields(patient: Patient, cells: Row) -> Row:
        answers = {name: _ANSWERS.get(cells[name], cells[name]) for name in (*QUESTIONS, "age") if name in cells}
        changes = {name: value for name, value in cells.items() if name not in answers}
        return changes | ({"answers": patient.answers | answers} if answers else {})

    changes = {name: fields(scenario.patient_by_id[name], cells) for name, cells in edits.items()}
    return with_edits(scenario, changes, OfficeGeocoder())
