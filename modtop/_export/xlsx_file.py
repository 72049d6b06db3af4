"""The plan as an Excel workbook. Every text is stored as text, so zeros stay and no formula runs."""

import re
from collections.abc import Iterable, Sequence
from io import BytesIO

from openpyxl import Workbook
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from modtop._export.cells import Cell, writable
from modtop._export.colours import ambulance_colours
from modtop._export.patient_table import (
    COLUMNS,
    LATER_COLUMNS,
    Record,
    in_words,
    later_keys,
    patient_records,
    time_cell,
)
from modtop._export.rows import CrewDay, Trip, arrivals, crew_days, has_trips
from modtop._export.wording import (
    availability_text,
    chance_text,
    day_title,
    findings,
    headline_figures,
    travel_sentence,
    variation_note,
)
from modtop._i18n import _, is_right_to_left
from modtop._model.clock import clock_text
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario

_STOP_KEYS = (
    *("ambulance", "stop", "arrival", "departure", "patient", "name", "phone", "address", "score", "status"),
    *("hospital_name", "hospital_arrival", "lat", "lon", "note"),
)
_LEFT_OUT_KEYS = ("patient", "name", "phone", "address", "score", "status", "reason", "lat", "lon", "note")
_PATIENTS_OWN_KEYS = ("not_before", "not_after", "household")
_WHITE_BOLD = Font(bold=True, color="FFFFFF")


def plan_xlsx(scenario: Scenario, plan: Plan) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    records = [in_words(record) for record in patient_records(scenario, plan)]
    days, later, colours = crew_days(scenario, plan), later_keys(scenario), ambulance_colours(scenario)
    all_trips = [trip for day in days for trip in day.trips]
    _add_summary(book, scenario, plan)
    keys = [*_STOP_KEYS, *(key for key in later if key not in ("on_time", "break_at"))]  # these are the ambulance's
    stops = _add_records(book, _("Visits"), keys, [record for record in records if "stop" in record])
    _colour_first_column(stops, [colours[day.name] for day in days for _stop in day.shift.stops])
    keys = [*_LEFT_OUT_KEYS, *(key for key in later if key in _PATIENTS_OWN_KEYS)]
    _add_records(book, _("Not visited"), keys, [record for record in records if "stop" not in record])
    _colour_first_column(_add_ambulances(book, scenario, days), [colours[day.name] for day in days])
    _add_arrivals(book, scenario, all_trips)
    if has_trips(scenario):
        _colour_first_column(_add_trips(book, all_trips), [colours[trip.route.ambulance] for trip in all_trips])
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def _add_summary(book: Workbook, scenario: Scenario, plan: Plan) -> None:
    sheet = _add_sheet(
        book, _("Summary"), [day_title(scenario), _("Planned"), _("Total")], headline_figures(scenario, plan)
    )
    sheet.auto_filter.ref = None
    sentences = [*findings(scenario, plan), travel_sentence(scenario), variation_note(scenario)]
    for row, sentence in enumerate(sentences, sheet.max_row + 2):
        _write_row(sheet, row, [sentence])


def _add_records(book: Workbook, title: str, keys: Sequence[str], records: list[Record]) -> Worksheet:
    rows = [[record.get(key) for key in keys] for record in records]
    return _add_sheet(book, title, [_((COLUMNS | LATER_COLUMNS)[key]) for key in keys], rows)


