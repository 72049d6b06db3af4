"""The table of a crew's sheet: its trips, with their visits, waits, break and handovers, in order."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from modtop._export.navigation import Link, navigation_links
from modtop._export.pdf.document import Document
from modtop._export.pdf.table import Badge, Band, Cell, Column, Row, Text, TickBox, row_height
from modtop._export.pdf.typesetter import typed
from modtop._export.rows import Call, CrewDay, Rest, Trip, agenda, standing_at
from modtop._export.wording import availability_text, span_text
from modtop._i18n import _, ngettext, number
from modtop._intake.patient_texts import id_and_age
from modtop._model.clock import clock_text
from modtop._model.evaluation import Stop
from modtop._model.scenario import Patient, Scenario
from modtop._model.segments import fits

_LEAST_WAIT_MIN = 3  # a shorter wait is within any day's variation, and would only crowd the sheet
_MOST_ROWS_TOGETHER = 6  # a larger household may run onto the next page


class Block(NamedTuple):
    """Rows that stay on one page: a stop with what leads up to it, and after a trip's last stop the handover."""

    rows: list[Row]
    height: float
    links: list[Link]  # those that begin at this stop


def timetable_columns() -> list[Column]:
    columns = [Column("#", 9), Column(_("Time"), 13), Column(_("Likely between"), 22), Column(_("Patient"), 47)]
    return [*columns, Column(_("Address"), 51), Column(_("Telephone"), 28), Column(_("Done"), 12, "centre")]


def timetable_blocks(document: Document, scenario: Scenario, day: CrewDay, colour: str) -> list[Block]:
    columns, blocks = timetable_columns(), []
    for trip in day.trips:
        links = {link.stops[0] if link.stops else None: link for link in navigation_links(trip)}
        groups: list[tuple[list[Row], list[Link]]] = [([], [])]
        following = {stop.patient.id: after.number for stop, after in pairwise(trip.timed.stops)}
        for row, stop in _trip_rows(scenario, day, trip, colour):
            groups[-1][0].append(row)
            if stop and stop.number in links:
                groups[-1][1].append(links.pop(stop.number))
            if (
                stop
                and (after := following.get(stop.patient.id))
                and (after != stop.number or len(groups[-1][0]) >= _MOST_ROWS_TOGETHER)
            ):
                groups.append(([], []))
        groups[-1][1].extend(links.values())  # the one that leads to the laboratory alone
        blocks += [Block(rows, sum(row_height(document, columns, row) for row in rows), own) for rows, own in groups]
    return blocks


def _trip_rows(scenario: Scenario, day: CrewDay, trip: Trip, colour: str) -> Iterator[tuple[Row, Stop | None]]:
    """Each row, with its visit if it is one."""
    timed, ambulance = trip.timed, day.shift.ambulance
    start = timed.begin_min if standing_at(trip) else timed.depart_min
    if len(day.trips) > 1:
        yield Band(_("Trip {number} of {count}").format(number=timed.trip, count=len(day.trips))), None
    entries, free_min = list(agenda(scenario, trip)), timed.depart_min
    if entries and isinstance(rest := entries[0], Rest) and rest.start_min - start < 1:  # it rests before it leaves
        yield _break_row(rest, drives_first=False), None
        entries, start = entries[1:], max(start, rest.end_min)
    symbol, kind = ("▲", _("Depot")) if timed.trip == 1 else ("■", _("Departure"))
    yield [symbol, clock_text(start), "", Text(kind, strong=True), typed(trip.origin.label)], None
    for entry in entries:
        if isinstance(entry, Rest):
            yield _break_row(entry, ambulance.crew.break_at_min is None and entry.start_min - free_min >= 1), None
            continue
        for stop in entry:
            if stop.arrive_min is not None and stop.wait_min >= _LEAST_WAIT_MIN:
                yield _wait_row(stop.arrive_min, stop.wait_min, _why_wait(scenario, stop)), None
            yield _visit_row(scenario, day, entry, stop, colour), stop
            free_min = stop.leave_min or free_min
    if (wait := timed.end_min - timed.arrive_min) >= _LEAST_WAIT_MIN:
        yield _wait_row(timed.arrive_min, wait, _("The laboratory is not open yet.")), None
    yield _handover_row(scenario, trip), None


def _visit_row(scenario: Scenario, day: CrewDay, call: Call, stop: Stop, colour: str) -> list[Cell]:
    patient, span = stop.patient, day.shift.likely_spans.get(stop.patient.id)
    notes = [id_and_age(patient)]
    if hours := availability_text(scenario.availability(patient)):
        notes.append(_("Available: {hours}").format(hours=typed(hours)))
    notes.append(typed(patient.note))
    cells = patient.other_columns
    notes += [f"{typed(name)}: {typed(cells[name])}" for name in scenario.crew_columns if name in cells]
    return [
        Badge(str(stop.number), colour) if stop is call[0] else "",
        Text("–" if stop.start_min is None else clock_text(stop.start_min), strong=True),
        span_text(span) if span else "",
        Text(typed(patient.label), notes, strong=True),
        _address(call, stop),
        typed(patient.phone),
        TickBox(stop.start_min is None),
    ]


def _address(call: Call, stop: Stop) -> Text:
    host, patient = call[0].patient, stop.patient
    if patient is not host:
        same = _("Same household, stop {number}").format(number=stop.number)
        return Text(same, [typed(patient.shown_address)] if patient.address != host.address else [])
    place = _whereabouts(host)
    if len(call) == 1:
        return place
    size = ngettext("Household: {count} patient", "Household: {count} patients", len(call)).format(count=len(call))
    return place._replace(notes=[*place.notes, size])


def _whereabouts(patient: Patient) -> Text:
    position = "" if patient.lat is None or patient.lon is None else f"{patient.lat:.5f}, {patient.lon:.5f}"
    if position and not patient.is_at_door:
        return Text(typed(patient.shown_address) or position, [_("Approximate position: go by the address.")])
    return Text(typed(patient.shown_address), [position]) if patient.address else Text(position)


def _why_wait(scenario: Scenario, stop: Stop) -> str:
    if fits((stop.start_min or 0.0) - scenario.availability(stop.patient).earliest):
        return _("The patient is not available yet.")
    return _("An earlier visit would keep its specimen on board too long.")


def _wait_row(start_min: float, minutes: float, cause: str) -> list[Cell]:
    wait = _("Wait {minutes} min.").format(minutes=number(minutes, 0))
    return ["", clock_text(start_min), "", f"{wait} {cause}"]


def _break_row(rest: Rest, drives_first: bool) -> list[Cell]:
    # The times that follow count on the drive being made while the break cannot yet begin.
    notes = [_("Until it starts, drive on towards the next stop.")] if drives_first else []
    title = Text(_("Break until {time}").format(time=clock_text(rest.end_min)), notes, strong=True)
    return ["", Text(clock_text(rest.start_min), strong=True), "", title]


def _handover_row(scenario: Scenario, trip: Trip) -> list[Cell]:
    hours = availability_text(scenario.hours(trip.hospital))
    count = len(trip.timed.stops)
    specimens = ngettext("Hand over {count} specimen", "Hand over {count} specimens", count).format(count=count)
    return [
        *("■", Text(clock_text(trip.timed.end_min), strong=True), ""),
        Text(_("Laboratory"), [specimens], strong=True),
        Text(typed(trip.hospital.label), [hours and _("Open: {hours}").format(hours=typed(hours))]),
        *("", TickBox(trip.timed.is_made)),
    ]
