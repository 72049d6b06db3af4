"""On a day with timed rules: the stops that no plan could visit, and the rule that keeps each out.

Every time here is a lower bound over all routes, all orders of a household's members and all shortcuts. The limits are
applied one after another to each pair of a shift and a laboratory, and the one that leaves no pair is the reason.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._i18n import _, number
from modtop._model.clock import Window, clock_text
from modtop._model.households import is_same_stop, open_stops, stop_times
from modtop._model.scenario import Ambulance, Patient, Scenario
from modtop._model.segments import fits, minutes_to_fit
from modtop._model.times import Minutes, Rows
from modtop._model.trips import terms_of
from modtop._planning.why.obstacles import Members, Obstacle, ties_of
from modtop._planning.why.reach import free_ambulances

_ROWS_AT_ONCE = 256

Mask = NDArray[np.bool_]


class TimedReach(NamedTuple):
    obstacles: list[Obstacle | None]  # by stop
    hospitals: Mask  # by stop and hospital: whether it could take the stop's specimens in time, were it empty


class _Fleet(NamedTuple):
    """Ambulances that differ only in where and when they leave."""

    tie: str | None
    end_min: float
    owes_break: bool


class _Loose(NamedTuple):
    """A stop's times, each for the order of its members that suits it best. A field may be an array."""

    visits_min: Minutes
    ready: Minutes  # it cannot be left sooner
    latest: Minutes  # its first visit cannot start later
    size: Minutes


def timed_reach(scenario: Scenario, stops: Sequence[Members]) -> TimedReach:
    """Each stop must have a free ambulance that may visit it, and a laboratory that is large enough."""
    found = _Verdicts(scenario, stops, None).reach()
    doubtful = [index for index, obstacle in enumerate(found.obstacles) if obstacle]
    if doubtful and (shortcuts := _Shortcuts(scenario)).exist:
        again = _Verdicts(scenario, [stops[index] for index in doubtful], shortcuts).reach()
        for index, obstacle in zip(doubtful, again.obstacles, strict=True):
            found.obstacles[index] = obstacle
    return found


class _Verdicts:
    """Arrays by fleet, stop and hospital, or broadcast to that."""

    def __init__(self, scenario: Scenario, stops: Sequence[Members], shortcuts: "_Shortcuts | None") -> None:
        self._scenario, self._stops = scenario, stops
        loose = _Loose(*np.array([_loose(scenario, members) for members in stops]).T[:, :, None])
        self._hours = Window(*np.array([scenario.hours(hospital) for hospital in scenario.hospitals]).T)
        self._loose, self._onward = loose, _onward(scenario, stops, shortcuts)
        fleets, starts = _first_starts(scenario, stops, shortcuts)
        self._start = starts[:, :, None]
        self._end = np.array([fleet.end_min for fleet in fleets])[:, None, None]
        self._owes_break = np.array([fleet.owes_break for fleet in fleets])[:, None, None]
        self._unhindered = self._start + loose.visits_min + self._onward
        leave = np.maximum(self._start + loose.visits_min, loose.ready)
        self._handover = np.maximum(leave + self._onward, self._hours.earliest)

    def reach(self) -> TimedReach:
        obstacles: list[Obstacle | None] = [None] * len(self._stops)
        left = np.ones(self._handover.shape, bool)
        with np.errstate(invalid="ignore"):  # infinity less infinity, for a pair that has no road
            for code, is_kept in self._limits():
                before, left = left, left & is_kept
                for index in np.flatnonzero(before.any(axis=(0, 2)) & ~left.any(axis=(0, 2))).tolist():
                    obstacles[index] = self._obstacle(code, index, before[:, index])
        return TimedReach(obstacles, np.asarray(left.any(axis=0)))

    def _limits(self) -> Iterator[tuple[str, Mask]]:
        scenario, closes, handover = self._scenario, self._hours.latest, self._handover
        is_large_enough = self._loose.size <= [hospital.capacity for hospital in scenario.hospitals]
        yield "no_road", np.isfinite(handover) & is_large_enough
        yield "window_missed", fits(self._start - self._loose.latest)
        yield "laboratories_closed", fits(np.maximum(self._unhindered, self._hours.earliest) - closes)
        yield "after_closing", fits(handover - closes)
        if scenario.max_on_board_min is not None:
            yield "on_board", fits(self._on_board - scenario.max_on_board_min)
        yield "out_of_reach", fits(handover - self._end)
        if scenario.rest_break:
            first, last = scenario.break_window
            rested = np.maximum(self._unhindered, first) + scenario.rest_break.minutes
            is_taken = fits(first - last) & fits(rested - np.minimum(closes, self._end))
            yield "break", ~self._owes_break | fits(handover - last) | is_taken

    @cached_property
    def _on_board(self) -> Minutes:
        return np.maximum(self._loose.visits_min + self._onward, self._handover - self._loose.latest)

    def _obstacle(self, code: str, index: int, pairs: Mask) -> Obstacle:
        """`pairs` marks the fleets and hospitals that the earlier limits left to the stop."""

        def among(values: Minutes) -> Minutes:
            return np.broadcast_to(values, self._handover.shape)[:, index][pairs]

        scenario = self._scenario
        free_from = max(scenario.availability(patient).earliest for patient in self._stops[index])
        if code == "no_road":
            return Obstacle(code, _("No road leads there and on to a laboratory"))
        if code == "window_missed":
            text = _("The visit must start by {last}, and no crew can start it before {time}")
            start, last = float(among(self._start).min()), float(self._loose.latest[index, 0])
            return Obstacle(code, text.format(last=clock_text(math.floor(last)), time=clock_text(math.ceil(start))))
        if code == "laboratories_closed":
            return Obstacle(code, _("No laboratory would be open when the specimen could reach it"))
        if code == "after_closing":
            closes = among(np.asarray(self._hours.latest)).max()
            text = _("Only free from {first}, too late to reach a laboratory before it closes, by {time}")
            if free_from >= max(scenario.hours(h).latest for h in scenario.hospitals if h.capacity):
                text = _("Only free from {first}, after the laboratories close")
            return Obstacle(code, text.format(first=clock_text(free_from), time=clock_text(closes)))
        if code == "on_board":
            text = _("The specimen would be on board for at least {minutes} min, and the limit is {limit} min")
            least = math.floor(100 * among(self._on_board).min()) / 100
            return Obstacle(code, text.format(minutes=number(least), limit=number(scenario.max_on_board_min or 0.0)))
        if code == "break":
            text = _("The trip could not end by {last}, and would leave no time for the break")
            return Obstacle(code, text.format(last=clock_text(scenario.break_window.latest)))
        short = float((among(self._handover) - among(self._end)).min())
        text = _("Out of reach: shifts are at least {extra} min too short")
        if fits(np.maximum(among(self._unhindered), among(np.asarray(self._hours.earliest))) - among(self._end)).any():
            text = _("Only free from {first}: shifts are at least {extra} min too short")
        first = clock_text(free_from) if math.isfinite(free_from) else ""
        return Obstacle(code, text.format(first=first, extra=number(minutes_to_fit(short))), short)


