"""`modtop patients`."""

import argparse
import csv
import sys

from modtop._cli.lists import load_patients
from modtop._intake.editing import with_patients
from modtop._intake.problem_files import default_day
from modtop._intake.status import statuses

_COLUMNS = ("id", "name", "phone", "address", "lat", "lon", "precision", "score", "service_min")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a patient list: CSV, TSV, xlsx, xls, ods or GeoJSON")
    parser.add_argument("--sheet", metavar="NAME", help="the sheet to read, where several hold a list")
    parser.add_argument("--encoding", metavar="NAME", help="of a text file, such as windows-1256 (default: detected)")
    parser.add_argument("--roads", metavar="installed|F.osm.pbf", help="whose street names to use (default: installed)")


def run(arguments: argparse.Namespace) -> int:
    day = default_day()
    found = load_patients(
        arguments.file, day, roads=arguments.roads, sheet=arguments.sheet, encoding=arguments.encoding
    )
    status_of = statuses(with_patients(day, found.patients))
    # These leave no trace on the patient, so only the reader knows them.
    warned = {finding.record: finding.code for finding in found.findings}
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow([*_COLUMNS, "status"])
    for patient in found.patients:
        status = status_of[patient.id].code
        cells = [_cell(getattr(patient, column)) for column in _COLUMNS]
        writer.writerow([*cells, warned.get(patient.id, status) if status == "ok" else status])
    return 0


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return value
    return "" if value is None else f"{value:.10f}".rstrip("0").rstrip(".")
