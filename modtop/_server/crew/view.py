"""All that a phone is told: one ambulance's day, as JSON for every language. Times are minutes on the day's clock."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

from modtop._export.colours import ambulance_colours
from modtop._export.navigation import has_position_to_drive_to
from modtop._geo.city import city
from modtop._geo.geocoding.doors import door_key
from modtop._geo.spelling import plain
from modtop._i18n import LANGUAGES, language
from modtop._intake.patient_texts import age_text, namesakes
from modtop._model.clock import Window
from modtop._model.day_clock import moment_at
from modtop._model.evaluation import Shift
from modtop._model.households import is_same_stop
from modtop._model.plan import Route
from modtop._model.reports import CALLS, Report, last_words
from modtop._model.scenario import Hospital, Patient, Scenario
from modtop._planning.during_day.outlook import Outlook, outlooks
from modtop._planning.office import live
from modtop._planning.office.addresses import WORST_FIX_METRES
from modtop._server.crew.links import Access, changes_to_confirm
from modtop._store import crew_links, days
from modtop._store.database import transaction

Json = dict[str, Any]
_PHONE_DIGITS = range(8, 16)


def crew_view(access: Access) -> Json:
    link = access.link
    day = days.read_day(link.day)
    scenario, plan = live.live_scenario(day), live.plan_of(day)
    routes = [route for route in plan.routes if route.ambulance == link.ambulance]
    outlook = outlooks(scenario, plan, [link.ambulance])[link.ambulance]
    ahead = list(_ahead(scenario, outlook.shift)) if outlook.shift else []
    past = _past(scenario, outlook, routes)
    change = changes_to_confirm(day, [link]).get(link.ambulance)
    removed = change.removed if change else ()
    named = {*removed, *(entry["patient"] for entry in (*past, *ahead) if "patient" in entry)}
    with transaction() as db:
        own = crew_links.ever_routed(db, link, named & scenario.patient_by_id.keys())
    numbers, area, shared = _stop_numbers(scenario, routes), city(), namesakes(scenario)
    return {
        "crew": f"{link.day} {link.date} {link.ambulance}",
        "ambulance": link.ambulance,
        "colour": ambulance_colours(scenario)[link.ambulance],
        "date": link.date,
        "midnight": moment_at(scenario, 0, access.ends).timestamp(),
        "ends": access.ends.timestamp(),
        "last_call": access.last_call.timestamp(),
        "free_min": outlook.ambulance.start_min + outlook.ambulance.crew.used_min,
        "is_broken": outlook.ambulance.crew.out_of_service,
        "plan": day.plan_record and day.plan_record.plan_id,
        "change": change and {"added": change.added, "removed": [name for name in removed if name in own]},
        "past": [entry for entry in past if entry.get("patient") in (None, *own)],
        "ahead": ahead,
        "patients": {
            name: _patient(scenario, scenario.patient_by_id[name], numbers.get(name), name in shared) for name in own
        },
        "hospitals": [_hospital(scenario, hospital) for hospital in scenario.hospitals],
        "hospital": routes[-1].hospital if routes else None,
        "doors": {"worst_metres": WORST_FIX_METRES, "box": [area.south, area.west, area.north, area.east]},
    }


def _past(scenario: Scenario, outlook: Outlook, routes: list[Route]) -> list[Json]:
    """The crew's calls and handovers, and the stops of its route that another crew has made."""
    words, name = last_words(scenario.log), outlook.ambulance.id
    planned = (words[patient] for route in routes for patient in route.patients if patient in words)
    elsewhere = [word for word in planned if word.outcome in CALLS and word.ambulance != name]
    again = {stop.patient.id for stop in outlook.ahead}
    calls = {call.patient: call for call in (*outlook.events, *elsewhere) if call.patient and call.patient not in again}
    events = [*calls.values(), *(event for event in outlook.events if not event.patient)]
    return [_event(event, name) for event in sorted(events, key=lambda event: event.at)]


def _event(event: Report, ambulance: str) -> Json:
    about = {"patient": event.patient} if event.patient else {"hospital": event.hospital}
    return {**about, "id": event.id, "outcome": event.outcome, "at": event.at, "is_own": event.ambulance == ambulance}


def _ahead(scenario: Scenario, shift: Shift) -> Iterator[Json]:
    """The visits, handovers and break to come, with what the phone needs to time them again as its day slips.

    A step starts `lead` minutes after the one before has ended, but not before `opens`, and lasts `minutes`.
    """
    free = shift.ambulance.start_min + shift.ambulance.crew.used_min
    for step, start, wait in _timed_steps(scenario, shift):
        is_timed = math.isfinite(start) and math.isfinite(wait)  # a closed road leaves no way through
        lead = max(0.0, start - wait - free) if is_timed else 0.0
        free = start + step["minutes"] if is_timed else free
        yield {**step, "lead": lead, **({"opens": start} if is_timed and wait > 0 else {}), "is_timed": is_timed}


