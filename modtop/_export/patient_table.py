"""The table of the CSV and the workbook: a row for each patient of the day."""

from collections.abc import Iterator

from modtop._export.cells import Cell
from modtop._export.rows import Trip, left_out, trips
from modtop._i18n import N_, _
from modtop._model.clock import clock_text
from modtop._model.evaluation import Stop
from modtop._model.plan import Plan
from modtop._model.scenario import Patient, Scenario
from modtop._planning.why.reasons import reason_details

Record = dict[str, Cell]

# The keys are the English CSV's header, which programs rely on: add at the end, never rename.
COLUMNS = {
    "ambulance": N_("Ambulance"),
    "stop": N_("Stop no."),
    "arrival": N_("Arrival"),
    "departure": N_("Departure"),
    "patient": N_("Id"),
    "name": N_("Name"),
    "phone": N_("Telephone"),
    "address": N_("Address"),
    "score": N_("Score"),
    "status": N_("Status"),
    "reason": N_("Reason"),
    "depot": N_("Depot"),
    "hospital": N_("Hospital"),
    "hospital_name": N_("Laboratory"),
    "hospital_arrival": N_("Arrival at the laboratory"),
    "service_min": N_("Visit (min)"),
    "lat": N_("Latitude"),
    "lon": N_("Longitude"),
    "note": N_("Note"),
    "reason_code": N_("Reason code"),
    "travel_source": N_("Travel times"),
}
STATUSES = {
    "planned": N_("Planned"),
    "done": N_("Done"),
    "unvisited": N_("Not visited"),
    "unplannable": N_("Could not be planned"),
}


def patient_records(scenario: Scenario, plan: Plan) -> Iterator[Record]:
    for trip in trips(scenario, plan):
        for stop in trip.timed.stops:
            yield {**_details(stop.patient), **_visit(trip, stop), "travel_source": plan.travel_source}
    reasons = reason_details(scenario, plan)
    for patient, reason, plannable in left_out(scenario, plan):
        status = "unvisited" if plannable else "unplannable"
        yield {**_details(patient), "status": status, "reason": reasons[patient.id], "reason_code": reason}


def in_words(record: Record) -> Record:
    return {**record, "status": _(STATUSES[str(record["status"])])}


def _details(patient: Patient) -> Record:
    fields = ("name", "phone", "address", "score", "service_min", "lat", "lon", "note")
    return {"patient": patient.id, **{field: getattr(patient, field) for field in fields}}


def _visit(trip: Trip, stop: Stop) -> Record:
    return {
        "ambulance": trip.route.ambulance,
        "stop": stop.number,
        "arrival": None if stop.start_min is None else clock_text(stop.start_min),
        "departure": None if stop.leave_min is None else clock_text(stop.leave_min),
        "status": "done" if stop.start_min is None else "planned",
        "depot": trip.route.depot,
        "hospital": trip.hospital.id,
        "hospital_name": trip.hospital.label,
        "hospital_arrival": clock_text(trip.timed.end_min),
    }
