"""Changes to a day's lists that keep the rest of it consistent."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from modtop._errors import InputError
from modtop._geo.geocoding.located import Geocoder
from modtop._geo.geocoding.placing import locate_patients
from modtop._i18n import _
from modtop._intake.faults import cause_text
from modtop._intake.problem_files import default_day
from modtop._intake.triage import scored, triage_of
from modtop._intake.values.cells import CellError
from modtop._intake.values.homes import household_key, household_label
from modtop._intake.values.time_spans import Span, parse_span
from modtop._intake.vocabulary import AVAILABILITY, POSITION
from modtop._model.names import original_name, split_day_name
from modtop._model.scenario import Crew, Depot, Hospital, Patient, Precision, Scenario
from modtop._model.scenario_json import validated

_TEXTS = ("id", "name", "phone", "address", "note")


def with_patients(scenario: Scenario, patients: Sequence[Patient], add: bool = False) -> Scenario:
    if any(patient.triaged for patient in patients):
        triage = triage_of(scenario)
        scenario, patients = replace(scenario, triage=triage), [scored(patient, triage) for patient in patients]
    return _consistent(replace(scenario, patients=(*(scenario.patients if add else ()), *patients)))


def no_longer_the_sample(scenario: Scenario, name: str) -> Scenario:
    """Renames a day that still has a sample day's title, which would call its real patients synthetic."""
    # The titles of the other sample days, and of their copies, hold that of the default one.
    title = default_day().name
    return replace(scenario, name=name) if title and title in str(split_day_name(scenario.name)[0]) else scenario


def synthetic_count(scenario: Scenario) -> int:
    """The patients who came from a sample day, known by the names that they have there."""
    return sum(bool(re.fullmatch(r"Synthetic \d+", original_name(patient.name))) for patient in scenario.patients)


def without_patients(scenario: Scenario, ids: Collection[str]) -> Scenario:
    return _consistent(replace(scenario, patients=tuple(p for p in scenario.patients if p.id not in ids)))


def with_sites(
    scenario: Scenario,
    hospitals: Sequence[Hospital] | None = None,
    depots: Sequence[Depot] | None = None,
    add: bool = False,
) -> Scenario:
    if hospitals is not None:
        scenario = replace(scenario, hospitals=(*(scenario.hospitals if add else ()), *hospitals))
    if depots is not None:
        scenario = replace(scenario, depots=(*(scenario.depots if add else ()), *depots))
    return _consistent(scenario)


def placed(patient: Patient, lat: float, lon: float, precision: Precision = "exact") -> Patient:
    faults = tuple(fault for fault in patient.faults if fault.field not in POSITION)
    return replace(patient, lat=lat, lon=lon, precision=precision, doubtful=False, faults=faults)


def with_edits(scenario: Scenario, edits: Mapping[str, Mapping[str, Any]], geocoder: Geocoder) -> Scenario:
    """`edits` maps a patient's id to the fields as the planner typed them. `geocoder` places a changed address.

    The field "availability" is a text, which sets both ends of the window.
    """
    changed = {
        p.id: _mended(p, _as_stored(scenario, edits[p.id]), geocoder) for p in scenario.patients if p.id in edits
    }
    return _with_changed(scenario, changed)


def typed_span(scenario: Scenario, text: str | None) -> Span:
    """Availability or opening hours as typed on a page, where the planner can at once try again."""
    try:
        return parse_span(text or "", scenario.shift)
    except CellError as error:
        advice = _("Write, for example, “9h-11h”, “after 14h” or “morning”.")
        raise InputError(f"{cause_text(error.code, text or '')}. {advice}") from None


def _as_stored(scenario: Scenario, typed: Mapping[str, Any]) -> dict[str, Any]:
    changes = dict(typed)
    if "availability" in changes:
        changes["not_before"], changes["not_after"] = typed_span(scenario, changes.pop("availability"))
    if changes.get("service_min", 0) is None:
        changes["service_min"] = scenario.usual_visit_min
    if "household" in changes:
        label = household_label(changes["household"] or "")
        spellings = (p.household for p in scenario.patients if household_key(p.household) == household_key(label))
        changes["household"] = next(spellings, label)
    return changes


def _with_changed(scenario: Scenario, changed: Mapping[str, Patient]) -> Scenario:
    """`changed` maps an id to that patient's new state. They are scored again, and crews follow a change of id."""
    triage = triage_of(scenario)
    patients = tuple(scored(changed[p.id], triage) if p.id in changed else p for p in scenario.patients)
    names = {old.id: new.id for old, new in zip(scenario.patients, patients, strict=True)}
    crews = tuple(_renamed(crew, names) for crew in scenario.crews)
    log = tuple(replace(report, patient=names.get(report.patient or "", report.patient)) for report in scenario.log)
    used = triage if any(patient.triaged for patient in patients) else scenario.triage
    return validated(replace(scenario, patients=patients, crews=crews, log=log, triage=used))


