"""The Plan page's first screen, apart from its inputs, headline and map: title, totals and laboratory loads."""

import streamlit as st

from modtop._export.wording import headline_figures
from modtop._geo.travel.travel_times import as_new_day, estimated_places, source_text
from modtop._i18n import _, number
from modtop._intake.edits.editing import synthetic_count
from modtop._intake.problem_files import load_problem, sample_days
from modtop._model.evaluation import laboratory_loads
from modtop._model.scenario import Hospital, Scenario
from modtop._store.accounts.actor import may
from modtop._ui.rules.working_day import rules_link
from modtop._ui.shared.state import Day, new_day
from modtop._ui.shared.text import errors_shown, html, plain

_FULL_SAMPLE = "full-shift"


def title(scenario: Scenario) -> None:
    """The day's name and, on a sample day without timed rules, the way to the one that has them all."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, gap="xsmall", key="plan_title"):
        st.html(f'<h2 class="day-name">{html(scenario.shown_name or _("Plan"))}</h2>')
        sample = next((path for path in sample_days() if path.stem == _FULL_SAMPLE), None)
        if sample and may("plan") and not scenario.has_timed_rules and synthetic_count(scenario):
            about = _("Opens a sample of eight hours, with households, availability, several trips and a break.")
            if st.button(_("Try a full shift"), key="full_sample", type="tertiary", help=about):
                with errors_shown():
                    new_day(as_new_day(load_problem(sample)))
                    st.rerun()


def figures(day: Day) -> None:
    scenario, record = day.plan_scenario, day.plan_record
    if record is None:
        counts = {
            _("Patients"): len(scenario.patients),
            _("Ambulances"): len(scenario.ambulance_by_id),
            _("Laboratories"): len(scenario.hospitals),
        }
        st.html(f'<div class="figures">{"".join(_figure(label, count) for label, count in counts.items())}</div>')
        return
    cells = "".join(_figure(*figure) for figure in headline_figures(scenario, record.plan))
    st.html(f'<div class="figures {"stale" * day.plan_is_stale}" data-plan="{record.plan_id}">{cells}</div>')


def laboratories(day: Day) -> None:
    scenario = day.plan_scenario
    loads = laboratory_loads(scenario, day.plan_record.plan.routes) if day.plan_record else {}
    heading = _("Tests at each laboratory") if day.plan_record else _("Capacity of each laboratory, in tests")
    rows = "".join(_laboratory(hospital, loads.get(hospital.id)) for hospital in scenario.hospitals)
    st.html(f'<div class="laboratories {"stale" * day.plan_is_stale}"><h3>{html(heading)}</h3><ul>{rows}</ul></div>')
    if day.plan_record is None and may("plan"):
        st.page_link("pages/patients.py", label=_("Upload or edit the patient list"), icon=":material/upload:")
        st.page_link("pages/sites.py", label=_("Change capacities and ambulances"), icon=":material/edit:")
        rules_link(_("Set the break, trips and set-up time"))


def travel_note(day: Day) -> None:
    scenario = day.plan_scenario
    sentences = [source_text(scenario.travel)]
    gets_times_later = day.plan_record is None and scenario.travel.source != "matrix"
    if not gets_times_later and (estimated := estimated_places(scenario)):
        sentences.append(_("Places with estimated times instead: {count}.").format(count=number(len(estimated))))
    st.caption(plain(" ".join(sentences)))


def _figure(label: str, part: float, whole: float | None = None) -> str:
    value = number(part, 2 if part < 1000 else 0)
    of = "" if whole is None else _("of {whole}").format(whole=number(whole, 2 if whole < 1000 else 0))
    size = "long" if len(value) > 6 else ""
    return f'<div><span>{html(label)}</span> <b class="{size}">{value}</b> <span>{html(of)}</span></div>'


def _laboratory(hospital: Hospital, load: int | None) -> str:
    capacity = hospital.capacity
    if load is None:
        return f"<li>{html(hospital.label)} <b>{number(capacity)}</b></li>"
    share = load / capacity if capacity else 0
    count = _("{part} of {whole}").format(part=number(load), whole=number(capacity))
    bar = f'<div class="bar"><div style="width: {share:.1%}"></div></div>'
    return f'<li class="{"full" * (load >= capacity)}">{html(hospital.label)} <b>{html(count)}</b>{bar}</li>'
