"""The patients whose position the planner should check, and the planner's choice of a position."""

from dataclasses import replace

from modtop._geo.areas import area_of
from modtop._geo.geocoding.located import FINEST_FIRST, Candidate, Geocoder, precision_text
from modtop._geo.geocoding.placing import placed_by
from modtop._geo.spelling import address_key
from modtop._i18n import language
from modtop._intake.edits.editing import placed
from modtop._model.names import without_repeats
from modtop._model.scenario import Patient, Scenario


def needs_review(scenario: Scenario, patient: Patient) -> bool:
    return patient.doubtful or not scenario.is_located(patient.place)


def review_list(scenario: Scenario) -> list[Patient]:
    """The most urgent first."""
    return sorted((p for p in scenario.patients if needs_review(scenario, p)), key=lambda p: -(p.score or 0))


def with_choice(scenario: Scenario, patient_id: str, chosen: Candidate) -> Scenario:
    """Places the patient, and whoever awaits review at the same address."""
    patient = scenario.patient_by_id.get(patient_id)
    key = address_key(patient.address) if patient else ""

    def is_meant(other: Patient) -> bool:
        return other is patient or bool(key and needs_review(scenario, other) and address_key(other.address) == key)

    patients = (placed(p, chosen.lat, chosen.lon, chosen.precision) if is_meant(p) else p for p in scenario.patients)
    return replace(scenario, patients=tuple(patients))


def located_again(scenario: Scenario, geocoder: Geocoder) -> Scenario:
    """Geocodes rough and doubtful addresses again, as after an online search or the installing of streets."""

    def improved(patient: Patient) -> Patient:
        is_waiting = needs_review(scenario, patient)
        if not patient.address.strip() or (patient.precision == "exact" and not is_waiting):
            return patient
        found = placed_by(geocoder, patient)
        is_finer = not found.doubtful and FINEST_FIRST.index(found.precision) < FINEST_FIRST.index(patient.precision)
        return found if is_waiting or is_finer else patient

    return replace(scenario, patients=tuple(map(improved, scenario.patients)))


def candidate_text(candidate: Candidate) -> str:
    """A candidate's label with its precision and its delegation, which tells places of the same name apart."""
    area = area_of(candidate.lat, candidate.lon)
    names = [candidate.label, area.label(language.get()) if area else ""]
    return f"{without_repeats(', '.join(filter(None, names)))} ({precision_text(candidate.precision)})"