def _mended(patient: Patient, changes: Mapping[str, Any], geocoder: Geocoder) -> Patient:
    """The patient with the changes applied, and without the faults and marks that these settle."""
    texts = {name: (changes[name] or "").strip() for name in _TEXTS if name in changes}
    if texts.get("name") == patient.shown_name:  # a table shows the translation, which must not replace the name
        texts["name"] = patient.name
    if texts.get("address") == patient.shown_address:
        texts["address"] = patient.address
    before, patient = patient, replace(patient, **{**changes, **texts})
    settled = set(changes) - set(POSITION)
    if settled.intersection(AVAILABILITY):
        settled |= set(AVAILABILITY)
    has_form = bool(patient.answers.keys() - {"age"})  # an age alone gives no score
    if "score" in changes:  # a score that is given wins, and one that is cleared goes back to the answers
        patient = replace(patient, triaged=patient.score is None and has_form)
        settled |= set() if patient.triaged else {*patient.answers, "symptoms", "birth_date"}
    if "answers" in changes:
        answered = {name for name, answer in patient.answers.items() if answer is not None}
        patient = replace(patient, triaged=patient.triaged or (patient.score is None and has_form))
        if patient.answers.get("age") != before.answers.get("age"):
            patient = replace(patient, age_at_most=None)
        settled |= answered | {"symptoms"} | ({"birth_date"} if "age" in answered else set())
    if changes.keys() & {"lat", "lon"}:
        if patient.lat is not None and patient.lon is not None:
            patient = placed(patient, patient.lat, patient.lon)
    elif texts.get("address") and (None in (patient.lat, patient.lon) or patient.precision != "exact"):
        patient = locate_patients([replace(patient, lat=None, lon=None)], geocoder)[0]
        settled |= set(POSITION)
    # An answer that stands as it was read is still a guess.
    unchanged = {name for name, answer in before.answers.items() if patient.answers.get(name) == answer}
    marks = tuple(
        mark
        for mark in patient.marks
        if mark.field not in settled - unchanged and ("score" not in changes or mark.field in AVAILABILITY)
    )
    faults = tuple(fault for fault in patient.faults if fault.field not in settled and fault not in patient.marks)
    return replace(patient, faults=faults, marks=marks)


def accepted(scenario: Scenario, name: str) -> Scenario:
    """Clears a patient's faults and marks: the planner has checked the row and finds it right."""
    return _with_changed(scenario, {p.id: replace(p, faults=(), marks=()) for p in scenario.patients if p.id == name})


def other_columns(scenario: Scenario) -> list[str]:
    return list(dict.fromkeys(header for patient in scenario.patients for header in patient.other_columns))


def with_crew_columns(scenario: Scenario, headers: Sequence[str]) -> Scenario:
    """Chooses the extra columns for the crews' sheets. One chosen earlier is allowed even if this list lacks it."""
    offered = other_columns(scenario)
    if unknown := [header for header in headers if header not in (*offered, *scenario.crew_columns)]:
        message = _("“{name}” is none of the list's other columns: {names}")
        raise InputError(message.format(name=unknown[0], names=", ".join(offered)))
    return replace(scenario, crew_columns=tuple(headers))


def _renamed(crew: Crew, names: Mapping[str, str]) -> Crew:
    return replace(
        crew,
        done=tuple(names.get(name, name) for name in crew.done),
        locked=crew.locked and tuple(names.get(name, name) for name in crew.locked),
        at=crew.at and names.get(crew.at, crew.at),
        handovers=tuple(replace(one, after=names.get(one.after, one.after)) for one in crew.handovers),
    )


def _consistent(scenario: Scenario) -> Scenario:
    """Drops assignments and locks that name a removed patient or site. Raises if specimens on board would be lost."""
    fleet = scenario.ambulance_by_id
    patients = tuple(
        p if p.ambulance in fleet or not p.ambulance else replace(p, ambulance=None) for p in scenario.patients
    )
    crews = tuple(_unlocked(crew, scenario) for crew in scenario.crews if crew.ambulance in fleet or crew.done)
    # A re-plan may have placed a crew at the door of a patient who has since left the list.
    known = scenario.patient_by_id
    crews = tuple(
        c if c.at is None or c.at in known else replace(c, at=next(reversed(c.on_board), None)) for c in crews
    )
    return validated(replace(scenario, patients=patients, crews=crews))


def _unlocked(crew: Crew, scenario: Scenario) -> Crew:
    if crew.locked is None:
        return crew
    stops_exist = all(name in scenario.patient_by_id for name in crew.locked)
    ends = [crew.hospital, *(handover.hospital for handover in crew.handovers if handover.at_min is None)]
    ends_exist = all(end is None or end in scenario.hospital_by_id for end in ends)
    return (
        crew if stops_exist and ends_exist else replace(crew, locked=None, hospital=None, handovers=crew.made_handovers)
    )
