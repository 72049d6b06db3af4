"""What lies below the Plan page's map. Only the open tab is worked out and sent."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import streamlit as st

from modtop._export.rows import crew_days
from modtop._export.wording import availability_text, bound_note, bound_sentence, variation_note
from modtop._i18n import _, date_text, number
from modtop._model.plan import Plan
from modtop._model.scenario import Patient, Scenario
from modtop._planning.office.progress import with_progress
from modtop._planning.why.reasons import reason_details
from modtop._store.accounts.actor import may
from modtop._store.plans import PlanRecord
from modtop._ui.plan.coverage import coverage_section
from modtop._ui.plan.margin import margin_section
from modtop._ui.plan.route_cards import route_cards
from modtop._ui.plan.timeline import timeline
from modtop._ui.shared import state
from modtop._ui.shared.charts import chart
from modtop._ui.shared.choices import algorithm_name
from modtop._ui.shared.searching import plan_search
from modtop._ui.shared.tables import table
from modtop._ui.shared.tabs import lazy_tabs
from modtop._ui.shared.text import errors_shown, plain, unmarked

_AMBULANCES_ON_A_PAGE = 21
# The tabs lie at the foot of the first screen, so what a click opens would be out of sight.
_SCROLL_TO_TABS = """<script>
window.showPlanTabs ??= (event) => event.target.closest('.st-key-plan_tab [role="tablist"]')?.scrollIntoView();
document.addEventListener("click", window.showPlanTabs, true);
</script>"""


@st.fragment
def tabs(scenario: Scenario, record: PlanRecord) -> None:
    parts = {
        _("Timeline"): lambda: _routes(*with_progress(state.current(), scenario, record.plan), as_cards=False),
        _("Routes"): lambda: _routes(*with_progress(state.current(), scenario, record.plan), as_cards=True),
        _("Not planned"): lambda: _unvisited(scenario, record.plan),
        _("Safety margin"): lambda: margin_section(scenario, record.plan),
        _("Coverage"): lambda: coverage_section(scenario, record.plan),
        _("About the search"): lambda: _search(record),
    }
    with errors_shown():
        lazy_tabs("plan_tab", parts)
    st.html(_SCROLL_TO_TABS, unsafe_allow_javascript=True)


def _routes(scenario: Scenario, plan: Plan, *, as_cards: bool) -> None:
    if not plan.routes:
        st.write(_("No ambulance leaves its depot."))
        return
    bar = st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center")
    label = _("Find a patient or an ambulance")
    wanted = bar.text_input(label, key="find_route", placeholder=label, label_visibility="collapsed", width=310)
    wanted = wanted.strip().casefold()
    found = {patient.id for patient in scenario.patients if wanted and _matches(patient, wanted)}
    matching = {r.ambulance for r in plan.routes if wanted in r.ambulance.casefold() or found & set(r.patients)}
    names = [name for name in scenario.ambulance_by_id if name in matching]
    if not names:
        st.write(_("No route matches. Patients without a route are under “Not planned”."))
        return
    if (pages := math.ceil(len(names) / _AMBULANCES_ON_A_PAGE)) > 1:
        page = bar.pagination(pages, key=f"route_page_of_{pages}")
        names = names[(page - 1) * _AMBULANCES_ON_A_PAGE :][:_AMBULANCES_ON_A_PAGE]
    crews = crew_days(scenario, replace(plan, routes=tuple(r for r in plan.routes if r.ambulance in names)))
    if as_cards:
        route_cards(scenario, crews, found)
        st.caption(plain(f"{_('A visit starts within its likely span on 8 days in 10.')} {variation_note(scenario)}"))
    else:
        timeline(scenario, crews)


def _matches(patient: Patient, wanted: str) -> bool:
    texts = patient.id, patient.shown_name, patient.phone, patient.address, patient.household
    return any(wanted in text.casefold() for text in texts)


def _unvisited(scenario: Scenario, plan: Plan) -> None:
    patients = [scenario.patient_by_id[entry.patient] for entry in plan.unvisited]
    patients.sort(key=scenario.points, reverse=True)
    if not patients:
        st.write(_("Everyone is planned."))
        return
    reasons = reason_details(scenario, plan)
    if waiting := [patient for patient in patients if not scenario.why_unplannable(patient)]:
        st.subheader(_("Not planned, highest score first: {count}").format(count=number(len(waiting))), anchor=False)
        _patient_table(scenario, waiting, reasons)
    if unplannable := [patient for patient in patients if scenario.why_unplannable(patient)]:
        st.subheader(_("Could not be planned: {count}").format(count=number(len(unplannable))), anchor=False)
        _patient_table(scenario, unplannable, reasons)
        if may("plan"):
            st.page_link("pages/patients.py", label=_("Upload or edit the patient list"), icon=":material/edit:")


def _patient_table(scenario: Scenario, patients: Sequence[Patient], reasons: dict[str, str]) -> None:
    texts = {
        "id": [patient.id for patient in patients],
        "name": [patient.shown_name for patient in patients],
        "reason": [reasons[patient.id] for patient in patients],
        "availability": [availability_text(scenario.availability(patient)) for patient in patients],
        "household": [patient.household for patient in patients],
        "phone": [patient.phone for patient in patients],
        "address": [patient.shown_address for patient in patients],
    }
    scores = [None if patient.score is None else scenario.points(patient) for patient in patients]
    columns = {"score": scores} | {name: list(map(unmarked, cells)) for name, cells in texts.items() if any(cells)}
    table(
        columns,
        {
            "score": st.column_config.NumberColumn(_("Score"), alignment="left"),
            "id": _("Id"),
            "name": _("Name"),
            "reason": _("Reason"),
            "availability": _("Availability"),
            "household": _("Household"),
            "phone": _("Telephone"),
            "address": _("Address"),
        },
    )


def _search(record: PlanRecord) -> None:
    plan, moment = record.plan, date_text(datetime.fromtimestamp(record.made_at))
    if record.settings:
        sentence = _("Made on {moment} by {algorithm} in {seconds} s, with random seed {seed}.").format(
            moment=moment,
            algorithm=algorithm_name(plan.algorithm),
            seconds=number(plan.search_seconds, 1),
            seed=record.settings.seed,
        )
    else:
        sentence = _("Made on {moment}.").format(moment=moment)
    sentences = [sentence, _("The routes take {minutes} min in all.").format(minutes=number(plan.total_min, 0))]
    if plan.bound is not None:
        sentences.append(bound_sentence(plan))
        sentences.append(bound_note(record.scenario, plan))
    st.write(plain(" ".join(filter(None, sentences))))
    if points := plan_search.convergence(record):
        _convergence_chart(points)


def _convergence_chart(points: list[list[float]]) -> None:
    chart(
        {
            "data": {"values": [{"seconds": seconds, "score": score} for seconds, score in points]},
            "mark": {"type": "line", "interpolate": "step-after", "point": {"color": "#0b6478"}, "color": "#0b6478"},
            "encoding": {
                "x": {"field": "seconds", "type": "quantitative", "title": _("Search time (s)")},
                "y": {"field": "score", "type": "quantitative", "title": _("Best score"), "scale": {"zero": False}},
            },
        },
        height=300,
    )
