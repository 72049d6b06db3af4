"""Lists named on the command line: read, with every doubt and bad row told on standard error."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path

from modtop._geo.travel_times import INSTALLED, required_installed_origin
from modtop._intake.editing import no_longer_the_sample, with_patients, with_sites
from modtop._intake.layout import Choices, Layout, ListKind, find_layout, layout_notes
from modtop._intake.limits import MAX_FILE_MB
from modtop._intake.patient_list import PATIENTS, PatientList, read_patients
from modtop._intake.problem_files import naming_file, read_bytes
from modtop._intake.site_list import DEPOTS, HOSPITALS, read_sites
from modtop._intake.tables import read_book
from modtop._model.scenario import Scenario


def with_lists(scenario: Scenario, arguments: argparse.Namespace) -> Scenario:
    """Sites come first, since patients' positions are checked against them."""
    for path, kind in ((arguments.hospitals, HOSPITALS), (arguments.depots, DEPOTS)):
        if path is not None:
            with naming_file(path):
                sites = read_sites(_layout(path, kind), scenario, kind)
                scenario = with_sites(scenario, sites.hospitals, sites.depots)
            _warn(path, sites.findings)
    if arguments.patients is not None:
        patients = load_patients(arguments.patients, scenario, roads=arguments.roads).patients
        with naming_file(arguments.patients):
            scenario = no_longer_the_sample(with_patients(scenario, patients), Path(arguments.patients).stem)
    return scenario


def load_patients(
    path: str, scenario: Scenario, *, roads: str | None = None, sheet: str | None = None, encoding: str | None = None
) -> PatientList:
    if roads == INSTALLED:  # whose names the geocoder uses anyway
        required_installed_origin()
    extract = None if roads in (None, INSTALLED) else Path(roads or "")
    with naming_file(path):
        found = read_patients(_layout(path, PATIENTS, sheet, encoding), scenario, roads=extract)
    _warn(path, [*found.notes, *found.findings])
    return found


def _layout(path: str, kind: ListKind, sheet: str | None = None, encoding: str | None = None) -> Layout:
    book = read_book(read_bytes(Path(path), MAX_FILE_MB), encoding, rate_header=kind.matcher.rate)
    layout = find_layout(book, kind, Choices(sheet=sheet))
    _warn(path, layout_notes(book, layout))
    return layout


def _warn(path: str, warnings: Iterable[object]) -> None:
    for warning in warnings:
        print(f"modtop: {path}: {warning}", file=sys.stderr)
