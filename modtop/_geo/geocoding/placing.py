"""Gives patients the positions that a geocoder finds for their addresses."""

from collections.abc import Iterable
from dataclasses import replace

from modtop._geo.geocoding.located import DoorFinder, Geocoder
from modtop._model.scenario import Patient


def locate_patients(patients: Iterable[Patient], geocoder: Geocoder) -> tuple[Patient, ...]:
    """Places those who have an address and no position."""
    return tuple(placed_by(geocoder, p) if p.address.strip() and None in (p.lat, p.lon) else p for p in patients)


def placed_by(geocoder: Geocoder, patient: Patient) -> Patient:
    """The patient at their address. If that is not found, a position that they already have is kept."""
    door = geocoder.door_of(patient) if isinstance(geocoder, DoorFinder) else None
    found = door or geocoder.locate(patient.address)
    if found.best is not None:
        return replace(
            patient, lat=found.best.lat, lon=found.best.lon, precision=found.precision, doubtful=found.doubtful
        )
    if patient.lat is not None and patient.lon is not None:
        return patient
    return replace(patient, lat=None, lon=None, precision="not_found", doubtful=True)
