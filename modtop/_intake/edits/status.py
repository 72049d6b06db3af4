"""What needs attention about each patient of a day."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from modtop._i18n import N_, _, comma_list, number
from modtop._intake.faults import cause_text, faults_text
from modtop._intake.households import living_apart
from modtop._intake.triage import BLANK, blank_questions
from modtop._intake.values.coordinates import Point, is_near, km_to_nearest
from modtop._intake.values.time_spans import span_text
from modtop._intake.vocabulary import AVAILABILITY, role_label
from modtop._intake.words import words
from modtop._model.scenario import Depot, Fault, Hospital, Patient, Scenario

_TEXTS = {
    "absent": N_("Absent when the ambulance came"),
    "refused": N_("Refused the test"),
    "excluded": N_("Excluded by the planner"),
    "no_score": N_("No score"),
    "no_location": N_("No location"),
    "under_threshold": N_("Under the triage threshold"),
}


class Status(NamedTuple):
    code: str
    text: str = ""


def anchors_of(scenario: Scenario) -> list[Point]:
    """Enough of the sites' positions to say whether a point lies in the region."""
    sites: list[Hospital | Depot] = [*scenario.hospitals, *scenario.depots]
    points = [(site.lat, site.lon) for site in sites if site.lat is not None and site.lon is not None]
    return list({(round(lat, 1), round(lon, 1)): (lat, lon) for lat, lon in points}.values())[:50]


def awaits_mending(scenario: Scenario, patient: Patient) -> bool:
    """Whether a bad row, or a missing score or position, keeps the patient out of the plan."""
    return scenario.why_unplannable(patient) in ("bad_row", "no_score", "no_location")


def statuses(scenario: Scenario) -> dict[str, Status]:
    """The most pressing thing about each patient, or "ok"."""
    anchors, twins = anchors_of(scenario), likely_duplicates(scenario.patients)
    apart = living_apart(scenario.patients)
    return {
        p.id: next(_concerns(scenario, p, anchors, twins.get(p.id), apart.get(p.id)), Status("ok"))
        for p in scenario.patients
    }


def unread_availability(patient: Patient) -> list[Fault]:
    return [mark for mark in patient.marks if mark.field in AVAILABILITY]


def inverted_window(scenario: Scenario, patient: Patient) -> Fault | None:
    if not scenario.availability(patient).is_empty:
        return None
    return Fault(field="availability", code="ends_before_start", text=span_text(patient.not_before, patient.not_after))


def apart_from_household(km: float) -> Fault:
    return Fault(field="household", code="household_apart", text=number(km, 1))


def _concerns(
    scenario: Scenario, patient: Patient, anchors: Sequence[Point], twin: str | None, km_apart: float | None
) -> Iterator[Status]:
    reason = scenario.why_unplannable(patient)
    if reason == "bad_row" and (unread := [fault for fault in patient.faults if fault.code != BLANK]):
        yield Status(unread[0].code, faults_text(unread))
    if reason == "no_location" and patient.address:
        yield Status("address_not_found", _("Address not found"))
    if reason in _TEXTS and reason != "under_threshold":
        yield Status(reason, _(_TEXTS[reason]))
    if inverted := inverted_window(scenario, patient):
        yield Status(inverted.code, faults_text([inverted]))
    if patient.marks:
        yield Status(patient.marks[0].code, faults_text(patient.marks))
    if patient.triaged and (blanks := blank_questions(patient.answers)):
        yield Status(BLANK, _("Left blank: {questions}").format(questions=comma_list(map(role_label, blanks))))
    if reason:
        yield Status(reason, _(_TEXTS.get(reason, reason)))
    if km_apart:
        yield Status("household_apart", faults_text([apart_from_household(km_apart)]))
    if patient.doubtful:
        yield Status("doubtful_address", _("Doubtful address"))
    if anchors and patient.lat is not None and patient.lon is not None:
        point = (patient.lat, patient.lon)
        if not is_near(point, anchors):
            yield Status("far_away", cause_text("far_away", str(km_to_nearest(point, anchors))))
    if twin:
        yield Status("likely_duplicate", cause_text("likely_duplicate", twin))


def likely_duplicates(patients: Sequence[Patient]) -> dict[str, str]:
    """For each patient who looks like an earlier one, that one's id."""
    first: dict[tuple[object, ...], str] = {}
    twins = {}
    for patient in patients:
        for mark in () if patient.excluded else _marks(patient):
            if first.setdefault(mark, patient.id) != patient.id:
                twins[patient.id] = first[mark]
    return twins


def same_person(one: Patient, other: Patient) -> bool:
    if one.name or one.phone:
        return bool(set(_marks(one)) & set(_marks(other)))
    return (one.lat, one.lon, one.address) == (other.lat, other.lon, other.address)


def _marks(patient: Patient) -> Iterator[tuple[object, ...]]:
    """Keys under which two rows count as one person: the name together with the phone, address or position.

    Neither is enough alone: a household shares a telephone and an address, and strangers share a name.
    """
    name = tuple(sorted(words(patient.name)))
    phone = re.sub(r"\D", "", patient.phone)[-8:]
    if len(phone) >= 6:
        yield name, phone
    if name and patient.address:
        yield name, words(patient.address)
    if name and patient.lat is not None and patient.lon is not None and patient.precision == "exact":
        yield name, round(patient.lat, 3), round(patient.lon, 3)
