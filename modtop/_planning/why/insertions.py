"""Feasible insertions: which unvisited patients a plan's routes still have time for, without timed rules."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._model.evaluation import laboratory_room
from modtop._model.plan import Route
from modtop._model.scenario import Ambulance, Patient, Scenario
from modtop._model.segments import HANDOVER, NOTHING, Segment, departure, fits, join, stacked, visit
from modtop._model.times import Minutes, Rows
from modtop._planning.why.reach import free_ambulances


class Insertions(NamedTuple):
    """For each patient: whether some route has time for the visit, and whether a laboratory then has room too."""

    has_time: NDArray[np.bool_]
    has_time_and_room: NDArray[np.bool_]


class _Cuts(NamedTuple):
    """A route without its hospital, split in two before each stop that is still to visit."""

    path: Rows  # where the ambulance stands, then the stops
    heads: Segment  # for each cut, what comes before it
    tails: Segment  # and what comes after it
    uncut: Segment


def feasible_insertions(scenario: Scenario, routes: Sequence[Route], patients: Sequence[Patient]) -> Insertions:
    times = scenario.times
    rows, visits = times.rows(patient.place for patient in patients), stacked(map(visit, patients))
    ties = np.array([patient.ambulance or "" for patient in patients], str)
    is_untied, tied_to = ties == "", set(ties.tolist())
    hospitals = times.rows(hospital.place for hospital in scenario.hospitals)
    onward = times.between(rows, hospitals)
    least_onward = onward.min(axis=1)
    is_open = np.array([hospital.capacity > 0 for hospital in scenario.hospitals], bool)
    room = laboratory_room(scenario, routes)
    found = Insertions(np.zeros(len(patients), bool), np.zeros(len(patients), bool))

    for ambulance, route in _distinct_routes(scenario, routes, tied_to):
        cuts = _cuts(scenario, ambulance, route)
        if np.isinf(cuts.uncut.minutes):  # a route that the checker is about to refuse
            continue
        last_legs = times.along(cuts.path[-1:], hospitals)
        is_allowed = is_untied | (ties == ambulance.id) if ambulance.id in tied_to else is_untied
        is_asked = is_allowed & ~found.has_time_and_room
        if times.has_no_shortcuts:  # the visit must then fit even without a detour
            is_asked &= _is_on_time(join(cuts.uncut, 0.0, visits), last_legs.min())
        asked = np.flatnonzero(is_asked)
        there, their_visits = times.between(cuts.path, rows[asked]), visits.at(asked)
        # Few fit even with the nearest laboratory, so only those are tried with each.
        on_time = np.zeros((len(asked), len(hospitals)), bool)
        as_last = join(cuts.uncut, there[-1], their_visits)
        close = np.flatnonzero(_is_on_time(as_last, least_onward[asked]))
        on_time[close] = _is_on_time(as_last.at(np.s_[close, None]), onward[asked[close]])
        if len(cuts.path) > 1:
            back = there[1:] if times.has_no_shortcuts else times.between(rows[asked], cuts.path[1:]).T
            within = _at_best_cut(cuts, there[:-1], their_visits, back)
            close = np.flatnonzero(_is_on_time(within, last_legs.min()))
            on_time[close] |= _is_on_time(within.at(np.s_[close, None]), last_legs)
        on_time &= is_open
        has_room = np.array(
            [free > (0 if name == route.hospital else len(route.patients)) for name, free in room.items()]
        )
        found.has_time[asked] |= on_time.any(axis=1)
        found.has_time_and_room[asked] |= (on_time & has_room).any(axis=1)
    return found


def _is_on_time(so_far: Segment, last_leg_min: Minutes | float) -> NDArray[np.bool_]:
    return fits(join(so_far, last_leg_min, HANDOVER).overrun_min)


def _cuts(scenario: Scenario, ambulance: Ambulance, route: Route) -> _Cuts:
    stops = [scenario.patient_by_id[name] for name in route.patients[len(ambulance.crew.done) :]]
    path = scenario.times.rows([scenario.standing_place(ambulance), *(stop.place for stop in stops)])
    legs = scenario.times.along(path[:-1], path[1:]).tolist()
    heads, tails = [departure(ambulance)], [NOTHING]
    for stop, leg_in in zip(stops, legs, strict=True):
        heads.append(join(heads[-1], leg_in, visit(stop)))
    for stop, leg_out in zip(reversed(stops), reversed([*legs[1:], 0.0]), strict=False):
        tails.append(join(visit(stop), leg_out, tails[-1]))
    return _Cuts(path, stacked(heads[:-1]), stacked(tails[:0:-1]), heads[-1])


def _at_best_cut(cuts: _Cuts, there: Minutes, visits: Segment, back: Minutes) -> Segment:
    """For each visit, the route with it inserted where it delays least. `there` and `back` have a row for each cut."""
    column = np.s_[:, None]
    options = join(join(cuts.heads.at(column), there, visits), back, cuts.tails.at(column))
    best = options.overrun_min.argmin(axis=0)
    return options.at((best, np.arange(len(best))))


def _distinct_routes(scenario: Scenario, routes: Sequence[Route], ties: set[str]) -> Iterator[tuple[Ambulance, Route]]:
    """The route of each free ambulance, with one empty route for all idle ambulances that are alike."""
    route_of = {route.ambulance: route for route in routes}
    seen = set()
    for ambulance in free_ambulances(scenario):
        tie = ambulance.id if ambulance.id in ties else None
        kind = (scenario.standing_place(ambulance), departure(ambulance), tie)
        if ambulance.id in route_of:
            yield ambulance, route_of[ambulance.id]
        elif kind not in seen:
            seen.add(kind)
            yield ambulance, Route(ambulance=ambulance.id, depot="", hospital="", patients=(), duration_min=0)
