"""The best next step: small additions and moves of resources, ranked by what each gains."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

from modtop._errors import InputError
from modtop._i18n import _, ngettext, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import laboratory_loads
from modtop._model.plan import Plan, by_ambulance, musts_lost
from modtop._model.scenario import Depot, Hospital, Scenario
from modtop._planning.study import Effort, Version, settle, tidy_baseline
from modtop._planning.what_if.changes import Change, later_closing, longer_shifts
from modtop._progress import Monitor

_SECONDS = 16.0  # on 300 patients
MORE_TESTS = 10
MORE_MINUTES = 30
LATER_CLOSING_MIN = 60
_MOST_SITES = 15  # of each kind; beyond that, the busiest are tried
_MOST_MOVES = 20


class Step(NamedTuple):
    kind: str  # "ambulance", "capacity", "minutes", "closing", "trip", "move_ambulance" or "move_capacity"
    change: Change
    target: Depot | Hospital | None = None
    source: Depot | Hospital | None = None

    def text(self, scenario: Scenario) -> str:
        tests = sum(max(0, after - scenario.hospital_by_id[n].capacity) for n, after in self.change.capacities.items())
        text = {
            "ambulance": _("One more ambulance at {target}"),
            "capacity": ngettext("{count} more test at {target}", "{count} more tests at {target}", tests),
            "minutes": _("Shifts {minutes} min longer"),
            "closing": _("{target} closes an hour later, at {time}"),
            "trip": _("Each ambulance may make a second trip")
            if self.change.max_trips == 2
            else _("Each ambulance may make one more trip"),
            "move_ambulance": _("Move an ambulance from {source} to {target}"),
            "move_capacity": ngettext(
                "Move capacity for {count} test from {source} to {target}",
                "Move capacity for {count} tests from {source} to {target}",
                tests,
            ),
        }[self.kind]
        target, source = (site.label if site else "" for site in (self.target, self.source))
        closes = next(iter(self.change.closes.values()), None) or 0.0
        time = closes if isinstance(closes, str) else clock_text(closes)
        return text.format(target=target, source=source, count=number(tests), minutes=number(MORE_MINUTES), time=time)


class RankedStep(NamedTuple):
    step: Step
    gain: float
    patients: int  # more than in the baseline
    musts: int
    problem: Scenario
    plan: Plan


@dataclass(frozen=True)
class Ranking:
    problem: Scenario
    baseline: Plan
    steps: tuple[RankedStep, ...]

    def musts_lost(self, ranked: RankedStep) -> list[str]:
        return musts_lost(self.baseline, ranked.plan)

    def to_dict(self) -> dict[str, Any]:
        steps = [
            {
                "kind": ranked.step.kind,
                "text": ranked.step.text(self.problem),
                "change": ranked.step.change.to_dict(),
                "gain": ranked.gain,
                "more_patients": ranked.patients,
                "more_musts_met": ranked.musts,
                "musts_lost": self.musts_lost(ranked),
            }
            for ranked in self.steps
        ]
        return {"steps": steps, "baseline": self.baseline.to_dict()}


Tried = list[tuple[Step, Version]]


def rank_next_steps(
    scenario: Scenario, plan: Plan, monitor: Monitor | None = None, seconds: float | None = None
) -> Ranking:
    """Ranks additions of resources, and moves toward the sites where an addition gains, best first.

    After Stop, the ranking holds the steps tried so far.
    """
    effort = Effort(scenario, _SECONDS, monitor, seconds)
    baseline = Version(scenario, plan.routes)
    effort.search(baseline, 0.06)
    additions = _try(baseline, list(_additions(scenario, plan)), effort, 0.38)
    _try_again(baseline, additions, effort, 0.25)
    settle([(baseline, version) for _step, version in additions])
    movable = [(step, version) for step, version in additions if step.kind in ("ambulance", "capacity")]
    moves = _try(baseline, _promising_moves(baseline, movable), effort, 0.27)
    # A move adds at one site and takes from another, so the plain addition at that site must never score less.
    wholes = {step.target: version for step, version in movable}
    tried = additions + moves
    pairs = [*((baseline, v) for _step, v in tried), *((wholes[step.target], v) for step, v in moves)]
    settle(pairs, lambda: tidy_baseline(baseline, plan))
    before = baseline.plan()
    steps = [_ranked(step, version, before) for step, version in tried]
    return Ranking(scenario, before, tuple(sorted(steps, key=lambda ranked: (-ranked.musts, -ranked.gain))))


def _additions(scenario: Scenario, plan: Plan) -> Iterator[Step]:
    yield Step("minutes", longer_shifts(scenario, MORE_MINUTES))
    trips = by_ambulance(plan.routes).values()
    if scenario.has_timed_rules and any(len(own) >= scenario.max_trips for own in trips):
        yield Step("trip", Change(max_trips=scenario.max_trips + 1))
    out = Counter(own[0].depot for own in trips)
    for depot in sorted(scenario.depots, key=lambda d: d.ambulances - out[d.id])[:_MOST_SITES]:
        yield Step("ambulance", Change(ambulances={depot.id: depot.ambulances + 1}), depot)
    loads = laboratory_loads(scenario, plan.routes)
    for hospital in sorted(scenario.hospitals, key=lambda h: h.capacity - loads[h.id])[:_MOST_SITES]:
        yield Step("capacity", Change(capacities={hospital.id: hospital.capacity + MORE_TESTS}), hospital)
    end = max((ambulance.shift_end_min for ambulance in scenario.ambulance_by_id.values()), default=-math.inf)
    closing = [h for h in scenario.hospitals if h.capacity and scenario.hours(h).latest < end]
    for hospital in sorted(closing, key=lambda h: loads[h.id] - h.capacity)[:_MOST_SITES]:  # the most room first
        yield Step("closing", later_closing(scenario, hospital, LATER_CLOSING_MIN), hospital)


def _promising_moves(baseline: Version, additions: Tried) -> list[Step]:
    """The moves worth trying: from the sites where an addition gains least to those where it gains most."""
    points = {step.target: version.worth[1] for step, version in additions if step.target}
    gaining = [step.target for step, version in additions if step.target and version.worth > baseline.worth]
    pairs = [(source, target) for target in gaining for source in points if source != target]
    pairs.sort(key=lambda pair: points[pair[0]] - points[pair[1]])
    return [step for pair in pairs if (step := _move(*pair))][:_MOST_MOVES]


def _move(source: Depot | Hospital, target: Depot | Hospital) -> Step | None:
    if isinstance(source, Depot) and isinstance(target, Depot) and source.ambulances:
        fleets = {source.id: source.ambulances - 1, target.id: target.ambulances + 1}
        return Step("move_ambulance", Change(ambulances=fleets), target, source)
    if isinstance(source, Hospital) and isinstance(target, Hospital) and (tests := min(MORE_TESTS, source.capacity)):
        capacities = {source.id: source.capacity - tests, target.id: target.capacity + tests}
        return Step("move_capacity", Change(capacities=capacities), target, source)
    return None


def _try(baseline: Version, steps: Sequence[Step], effort: Effort, share: float) -> Tried:
    tried = []
    for step in steps:
        if effort.is_stopped:
            break
        with suppress(InputError):  # such as taking away an ambulance that has specimens on board
            version = Version(step.change.applied_to(baseline.scenario), baseline.routes, baseline)
            effort.search(version, share / len(steps))
            baseline.offer(version.routes)
            tried.append((step, version))
    return tried


def _try_again(baseline: Version, tried: Tried, effort: Effort, share: float) -> None:
    for _step, version in tried:
        effort.search(baseline, share / 3 / len(tried), start=version.routes)
    for _step, version in tried:
        version.offer(baseline.routes)
        effort.search(version, share * 2 / 3 / len(tried))


def _ranked(step: Step, version: Version, before: Plan) -> RankedStep:
    after = version.plan()
    return RankedStep(
        step,
        gain=round(after.score - before.score, 6) + 0.0,
        patients=len(before.unvisited) - len(after.unvisited),
        musts=len(before.musts_unmet) - len(after.musts_unmet),
        problem=version.scenario,
        plan=after,
    )
