"""From a list's rows to patients. No row vanishes: a bad one becomes a patient with faults."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from typing import cast

from modtop._errors import InputError
from modtop._geo.geocoding.located import Geocoder
from modtop._geo.geocoding.placing import locate_patients
from modtop._i18n import _, comma_list
from modtop._intake.columns.column_cells import is_tick, mostly
from modtop._intake.columns.header_parts import header_parts
from modtop._intake.columns.header_words import AGAINST_FOR_PATIENTS, PATIENT
from modtop._intake.columns.headers import Matcher
from modtop._intake.columns.layout import Layout, ListKind, require_columns
from modtop._intake.edits.status import (
    anchors_of,
    apart_from_household,
    inverted_window,
    likely_duplicates,
    same_person,
)
from modtop._intake.faults import Finding
from modtop._intake.households import living_apart
from modtop._intake.rows.ages import AgeReader
from modtop._intake.rows.form import Answers, FormReader
from modtop._intake.rows.household_labels import with_own_labels
from modtop._intake.rows.positions import position_of, sound_half
from modtop._intake.rows.records import Record, Records, unused_ids
from modtop._intake.rows.scores import ScoreReader
from modtop._intake.rows.spans import span_of
from modtop._intake.triage import BLANK, blank_questions, score_in_words, scored, triage_of
from modtop._intake.values.ages import Age
from modtop._intake.values.cells import is_blank, parse_count, parse_minutes, parse_yes_no, unguarded, unit_minutes
from modtop._intake.values.homes import household_label
from modtop._intake.vocabulary import (
    ANSWER_ROLES,
    AVAILABILITY,
    PATIENT_ROLES,
    POSITION,
    PRECISIONS,
    QUESTIONS,
    role_label,
)
from modtop._model.scenario import MAX_PATIENTS, Fault, Patient, Precision, Scenario, Triage

PATIENTS = ListKind(Matcher(PATIENT_ROLES, PATIENT, AGAINST_FOR_PATIENTS), "score", ("rank", *ANSWER_ROLES), "patients")

_LONGEST_VISIT_MIN = 240


@dataclass(frozen=True)
class PatientList:
    patients: tuple[Patient, ...]
    rows: tuple[int, ...]  # of each patient, in the file
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]  # about the list as a whole
    level_header: str | None  # of the column whose ranks or levels gave the scores

    def score_origin(self, patient: Patient, triage: Triage) -> str:
        """What makes up a score, in the planner's words."""
        if patient.score is None:
            return ""
        if patient.triaged:
            return score_in_words(patient.answers, triage)
        level = patient.other_columns.get(self.level_header or "")
        return f"{self.level_header}: {level}" if level else _("Given in the file")


def read_patients(
    layout: Layout, scenario: Scenario, geocoder: Geocoder, *, add: bool = False, today: date | None = None
) -> PatientList:
    """Scored and placed for `scenario`. With `add`, ids and duplicates are checked against its patients too."""
    require_columns(layout, PATIENTS)
    records = Records(layout, MAX_PATIENTS)
    earlier = scenario.patients if add else ()
    reader = _RowReader(layout, scenario, today or date.today())
    patients = _located([reader.patient(record) for record in records.rows], records, geocoder)
    patients = _with_unique_ids(patients, records, earlier)
    patients = with_own_labels(patients, records.rows, earlier)
    triage = triage_of(scenario)
    patients = [scored(patient, triage) for patient in patients]
    twins = likely_duplicates([*earlier, *patients])
    apart = living_apart(patients)
    findings = list(records.findings)
    for patient, record in zip(patients, records.rows, strict=True):
        if inverted := inverted_window(scenario, patient):
            record.warnings.append(inverted)
        if patient.id in apart:
            record.warnings.append(apart_from_household(apart[patient.id]))
        findings += _findings(patient, record, twins.get(patient.id))
    if records.rows and all(record.faults for record in records.rows):
        causes = [str(finding) for finding in findings if finding.blocks]
        raise InputError("\n".join([_("no row can be used"), *causes[:10]]))
    rows = tuple(record.row for record in records.rows)
    findings.sort(key=lambda finding: finding.row)
    level_column = reader.scores.level_column
    level_header = None if level_column is None else reader.kept_columns[level_column]
    return PatientList(tuple(patients), rows, tuple(findings), _notes(layout, reader.scores, patients), level_header)


