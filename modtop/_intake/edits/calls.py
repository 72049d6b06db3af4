"""A caller on the telephone, from the form to the list."""

from dataclasses import replace
from itertools import count

from modtop._errors import InputError
from modtop._geo.geocoding.located import Candidate, Geocoder, Located
from modtop._i18n import _
from modtop._intake.edits.editing import with_patients
from modtop._intake.households import with_households
from modtop._intake.values.cells import CellError, parse_identifier
from modtop._intake.values.coordinates import parse_position
from modtop._intake.values.time_spans import parse_span
from modtop._intake.vocabulary import role_label
from modtop._model.scenario import Fault, Patient, Scenario


def places_for(text: str, geocoder: Geocoder) -> Located:
    """Where an address, a pair of coordinates or a map link may be."""
    try:
        lat, lon = parse_position(text)
    except CellError:
        return geocoder.locate(text)
    if (lat, lon) == (0, 0):
        return Located()
    place = Candidate(f"{lat:.5f}, {lon:.5f}", lat, lon, "exact")
    return Located(place, (place,), doubtful=False)


def with_availability(scenario: Scenario, caller: Patient, text: str) -> Patient:
    """What is not understood is marked and kept as typed, so that it does not hold up the call."""
    try:
        not_before, not_after = parse_span(text, scenario.shift)
    except CellError as error:
        mark = Fault(field="availability", code=error.code, text=text)
        return replace(caller, marks=(mark,), other_columns={role_label("availability"): text})
    return replace(caller, not_before=not_before, not_after=not_after)


def with_caller(scenario: Scenario, caller: Patient, lives_with: str | None = None) -> Scenario:
    """The caller comes last on the list, with the first free id of the form C001.

    They join the household of the patient `lives_with`, and take that patient's address if they gave none.
    """
    if not (caller.name or caller.phone or caller.address):
        raise InputError(_("Give at least a name, a telephone number or an address."))
    name = next(name for number in count(1) if (name := f"C{number:03d}") not in scenario.patient_by_id)
    caller = replace(caller, id=name, phone=parse_identifier(caller.phone))
    if (host := scenario.patient_by_id.get(lives_with or "")) is None:
        return with_patients(scenario, [caller], add=True)
    if not caller.address:
        home = {field: getattr(host, field) for field in ("address", "lat", "lon", "precision", "doubtful")}
        caller = replace(caller, **home)
    return with_households(with_patients(scenario, [caller], add=True), [(host, caller)])
