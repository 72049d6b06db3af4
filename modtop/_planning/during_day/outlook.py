"""How each crew's day stands against the plan: what it has done, what lies ahead, and what is late or broken."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from modtop._i18n import _, ngettext, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import Shift, Stop, laboratory_room
from modtop._model.plan import Plan, Route, by_ambulance
from modtop._model.reports import Report
from modtop._model.reports_json import journeys_of
from modtop._model.scenario import Ambulance, Scenario
from modtop._model.segments import fits
from modtop._planning.during_day.following import full_log
from modtop._planning.during_day.remaining import LATE_MIN, expected_shift, visit_times


@dataclass(frozen=True)
class Outlook:
    ambulance: Ambulance
    events: tuple[Report, ...]  # its calls and handovers so far, in order
    shift: Shift | None  # its trips, timed from its last report; None if it has none
    delay_min: float  # of its next visit or handover against the plan, by its reports; negative if it is early
    due_min: float  # when its next report is expected; infinite if none is

    @property
    def ahead(self) -> list[Stop]:
        return [stop for stop in self.shift.stops if stop.start_min is not None] if self.shift else []

    def overdue_min(self, now_min: float) -> float:
        """For how long its next report has been awaited."""
        return max(0.0, now_min - self.due_min)

    def gravity(self, now_min: float) -> tuple[bool, float]:
        """Orders crews in trouble: a breakdown outranks any lateness."""
        return self.ambulance.crew.out_of_service, self.delay_min + self.overdue_min(now_min)


def outlooks(scenario: Scenario, plan: Plan, names: Sequence[str] | None = None) -> dict[str, Outlook]:
    """Of these ambulances, or of all that have a route or a report. `scenario` has taken the reports in."""
    routes, events = by_ambulance(plan.routes), journeys_of(scenario, full_log(scenario))
    wanted = [name for name in scenario.ambulance_by_id if name in routes or name in events] if names is None else names
    fleet = map(scenario.ambulance_by_id.__getitem__, wanted)
    return {a.id: _outlook(scenario, a, routes.get(a.id, []), events.get(a.id, [])) for a in fleet}


def _outlook(scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route], events: Sequence[Report]) -> Outlook:
    shift = expected_shift(scenario, ambulance, routes)
    trip = next((trip for trip in shift.trips if not trip.is_made), None) if shift else None
    expected, planned, due = math.inf, None, math.inf
    if trip and not ambulance.crew.out_of_service:
        if stop := next((stop for stop in trip.stops if stop.start_min is not None), None):
            expected, planned, due = (
                stop.start_min or 0.0,
                visit_times(routes).get(stop.patient.id),
                stop.leave_min or 0.0,
            )
        else:
            own = (route for route in routes if trip.stops[-1].patient.id in route.patients)
            expected, planned, due = trip.end_min, next((route.handover_at_min for route in own), None), trip.end_min
    delay = expected - planned if planned is not None and math.isfinite(expected) else 0.0
    return Outlook(ambulance, tuple(events), shift, delay, due)


def troubles(scenario: Scenario, found: dict[str, Outlook], now_min: float) -> list[str]:
    """A sentence for each thing that is late or broken, the gravest crew first. A day that goes as planned has none."""
    sentences = [
        _("{name}: {text}").format(name=name, text=" ".join(own))
        for name, outlook in sorted(found.items(), key=lambda item: item[1].gravity(now_min), reverse=True)
        if (own := list(crew_troubles(scenario, outlook, now_min)))
    ]
    return [*sentences, *laboratory_troubles(scenario, found)]


def laboratory_troubles(scenario: Scenario, found: dict[str, Outlook]) -> Iterator[str]:
    room = laboratory_room(
        scenario, (route for outlook in found.values() if outlook.shift for route in outlook.shift.routes)
    )
    for hospital in (hospital for hospital in scenario.hospitals if room[hospital.id] < 0):
        message = ngettext(
            "{name} would get {count} specimen more than it can take.",
            "{name} would get {count} specimens more than it can take.",
            -room[hospital.id],
        )
        yield message.format(name=hospital.label, count=number(-room[hospital.id]))


def crew_troubles(scenario: Scenario, outlook: Outlook, now_min: float, *, with_delay: bool = True) -> Iterator[str]:
    crew, shift = outlook.ambulance.crew, outlook.shift
    if crew.out_of_service:
        if outlook.ahead or (crew.on_board and outlook.shift):
            message = _("Broken down. Visits left: {visits}. Specimens on board: {specimens}.")
            yield message.format(visits=number(len(outlook.ahead)), specimens=number(len(crew.on_board)))
        return
    if shift is None or shift.trips[-1].is_made:
        return
    if with_delay and outlook.delay_min >= LATE_MIN:
        yield _("{minutes} min behind the plan.").format(minutes=number(round(outlook.delay_min)))
    # Only a crew that reports by itself is expected to keep doing so.
    if outlook.overdue_min(now_min) >= LATE_MIN and any(event.source == "crew" for event in outlook.events):
        message = _("No report since {last}; one was expected at {due}.")
        yield message.format(last=clock_text(outlook.events[-1].minute), due=clock_text(outlook.due_min))
    if math.isinf(shift.end_min):
        yield _("There is no way through between two of its stops.")
        return
    if shift.is_late:
        yield _("Would end {minutes} min after its shift.").format(minutes=number(math.ceil(shift.overrun_min)))
    for stop in outlook.ahead:
        if scenario.why_unplannable(stop.patient):
            yield _("{name} is no longer to be visited.").format(name=stop.patient.label)
        elif not fits((stop.start_min or 0.0) - (latest := scenario.availability(stop.patient).latest)):
            yield _("Would reach {name} after {time}.").format(name=stop.patient.label, time=clock_text(latest))
    for trip in (trip for trip in shift.trips if not trip.is_made):
        hospital = scenario.hospital_by_id[trip.hospital]
        if not fits(trip.end_min - (closes := scenario.hours(hospital).latest)):
            yield _("Would reach {name} after {time}.").format(name=hospital.label, time=clock_text(closes))
    if "on_board" in shift.broken:
        yield _("A specimen would stay on board too long.")
