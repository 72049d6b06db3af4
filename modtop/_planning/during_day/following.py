"""From the log of reports to each crew's progress and each patient's state. Nothing else sets those."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from modtop._model.plan import Plan, Route, by_ambulance
from modtop._model.reports import Report, breakdowns, last_words
from modtop._model.reports_json import journeys_of, unknown_name
from modtop._model.scenario import Ambulance, Crew, Handover, Patient, Scenario
from modtop._model.trips import itineraries, locked_trips
from modtop._planning.during_day.gaps_in_reports import filled_in, implied_reports
from modtop._planning.during_day.remaining import follows_timetable, planned_break, visit_times
from modtop._planning.rules import locked_to_part, with_crews


def with_reports(scenario: Scenario, plan: Plan, reports: Iterable[Report]) -> Scenario:
    """The day once these reports are known too. `plan` is the one that the crews are following.

    Reports that are in the log already, and those that name something that the day no longer has, are passed over.
    """
    known = set(scenario.log)
    new = [r for r in dict.fromkeys(reports) if r not in known and not unknown_name(scenario, r)]
    if not new:
        return scenario
    routes, earlier = by_ambulance(plan.routes), full_log(scenario)
    log = filled_in(scenario, routes, [*earlier, *new], new)
    before, after = journeys_of(scenario, earlier), journeys_of(scenario, log)
    words, broken = last_words(log), breakdowns(log)
    named = {report.patient: words[report.patient] for report in new if report.patient}
    settled = {name for name, word in words.items() if word.outcome not in ("pending", "back_home")}
    crews = {crew.ambulance: crew for crew in scenario.crews}
    for name, ambulance in scenario.ambulance_by_id.items():
        crew, own = ambulance.crew, routes.get(name, [])
        if before.get(name, []) != after.get(name, []):
            crew = _progress(scenario, ambulance, own, before.get(name, []), after.get(name, []))
        if name in broken and broken[name] not in known:
            crew = replace(crew, out_of_service=broken[name].outcome == "broken_down")
        if crew.locked is not None:
            crew = _relocked(ambulance.crew, crew, own, settled, named.keys() - settled)
        crews[name] = crew
    patients = tuple(_as_reported(p, named[p.id]) if p.id in named else p for p in scenario.patients)
    return with_crews(replace(scenario, log=tuple(log), patients=patients), crews.values())


def full_log(scenario: Scenario) -> list[Report]:
    """The log, and assumed reports for any progress that the scenario states without them."""
    return [*scenario.log, *implied_reports(scenario)]


def _as_reported(patient: Patient, word: Report) -> Patient:
    return replace(patient, absent=word.outcome in ("absent", "refused"), refused=word.outcome == "refused")


def _progress(
    scenario: Scenario,
    ambulance: Ambulance,
    routes: Sequence[Route],
    before: Sequence[Report],
    events: Sequence[Report],
) -> Crew:
    """The crew after these events. `before` are those that its present state rests on."""
    crew, start = ambulance.crew, ambulance.start_min
    done: list[str] = []
    handovers = []
    for event in events:
        if event.patient and event.outcome == "done":
            done.append(event.patient)
        elif event.hospital:
            handovers.append(Handover(after=done[-1], hospital=event.hospital, at_min=max(start, event.at)))
    has_times = follows_timetable(scenario) or handovers or crew.done_at_min
    crew = replace(
        crew,
        done=tuple(done),
        done_at_min=_visit_starts(scenario, events) if has_times or any(e.source != "assumed" for e in events) else (),
        handovers=tuple(handovers),
    )
    (was_at, was_min), (at, at_min) = _last_seen(scenario, before, start), _last_seen(scenario, events, start)
    # A re-plan may have placed the crew at a door where, it now turns out, it had called earlier.
    is_misplaced = crew.at != was_at and any(event.patient == crew.at for event in set(events) - set(before))
    if (was_at, was_min) == (at, at_min) and not (crew.at and is_misplaced):
        return crew
    # A crew that a re-plan restarted got its new route only then, whatever turns out to have come before.
    is_restarted = crew.at == was_at and start + crew.used_min > was_min + 1e-6
    used_min = max(at_min - start, crew.used_min if is_restarted else 0.0)
    return replace(crew, at=at, used_min=used_min, break_at_min=_break_taken(scenario, crew, routes, events, at_min))


def _last_seen(scenario: Scenario, events: Sequence[Report], start_min: float) -> tuple[str | None, float]:
    """The door at which the crew stands, if it is not at a hospital or its depot, and since when."""
    for event in reversed(events):
        if not event.patient or scenario.is_located(scenario.patient_by_id[event.patient].place):
            return event.patient, max(start_min, events[-1].at)
    return None, max([start_min, *(event.at for event in events)])


def _visit_starts(scenario: Scenario, events: Sequence[Report]) -> tuple[float, ...]:
    """Visits that were reported together did not overlap, so the earlier specimens are older than their reports."""
    starts, limit = [], float("inf")
    for event in reversed(events):
        if event.patient and event.outcome == "done":
            limit = min(limit, event.at) - scenario.patient_by_id[event.patient].service_min
            starts.append(max(0.0, limit))
    return tuple(reversed(starts))


def _break_taken(
    scenario: Scenario, crew: Crew, routes: Sequence[Route], events: Sequence[Report], last_min: float
) -> float | None:
    """Breaks are not reported. One counts as taken once the crew has come past its place in the plan."""
    rest, planned = scenario.rest_break, planned_break(routes)
    if rest is None or last_min - rest.minutes < scenario.break_window.earliest - 1e-6:
        return None
    if crew.break_at_min is not None and crew.break_at_min + rest.minutes <= last_min + 1e-6:
        return crew.break_at_min
    later = {name for name, at in visit_times(routes).items() if at >= planned}
    on_that_trip = {name for route in routes if route.break_at_min is not None for name in route.patients}
    is_past = any(e.patient in later for e in events) or any(h.after in on_that_trip for h in crew.made_handovers)
    return min(planned, last_min - rest.minutes) if is_past else None


def _relocked(old: Crew, crew: Crew, routes: Sequence[Route], settled: set[str], reopened: set[str]) -> Crew:
    """A lock loses the stops that anyone has made, and regains those of its route that were taken back."""
    reopened = reopened & {name for route in routes for name in route.patients}
    further = {*(old.locked or ()), *reopened} - settled
    if crew == old and further == set(old.locked or ()):
        return crew
    trips = itineraries(routes) if reopened else locked_trips(old)
    locked = locked_to_part(crew, trips, further)
    return replace(locked, locked=None) if locked.on_board and not locked.hospital else locked
