"""What it takes to visit everyone above a score: longer shifts, or more ambulances, and the tests that go with them.

Each change that is reported is enough, since a plan was found for it. A smaller change may be enough too.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from modtop._i18n import _, number
from modtop._model.households import open_stops
from modtop._model.plan import Plan, Route, by_ambulance, visited_ids
from modtop._model.scenario import MAX_AMBULANCES, Patient, Scenario
from modtop._model.scenario_json import validated
from modtop._model.segments import minutes_to_fit
from modtop._planning.optimize import checked_reduction
from modtop._planning.study import Effort, Version
from modtop._planning.what_if.changes import Change, apportioned, longer_shifts
from modtop._planning.what_if.comparison import signed
from modtop._planning.why.limits import listed
from modtop._planning.why.reach import reach
from modtop._planning.why.reasons import reason_codes
from modtop._planning.why.timed_reasons import is_timed, sort_out
from modtop._progress import Monitor
from modtop._solve.instance import idle_solution

_SECONDS = 14.0  # on 300 patients
_STEP_MIN = 5
_MOST_EXTRA_MIN = 24 * 60
_TRY = 0.03  # the share of the time limit that each guess gets


class Way(NamedTuple):
    change: Change
    problem: Scenario  # with the change, and the rule that everyone above the score must be visited
    plan: Plan


@dataclass(frozen=True)
class Requirements:
    problem: Scenario
    above: float
    patients: tuple[str, ...]  # those to visit, whom enough resources would reach
    beyond_help: tuple[str, ...]  # above the score, but without a location, a road or their ambulance, or ruled out
    ways: tuple[Way, ...]
    baseline: Plan  # the plan that was given

    def sentences(self) -> Iterator[str]:
        counts = {"score": number(self.above), "count": number(len(self.patients))}
        yield _("Patients to visit, above a score of {score} or must-visit: {count}.").format(**counts)
        if self.beyond_help:
            names = listed([self.problem.patient_by_id[name].label for name in self.beyond_help])
            text = _("No resources would help these, who are set aside, or lack a road or their ambulance: {names}.")
            if self.problem.has_timed_rules:
                text = _("Longer shifts, more ambulances and more tests would not help these: {names}.")
            yield text.format(names=names)
        if not self.ways:
            yield _("No way to visit them all was found.")
        elif visited_ids(self.baseline).issuperset(self.patients):
            yield _("The present plan already has them all.")
        elif self.ways[0].change == Change():
            yield _("Today's resources are enough, if the rule is set that they must be visited.")
        else:
            yield _("Each of these is enough:")

    def outcome(self, way: Way) -> str:
        """What the way's plan scores, beside the present one."""
        after, before = way.plan.score, self.baseline.score
        if not round(after - before, 6):
            return _("Same score.")
        text = _("Score: {after} instead of {before} ({gain}).")
        sentences = [text.format(after=number(after), before=number(before), gain=signed(round(after - before, 6)))]
        if round(after - before, 6) < 0:
            sentences.append(_("The score is lower because more must-visit patients are planned."))
        return " ".join(sentences)

    def to_dict(self) -> dict[str, Any]:
        return {
            "above": self.above,
            "patients": list(self.patients),
            "beyond_help": list(self.beyond_help),
            "ways": [
                {"text": way.change.describe(self.problem), "change": way.change.to_dict(), "plan": way.plan.to_dict()}
                for way in self.ways
            ],
        }


def what_it_takes(
    scenario: Scenario, plan: Plan, above: float, monitor: Monitor | None = None, seconds: float | None = None
) -> Requirements:
    ruled = validated(replace(scenario, must_visit_above=above))
    if scenario.must_visit_above is not None and scenario.must_visit_above < above:
        ruled = scenario
    effort = Effort(scenario, _SECONDS, monitor, seconds)
    goal = _Goal(ruled, plan, effort)
    if not goal.missed(plan.routes):
        enough = [_Found(Change(), plan.routes)]
    elif found := goal.attempt(Change(), 3 * _TRY):
        enough = [found]
    else:
        enough = [goal.with_fewest_tests(found) for found in (goal.by_time(), goal.by_ambulances()) if found]
    ways: list[Way] = []
    for change, routes in enough:
        if change not in [way.change for way in ways]:
            version = Version(change.applied_to(ruled), routes)
            version.offer(plan.routes)  # so the answer is never worse than the present plan
            effort.search(version, 3 * _TRY)  # fills the time that is left with the other patients
            version.draw_toward(plan.routes)
            ways.append(Way(change, version.scenario, version.plan()))
    return Requirements(scenario, above, tuple(p.id for p in goal.wanted), goal.beyond_help, tuple(ways), plan)


