"""The day's report as CSV: a row for each patient of the day."""

from modtop._export.cells import Cell, csv_bytes
from modtop._export.csv_file import as_typed
from modtop._export.patient_table import time_cell
from modtop._export.report_texts import ending_text
from modtop._i18n import N_, _, language
from modtop._planning.during_day.day_report import DayReport, Line

# The keys are the English header, which programs rely on: add at the end, never rename.
_COLUMNS = {
    "date": N_("Date"),
    "patient": N_("Id"),
    "name": N_("Name"),
    "phone": N_("Telephone"),
    "score": N_("Score"),
    "outcome": N_("Outcome"),
    "ambulance": N_("Ambulance"),
    "planned_at": N_("Planned"),
    "reported_at": N_("Reported"),
    "delay_min": N_("Delay (min)"),
    "carried_over": N_("Carried over"),
    "as_typed": N_("Id and telephone as typed"),
}


def day_report_csv(report: DayReport) -> bytes:
    in_words, date = language.get() != "en", report.scenario.date
    header = [_(title) if in_words else key for key, title in _COLUMNS.items()]
    return csv_bytes([header, *([date.isoformat() if date else None, *_row(line, in_words)] for line in report.lines)])


def _row(line: Line, in_words: bool) -> list[Cell]:
    patient, carried = line.patient, _("Yes") if line.is_carried_over else _("No")
    return [
        *(patient.id, patient.shown_name, patient.phone, patient.score),
        *(ending_text(line.ending) if in_words else line.ending, line.ambulance),
        *(time_cell(line.planned_min), time_cell(line.real_minute)),
        None if line.delay_min is None else round(line.delay_min),
        carried if in_words else carried.lower(),
        as_typed(patient.id, patient.phone),
    ]
