"""The tab that lists every report of the day, corrections included."""

import streamlit as st

from modtop._export.report_texts import outcome_text, source_text
from modtop._i18n import _
from modtop._model.clock import clock_text
from modtop._model.reports import Report
from modtop._model.scenario import Scenario
from modtop._planning.office.live import live_scenario
from modtop._ui.shared import state
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import unmarked


def log_tab(day: state.Day) -> None:
    scenario = live_scenario(day)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fleet, everyone = list(scenario.ambulance_by_id), _("All ambulances")
        name = st.selectbox(_("Ambulance"), fleet, None, unmarked, "log_crew", placeholder=everyone, width=220)
        st.button(_("Refresh"), icon=":material/refresh:")
    log = [report for report in scenario.log if name in (None, report.ambulance)]
    log = sorted(log, key=lambda report: report.at if report.corrected_at is None else report.corrected_at)[::-1]
    if not log:
        st.write(_("No report yet"))
        return
    table(
        {
            _("Time"): [clock_text(report.minute) for report in log],
            _("Ambulance"): [unmarked(report.ambulance) for report in log],
            _("What happened"): [outcome_text(report.outcome) for report in log],
            _("Patient or laboratory"): [unmarked(_subject(scenario, report)) for report in log],
            _("Source"): [source_text(report.source) for report in log],
            _("Corrected at"): ["" if r.corrected_at is None else clock_text(r.corrected_at // 1) for r in log],
        }
    )


def _subject(scenario: Scenario, report: Report) -> str:
    if patient := scenario.patient_by_id.get(report.patient or ""):
        return f"{patient.id} {patient.shown_name}".strip()
    hospital = scenario.hospital_by_id.get(report.hospital or "")
    return hospital.label if hospital else report.patient or report.hospital or ""
