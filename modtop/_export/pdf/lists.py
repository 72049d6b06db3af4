"""The PDF's list of specimens for each laboratory, and its list of the patients left out."""

from collections.abc import Iterator

from modtop._export.pdf.document import Document
from modtop._export.pdf.table import Badge, Cell, Column, Text, TickBox, draw_table
from modtop._export.pdf.typesetter import typed
from modtop._export.rows import Trip, has_trips, left_out
from modtop._export.wording import availability_text, part_of
from modtop._i18n import _, number
from modtop._intake.patient_texts import id_and_age
from modtop._model.clock import clock_text
from modtop._model.plan import Plan
from modtop._model.scenario import Hospital, Patient, Scenario
from modtop._planning.why.reasons import reason_details


def draw_laboratory_sheet(
    document: Document, scenario: Scenario, hospital: Hospital, arriving: list[Trip], colours: dict[str, str]
) -> None:
    document.start_sheet(_("Laboratory: {name}").format(name=typed(hospital.label)))
    if not arriving:
        document.paragraph(_("No specimens are expected."))
        return
    hours = availability_text(scenario.hours(hospital))
    document.tiles(
        [
            (_("Specimens"), part_of(sum(len(trip.timed.stops) for trip in arriving), hospital.capacity)),
            (_("First arrival"), clock_text(arriving[0].timed.end_min)),
            (_("Last arrival"), clock_text(arriving[-1].timed.end_min)),
            *([(_("Opening hours"), typed(hours))] if hours else []),
        ]
    )
    columns = [Column(_("Arrival"), 18), Column(_("Ambulance"), 26), Column(_("Specimens"), 24, "centre")]
    columns += [Column(_("Id"), 30), Column(_("Name"), 66), Column(_("Received"), 18, "centre")]
    numbers_trips = has_trips(scenario)
    if numbers_trips:
        columns.insert(2, Column(_("Trip"), 18, "centre"))
    draw_table(document, columns, (row for trip in arriving for row in _specimen_rows(trip, colours, numbers_trips)))


def _specimen_rows(trip: Trip, colours: dict[str, str], numbers_trips: bool) -> Iterator[list[Cell]]:
    """A row for each specimen of a trip. Each names the ambulance, because the rows may run onto the next page."""
    ambulance, timed = trip.route.ambulance, trip.timed
    for place, stop in enumerate(timed.stops, 1):
        yield [
            Text(clock_text(timed.end_min), strong=place == 1),
            Badge(ambulance, colours[ambulance]) if place == 1 else typed(ambulance),
            *([str(timed.trip)] if numbers_trips else []),
            f"{place}/{len(timed.stops)}",
            *(typed(stop.patient.id), typed(stop.patient.shown_name), TickBox(False)),
        ]


def draw_left_out(document: Document, scenario: Scenario, plan: Plan) -> None:
    entries = left_out(scenario, plan)
    if not entries:
        return
    document.start_sheet(_("Patients not planned"))
    reasons = reason_details(scenario, plan)
    columns = [Column(_("Patient"), 46), Column(_("Score"), 14, "centre"), Column(_("Reason"), 44)]
    columns += [Column(_("Address"), 49), Column(_("Telephone"), 29)]
    for plannable, heading in ((True, _("Not planned: {count}")), (False, _("Could not be planned: {count}"))):
        patients = [entry.patient for entry in entries if entry.plannable == plannable]
        if patients:
            document.heading(heading.format(count=number(len(patients))))
            draw_table(document, columns, (_left_out_row(scenario, one, reasons[one.id]) for one in patients))


def _left_out_row(scenario: Scenario, patient: Patient, reason: str) -> list[Cell]:
    notes = [id_and_age(patient)]
    if hours := availability_text(scenario.availability(patient)):
        notes.append(_("Available: {hours}").format(hours=typed(hours)))
    if patient.household:
        notes.append(_("Household {name}").format(name=typed(patient.household)))
    return [
        Text(typed(patient.label), notes, strong=scenario.is_must(patient)),
        "" if patient.score is None else number(patient.score),
        Text(reason, [_("Must be visited")] if scenario.is_must(patient) else []),
        typed(patient.shown_address),
        typed(patient.phone),
    ]