class _RowReader:
    def __init__(self, layout: Layout, scenario: Scenario, today: date) -> None:
        self._anchors, self._shift = anchors_of(scenario), scenario.shift
        self._ages = AgeReader(layout, triage_of(scenario), today)
        # An age alone is on many lists that were never meant to be scored by it.
        self._form = FormReader(layout, self._ages.has_column) if layout.columns(*ANSWER_ROLES) else None
        self.scores = ScoreReader(layout)
        self.kept_columns = _kept_columns(layout, self.scores)
        self._unit_min, self._usual_min = _unit_minutes(layout), scenario.usual_visit_min
        self._time_columns = {role: layout.title(at) for at, role in layout.roles.items() if role in AVAILABILITY}

    def patient(self, record: Record) -> Patient:
        point = position_of(record, self._anchors)
        lat, lon = point or (sound_half(record, axis) if record.faults else None for axis in ("lat", "lon"))
        score = self.scores.score(record)
        is_triaged = self._form is not None and score is None and all(fault.field != "score" for fault in record.faults)
        minutes = record.read_number("service_min", lambda text, mark: parse_minutes(text, mark, self._unit_min))
        if minutes is not None and minutes > _LONGEST_VISIT_MIN:
            record.warn("service_min", "long_visit", record.text("service_min"))
        precision = record.text("precision").lower()
        not_before, not_after = span_of(record, AVAILABILITY, self._shift, record.mark)
        # The text outlasts its mark, and can be printed for the crew.
        unread = {self._time_columns[mark.field]: mark.text for mark in record.marks if mark.field in AVAILABILITY}
        answers, age = self._answers(record, is_triaged)
        patient = Patient(
            id=record.identifier("id"),
            name=record.name(),
            phone=record.identifier("phone"),
            address=record.address(),
            note=unguarded(record.text("note")),
            lat=lat,
            lon=lon,
            precision="not_found"
            if point is None
            else cast(Precision, precision if precision in PRECISIONS[:-1] else "exact"),
            score=score,
            service_min=self._usual_min if minutes is None else minutes,
            answers=answers,
            age_at_most=age.most if age and age.most != age.least else None,
            triaged=is_triaged,
            marks=tuple(record.marks),
            other_columns={
                header: unguarded(text)
                for column, header in self.kept_columns.items()
                if not is_blank(text := record.cell(column))
            }
            | unread,
            must_visit=bool(record.read("must_visit", parse_yes_no)),
            excluded=bool(record.read("excluded", parse_yes_no)),
            days_waited=record.read_number("days_waited", parse_count) or 0,
            not_before=not_before,
            not_after=not_after,
            household=household_label(record.text("household")),
        )
        record.check_texts()
        record.check_width()
        return patient

    def _answers(self, record: Record, are_needed: bool) -> tuple[Answers, Age | None]:
        known_faults, known_marks = len(record.faults), len(record.marks)
        answers = self._form.answers(record) if self._form else {}
        age = self._ages.age(record) if self._ages.has_column else None
        if not are_needed:  # the score that is given wins, so a bad answer holds nobody back
            if any(mark.code == "unknown_unit" for mark in record.marks[known_marks:]):
                age = None  # no mark will stay to say that it is a guess
            record.warnings += record.faults[known_faults:] if self._form else []
            del record.faults[known_faults:], record.marks[known_marks:]
        if age or (self._form and self._ages.has_column):
            answers["age"] = age.least if age else None
        return answers, age


def _unit_minutes(layout: Layout) -> float:
    if layout.columns("service_s"):
        return 1 / 60
    units = (unit_minutes(header_parts(layout.headers[column]).words) for column in layout.columns("service_min"))
    return next(units, 1.0)


