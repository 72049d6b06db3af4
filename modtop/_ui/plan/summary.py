"""The Plan page's first screen, apart from its inputs and the map: title, headline, totals and laboratory loads."""

from functools import partial

import streamlit as st

from modtop._export.wording import headline_figures
from modtop._geo.travel.travel_times import as_new_day, estimated_places, source_text
from modtop._i18n import _, language, number
from modtop._intake.edits.editing import synthetic_count
from modtop._intake.edits.status import awaits_mending
from modtop._intake.problem_files import load_problem, sample_days
from modtop._model.evaluation import laboratory_loads
from modtop._model.scenario import Hospital, Scenario
from modtop._planning.warnings import rule_warnings
from modtop._planning.why.limits import limit_sentence, musts_sentence
from modtop._server import kernels
from modtop._store.accounts.actor import may
from modtop._ui.plan import under_way
from modtop._ui.rules.working_day import rules_link
from modtop._ui.shared import jobs
from modtop._ui.shared.households import households_hint
from modtop._ui.shared.polling import POLL_SECONDS, keep_fresh, plan_id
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


def headline(day: Day) -> None:
    """Draws the sentence above the map, and refreshes it on a timer, since someone else may change the day."""
    keep_fresh(day, partial(_headline, day), POLL_SECONDS if day.is_under_way or _can_optimize(day) else 1)


def cautions(day: Day) -> None:
    """The first of the rules that cannot be met, and the households that await an answer."""
    with st.container(key="plan_cautions", horizontal=True, vertical_alignment="center", gap="xsmall"), errors_shown():
        if warnings := _warnings(day):
            _notice("caution", warnings[0])
        if len(warnings) > 1 and may("plan"):
            label = _("Other warnings, in Rules: {count}").format(count=number(len(warnings) - 1))
            st.page_link("pages/rules.py", label=label, icon=":material/warning:")
        households_hint(day.scenario)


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
    cells = "".join(_figure(*figure) for figure in headline_figures(scenario, record.plan, under_way=day.is_under_way))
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


def _headline(shown: Day, day: Day) -> None:
    record = day.plan_record
    is_replaced = plan_id(day) != plan_id(shown)
    if day.is_under_way != shown.is_under_way or (is_replaced and day.is_under_way):
        st.rerun()  # the page must show what the crews are following
    elif is_replaced:
        _offer_other_plan()
    elif day.is_under_way:
        under_way.news(shown, day)
    elif not may("plan") and (record is None or day.plan_is_stale):
        _notice("outdated", _("The plan is out of date.") if record else _("There is no plan yet."))
    elif record is None:
        _invitation(day.scenario)
    elif day.plan_is_stale:
        _notice("outdated", _("This plan is out of date: the day has changed since it was made. Click Optimize."))
    else:
        _notice("limit", limit_sentence(day.scenario, record.plan))
        if musts := musts_sentence(day.scenario, record.plan):
            _notice("unmet", musts)
    if held := sum(awaits_mending(day.scenario, patient) for patient in day.scenario.patients):
        label = _("Not planned until their rows are checked: {count}").format(count=number(held))
        st.page_link("pages/patients.py", label=f"**{label}**", icon=":material/warning:")
    if may("plan") and not shown.is_under_way and not _can_optimize(shown):
        st.caption(jobs.preparing_text())


def _warnings(day: Day) -> list[str]:
    """Worked out once for each state of the day: on a large day that takes as long as the rest of the page."""
    key = day.day_id, day.revision, language.get()
    if st.session_state.get("plan_warnings", (None,))[0] != key:
        st.session_state["plan_warnings"] = key, rule_warnings(day.scenario)
    return st.session_state["plan_warnings"][1]


def _can_optimize(day: Day) -> bool:
    return kernels.are_ready(kernels.needed(day.scenario))


def _offer_other_plan() -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        _notice("outdated", _("Someone else has changed this day's plan."))
        if st.button(_("Show it"), key="show_other_plan"):
            st.rerun()


def _invitation(scenario: Scenario) -> None:
    if scenario.patients:
        _notice("limit", _("There is no plan yet. Click Optimize to plan the day."))
    else:
        _notice("limit", _("There are no patients on the list."))


def _notice(kind: str, text: str) -> None:
    st.html(f'<p class="notice {kind}" role="status">{html(text)}</p>')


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
