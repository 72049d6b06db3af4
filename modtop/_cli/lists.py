"""Reads the lists named on the command line, and reports every doubt and bad row on standard error."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from modtop._cli.list_flags import IGNORE
from modtop._errors import InputError
from modtop._files.reading import naming_file, read_bytes
from modtop._geo.travel.travel_times import INSTALLED, required_installed_origin
from modtop._i18n import _, number
from modtop._intake.columns.answer_columns import open_codes
from modtop._intake.columns.corrections import REMEMBERED, Choices
from modtop._intake.columns.layout import ColumnError, Layout, ListKind, find_layout, layout_notes
from modtop._intake.edits.editing import no_longer_the_sample, with_patients, with_sites
from modtop._intake.faults import shortened
from modtop._intake.formats.tables import read_book
from modtop._intake.households import proposed_households, with_households
from modtop._intake.limits import MAX_FILE_MB
from modtop._intake.rows.patient_list import PATIENTS, PatientList, read_patients
from modtop._intake.rows.scores import ScoreReader
from modtop._intake.rows.site_list import DEPOTS, HOSPITALS, read_sites
from modtop._intake.values.answers import code_of
from modtop._intake.words import phrase
from modtop._model.scenario import Scenario
from modtop._planning.office.addresses import OfficeGeocoder
from modtop._store.values import office_value, update_office_value


class ListReader:
    """Reads the lists of one command. Each `--column` goes to the lists that have its header."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self._arguments = arguments
        self._unused = dict(arguments.column)

    def with_lists(self, scenario: Scenario) -> Scenario:
        """Puts the command's lists into the scenario: sites first, as patients' positions are checked against them."""
        arguments = self._arguments
        for path, kind in ((arguments.hospitals, HOSPITALS), (arguments.depots, DEPOTS)):
            if path is not None:
                with self._opened(path, kind) as layout:
                    sites = read_sites(layout, scenario, OfficeGeocoder(), kind)
                    scenario = with_sites(scenario, sites.hospitals, sites.depots)
                _warn(path, sites.findings)
        if arguments.patients is not None:
            patients = self.patients(arguments.patients, scenario).patients
            with naming_file(arguments.patients):
                scenario = no_longer_the_sample(with_patients(scenario, patients), Path(arguments.patients).stem)
        self._require_all_used(())
        return self.with_households(scenario, arguments.patients or arguments.problem or "")

    def with_households(self, scenario: Scenario, path: str) -> Scenario:
        """Names the proposed households, and makes them if the command accepts them."""
        groups, accepts = proposed_households(scenario), self._arguments.accept_households
        message = (
            _("Made a household: {ids}") if accepts else _("Seem to be one household: {ids} (--accept-households)")
        )
        _warn(path, (message.format(ids=", ".join(shortened(patient.id) for patient in group)) for group in groups))
        return with_households(scenario, groups) if accepts else scenario

    def patients(
        self, path: str, scenario: Scenario, sheet: str | None = None, encoding: str | None = None
    ) -> PatientList:
        roads = self._arguments.roads
        if roads == INSTALLED:  # the geocoder uses these streets anyway, so only check that they exist
            required_installed_origin()
        with self._opened(path, PATIENTS, sheet, encoding) as layout:
            self._require_all_used(layout.headers)
            _warn(path, _meanings(layout))
            found = read_patients(layout, scenario, OfficeGeocoder(None if roads == INSTALLED else roads))
        _warn(path, [*found.notes, *found.findings])
        return found

    @contextmanager
    def _opened(
        self, path: str, kind: ListKind, sheet: str | None = None, encoding: str | None = None
    ) -> Iterator[Layout]:
        arguments, memory = self._arguments, office_value(REMEMBERED, {})
        choices = Choices(sheet=sheet)
        if kind is PATIENTS:
            levels, codes = ({code_of(text): to for text, to in pairs} for pairs in (arguments.level, arguments.code))
            choices = replace(choices, levels=levels, codes=codes)
        with naming_file(path):
            book = read_book(read_bytes(Path(path), MAX_FILE_MB), encoding, rate_header=kind.matcher.rate)
            layout = find_layout(book, kind, choices, memory)
            if roles := self._roles(layout, kind):
                layout = find_layout(book, kind, replace(choices, roles=roles), memory)
            _warn(path, layout_notes(book, layout))
            try:
                yield layout
            except ColumnError as error:
                raise InputError("\n".join([str(error), *_remedies(layout, kind)])) from None
        if arguments.remember:
            update_office_value(REMEMBERED, layout.added_to, {})

    def _roles(self, layout: Layout, kind: ListKind) -> dict[int, str | None]:
        roles: dict[int, str | None] = {}
        for name, role in self._arguments.column:
            column = _column_named(name, layout)
            if column is not None and role in (IGNORE, *kind.matcher.roles):
                roles[column] = None if role == IGNORE else role
                self._unused.pop(name, None)
            elif column is not None and kind is PATIENTS and name in self._unused:
                message = _("“{role}” is nothing that a column can hold. The choices are: {roles}")
                raise InputError(message.format(role=role, roles=", ".join([IGNORE, *kind.matcher.roles])))
        return roles

    def _require_all_used(self, headers: Iterable[str]) -> None:
        for name in self._unused:
            message = _("there is no column “{name}”").format(name=shortened(name))
            raise InputError(": ".join(filter(None, [message, ", ".join(map(shortened, filter(None, headers)))])))


def _column_named(name: str, layout: Layout) -> int | None:
    """The index of the column that `name` gives, by its header or by its number counted from 1."""
    for is_same in (name.__eq__, lambda header: phrase(header) == phrase(name) != ""):
        if columns := [column for column, header in enumerate(layout.headers) if is_same(header)]:
            return columns[0]
    return int(name) - 1 if name.isdecimal() and 0 < int(name) <= len(layout.headers) else None


def _meanings(layout: Layout) -> Iterator[str]:
    if levels := ScoreReader(layout).levels():
        listed = (f"{shortened(text)} = {'?' if points is None else number(points)}" for text, points in levels.items())
        yield f"{_('Points for each level of urgency:')} {' · '.join(listed)} (--level TEXT=POINTS)"
    codes = open_codes(layout)
    if codes.keys() - layout.choices.codes.keys():
        words = {True: _("Yes"), False: _("No"), None: "?"}
        listed = (f"{shortened(code)} = {words[meaning]}" for code, meaning in codes.items())
        yield f"{_('What the coded answers mean:')} {' · '.join(listed)} (--code TEXT=yes|no|unknown)"


def _remedies(layout: Layout, kind: ListKind) -> Iterator[str]:
    for doubt in layout.doubts:
        header = layout.headers[doubt.column]
        is_typable = header == shortened(header) and not set('"$`%!\\') & set(header)
        name = header if is_typable and _column_named(header, layout) == doubt.column else doubt.column + 1
        for role in (*doubt.roles, None):
            yield f'  --column "{name}={role or IGNORE}"  {doubt.answer(role)}'
    if not layout.doubts:
        message = _("Say what a column holds with {flag}, or leave it out with {ignore}.")
        yield message.format(flag=f'--column "HEADER={kind.needed}"', ignore=f'--column "HEADER={IGNORE}"')


def _warn(path: str, warnings: Iterable[object]) -> None:
    sys.stderr.writelines(f"modtop: {path}: {warning}\n" for warning in warnings)
