"""What must have happened although nobody reported it. Such reports are marked as assumed, and yield to real ones."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from modtop._model.evaluation import after_visit
from modtop._model.plan import Route
from modtop._model.reports import MOMENT_MIN, Outcome, Report, broken_since, last_words, precedence
from modtop._model.reports_json import journeys_of
from modtop._model.scenario import Ambulance, Crew, Scenario

_QUICKEST_SHARE = 0.5  # of a leg's planned minutes: no crew drives it faster


def implied_reports(scenario: Scenario) -> Iterator[Report]:
    """Brings the log into line with the crews and absences, which a file or a program may state by themselves."""
    words = last_words(scenario.log)

    def implied(ambulance: str, outcome: Outcome, at: float, patient: str) -> Report:
        overruled = max(at, precedence(words[patient])) if patient in words else None
        return Report(
            ambulance=ambulance, outcome=outcome, at=at, patient=patient, source="assumed", corrected_at=overruled
        )

    handed_over = {(report.ambulance, report.hospital, report.at) for report in scenario.log}
    for name, ambulance in scenario.ambulance_by_id.items():
        crew = ambulance.crew
        if unlogged := [
            n for n in crew.done if n not in words or (words[n].outcome, words[n].ambulance) != ("done", name)
        ]:
            ends = _visit_ends(scenario, ambulance)
            yield from (implied(name, "done", ends[patient], patient) for patient in unlogged)
        if crew.at and crew.at not in words and scenario.patient_by_id[crew.at].absent:
            yield implied(name, "absent", ambulance.start_min + crew.used_min, crew.at)
        for made in crew.made_handovers:
            if (name, made.hospital, made.at_min) not in handed_over:
                at = made.at_min or 0.0
                yield Report(ambulance=name, outcome="handed_over", at=at, hospital=made.hospital, source="assumed")
    for name, word in words.items():
        if name in scenario.patient_by_id and name not in scenario.tested:
            if word.outcome == "done":
                yield implied(word.ambulance, "pending", word.at, name)
            elif word.outcome in ("absent", "refused") and not scenario.patient_by_id[name].absent:
                yield implied(word.ambulance, "back_home", word.at, name)


def _visit_ends(scenario: Scenario, ambulance: Ambulance) -> dict[str, float]:
    """When each visit of `done` ended: as the crew states, or else as on a day without mishap."""
    crew, ends = ambulance.crew, []
    driving = replace(ambulance, crew=Crew(ambulance=ambulance.id))
    for index, patient in enumerate(map(scenario.patient_by_id.__getitem__, crew.done)):
        driving = replace(driving, crew=after_visit(scenario, driving, patient))
        is_stated = bool(crew.done_at_min)
        ends.append(
            crew.done_at_min[index] + patient.service_min if is_stated else driving.start_min + driving.crew.used_min
        )
    limits = {handover.after: handover.at_min or 0.0 for handover in crew.made_handovers}
    latest = max([ambulance.start_min + crew.used_min, *limits.values()])
    for index in reversed(range(len(ends))):
        latest = ends[index] = min(ends[index], latest, limits.get(crew.done[index], math.inf))
    earliest = -math.inf
    for index, name in enumerate(crew.done):  # a visit after a handover must not tie with it
        ends[index] = max(ends[index], earliest)
        earliest = limits[name] + MOMENT_MIN if name in limits else earliest
    return dict(zip(crew.done, ends, strict=True))


def filled_in(
    scenario: Scenario, routes: Mapping[str, Sequence[Route]], log: Sequence[Report], new: Sequence[Report]
) -> list[Report]:
    """The log with the `new` reports that were sent late put in their place, and with the handovers that they imply."""
    crews = dict.fromkeys(report.ambulance for report in new)
    fresh = set(new)

    def events_by_crew(reports: Sequence[Report]) -> Iterator[tuple[str, Sequence[Route], list[Report]]]:
        found = journeys_of(scenario, reports)
        return ((name, routes.get(name, ()), found.get(name, [])) for name in crews)

    log = [
        *log,
        *(fix for _name, own, events in events_by_crew(log) for fix in _backdated(scenario, own, events, fresh)),
    ]
    refuted = {one for _name, _own, events in events_by_crew(log) for one in _refuted(scenario, events, fresh)}
    stopped = broken_since(log)
    assumed = (report for report in log if (report.outcome, report.source) == ("handed_over", "assumed"))
    refuted |= {handover for handover in assumed if handover.at > stopped.get(handover.ambulance, math.inf)}
    log = [report for report in log if report not in refuted]
    return [*log, *(one for _name, own, events in events_by_crew(log) for one in _passed(scenario, own, events))]


def _is_possible(scenario: Scenario, *events: Report) -> bool:
    """Whether there was time to drive from the first of these events to the last, by way of the others."""
    places = [
        scenario.patient_by_id[e.patient].place if e.patient else scenario.hospital_by_id[e.hospital or ""].place
        for e in events
    ]
    driving = sum(leg for leg in scenario.times.legs(places) if math.isfinite(leg))
    return events[-1].at - events[0].at >= _QUICKEST_SHARE * driving


def _backdated(
    scenario: Scenario, routes: Sequence[Route], events: Sequence[Report], new: set[Report]
) -> Iterator[Report]:
    """A report on an earlier stop, sooner than the crew could have driven back, is a late one: move it there."""
    place = {name: float(index) for index, name in enumerate(n for route in routes for n in route.patients)}
    trip_end = {name: place[route.patients[-1]] + 0.5 for route in routes for name in route.patients}
    kept: list[tuple[float | None, Report]] = []  # each event, and its place in the plan
    for event in events:
        tested = next((e.patient for _place, e in reversed(kept) if e.outcome == "done"), None)
        rank = place.get(event.patient) if event.patient else trip_end.get(tested or "")
        last_rank, last = kept[-1] if kept else (None, event)
        is_earlier = event.patient and event in new and rank is not None and last_rank is not None and rank < last_rank
        if not is_earlier or (event.source != "assumed" and _is_possible(scenario, last, event)):
            kept.append((rank, event))
            continue
        index = next(i for i, (other, _event) in enumerate(kept) if other is not None and other > (rank or 0.0))
        following, floor = kept[index][1], kept[index - 1][1].at if index else -math.inf
        planned = next(route for route in routes if event.patient in route.patients)
        start = dict(zip(planned.patients, planned.visits_at_min or (), strict=False)).get(event.patient or "")
        minutes = scenario.patient_by_id[event.patient or ""].service_min * (event.outcome == "done")
        at = min(max(math.inf if start is None else start + minutes, floor + MOMENT_MIN), following.at - MOMENT_MIN)
        moved = replace(event, at=at, source="assumed", corrected_at=max(event.at, precedence(event)), id="")
        kept.insert(index, (rank, moved))
        yield moved


def _refuted(scenario: Scenario, events: Sequence[Report], new: set[Report]) -> Iterator[Report]:
    """The assumed handovers for which the visits now reported leave no time, or no trip."""
    handovers = 0
    for index, event in enumerate(events):
        handovers += event.outcome == "handed_over"
        if event.outcome == "handed_over" and event.source == "assumed":
            previous, later = events[index - 1], events[index + 1 :]
            is_news = any(other in new and other.source != "assumed" for other in (previous, *later[:1]))
            has_time = _is_possible(scenario, previous, event) and _is_possible(scenario, previous, event, *later[:1])
            has_trip = handovers < scenario.max_trips or not later
            if is_news and not (has_time and has_trip):
                handovers -= 1
                yield event


def _passed(scenario: Scenario, routes: Sequence[Route], events: Sequence[Report]) -> Iterator[Report]:
    """A crew that goes on from one trip to the next is taken to have handed over, if it had the time."""
    trip = {name: index for index, route in enumerate(routes) for name in route.patients}
    is_loaded = False
    for previous, event in pairwise(events):
        is_loaded = previous.outcome == "done" or (is_loaded and previous.outcome != "handed_over")
        if not (is_loaded and trip.get(previous.patient or "", math.inf) < trip.get(event.patient or "", -1)):
            continue
        route = routes[trip[previous.patient or ""]]
        comes_back = any(e.patient in route.patients and e.at > event.at for e in events)
        at = max(previous.at, min(route.handover_at_min or 0.0, event.at - MOMENT_MIN))
        handover = Report(
            ambulance=event.ambulance, outcome="handed_over", at=at, hospital=route.hospital, source="assumed"
        )
        if comes_back or route.hospital not in scenario.hospital_by_id:
            continue
        if "assumed" in (previous.source, event.source) or _is_possible(scenario, previous, handover, event):
            is_loaded = False
            yield handover
