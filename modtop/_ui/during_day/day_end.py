"""The End of the day tab: the day's report, and beside it the start of tomorrow."""

import streamlit as st

from modtop._export.report_texts import ending_text
from modtop._i18n import _
from modtop._model.clock import clock_text
from modtop._planning.office.progress import report_of
from modtop._ui.during_day.tomorrow import tomorrow_section
from modtop._ui.shared import state
from modtop._ui.shared.day_summary import day_summary
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import unmarked


def day_end_tab(day: state.Day) -> None:
    today, tomorrow = st.columns([7, 5], gap="large")
    with today:
        st.subheader(_("The day's report"), anchor=False)
        report = report_of(day)
        day_summary(day.day_id, report)
        if lines := [line for line in report.lines if line.ending != "not_planned"]:
            table(
                {
                    _("Patient"): [unmarked(f"{line.patient.id} {line.patient.shown_name}".strip()) for line in lines],
                    _("Outcome"): [ending_text(line.ending) for line in lines],
                    _("Ambulance"): [unmarked(line.ambulance or "") for line in lines],
                    _("Planned"): [_time(line.planned_min) for line in lines],
                    _("Reported"): [_time(line.real_minute) for line in lines],
                    _("Delay (min)"): [None if line.delay_min is None else round(line.delay_min) for line in lines],
                }
            )
    with tomorrow:
        st.subheader(_("Tomorrow"), anchor=False)
        tomorrow_section(day)


def _time(minute: float | None) -> str:
    return "" if minute is None else clock_text(minute)
