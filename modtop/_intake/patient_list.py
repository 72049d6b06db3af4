"""From a list's rows to patients. No row vanishes: a bad one becomes a patient with faults."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import count
from pathlib import Path
from typing import cast

from modtop._errors import InputError
from modtop._i18n import _
from modtop._intake.answers import is_month_first, parse_age, parse_answer, parse_symptoms, possible_ages
from modtop._intake.cells import CellError, parse_amount, parse_count, parse_minutes, parse_yes_no, unguarded
from modtop._intake.faults import Finding
from modtop._intake.headers import PRECISIONS, Matcher
from modtop._intake.layout import Layout, ListKind, require_columns
from modtop._intake.records import Record, Records, unused_ids
from modtop._intake.status import anchors_of, likely_duplicates, same_person
from modtop._intake.triage import BLANK, QUESTIONS, blank_questions, scored, triage_of
from modtop._intake.vocabulary import PATIENT_ROLES, POSITION, SYMPTOMS, role_label
from modtop._intake.words import words
from modtop._model.scenario import DEFAULT_SERVICE_MIN, MAX_PATIENTS, Fault, Patient, Precision, Scenario

_FORM = (*QUESTIONS, "symptoms", "age", "birth_date")
# An age alone is on many lists that were never meant to be scored by it.
PATIENTS = ListKind(Matcher(PATIENT_ROLES), "score", stand_ins=(*QUESTIONS, "symptoms"))

_UNIT_MINUTES = {
    **dict.fromkeys(("h", "hours", "heures", "ساعات"), 60.0),
    **dict.fromkeys(("s", "sec", "seconds", "secondes", "ثواني"), 1 / 60),
}


@dataclass(frozen=True)
class PatientList:
    patients: tuple[Patient, ...]
    rows: tuple[int, ...]  # of each patient, in the file
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]  # about the list as a whole


def read_patients(
    layout: Layout, scenario: Scenario, *, add: bool = False, roads: Path | None = None, today: date | None = None
) -> PatientList:
    """Scored and placed for `scenario`. With `add`, ids and duplicates are checked against its patients too."""
    require_columns(layout, PATIENTS)
    records = Records(layout, MAX_PATIENTS)
    earlier = scenario.patients if add else ()
    reader = _RowReader(layout, scenario, today or date.today())
    patients = _located([reader.patient(record) for record in records.rows], records, roads)
    patients = _with_unique_ids(patients, records, earlier)
    triage = triage_of(scenario)
    patients = [scored(replace(p, faults=tuple(r.faults)), triage) for p, r in zip(patients, records.rows, strict=True)]
    twins = likely_duplicates([*earlier, *patients])
    findings = list(records.findings)
    for patient, record in zip(patients, records.rows, strict=True):
        findings += _findings(patient, record, twins.get(patient.id))
    if records.rows and all(record.faults for record in records.rows):
        causes = [str(finding) for finding in findings if finding.blocks]
        raise InputError("\n".join([_("no row can be used"), *causes[:10]]))
    rows = tuple(record.row for record in records.rows)
    return PatientList(tuple(patients), rows, tuple(sorted(findings, key=lambda f: f.row)), _notes(layout, patients))


class _RowReader:
    def __init__(self, layout: Layout, scenario: Scenario, today: date) -> None:
        self._anchors = anchors_of(scenario)
        self._today = today
        self._asked = {role for role in layout.roles.values() if role in _FORM}
        self._has_form = bool(self._asked - {"age", "birth_date"})
        self._month_first = is_month_first(text for c in layout.columns("birth_date") for text in layout.cells(c))
        units = [word for column in layout.columns("service_min") for word in words(layout.headers[column])[-1:]]
        self._unit_min = _UNIT_MINUTES.get(units[0], 1.0) if units else 1.0

    def patient(self, record: Record) -> Patient:
        point = record.position(self._anchors)
        lat, lon = point or (record.sound_half(axis) if record.faults else None for axis in ("lat", "lon"))
        score = record.read_number("score", parse_amount)
        is_triaged = self._has_form and score is None and not any(fault.field == "score" for fault in record.faults)
        minutes = record.read_number("service_min", lambda text, mark: parse_minutes(text, mark, self._unit_min))
        precision = record.text("precision").lower()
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
            service_min=DEFAULT_SERVICE_MIN if minutes is None else minutes,
            answers=self._answers(record, is_triaged) if self._has_form else {},
            triaged=is_triaged,
            must_visit=bool(record.read("must_visit", parse_yes_no)),
            excluded=bool(record.read("excluded", parse_yes_no)),
            days_waited=record.read_number("days_waited", parse_count) or 0,
        )
        record.check_width()
        return patient

    def _answers(self, record: Record, are_needed: bool) -> dict[str, bool | float | None]:
        known_faults = len(record.faults)
        answers: dict[str, bool | float | None] = {}
        if "symptoms" in self._asked:
            answers |= record.read("symptoms", parse_symptoms) or dict.fromkeys(SYMPTOMS)
        for question in QUESTIONS:
            if question in self._asked:
                answer = record.read(question, lambda text: parse_answer(question, text))  # noqa: B023
                answers[question] = answers.get(question) if answer is None else answer
        if self._asked & {"age", "birth_date"}:
            age = record.read("age", parse_age)
            answers["age"] = record.read("birth_date", lambda text: self._age(record, text)) if age is None else age
        if not are_needed:  # the score that is given wins, so a bad answer holds nobody back
            record.warnings += record.faults[known_faults:]
            del record.faults[known_faults:]
        return answers

    def _age(self, record: Record, born: str) -> float:
        ages = possible_ages(born, self._today, self._month_first)
        if max(ages) - min(ages) > 1:
            raise CellError("ambiguous_date")
        if len(ages) > 1:
            record.warn("birth_date", "read_day_first", born)
        return float(ages[0])


def _located(patients: list[Patient], records: Records, roads: Path | None) -> list[Patient]:
    """Coordinates that could not be read are to be mended, not replaced by a guess from the address."""
    wanted = {
        index: patient
        for index, (patient, record) in enumerate(zip(patients, records.rows, strict=True))
        if patient.address and patient.lat is None and not any(fault.field in POSITION for fault in record.faults)
    }
    if not wanted:
        return patients
    from modtop._geo.locate import locate_patients

    located = dict(zip(wanted, locate_patients(list(wanted.values()), roads=roads), strict=True))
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
        unique.append(replace(patient, id=name))
    return unique


def _findings(patient: Patient, record: Record, twin: str | None) -> list[Finding]:
    blocking, warnings = list(patient.faults), list(record.warnings)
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


def _notes(layout: Layout, patients: Sequence[Patient]) -> tuple[str, ...]:
    notes = [] if patients else [_("The list holds no patient.")]
    if layout.columns("score") and layout.columns("score")[0] in layout.guessed:
        notes.append(_("A higher score means more urgent."))
    triaged = next((patient for patient in patients if patient.triaged), None)
    if triaged and (unasked := [name for name in (*QUESTIONS, "age") if name not in triaged.answers]):
        message = _("Questions that have no column, and so earn no points: {questions}")
        notes.append(message.format(questions=", ".join(map(role_label, unasked))))
    return tuple(notes)