def _add_ambulances(book: Workbook, scenario: Scenario, days: list[CrewDay]) -> Worksheet:
    """A row for each ambulance, with the laboratory of its last trip."""
    columns: dict[str, list[Cell]] = {
        _("Ambulance"): [day.name for day in days],
        _("Depot"): [day.shift.ambulance.depot.label for day in days],
        _("Departure"): [clock_text(day.shift.ambulance.start_min) for day in days],
        _("Laboratory"): [day.trips[-1].hospital.label for day in days],
        _("Arrival"): [clock_text(day.shift.end_min) for day in days],
        _("Patients"): [len(day.shift.stops) for day in days],
        _("Score"): [sum(trip.points for trip in day.trips) for day in days],
        _("Duration (min)"): [round(day.shift.duration_min, 1) for day in days],
        _("Ends on time"): [chance_text(day.shift.on_time) for day in days],
    }
    if has_trips(scenario):
        columns[_("Trips")] = [len(day.trips) for day in days]
    if scenario.rest_break:
        breaks = ([trip.break_at_min for trip in day.shift.trips if trip.break_at_min is not None] for day in days)
        columns[_("Break")] = [time_cell(min(times, default=None)) for times in breaks]
    return _add_sheet(book, _("Ambulances"), list(columns), list(zip(*columns.values(), strict=True)))


def _add_trips(book: Workbook, all_trips: list[Trip]) -> Worksheet:
    header = [_("Ambulance"), _("Trip"), _("Leaves from"), _("Departure"), _("Laboratory"), _("Handover")]
    rows: list[list[Cell]] = [
        [
            *(route.ambulance, timed.trip, origin.label, clock_text(timed.begin_min)),
            *(hospital.label, clock_text(timed.end_min), len(timed.stops), points),
        ]
        for route, timed, hospital, points, origin in all_trips
    ]
    return _add_sheet(book, _("Trips"), [*header, _("Patients"), _("Score")], rows)


def _add_arrivals(book: Workbook, scenario: Scenario, all_trips: list[Trip]) -> None:
    hours = {hospital.id: availability_text(scenario.hours(hospital)) for hospital in scenario.hospitals}
    specimens = [
        (trip, stop.patient)
        for hospital in scenario.hospitals
        for trip in arrivals(all_trips, hospital)
        for stop in trip.timed.stops
    ]
    columns: dict[str, list[Cell]] = {
        _("Laboratory"): [trip.hospital.label for trip, _patient in specimens],
        _("Arrival"): [clock_text(trip.timed.end_min) for trip, _patient in specimens],
        _("Ambulance"): [trip.route.ambulance for trip, _patient in specimens],
        _("Id"): [patient.id for _trip, patient in specimens],
        _("Name"): [patient.shown_name for _trip, patient in specimens],
    }
    if has_trips(scenario):
        columns[_("Trip")] = [trip.timed.trip for trip, _patient in specimens]
    if any(hours.values()):
        columns[_("Opening hours")] = [hours[trip.hospital.id] for trip, _patient in specimens]
    _add_sheet(book, _("Laboratories"), list(columns), list(zip(*columns.values(), strict=True)))


def _add_sheet(book: Workbook, title: str, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> Worksheet:
    sheet = book.create_sheet(title)
    sheet.sheet_view.rightToLeft = is_right_to_left()
    sheet.freeze_panes = "A2"
    for row, values in enumerate([header, *rows], 1):
        _write_row(sheet, row, values)
    for column, values in enumerate(zip(header, *rows, strict=True), 1):
        heading = sheet.cell(1, column)
        heading.font, heading.fill = _WHITE_BOLD, PatternFill("solid", fgColor="17324D")
        sheet.column_dimensions[get_column_letter(column)].width = min(50, 4 + max(len(str(v)) for v in values))
    sheet.auto_filter.ref = sheet.dimensions
    return sheet


def _write_row(sheet: Worksheet, row: int, values: Iterable[Cell]) -> None:
    for column, value in enumerate(values, 1):
        if isinstance(value, str) and value:
            # Excel reads _x0041_ as the letter A unless its underscore is escaped.
            cell = sheet.cell(row, column, re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", writable(value)))
            cell.data_type, cell.number_format = "s", "@"
        elif value not in (None, ""):
            sheet.cell(row, column, value)


def _colour_first_column(sheet: Worksheet, colours: list[str]) -> None:
    for row, colour in enumerate(colours, 2):
        cell = sheet.cell(row, 1)
        cell.font, cell.fill = _WHITE_BOLD, PatternFill("solid", fgColor=colour[1:])
