"""From a day's reports to the intervals between a crew's taps, with what the plan and the clock say against each."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple

from modtop._model.households import is_same_stop
from modtop._model.plan import Route, by_ambulance
from modtop._model.reports import Report, journeys
from modtop._model.reports_json import unknown_name
from modtop._model.scenario import Ambulance, Patient, Scenario
from modtop._model.travel import Place, Travel
from modtop._planning.learning.free_flow import without_traffic
from modtop._planning.learning.reported_days import ReportedDay

# Two taps are one batch if they are closer than this share of the minutes planned between them, or than these minutes.
_BATCH_SHARE, _BATCH_MIN = 0.15, 1.0
_OVERTAKEN_SHARE = 0.6  # the same, where the second tap is on an earlier stop of the plan
_QUICKEST_SHARE = 0.5  # of its planned minutes: no step is quicker
_LATE_TAP_MIN = 10.0  # a crew may be this far ahead of its taps when it comes to a closed door

Kind = Literal["visit", "stated_visit", "absence", "handover"]  # a stated visit has minutes of its own


@dataclass(frozen=True, kw_only=True)
class Interval:
    """From one tap, or from the start of the shift, to the next tap. It names nobody."""

    kind: Kind
    minutes: float  # by the taps
    planned_min: float
    driving_min: float  # free-flow, or as an uploaded table has it
    planned_visit_min: float
    is_new_stop: bool  # it includes a set-up
    leaves: Literal["depot", "hospital", "door"]
    pause_min: float = 0.0  # planned, at the hospital that it leaves
    break_min: float = 0.0  # the day's break, if that may have fallen in it
    is_typed: bool = False  # the planner gave the time of its end
    is_batched: bool = False  # its end is unknown, so only its sum with the next interval counts
    is_spoiled: bool = False  # it may hold something else, such as a wait


class CrewDay(NamedTuple):
    ambulance: str
    source: str  # of its travel times
    reported_visits: int
    intervals: tuple[Interval, ...]


def crew_days(day: ReportedDay, reference: Travel) -> list[CrewDay]:
    """`reference` has the free-flow times against which the traffic factor is to be measured."""
    scenario = day.scenario
    log = [r for r in dict.fromkeys([*scenario.log, *day.reports]) if not unknown_name(scenario, r)]
    timed = {name: [e for e in events if e.source != "assumed"] for name, events in journeys(log).items()}
    routes = by_ambulance(day.plan.routes)
    called = {event.patient for events in timed.values() for event in events}
    free_flow = without_traffic(scenario, reference)
    found = []
    for name, events in timed.items():
        mishaps = [r.at for r in log if r.ambulance == name and r.outcome in ("broken_down", "repaired")]
        journey = _Journey(scenario, scenario.ambulance_by_id[name], routes.get(name, []), free_flow)
        if intervals := tuple(journey.intervals(events, called, mishaps)):
            visits = sum(event.outcome == "done" for event in events)
            found.append(CrewDay(name, scenario.travel.source, visits, intervals))
    return found


class _Journey:
    """One crew's day."""

    def __init__(
        self, scenario: Scenario, ambulance: Ambulance, routes: Sequence[Route], free_flow: tuple[Scenario, float]
    ) -> None:
        self._scenario, self._ambulance, self._free_flow = scenario, ambulance, free_flow
        self._rank = {name: rank for rank, name in enumerate(name for route in routes for name in route.patients)}
        self._trip = {name: route.trip for route in routes for name in route.patients}
        self._next = {one: other for route in routes for one, other in pairwise(route.patients)}
        self._previous = {other: one for one, other in self._next.items()}

    def intervals(
        self, events: Sequence[Report], called: set[str | None], mishaps: Sequence[float]
    ) -> Iterator[Interval]:
        """`called` are the patients on whom any crew reported, and `mishaps` the times of breakdowns and repairs."""
        batches = list(self._in_driving_order(self._batches(events)))
        kept = [event for batch in batches for event in batch]
        called = called - ({event.patient for event in events} - {event.patient for event in kept})
        # The last tap of a batch is prompt as a rule. But at the end of a day, no later tap would show that it was not.
        prompt = {batch[-1] for batch in batches if len(batch) == 1 or batch is not batches[-1]}
        free_by = self._ambulance.start_min  # the crew was free no sooner
        for previous, event in zip([None, *kept], kept, strict=False):
            interval = self._between(previous, event)
            lead = interval.planned_min - interval.planned_visit_min
            is_spoiled = (
                interval.is_spoiled
                or free_by + _QUICKEST_SHARE * lead < self._opening(event)
                or self._skips(previous, event, called)
                or any(free_by <= at <= event.at for at in mishaps)
            )
            window, rest = self._scenario.break_window, self._scenario.rest_break
            may_rest = rest and event.at >= window.earliest and free_by <= window.latest + rest.minutes
            yield replace(
                interval,
                break_min=rest.minutes if rest and may_rest else 0.0,
                is_batched=event not in prompt,
                is_spoiled=is_spoiled,
            )
            free_by = max(free_by + _QUICKEST_SHARE * interval.planned_min, self._opening(event))
            free_by = min(max(free_by, event.at - _LATE_TAP_MIN) if event in prompt else free_by, event.at)

    def _batches(self, events: Sequence[Report]) -> list[list[Report]]:
        """Groups the taps that follow each other too quickly for the work between them."""
        batches = [[event] for event in events[:1]]
        for previous, event in pairwise(events):
            interval = self._between(previous, event)
            share = _OVERTAKEN_SHARE if self._is_earlier(event, previous) else _BATCH_SHARE
            if interval.minutes < max(share * interval.planned_min, _BATCH_MIN):
                batches[-1].append(event)
            else:
                batches.append([event])
        return batches

    def _in_driving_order(self, batches: Iterable[list[Report]]) -> Iterator[list[Report]]:
        """Puts each batch in the plan's order, and leaves out its taps on stops that the crew had passed before."""
        last = None
        for batch in batches:
            calls = [event for event in batch if event.patient]
            if len(batch) > 1 and all(call.patient in self._rank for call in calls):
                calls = [call for call in calls if not (last and self._is_earlier(call, last))]
                calls.sort(key=lambda call: self._rank[call.patient or ""])
                batch = [*calls, *(event for event in batch if not event.patient)]
            if batch:
                last = next((event for event in reversed(batch) if event.patient), last)
                yield batch

    def _is_earlier(self, one: Report, other: Report) -> bool:
        return self._rank.get(one.patient or "", math.inf) < self._rank.get(other.patient or "", -1)

    def _skips(self, previous: Report | None, event: Report, called: set[str | None]) -> bool:
        """Whether the plan has a stop or a handover between the two that the crew may have made without a tap."""
        left, reached = (previous and previous.patient) or "", event.patient or ""
        passed = (self._next.get(left), self._previous.get(reached))
        changes_trip = left in self._trip and reached in self._trip and self._trip[left] != self._trip[reached]
        return changes_trip or any(name and name not in called for name in passed)

    def _between(self, previous: Report | None, event: Report) -> Interval:
        scenario, patient = self._scenario, self._patient(event)
        continues = patient is not None and is_same_stop(self._patient(previous), patient)
        path, (free_day, traffic) = [self._place(previous), self._place(event)], self._free_flow
        planned, driving = (0.0 if continues else day.times.legs(path)[0] for day in (scenario, free_day))
        if has_no_way := math.isinf(planned + driving):
            planned = driving = 0.0
        kind: Kind = "handover" if patient is None else "absence"
        if patient and event.outcome == "done":
            kind = "visit" if patient.service_min == scenario.usual_visit_min else "stated_visit"
        visit = patient.service_min if patient and event.outcome == "done" else 0.0
        is_new_stop, starts_trip = patient is not None and not continues, previous is None or not previous.patient
        pause = scenario.handover_min if previous and starts_trip else 0.0
        return Interval(
            kind=kind,
            minutes=event.at - (previous.at if previous else self._ambulance.start_min),
            planned_min=pause + planned + scenario.setup_min * is_new_stop + visit,
            driving_min=driving / traffic,
            planned_visit_min=visit,
            is_new_stop=is_new_stop,
            leaves="depot" if previous is None else "hospital" if starts_trip else "door",
            pause_min=pause,
            is_typed=event.source == "planner",
            # A refusal takes as long as the talk does, and a trip may start late to keep its specimens fresh.
            is_spoiled=has_no_way
            or event.outcome == "refused"
            or (starts_trip and scenario.max_on_board_min is not None),
        )

    def _opening(self, event: Report) -> float:
        if patient := self._patient(event):
            return self._scenario.availability(patient).earliest
        return self._scenario.hours(self._scenario.hospital_by_id[event.hospital or ""]).earliest

    def _patient(self, event: Report | None) -> Patient | None:
        return self._scenario.patient_by_id[event.patient] if event and event.patient else None

    def _place(self, event: Report | None) -> Place:
        if event is None:
            return self._ambulance.depot.place
        return (self._patient(event) or self._scenario.hospital_by_id[event.hospital or ""]).place
