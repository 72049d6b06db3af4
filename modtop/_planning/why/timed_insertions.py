"""Feasible insertions on a day with timed rules or a margin: which unvisited stops the routes still have time for.

A stop may go anywhere in a trip, whose hospital may then change, or be a further trip of its own. `gaps` picks the
insertions worth trying, and `trials` judges them together.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from modtop._model.evaluation import laboratory_room
from modtop._model.households import stop_times
from modtop._model.plan import Route, by_ambulance
from modtop._model.scenario import Ambulance, Scenario
from modtop._model.segments import fits
from modtop._model.times import Minutes, Rows
from modtop._model.trips import Itinerary, itineraries, terms_of
from modtop._planning.why.gaps import Gaps, Work, gaps_of, overruns
from modtop._planning.why.obstacles import Members, ties_of
from modtop._planning.why.reach import free_ambulances
from modtop._planning.why.trials import Mask, StepTable, judge, steps_of

_FEW_TRIALS = 100
_TRIALS_AT_ONCE = 2_000


class TimedInsertions(NamedTuple):
    """For each stop, the first of these that some insertion achieves; the others then say nothing."""

    fits: Mask
    lacks_only_margin: Mask
    lacks_only_room: Mask


class _Tries(NamedTuple):
    gaps: Gaps
    stop: Rows
    has_room: Mask

    def at(self, index: Rows | Mask) -> "_Tries":
        return _Tries(self.gaps.at(index), self.stop[index], self.has_room[index])


def timed_insertions(scenario: Scenario, routes: Sequence[Route], stops: Sequence[Members]) -> TimedInsertions:
    search = _Search(scenario, routes, stops)
    for ambulance, trips in _distinct_days(scenario, routes, {tie for members in stops for tie in ties_of(members)}):
        search.try_in(ambulance, trips)
    return search.found


def _distinct_days(
    scenario: Scenario, routes: Sequence[Route], ties: set[str]
) -> Iterator[tuple[Ambulance, list[Itinerary]]]:
    """The trips of each free ambulance, the shortest day first, with one for all idle ambulances that are alike."""
    trips_of, seen = by_ambulance(routes), set()
    for ambulance in sorted(
        free_ambulances(scenario), key=lambda a: sum(len(r.patients) for r in trips_of.get(a.id, ()))
    ):
        tie = ambulance.id if ambulance.id in ties else None
        kind = (scenario.standing_place(ambulance), terms_of(scenario, ambulance), ambulance.shift_end_min, tie)
        if ambulance.id in trips_of:
            yield ambulance, itineraries(trips_of[ambulance.id])
        elif kind not in seen and not ambulance.crew.done:  # else a plan that the checker is about to refuse
            seen.add(kind)
            yield ambulance, []


class _Search:
    def __init__(self, scenario: Scenario, routes: Sequence[Route], stops: Sequence[Members]) -> None:
        self._scenario = scenario
        visited = [scenario.patient_by_id[name] for route in routes for name in route.patients]
        self._table = StepTable(scenario, [*(patient for members in stops for patient in members), *visited])
        self._size = np.array(list(map(len, stops)))
        self._first = np.cumsum(self._size) - self._size  # in the table
        self._work = Work(*np.array([stop_times(scenario, members) for members in stops]).T)
        self._tie = np.array([min(ties_of(members), default="") for members in stops], str)
        self._room = np.array(list(laboratory_room(scenario, routes).values()))
        self._capacity = np.array([hospital.capacity for hospital in scenario.hospitals])
        self.found = TimedInsertions(*np.zeros((3, len(stops)), bool))

    def try_in(self, ambulance: Ambulance, trips: list[Itinerary]) -> None:
        is_asked = ~self.found.fits & ((self._tie == "") | (self._tie == ambulance.id))
        if not is_asked.any():
            return
        table, crew, numbers = self._table, ambulance.crew, []
        loads: dict[int, int] = {}  # by the step that is its handover, the specimens of a trip
        for trip in trips[len(crew.made_handovers) :]:
            numbers += [table.visit[name] for name in trip.patients if name not in crew.done]
            loads[len(numbers)] = len(trip.patients)
            numbers.append(table.handover[trip.hospital])
        base = np.array(numbers, np.intp)
        tries = self._tries(ambulance, base, loads, np.flatnonzero(is_asked))
        order = np.arange(len(tries.stop))
        parts = [order[first : first + _TRIALS_AT_ONCE] for first in range(0, len(order), _TRIALS_AT_ONCE)]
        if len(order) > _FEW_TRIALS:  # a stop's most promising try often settles it, and spares the others
            parts.insert(0, np.unique(tries.stop, return_index=True)[1])
        is_left = np.ones(len(order), bool)
        for part in parts:
            if len(due := part[is_left[part] & self._is_wanted(tries.stop[part], tries.has_room[part])]):
                self._judge(ambulance, base, tries.at(due))
                is_left[due] = False

    def _is_wanted(self, stop: Rows, has_room: Mask) -> Mask:
        found = self.found
        return ~found.fits[stop] & (has_room | ~(found.lacks_only_margin | found.lacks_only_room)[stop])

    def _tries(self, ambulance: Ambulance, base: Rows, loads: dict[int, int], asked: Rows) -> _Tries:
        """The insertions that pass the quick test, those with room and the most time to spare first."""
        scenario, table, times = self._scenario, self._table, self._scenario.times
        gaps = gaps_of(scenario, table, ambulance, base)
        # The members of the household at which it stands need neither a drive nor a set-up.
        host = scenario.patient_by_id.get(ambulance.crew.at or "")
        is_at_home = table.home[self._first] == table.homes.get(host.household if host else "", -2)
        least_min = self._work.minutes - scenario.setup_min * is_at_home
        gaps = gaps.at((self._capacity[gaps.hospital] > 0) & fits(least_min[asked].min() - gaps.spare_min))
        moved = np.array([loads.get(step, 0) for step in gaps.replaced.tolist()], int)
        is_same = np.append(base, -1)[gaps.replaced] == table.none - len(self._room) + gaps.hospital
        room = self._room[gaps.hospital] - moved * ~is_same
        first_free = np.minimum(gaps.free_owing, gaps.free_rested)
        is_open = self._is_wanted(asked, self._size[asked] <= room[:, None])
        is_open &= self._size[asked] <= self._capacity[gaps.hospital, None]
        is_open &= fits(least_min[asked] - gaps.spare_min[:, None])
        is_open &= fits(first_free[:, None] - scenario.setup_min - self._work.latest[asked])
        is_open &= fits(self._work.ready[asked] - np.maximum(gaps.due_owing, gaps.due_rested)[:, None])
        gap, column = np.nonzero(is_open)
        gaps, stop, has_room = gaps.at(gap), asked[column], self._size[asked[column]] <= room[gap]
        there: Minutes = times.along(gaps.from_row, table.row[self._first[stop]])
        there[is_at_home[stop] & (gaps.before == 0)] = -scenario.setup_min
        back = times.along(table.row[self._first[stop] + self._size[stop] - 1], gaps.to_row)
        work = Work._make(field[stop] for field in self._work)
        over = overruns(scenario, terms_of(scenario, ambulance), gaps, there, work, back)
        passed = np.flatnonzero(fits(over))
        return _Tries(gaps, stop, has_room).at(passed[np.lexsort((over[passed], ~has_room[passed]))])

    def _judge(self, ambulance: Ambulance, base: Rows, tries: _Tries) -> None:
        scenario, found = self._scenario, self.found
        numbers = self._spliced(base, tries)
        keeps_times, is_safe = judge(scenario, ambulance, steps_of(scenario, self._table, ambulance, numbers))
        found.fits[tries.stop[is_safe & tries.has_room]] = True
        found.lacks_only_margin[tries.stop[keeps_times & tries.has_room]] = True
        found.lacks_only_room[tries.stop[is_safe & ~tries.has_room]] = True

    def _spliced(self, base: Rows, tries: _Tries) -> Rows:
        """The numbers of each try's steps, in a column."""
        gaps, size, none = tries.gaps, self._size[tries.stop], self._table.none
        added = size + (gaps.replaced < 0)
        step = np.arange(len(base) + added.max())[:, None]
        offset, handover = step - gaps.before, none - len(self._room) + gaps.hospital
        former = np.where(offset < 0, step, step - added)
        kept = np.where(former == gaps.replaced, handover, np.append(base, none)[former.clip(0, len(base))])
        new = np.where(offset < size, self._first[tries.stop] + offset, handover)
        return np.where((offset >= 0) & (offset < added), new, kept)
