"""`modtop patients`."""

import argparse
import csv
import sys

from modtop._cli.list_flags import add_list_flags
from modtop._cli.lists import ListReader
from modtop._intake.edits.editing import with_patients
from modtop._intake.edits.status import statuses, unread_availability
from modtop._intake.problem_files import default_day
from modtop._intake.triage import triage_of
from modtop._planning.office.adoptions import with_office_times

_COLUMNS = ("id", "name", "phone", "address", "lat", "lon", "precision", "score", "service_min")
_WHEN_USED = ("not_before", "not_after", "household")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a patient list: CSV, TSV, xlsx, xls, ods, JSON or KML")
    parser.add_argument("--sheet", metavar="NAME", help="the sheet to read, where several hold a list")
    parser.add_argument("--encoding", metavar="NAME", help="of a text file, such as windows-1256 (default: detected)")
    parser.add_argument("--roads", metavar="installed|F.osm.pbf", help="whose street names to use (default: installed)")
    parser.add_argument("--explain", action="store_true", help="add a column that says what makes up each score")
    add_list_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    day = with_office_times(default_day())
    reader = ListReader(arguments)
    found = reader.patients(arguments.file, day, arguments.sheet, arguments.encoding)
    listed = reader.with_households(with_patients(day, found.patients), arguments.file)
    status_of = statuses(listed)
    is_used = any(p.not_before or p.not_after or p.household or unread_availability(p) for p in listed.patients)
    further = _WHEN_USED if is_used else ()
    # These warnings are not stored with the patient, so their codes come from the reader's findings.
    warned = {finding.record: finding.code for finding in found.findings}
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow([*_COLUMNS, "status", *["score_parts"] * arguments.explain, *further])
    triage = triage_of(day)
    for patient in listed.patients:
        status = status_of[patient.id].code
        cells = [_cell(getattr(patient, column)) for column in _COLUMNS]
        cells.append(warned.get(patient.id, status) if status == "ok" else status)
        cells += [found.score_origin(patient, triage)] if arguments.explain else []
        writer.writerow([*cells, *(_cell(getattr(patient, column)) for column in further)])
    return 0


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return value
    return "" if value is None else f"{value:.10f}".rstrip("0").rstrip(".")