class _Found(NamedTuple):
    change: Change
    routes: tuple[Route, ...]


class _Goal:
    """The day with only its must-visits and their households, and guesses at what would let all be visited."""

    def __init__(self, ruled: Scenario, plan: Plan, effort: Effort) -> None:
        self._effort = effort
        self._routes = plan.routes  # of the latest guess; the next goes on from them
        settled = set(ruled.tested)
        settled |= {n for a in ruled.ambulance_by_id.values() if not a.crew.out_of_service for n in a.crew.locked or ()}
        musts = [patient for patient in ruled.patients if ruled.is_must(patient)]
        waiting = [p for p in musts if p.id not in settled and not ruled.why_unplannable(p)]
        homes = {patient.household for patient in waiting if patient.household}
        waiting += [p for stop in open_stops(ruled) for p in stop if p.household in homes and not ruled.is_must(p)]
        tests = len({patient.id for patient in (*musts, *waiting)}) + len(settled)
        self._roomy = {hospital.id: hospital.capacity + tests for hospital in ruled.hospitals}
        overruns = _overruns(Change(capacities=self._roomy).applied_to(ruled), waiting)
        self._extra_min = max([0.0, *overruns.values()])
        self.wanted = [patient for patient in musts if patient.id in settled or patient.id in overruns]
        kept = settled | overruns.keys()
        self.beyond_help = tuple(patient.id for patient in musts if patient.id not in kept)
        # All count the same here, so that the search aims at the number of visits.
        patients = [replace(p, must_visit=True, score=1.0, days_waited=0) for p in ruled.patients]
        self._day = replace(ruled, patients=tuple(replace(p, excluded=p.id not in kept) for p in patients))

    def attempt(self, change: Change, share: float = _TRY) -> _Found | None:
        version = Version(change.applied_to(self._day), self._routes)
        if self.missed(version.routes):
            self._effort.search(version, share)
        self._routes = version.routes
        return None if self.missed(version.routes) else _Found(change, version.routes)

    def by_time(self) -> _Found | None:
        """Finds a short extension of the shifts that is enough: doubles it until one is, then bisects."""
        fails, steps, best = self._least_steps() - 1, self._least_steps(), None
        enough = math.inf
        while enough - fails > 1 and steps * _STEP_MIN <= _MOST_EXTRA_MIN and not self._effort.is_stopped:
            if found := self.attempt(self._longer(steps)):
                best, enough = found, steps
            else:
                fails = steps
            steps = 2 * steps + 6 if best is None else (fails + int(enough)) // 2
        return best

    def by_ambulances(self) -> _Found | None:
        """Adds ambulances near the patients who are missed, then takes away those that can be spared."""
        fleets = Counter({depot.id: depot.ambulances for depot in self._day.depots})
        base = self._longer(self._steps_for_each_alone())
        for _round in range(12):
            if self._effort.is_stopped or not fleets or fleets.total() > MAX_AMBULANCES:
                return None
            if found := self.attempt(replace(base, ambulances=dict(fleets)), _TRY / 2):
                return self._with_fewest_ambulances(found)
            fleets += self._reinforcements()
        return None

    def with_fewest_tests(self, found: _Found) -> _Found:
        """Replaces the unlimited capacities that `found` assumed with as few extra tests as it can.

        It first tries adding only what the laboratories lack in total, which is enough if routes can change laboratory.
        """
        today = {hospital.id: hospital.capacity for hospital in self._day.hospitals}
        loads = Counter(route.hospital for route in found.routes for _patient in route.patients)
        overflow = loads - Counter(today)
        lacking = max(0, loads.total() - sum(today.values()))
        self._routes = found.routes
        for extra in sorted({lacking, (lacking + overflow.total()) // 2} - {overflow.total()}):
            capacities = {name: today[name] + more for name, more in apportioned(overflow, extra).items()}
            if smaller := self.attempt(replace(found.change, capacities=capacities)):
                return self._without_unchanged(smaller)
        capacities = {name: loads[name] for name in overflow}
        return self._without_unchanged(found._replace(change=replace(found.change, capacities=capacities)))

    def _with_fewest_ambulances(self, found: _Found) -> _Found:
        for _round in range(6):
            out = Counter(trips[0].depot for trips in by_ambulance(found.routes).values())
            fleets = {depot.id: max(depot.ambulances, out[depot.id]) for depot in self._day.depots}
            self._routes = found.routes
            found = self.attempt(replace(found.change, ambulances=fleets)) or found
            grown = {
                depot.id for depot in self._day.depots if found.change.ambulances.get(depot.id, 0) > depot.ambulances
            }
            days = [trips for trips in by_ambulance(found.routes).values() if trips[0].depot in grown]
            if not days:
                break
            depot = min(days, key=lambda trips: sum(route.duration_min for route in trips))[0].depot
            fewer = {**found.change.ambulances, depot: found.change.ambulances[depot] - 1}
            if not (smaller := self.attempt(replace(found.change, ambulances=fewer))):
                break
            found = smaller
        return found

    def _reinforcements(self) -> Counter[str]:
        missed, times = self.missed(self._routes), self._day.times
        depots = self._day.depots
        minutes = times.between(times.rows(d.place for d in depots), times.rows(p.place for p in missed))
        nearest = Counter(depots[index].id for index in minutes.argmin(axis=0))
        usual_stops = np.mean(
            [sum(len(r.patients) for r in trips) for trips in by_ambulance(self._routes).values()] or [1]
        )
        return apportioned(nearest, math.ceil(len(missed) / usual_stops))

    def missed(self, routes: tuple[Route, ...]) -> list[Patient]:
        visited = {name for route in routes for name in route.patients}
        return [patient for patient in self.wanted if patient.id not in visited]

    def _least_steps(self) -> int:
        return minutes_to_fit(self._extra_min, _STEP_MIN) // _STEP_MIN

    def _steps_for_each_alone(self) -> int:
        """With timed rules the bound may be too short, since it leaves out the break and the margin."""
        least = self._least_steps()
        if not is_timed(self._day):
            return least

        def fitting(steps: int) -> int:
            return list(_idle_codes(self._longer(steps).applied_to(self._day)).values()).count("room_left")

        choices = range(least, max(least, _MOST_EXTRA_MIN // _STEP_MIN) + 1)
        most = fitting(choices[-1])
        return least if fitting(least) >= most else choices[bisect_left(choices, most, key=fitting)]

    def _longer(self, steps: int) -> Change:
        return replace(longer_shifts(self._day, _STEP_MIN * steps), capacities=self._roomy)

    def _without_unchanged(self, found: _Found) -> _Found:
        change, day = found.change, self._day
        fleets = {d.id: count for d in day.depots if (count := change.ambulances.get(d.id, 0)) > d.ambulances}
        return found._replace(change=replace(change, ambulances=fleets))


def _overruns(scenario: Scenario, patients: list[Patient]) -> dict[str, float]:
    """For each patient whom a long enough shift would reach: a lower bound on the minutes that shifts lack."""
    scenario = _with_some_fleet(scenario)
    if scenario.has_timed_rules:
        return _timed_overruns(scenario, patients)
    least = reach(scenario, patients).least_overrun.tolist()
    return {patient.id: minutes for patient, minutes in zip(patients, least, strict=True) if minutes <= _MOST_EXTRA_MIN}


def _timed_overruns(scenario: Scenario, patients: list[Patient]) -> dict[str, float]:
    longest = longer_shifts(scenario, _MOST_EXTRA_MIN).applied_to(scenario)
    # The margin can be out of reach even so, before a laboratory's closing.
    codes = _idle_codes(longest)
    names = {patient.id for patient in patients if codes.get(patient.id) != "margin"}
    overruns = {patient.id: 0.0 for members in sort_out(longest, names).possible for patient in members}
    for name, obstacle in sort_out(scenario, overruns).obstacles.items():
        overruns[name] = obstacle.minutes_short or 0.0
    return overruns


def _with_some_fleet(scenario: Scenario) -> Scenario:
    """A day without ambulances is judged as if each depot had one."""
    if scenario.ambulance_by_id:
        return scenario
    return replace(scenario, depots=tuple(replace(depot, ambulances=1) for depot in scenario.depots))


def _idle_codes(scenario: Scenario) -> dict[str, str]:
    """Each patient's reason while no ambulance has any further visit."""
    reduction = checked_reduction(_with_some_fleet(scenario))
    return reason_codes(reduction.scenario, reduction.routes(idle_solution(reduction.instance)))
