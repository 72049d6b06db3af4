"""The best plan of a small day, by trying everything. It uses the scenario alone, and none of the solver's code.

It tries whatever the checker accepts: a household's members in any order, and the break before any visit or handover.
A margin is judged by a small simulation, so compare with a slightly stricter or looser one.
"""

import math
from collections import Counter
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

_TOLERANCE = 1e-6
_DAYS = 3000


class Optimum(NamedTuple):
    musts: int
    score: float
    minutes: float


class _Event(NamedTuple):
    """A visit, or the handover at a hospital."""

    name: str
    is_visit: bool
    drive: float
    setup: float
    minutes: float
    earliest: float
    latest: float


def optimum(scenario):
    """The most must-visits, then the highest score, then the fewest minutes. None if the day has no plan."""
    return max(_outcomes(scenario), key=lambda o: (o.musts, round(o.score, 7), -o.minutes), default=None)


def best_score(scenario, musts=0):
    """Among the plans that meet at least so many must-visits."""
    return max(outcome.score for outcome in _outcomes(scenario) if outcome.musts >= musts)


@lru_cache(maxsize=256)
def _outcomes(scenario):
    capacities = [hospital.capacity for hospital in scenario.hospitals]
    fewest = {(frozenset(), (0,) * len(capacities)): 0.0}  # minutes, by who is visited and each load
    for ambulance in scenario.ambulance_by_id.values():
        days, after = _Driver(scenario, ambulance).days(), {}
        for (visited, loads), minutes in fewest.items():
            for (stops, brought), duration in days.items():
                if visited.isdisjoint(stops):
                    key = visited | stops, tuple(map(int.__add__, loads, brought))
                    if all(map(int.__le__, key[1], capacities)):
                        after[key] = min(after.get(key, math.inf), minutes + duration)
        fewest = after
    outcomes = []
    for (visited, _), minutes in fewest.items():
        patients = [scenario.patient_by_id[name] for name in visited]
        score = scenario.base_score + math.fsum(map(scenario.points, patients))
        outcomes.append(Optimum(sum(map(scenario.is_must, patients)), score, minutes))
    return outcomes