def _loose(scenario: Scenario, members: Members) -> tuple[float, float, float, int]:
    """Earliest release first leaves soonest, and earliest due date first may start latest (Jackson's rule)."""
    if len(members) == 1:
        window, minutes = scenario.availability(members[0]), members[0].service_min
        return minutes, window.earliest + minutes, window.latest, 1
    by_release = sorted(members, key=lambda patient: scenario.availability(patient).earliest)
    due = sorted((scenario.availability(p).latest + p.service_min, p.service_min) for p in members)
    ends = list(accumulate(minutes for _by, minutes in due))
    latest = min(by - end for (by, _minutes), end in zip(due, ends, strict=True))
    return ends[-1], stop_times(scenario, by_release).ready, latest, len(members)


def _rows(scenario: Scenario, stops: Sequence[Members]) -> tuple[Rows, Rows]:
    """Every member's row, and the index among those at which each stop begins."""
    rows = scenario.times.rows(patient.place for members in stops for patient in members)
    return rows, np.array([0, *accumulate(map(len, stops))][:-1], np.intp)


def _onward(scenario: Scenario, stops: Sequence[Members], shortcuts: "_Shortcuts | None") -> Minutes:
    onward = _straight_onward(scenario, stops)
    if shortcuts is None:
        return onward
    alike = defaultdict(list)
    for column, hospital in enumerate(scenario.hospitals):
        if hospital.capacity:
            alike[scenario.hours(hospital)].append(column)
    straight = _straight_onward(scenario, shortcuts.stops)
    for columns in alike.values():  # the way to any of them is a bound for each, and spares most of the work
        onward[:, columns] = shortcuts.onward(straight[:, columns].min(axis=1), stops)[:, None]
    return onward


def _straight_onward(scenario: Scenario, stops: Sequence[Members]) -> Minutes:
    times, (rows, firsts) = scenario.times, _rows(scenario, stops)
    return np.minimum.reduceat(times.between(rows, times.rows(h.place for h in scenario.hospitals)), firsts)