def _kept_columns(layout: Layout, scores: ScoreReader) -> dict[int, str]:
    """The columns kept as text with each patient, with unique titles: unread ones, symptoms in words, and levels."""
    in_words = [
        c for c in layout.columns("symptoms", "other_symptom", "condition") if not mostly(is_tick, layout.sample(c))
    ]
    level = [] if scores.level_column is None else [scores.level_column]
    claim = unused_ids(())
    return {column: claim(layout.title(column)) for column in sorted({*layout.unread, *in_words, *level})}


def _located(patients: list[Patient], records: Records, geocoder: Geocoder) -> list[Patient]:
    """Geocodes the rows that have only an address. One with unreadable coordinates is left for the planner to mend."""
    wanted = {
        index: patient
        for index, (patient, record) in enumerate(zip(patients, records.rows, strict=True))
        if patient.address and patient.lat is None and not any(fault.field in POSITION for fault in record.faults)
    }
    located = dict(zip(wanted, locate_patients(wanted.values(), geocoder), strict=True))
    return [located.get(index, patient) for index, patient in enumerate(patients)]


def _with_unique_ids(patients: list[Patient], records: Records, earlier: Sequence[Patient]) -> list[Patient]:
    """A repeated id is a fault, except between two lists that each count their own patients from 1."""
    on_the_list = {patient.id: patient for patient in earlier}
    taken = {*on_the_list, *(patient.id for patient in patients)}
    claim = unused_ids(taken)
    numbers = (str(number) for number in count(len(earlier) + 1) if str(number) not in taken)
    seen: set[str] = set()
    unique = []
    for patient, record in zip(patients, records.rows, strict=True):
        name = patient.id
        if "id" not in records.columns:
            name = next(numbers)
        elif not name:
            name = claim(f"row-{record.row}")
            record.warn("id", "new_id", name)
        elif name in seen or (name in on_the_list and same_person(patient, on_the_list[name])):
            record.fault("id", "repeated_id", name)
            name = claim(name)
        elif name in on_the_list:
            name = claim(name)
            record.warn("id", "new_id", name)
        seen.add(patient.id)
        is_unchanged = name == patient.id and not record.faults
        unique.append(patient if is_unchanged else replace(patient, id=name, faults=tuple(record.faults)))
    return unique


def _findings(patient: Patient, record: Record, twin: str | None) -> list[Finding]:
    blocking, warnings = list(patient.faults), list(record.warnings)
    warnings += [mark for mark in patient.marks if mark not in blocking]
    faulty = {fault.field for fault in blocking}
    if patient.score is None and "score" not in faulty:
        blocking.append(Fault(field="score", code="no_score"))
    is_unplaced = patient.lat is None and not faulty.intersection(POSITION)
    if is_unplaced and patient.address:
        blocking.append(Fault(field="address", code="address_not_found", text=patient.address))
    elif is_unplaced:
        blocking.append(Fault(field="position", code="no_location"))
    elif patient.doubtful:
        warnings.append(Fault(field="address", code="doubtful_address", text=patient.address))
    if patient.triaged and patient.score is not None:
        warnings += [Fault(field=name, code=BLANK) for name in blank_questions(patient.answers) if name not in faulty]
    if twin and "id" not in faulty:
        warnings.append(Fault(field="row", code="likely_duplicate", text=twin))
    return [
        *(record.finding(fault, patient.id, blocks=True) for fault in blocking),
        *(record.finding(fault, patient.id, blocks=False) for fault in warnings),
    ]


def _notes(layout: Layout, scores: ScoreReader, patients: Sequence[Patient]) -> tuple[str, ...]:
    notes = [] if patients else [_("The list holds no patient.")]
    if scores.level_column is None and set(layout.columns("score")) & set(layout.guessed):
        notes.append(_("A higher score means more urgent."))
    triaged = next((patient for patient in patients if patient.triaged), None)
    if triaged and (unasked := [name for name in (*QUESTIONS, "age") if name not in triaged.answers]):
        message = _("Questions that have no column, and so earn no points: {questions}")
        notes.append(message.format(questions=comma_list(map(role_label, unasked))))
    return tuple(notes)
