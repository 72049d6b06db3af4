"""The table of the CSV and the workbook: a row for each patient of the day."""

from collections.abc import Iterator

from modtop._export.cells import Cell
from modtop._export.rows import CrewDay, Trip, crew_days, has_trips, left_out
from modtop._export.wording import chance_figure, span_text
from modtop._i18n import N_, _
from modtop._model.clock import clock_text
from modtop._model.evaluation import Stop
from modtop._model.names import shown_name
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
# These follow all the others. Windows and household are named as in a patient list, so the file can be read as one.
LATER_COLUMNS = {
    "likely_span": N_("Likely arrival (8 days in 10)"),
    "on_time": N_("Chance of ending on time (assumed variation)"),
    "trip": N_("Trip"),
    "wait_min": N_("Wait (min)"),
    "break_at": N_("Break"),
    "not_before": N_("Not before"),
    "not_after": N_("Not after"),
    "household": N_("Household"),
    "date": N_("Date"),
}
STATUSES = {
    "planned": N_("Planned"),
    "done": N_("Done"),
    "unvisited": N_("Not visited"),
    "unplannable": N_("Could not be planned"),
}


def later_keys(scenario: Scenario) -> list[str]:
    """Those of `LATER_COLUMNS` that this day has: a rule's columns appear only on a day that uses it."""
    has_windows = any(p.not_before is not None or p.not_after is not None for p in scenario.patients)
    is_used = {
        "trip": has_trips(scenario),
        "wait_min": has_windows or scenario.max_on_board_min is not None,
        "break_at": scenario.rest_break is not None,
        "not_before": has_windows,
        "not_after": has_windows,
        "household": any(patient.household for patient in scenario.patients),
        "date": scenario.date is not None,
    }
    return [key for key in LATER_COLUMNS if is_used.get(key, True)]


def patient_records(scenario: Scenario, plan: Plan) -> Iterator[Record]:
    unused = LATER_COLUMNS.keys() - later_keys(scenario)
    date: Record = {"date": scenario.date.isoformat() if scenario.date else None}
    for record in _all_records(scenario, plan):
        yield {key: cell for key, cell in (record | date).items() if key not in unused}


def _all_records(scenario: Scenario, plan: Plan) -> Iterator[Record]:
    for day in crew_days(scenario, plan):
        for trip in day.trips:
            for stop in trip.timed.stops:
                yield {**_details(stop.patient), **_visit(day, trip, stop), "travel_source": plan.travel_source}
    reasons = reason_details(scenario, plan)
    for patient, reason, plannable in left_out(scenario, plan):
        status = "unvisited" if plannable else "unplannable"
        yield {**_details(patient), "status": status, "reason": reasons[patient.id], "reason_code": reason}


def time_cell(time: str | float | None) -> str | None:
    """A time as `HH:MM`, whether it is given as one or in minutes."""
    return time if time is None or isinstance(time, str) else clock_text(time)


def in_words(record: Record) -> Record:
    names: Record = {key: shown_name(str(record[key])) for key in ("name", "hospital_name") if key in record}
    return {**record, **names, "status": _(STATUSES[str(record["status"])])}


def _details(patient: Patient) -> Record:
    fields = ("name", "phone", "address", "score", "service_min", "lat", "lon", "note", "household")
    window = {"not_before": time_cell(patient.not_before), "not_after": time_cell(patient.not_after)}
    return {"patient": patient.id, **{field: getattr(patient, field) for field in fields}, **window}


def _visit(day: CrewDay, trip: Trip, stop: Stop) -> Record:
    span = day.shift.likely_spans.get(stop.patient.id)
    return {
        "ambulance": trip.route.ambulance,
        "stop": stop.number,
        "arrival": time_cell(stop.start_min),
        "departure": time_cell(stop.leave_min),
        "status": "done" if stop.start_min is None else "planned",
        "depot": trip.route.depot,
        "hospital": trip.hospital.id,
        "hospital_name": trip.hospital.name or trip.hospital.id,
        "hospital_arrival": clock_text(trip.timed.end_min),
        "likely_span": span and span_text(span),
        "on_time": chance_figure(day.shift.on_time),
        "trip": trip.timed.trip,
        "wait_min": None if stop.start_min is None else round(stop.wait_min),
        "break_at": time_cell(trip.timed.break_at_min),
    }
