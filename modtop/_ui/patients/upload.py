"""The preview of an uploaded patient list, and the buttons that take it in."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from modtop._geo.geocoding.located import precision_text
from modtop._geo.travel.travel_times import as_following_day
from modtop._i18n import _, date_text, number
from modtop._intake.columns.layout import Layout
from modtop._intake.edits.editing import no_longer_the_sample, with_patients
from modtop._intake.edits.status import unread_availability
from modtop._intake.rows.patient_list import PATIENTS, PatientList, read_patients
from modtop._intake.templates import answer_template, score_template
from modtop._intake.triage import example_note, triage_of
from modtop._intake.values.time_spans import span_text
from modtop._intake.vocabulary import role_label
from modtop._model.day_clock import working_hours
from modtop._model.scenario import Scenario, Triage
from modtop._planning.office import live
from modtop._planning.office.addresses import OfficeGeocoder
from modtop._store import history
from modtop._ui.shared import state
from modtop._ui.shared.editing import sample_resources
from modtop._ui.shared.editing.sample_warning import warn_of_synthetic_patients
from modtop._ui.shared.searching.search_setting import optimize_now
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import errors_shown, plain
from modtop._ui.shared.upload.receiving import Upload, cancel_button, findings_table, taken_in, understand
from modtop._ui.shared.upload.templates import template_buttons

_SHOWN = ("id", "name", "score", "phone", "address", "lat", "lon", "precision", "service_min")


def patient_templates(day: state.Day) -> None:
    templates = {
        "patients": (_("With scores"), score_template(day.scenario)),
        "callers": (_("With the call form's answers"), answer_template(day.scenario)),
    }
    template_buttons(templates, _("Give each patient an address or coordinates. Your own list will do just as well."))


def preview(upload: Upload, day: state.Day) -> None:
    read = partial(read_patients, scenario=day.scenario, geocoder=OfficeGeocoder())
    understand(upload, PATIENTS, read, partial(_show, upload, day), (day.day_id, day.revision))


def _show(upload: Upload, day: state.Day, layout: Layout, found: PatientList) -> None:
    blocked = len({finding.row for finding in found.findings if finding.blocks})
    message = _("Patients read: {count}. Rows to mend: {bad}. Nothing has changed yet.")
    lines = [message.format(count=number(len(found.patients)), bad=number(blocked)), *found.notes]
    if blocked:
        lines.append(_("Rows to mend are kept on the list, where you can correct them. The others are planned."))
    if marked := sum(len(p.marks) > len(unread_availability(p)) and not p.faults for p in found.patients):
        lines.append(_("Scores that rest on a guess, and are marked: {count}.").format(count=number(marked)))
    if unread := sum(bool(unread_availability(patient)) for patient in found.patients):
        message = _("Availability that was not understood, and is marked: {count}. It sets no limit on the visit.")
        lines.append(message.format(count=number(unread)))
    if any(patient.triaged for patient in found.patients):
        threshold = triage_of(day.scenario).threshold
        under = sum(p.triaged and not p.faults and (p.score or 0) < threshold for p in found.patients)
        message = _("Scored from the answers, by the weights on the call form. Under the threshold: {count}.")
        lines.append(f"{message.format(count=number(under))} {example_note(day.scenario, found.patients)}")
    (st.warning if blocked or unread else st.success)("  \n".join(map(plain, lines)))
    warn_of_synthetic_patients(day.scenario, can_replace=True)
    if waiting := sum(patient.days_waited > 0 for patient in day.scenario.patients):
        message = _("Patients carried over from earlier days: {count}. Replacing the list drops them.")
        st.warning(message.format(count=number(waiting)))
    is_over = day.is_under_way and live.now_min(day.scenario) > working_hours(day.scenario).latest
    would_add = (bool(waiting) or day.is_under_way) and not is_over
    if day.is_under_way:
        st.info(_("The crews have started on this day. A new day leaves it as it is, in History."))
    typed = sample_resources.ask_with_upload(day)
    with st.container(horizontal=True):
        label = _("Start a new day and optimize") if day.is_under_way else _("Replace the list and optimize")
        plans = st.button(label, key="replace_and_optimize", type="secondary" if would_add else "primary")
        replaces = st.button(_("Replace the list"), key="replace_list")
        adds = st.button(_("Add to the list"), key="add_to_list", type="primary" if would_add else "secondary")
        cancel_button(upload)
    if plans or replaces or adds:
        with errors_shown():
            scenario = typed or day.scenario
            if adds or scenario.shift != day.scenario.shift:  # times of day are read against the shift
                found = read_patients(layout, scenario, OfficeGeocoder(), add=adds)
            _take_in(upload, layout, day, typed, found, adds, plans)
    if found.findings:
        findings_table(found.findings)
    _table(found, triage_of(day.scenario))


def _take_in(
    upload: Upload,
    layout: Layout,
    day: state.Day,
    typed: Scenario | None,
    found: PatientList,
    add: bool,
    optimize: bool,
) -> None:
    """`typed` is the day with the shift, fleet and capacities to confirm, if they were asked for."""
    scenario = typed or day.scenario
    today = date_text(live.city_now().date())
    if optimize and day.is_under_way:
        state.new_day(as_following_day(with_patients(history.emptied(scenario, today), found.patients)))
    else:
        changed = with_patients(scenario, found.patients, add)
        state.edit_from(day.scenario, changed if add else no_longer_the_sample(changed, today))
    if typed:
        sample_resources.confirmed(day, typed)
    taken_in(upload, layout)
    renamed = sum(finding.code in ("new_id", "repeated_id") for finding in found.findings)
    if add and renamed:
        message = _("Ids that were already in use got an ending such as “-2”: {count}")
        st.toast(message.format(count=number(renamed)), duration="long")
    if optimize:
        optimize_now(state.current())
        st.switch_page("pages/plan.py")
    st.rerun()


def _table(found: PatientList, triage: Triage) -> None:
    frame = pd.DataFrame([[getattr(patient, name) for name in _SHOWN] for patient in found.patients], columns=_SHOWN)
    frame["address"] = [patient.shown_address for patient in found.patients]
    frame["precision"] = frame["precision"].map(precision_text)
    frame.insert(3, "origin", [found.score_origin(patient, triage) for patient in found.patients])
    visits = {
        "household": [patient.household for patient in found.patients],
        "availability": [span_text(patient.not_before, patient.not_after) for patient in found.patients],
    }
    for name, cells in visits.items():
        if any(cells):
            frame.insert(4, name, cells)
    frame.insert(0, "row", found.rows)
    titles: dict[str, Any] = {
        "row": _("Row"),
        **{name: role_label(name) for name in (*_SHOWN, *visits)},
        "score": st.column_config.NumberColumn(role_label("score"), help=_("A higher score means more urgent.")),
        "origin": _("What makes up the score"),
    }
    table(frame, titles, most_rows=6)