def _first_starts(
    scenario: Scenario, stops: Sequence[Members], shortcuts: "_Shortcuts | None"
) -> tuple[list[_Fleet], Minutes]:
    """For each fleet: when it could start each stop's first visit; never, if the stop is not for it."""
    ties = [min(ties_of(members), default=None) for members in stops]
    wanted = set(ties)
    fleets = defaultdict(list)
    for ambulance in free_ambulances(scenario):
        owes_break = terms_of(scenario, ambulance).break_window is not None
        for tie in (None, ambulance.id):
            if tie in wanted:
                fleets[_Fleet(tie, ambulance.shift_end_min, owes_break)].append(ambulance)
    starts = np.full((len(fleets), len(stops)), np.inf)
    for row, (fleet, ambulances) in zip(starts, fleets.items(), strict=True):
        own = [index for index, tie in enumerate(ties) if tie == fleet.tie]
        theirs = [stops[index] for index in own]
        row[own] = shortcuts.starts(ambulances, theirs) if shortcuts else _straight_starts(scenario, ambulances, theirs)
    return list(fleets), starts


def _departures(scenario: Scenario, ambulances: Sequence[Ambulance], rows: Rows) -> Minutes:
    """The first arrival at each row, by driving straight there."""
    leaving = dict.fromkeys((scenario.standing_place(a), terms_of(scenario, a).depart_min) for a in ambulances)
    legs = scenario.times.between(scenario.times.rows(place for place, _time in leaving), rows)
    return (np.array([time for _place, time in leaving])[:, None] + legs).min(axis=0)


def _straight_starts(scenario: Scenario, ambulances: Sequence[Ambulance], stops: Sequence[Members]) -> Minutes:
    rows, firsts = _rows(scenario, stops)
    starts = np.minimum.reduceat(_departures(scenario, ambulances, rows), firsts) + scenario.setup_min
    for ambulance in ambulances:
        host: Patient | None = scenario.patient_by_id.get(ambulance.crew.at or "")
        if host and host.household:  # it may go on with the other members at once
            at_home = [index for index, members in enumerate(stops) if is_same_stop(host, members[0])]
            starts[at_home] = np.minimum(starts[at_home], terms_of(scenario, ambulance).depart_min)
    return starts


class _Shortcuts:
    """The quickest ways by other stops, whose own times are ignored, and by a handover (Bellman-Ford).

    A matrix may have shortcuts anywhere. The estimate has them only through a household at several positions.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self.stops = scenario, open_stops(scenario)
        is_spread = np.array([len({(p.lat, p.lon) for p in members}) > 1 for members in self.stops])
        self._is_via = is_spread | (not scenario.times.has_no_shortcuts)
        self.exist = bool(self._is_via.any())
        self._index_of = {members[0].id: index for index, members in enumerate(self.stops)}
        self._visits_min = np.array([sum(patient.service_min for patient in members) for members in self.stops])
        self._rows, self._firsts = _rows(scenario, self.stops)
        self._stop_of = np.repeat(np.arange(len(self.stops)), list(map(len, self.stops)))

    def starts(self, ambulances: Sequence[Ambulance], stops: Sequence[Members]) -> Minutes:
        scenario, times = self._scenario, self._scenario.times
        best = self._lowered(_straight_starts(scenario, ambulances, self.stops), backwards=False)
        hospitals = times.rows(hospital.place for hospital in scenario.hospitals)
        while scenario.max_trips > 1 and not times.has_no_shortcuts:
            by_stops = ((best + self._visits_min)[:, None] + _straight_onward(scenario, self.stops)).min(axis=0)
            leaving = np.minimum(by_stops, _departures(scenario, ambulances, hospitals)) + scenario.handover_min
            arrivals = (leaving[:, None] + times.between(hospitals, self._rows)).min(axis=0)
            after = np.minimum.reduceat(arrivals, self._firsts) + scenario.setup_min
            if not (is_sooner := after < best).any():
                break
            best = self._lowered(np.minimum(best, after), backwards=False, changed=is_sooner)
        return best[[self._index_of[members[0].id] for members in stops]]

    def onward(self, straight: Minutes, stops: Sequence[Members]) -> Minutes:
        return self._lowered(straight, backwards=True)[[self._index_of[members[0].id] for members in stops]]

    def _lowered(self, best: Minutes, *, backwards: bool, changed: Mask | None = None) -> Minutes:
        times, rows, by_way_of = self._scenario.times, self._rows, self._visits_min + self._scenario.setup_min
        changed = np.isfinite(best) if changed is None else changed
        while len(members := np.flatnonzero((changed & self._is_via)[self._stop_of])):
            before = best
            for first in range(0, len(members), _ROWS_AT_ONCE):
                via = members[first : first + _ROWS_AT_ONCE]
                legs = times.between(rows, rows[via]).T if backwards else times.between(rows[via], rows)
                minutes = ((best + by_way_of)[self._stop_of[via], None] + legs).min(axis=0)
                best = np.minimum(best, np.minimum.reduceat(minutes, self._firsts))
            changed = best < before
        return best
