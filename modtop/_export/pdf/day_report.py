"""The day's report as a PDF: its totals, each ambulance's visits with their planned and real times, and the rest."""

import math
from collections.abc import Iterator, Sequence

from modtop._export.pdf.document import SMALL, Document
from modtop._export.pdf.table import Band, Cell, Column, Row, Text, TickBox, draw_table
from modtop._export.pdf.typesetter import typed
from modtop._export.report_texts import ending_text, report_figures, report_sentences
from modtop._export.wording import day_title
from modtop._i18n import _, number
from modtop._intake.patient_texts import id_and_age
from modtop._model.clock import clock_text
from modtop._planning.during_day.day_report import DayReport, Line


def day_report_pdf(report: DayReport) -> bytes:
    scenario = report.scenario
    document = Document(_("The day's report"), day_title(scenario), personal=True)
    document.start_sheet(document.title)
    document.tiles([(label, number(count)) for label, count in report_figures(report)])
    document.paragraph(" ".join(report_sentences(report)))
    if visits := [line for line in report.lines if line.ending != "not_planned"]:
        document.heading(_("Visits"))
        document.paragraph(_("A visit's time is its end. Its planned time is the first that it was given."), SMALL)
        columns = [Column(_("Patient"), 58), Column(_("Outcome"), 34), Column(_("Planned"), 20)]
        columns += [Column(_("Reported"), 22), Column(_("Delay (min)"), 22, "end")]
        columns.append(Column(_("Carried over"), 26, "centre"))
        draw_table(document, columns, _visit_rows(list(scenario.ambulance_by_id), visits))
    if others := [line.patient for line in report.lines if line.ending == "not_planned"]:
        document.heading(_("Not planned, and carried over: {count}").format(count=number(len(others))))
        columns = [
            Column(_("Id"), 30),
            Column(_("Name"), 80),
            Column(_("Telephone"), 40),
            Column(_("Score"), 20, "end"),
        ]
        rows = (
            [typed(p.id), typed(p.shown_name), typed(p.phone), "" if p.score is None else number(p.score)]
            for p in sorted(others, key=scenario.points, reverse=True)
        )
        draw_table(document, columns, rows)
    return document.content()


def _visit_rows(fleet: Sequence[str], lines: Sequence[Line]) -> Iterator[Row]:
    by_crew: dict[str | None, list[Line]] = {name: [] for name in fleet}
    for line in sorted(lines, key=lambda line: line.real_min or line.planned_min or math.inf):
        by_crew.setdefault(line.ambulance, []).append(line)
    for name, own in by_crew.items():
        if own:
            yield Band(_("Ambulance {id}").format(id=typed(name or "–")))
            yield from map(_visit_row, own)


def _visit_row(line: Line) -> list[Cell]:
    patient = line.patient
    return [
        Text(typed(patient.label), [id_and_age(patient)]),
        Text(ending_text(line.ending), strong=line.ending != "done"),
        *("–" if minute is None else clock_text(minute) for minute in (line.planned_min, line.real_minute)),
        "" if line.delay_min is None else number(round(line.delay_min)),
        TickBox(True) if line.is_carried_over else "",
    ]
