"""Whom an ambulance could visit if it had nobody else to see. Timed rules have `timed_reach`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from modtop._model.scenario import Ambulance, Patient, Scenario
from modtop._model.segments import HANDOVER, NOTHING, Segment, departure, fits, join, stacked, visit, with_least_overrun
from modtop._model.times import Minutes, Rows, Times
from modtop._model.trips import may_visit

_ROWS_AT_ONCE = 256


class Reach(NamedTuple):
    """The minutes by which visiting each patient would overrun a shift; negative where there is time to spare."""

    overrun_by_hospital: Minutes  # visited alone by the best ambulance; a column for each hospital
    overrun_alone: Minutes  # ending at the best open laboratory
    least_overrun: Minutes  # no route does better, not even one that finds a shortcut by other patients


def free_ambulances(scenario: Scenario) -> list[Ambulance]:
    """The ambulances that may be given another visit: in service, not locked, and with a trip begun or left."""
    fleet = (a for a in scenario.ambulance_by_id.values() if not a.crew.out_of_service and a.crew.locked is None)
    return [ambulance for ambulance in fleet if ambulance.crew.on_board or may_visit(scenario, ambulance)]


def reach(scenario: Scenario, patients: Sequence[Patient]) -> Reach:
    times = scenario.times
    rows, visits = times.rows(patient.place for patient in patients), stacked(map(visit, patients))
    is_open = np.array([hospital.capacity > 0 for hospital in scenario.hospitals], bool)
    onward = times.between(rows, times.rows(hospital.place for hospital in scenario.hospitals))
    by_hospital = np.full(onward.shape, np.inf)
    for fleet, members in _by_fleet(scenario, patients):
        visited = _as_first_stop(scenario, fleet, rows[members], visits.at(members))
        by_hospital[members] = join(visited.at(np.s_[:, None]), onward[members], HANDOVER).overrun_min
    alone = by_hospital[:, is_open].min(axis=1, initial=np.inf)
    least = alone.copy()
    too_far = np.flatnonzero(~fits(alone))
    if len(too_far) and not times.has_no_shortcuts:
        least[too_far] = _overrun_with_shortcuts(scenario, [patients[index] for index in too_far.tolist()])
    return Reach(by_hospital, alone, least)


def _by_fleet(scenario: Scenario, patients: Sequence[Patient]) -> Iterator[tuple[list[Ambulance], list[int]]]:
    """The patients' indices, grouped by the ambulances that may visit them."""
    groups = defaultdict(list)
    for index, patient in enumerate(patients):
        groups[patient.ambulance].append(index)
    free = free_ambulances(scenario)
    for tie, members in groups.items():
        yield [ambulance for ambulance in free if tie in (None, ambulance.id)], members


def _as_first_stop(scenario: Scenario, fleet: Sequence[Ambulance], rows: Rows, stops: Segment) -> Segment:
    """For each stop, the segment that drives straight to it, using the ambulance that then has the most time left."""
    times = scenario.times
    best = Segment(np.full(len(rows), np.inf), 0, 0.0)
    for place, start in dict.fromkeys((scenario.standing_place(a), departure(a)) for a in fleet):
        best = with_least_overrun(best, join(start, times.along(times.rows([place]), rows), stops))
    return best


def _overrun_with_shortcuts(scenario: Scenario, patients: Sequence[Patient]) -> Minutes:
    """A lower bound on each patient's overrun: the quickest way there and on to a laboratory, via other patients."""
    times = scenario.times
    plannable = [patient for patient in scenario.patients if not scenario.why_unplannable(patient)]
    index_of = {patient.id: index for index, patient in enumerate(plannable)}
    wanted = np.array([index_of[patient.id] for patient in patients], np.intp)
    rows = times.rows(patient.place for patient in plannable)
    service = stacked(map(visit, plannable)).minutes
    laboratories = times.rows(hospital.place for hospital in scenario.hospitals if hospital.capacity)
    direct = times.between(rows, laboratories).min(axis=1, initial=np.inf)
    onward = _shortest(times, rows, service, direct, backwards=True)
    least = np.empty(len(patients))
    for fleet, members in _by_fleet(scenario, patients):
        straight = _as_first_stop(scenario, fleet, rows, NOTHING).overrun_min
        arrival = _shortest(times, rows, service, straight, backwards=False)
        least[members] = (arrival + service + onward)[wanted[members]]
    return least


def _shortest(times: Times, rows: Rows, service: Minutes, direct: Minutes, *, backwards: bool) -> Minutes:
    """Lowers the `direct` minutes by going via other patients (Bellman-Ford). Road times need only a round or two."""
    best = direct.copy()
    changed = np.flatnonzero(np.isfinite(best))
    while len(changed):
        before = best.copy()
        for first in range(0, len(changed), _ROWS_AT_ONCE):
            via = changed[first : first + _ROWS_AT_ONCE]
            legs = times.between(rows, rows[via]).T if backwards else times.between(rows[via], rows)
            best = np.minimum(best, ((best[via] + service[via])[:, None] + legs).min(axis=0))
        changed = np.flatnonzero(best < before)
    return best