class _Driver:
    """Every day that one ambulance could drive."""

    def __init__(self, scenario, ambulance):
        self.scenario, self.ambulance, self.crew = scenario, ambulance, ambulance.crew
        crew, rest = ambulance.crew, scenario.rest_break
        self.table = scenario.times.table(scenario.places).tolist()
        self.row = {place: index for index, place in enumerate(scenario.places)}
        done = {name for other in scenario.crews for name in other.done}
        self.waiting = [p for p in scenario.patients if p.id not in done and not scenario.why_unplannable(p)]
        self.lock = None if crew.out_of_service else crew.locked
        self.trips = scenario.max_trips - len(crew.made_handovers)
        self.depart = max(
            ambulance.start_min + crew.used_min,
            *(handover.at_min + scenario.handover_min for handover in crew.made_handovers),
            crew.break_at_min + rest.minutes if rest and crew.break_at_min is not None else 0,
        )
        first, last = scenario.break_window
        is_past = self.depart > max(ambulance.start_min, last)
        self.owes_break = rest and ambulance.start_min <= first and crew.break_at_min is None and not is_past
        self.found = {}

    def days(self):
        """The fewest minutes for each set of specimens and each load by hospital."""
        crew = self.crew
        if not crew.on_board and not self.lock:
            self.found[self._key(())] = 0.0
        at = self.scenario.patient_by_id.get(crew.at)
        self._go_on((), self.scenario.standing_place(self.ambulance), at, self.depart, len(crew.on_board), ())
        return self.found

    def _go_on(self, events, place, host, now, load, owed):
        """`now` ignores the break and the time on board. `owed` are the members of a household that is begun."""
        scenario, legs = self.scenario, self.table[self.row[place]]
        seen = tuple(event.name for event in events if event.is_visit)
        end = self.ambulance.shift_end_min + _TOLERANCE
        for hospital in scenario.hospitals if load and not owed else ():
            drive = legs[self.row[hospital.place]]
            event = _Event(hospital.id, False, drive, 0.0, scenario.handover_min, *scenario.hours(hospital))
            if drive < math.inf:
                self._record((*events, event), seen)
                self._go_on((*events, event), hospital.place, None, max(now + drive, event.earliest), 0, ())
        if self.crew.out_of_service or len(events) - len(seen) >= self.trips:
            return
        for patient in owed or self.waiting:
            is_locked_out = self.lock is not None and self.lock[len(seen) : len(seen) + 1] != (patient.id,)
            if patient.id in seen or is_locked_out or patient.ambulance not in (None, self.ambulance.id):
                continue
            family = [p for p in self.waiting if p.household == patient.household != "" and p is not patient]
            is_at_home = host is not None and host.household == patient.household != ""
            drive, setup = (0.0, 0.0) if is_at_home else (legs[self.row[patient.place]], scenario.setup_min)
            event = _Event(patient.id, True, drive, setup, patient.service_min, *scenario.availability(patient))
            start = max(now + drive + setup, event.earliest)
            if start <= event.latest + _TOLERANCE and start + event.minutes <= end:
                rest = [member for member in family if member.id not in seen]
                self._go_on((*events, event), patient.place, patient, start + event.minutes, load + 1, rest)

    def _key(self, events):
        crew, loads, load, counted = self.crew, Counter(), len(self.crew.on_board), 0
        for handover in crew.made_handovers:
            loads[handover.hospital] += crew.done.index(handover.after) + 1 - counted
            counted = crew.done.index(handover.after) + 1
        for event in events:
            if event.is_visit:
                load += 1
            else:
                loads[event.name], load = loads[event.name] + load, 0
        stops = frozenset((*crew.done, *(event.name for event in events if event.is_visit)))
        return stops, tuple(loads[hospital.id] for hospital in self.scenario.hospitals)

    def _record(self, events, seen):
        if self.lock is not None and not self._is_the_locked_day(events, seen):
            return
        key, start = self._key(events), self.ambulance.start_min
        if not seen:  # specimens on board reach a laboratory however late it is
            self.found[key] = self.depart + events[0].drive - start
            return
        for pause in (None, *range(len(events))) if self.owes_break else (None,):
            times = self._times(events, pause)
            is_shorter = times and times[-1] - start < self.found.get(key, math.inf)
            if is_shorter and self._is_safe(events, pause, times):
                self.found[key] = times[-1] - start

    def _is_the_locked_day(self, events, seen):
        crew = self.crew
        before = [*crew.done[-1:], *(event.name for event in events)][-len(events) - 1 :]
        before = [""] * (len(events) + 1 - len(before)) + before
        ends = [(after, event.name) for after, event in zip(before, events, strict=False) if not event.is_visit]
        wanted = [(handover.after, handover.hospital) for handover in crew.handovers if handover.at_min is None]
        return seen == self.lock and ends in (wanted, [*wanted, (ends[-1][0], crew.hospital)])

    def _times(self, events, pause):
        """The earliest starts that keep every rule with the break before event `pause`; None if there are none."""
        scenario, crew, (first, last) = self.scenario, self.crew, self.scenario.break_window
        fresh = math.inf if scenario.max_on_board_min is None else scenario.max_on_board_min
        handovers = [index for index, event in enumerate(events) if not event.is_visit]
        handover_of = [next(end for end in handovers if end >= index) for index in range(len(events))]
        times = [event.earliest for event in events]
        for _ in range(len(handovers) + 2):  # the least solution of difference constraints, by repeated relaxation
            free = self.depart
            for index, event in enumerate(events):
                ready = free + event.drive + event.setup
                if index == pause:
                    ready = max(ready, first) + scenario.rest_break.minutes
                times[index] = max(times[index], ready)
                free = times[index] + event.minutes
            stale = [i for i, end in enumerate(handover_of) if times[end] - times[i] > fresh + _TOLERANCE]
            if not stale:
                break
            for index in stale:
                times[index] = times[handover_of[index]] - fresh
        limits = [(time, event.latest) for time, event in zip(times, events, strict=True)]
        limits.append((times[-1], self.ambulance.shift_end_min))
        if crew.on_board and crew.done_at_min and events[0].is_visit:
            limits.append((times[handovers[0]], crew.done_at_min[-len(crew.on_board)] + fresh))
        if pause is not None:
            before = events[pause - 1]
            free = times[pause - 1] + before.minutes * before.is_visit if pause else self.depart
            limits.append((max(free, first), last))
        elif self.owes_break:
            limits.append((times[-1], last))
        return times if not stale and all(time <= limit + _TOLERANCE for time, limit in limits) else None

    def _is_safe(self, events, pause, times):
        scenario, spread = self.scenario, self.scenario.variation
        if not scenario.on_time or self.lock is not None:
            return True
        fresh = math.inf if scenario.max_on_board_min is None else scenario.max_on_board_min
        now, is_on_time = np.full(_DAYS, self.depart, float), np.ones(_DAYS, bool)
        for index, event in enumerate(events):
            now = now + event.drive * _factor(0, spread.traffic) * _factor(2 * index + 1, spread.leg) + event.setup
            if index == pause:
                now = np.maximum(now, scenario.break_window.earliest) + scenario.rest_break.minutes
            handover = next(times[end] for end in range(index, len(events)) if not events[end].is_visit)
            now = np.maximum(now, max(event.earliest, handover - fresh if event.is_visit else -math.inf))
            if not event.is_visit:
                is_on_time &= now <= min(event.latest, self.ambulance.shift_end_min) + _TOLERANCE
            now = now + event.minutes * (_factor(2 * index + 2, spread.visit) if event.is_visit else 1)
        return is_on_time.mean() >= scenario.on_time


@cache
def _factor(stream, spread):
    sigma = math.sqrt(math.log(1 + spread**2))
    return np.random.default_rng([7, stream]).lognormal(-(sigma**2) / 2, sigma, _DAYS)
