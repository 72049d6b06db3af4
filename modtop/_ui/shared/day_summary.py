"""The day's report in a few figures, with its files."""

from collections.abc import Callable

import streamlit as st

from modtop._export.day_report_csv import day_report_csv
from modtop._export.report_texts import report_figures, report_sentences
from modtop._i18n import _, number
from modtop._planning.during_day.day_report import DayReport
from modtop._planning.office.progress import report_of
from modtop._store.days import read_day
from modtop._ui.shared.downloads import download_button, file_stem
from modtop._ui.shared.text import html, plain


def day_summary(day_id: int, report: DayReport) -> None:
    cells = (f"<div><span>{html(label)}</span> <b>{number(count)}</b></div>" for label, count in report_figures(report))
    st.html(f'<div class="figures">{"".join(cells)}</div>')
    st.caption(plain(" ".join(report_sentences(report))))
    stem = file_stem("report", report.scenario)
    with st.container(horizontal=True, gap="small"):
        _button(_("The day's report (PDF)"), day_id, _pdf, f"{stem}.pdf", "application/pdf")
        _button(_("The day's report (CSV)"), day_id, day_report_csv, f"{stem}.csv", "text/csv")


def _button(label: str, day_id: int, write: Callable[[DayReport], bytes], name: str, mime: str) -> None:
    def content() -> bytes:  # with the reports that have come in by the time of the click
        return write(report_of(read_day(day_id)))

    download_button(label, content, name, kind="day_report", day_id=day_id, mime=mime, key=f"report_{day_id}_{mime}")


def _pdf(report: DayReport) -> bytes:
    from modtop._export.pdf.day_report import day_report_pdf  # the PDF's libraries are slow to load

    return day_report_pdf(report)