def _timed_steps(scenario: Scenario, shift: Shift) -> Iterator[tuple[Json, float, float]]:
    """Each step with its start, and the minutes for which the crew waits for it."""
    spans = shift.likely_spans if math.isfinite(shift.end_min) else {}
    for trip in (trip for trip in shift.trips if not trip.is_made):
        steps: list[tuple[Json, float, float]] = []
        for stop in trip.stops:
            if (start := stop.start_min) is not None:
                span = spans.get(stop.patient.id)
                visit = {
                    "patient": stop.patient.id,
                    "minutes": stop.patient.service_min,
                    "opens": _hours(scenario.availability(stop.patient))[0],
                    "spread": [span.earliest - start, span.latest - start] if span else [0, 0],
                }
                steps.append((visit, start, stop.wait_min))
        handover = {"hospital": trip.hospital, "minutes": scenario.handover_min}
        steps.append((handover, trip.end_min, trip.end_min - trip.arrive_min))
        if scenario.rest_break and trip.break_at_min is not None and shift.ambulance.crew.break_at_min is None:
            rest = {"is_break": True, "minutes": scenario.rest_break.minutes, "opens": scenario.break_window.earliest}
            place = sum(start <= trip.break_at_min for _step, start, _wait in steps[:-1])
            steps.insert(place, (rest, trip.break_at_min, 0.0))
        yield from steps


def _stop_numbers(scenario: Scenario, routes: list[Route]) -> dict[str, int]:
    """As on the crew's sheet, where a stop keeps its number when one before it turns out to be absent."""
    numbers, number = {}, 0
    for route in routes:
        previous = None
        for patient in filter(None, map(scenario.patient_by_id.get, route.patients)):
            number += not is_same_stop(previous, patient)
            numbers[patient.id], previous = number, patient
    return numbers


def _patient(scenario: Scenario, patient: Patient, number: int | None, has_namesake: bool) -> Json:
    """Only what the crew's sheet shows: no score, and of the call form only the age."""
    cells = patient.other_columns
    return {
        "number": number,
        "name": patient.name or patient.id,
        "names": _translations(lambda: patient.label, patient.name or patient.id),
        "ages": _translations(lambda: age_text(patient), ""),
        "has_namesake": has_namesake,
        "address": patient.shown_address,
        "phone": patient.phone,
        "dial": number_to_dial(patient.phone),
        "note": patient.note,
        "columns": [[header, cells[header]] for header in scenario.crew_columns if cells.get(header)],
        "hours": _hours(scenario.availability(patient)),
        "position": _position(patient) if has_position_to_drive_to(patient) or not patient.address else None,
        "is_at_door": patient.is_at_door,
        "can_save_door": door_key(patient) is not None,
        "is_cancelled": not patient.absent and scenario.why_unplannable(patient) is not None,
    }


def _hospital(scenario: Scenario, hospital: Hospital) -> Json:
    name, hours = hospital.name or hospital.id, _hours(scenario.hours(hospital))
    names = _translations(lambda: hospital.label, name)
    return {"id": hospital.id, "name": name, "names": names, "position": _position(hospital), "hours": hours}


def _translations(text: Callable[[], str], usual: str) -> dict[str, str]:
    """By language, where it is not `usual`. A phone changes its language without a connection."""
    texts = {}
    for code in LANGUAGES:
        with language.using(code):
            texts[code] = text()
    return {code: text for code, text in texts.items() if text != usual}


def _position(place: Patient | Hospital) -> str | None:
    return None if place.lat is None or place.lon is None else f"{place.lat:.5f},{place.lon:.5f}"


def _hours(window: Window) -> list[float | None]:
    return [end if math.isfinite(end) else None for end in window]


def number_to_dial(text: str) -> str:
    """The first number in a cell that may hold several, and words; "" if it holds none."""
    for found in re.finditer(r"\+?\d(?:[\d ().]|(?<=\d)-(?=\d))*", plain(text)):
        groups = re.findall(r"\+?\d+", found[0])
        number = "".join(groups)
        while len(number.lstrip("+")) > _PHONE_DIGITS[-1] and len(groups) > 1:  # two, with only a space between them
            groups = groups[: (len(groups) + 1) // 2]
            number = "".join(groups)
        if len(number.lstrip("+")) in _PHONE_DIGITS:
            return number
    return ""
