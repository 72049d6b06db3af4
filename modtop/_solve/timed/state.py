"""The working solution of one thread. A step opens a few routes, edits their paths, and is then kept or undone.

A path is patients, the hospitals that end its earlier trips, and a last hospital. Only open routes have slots and gaps,
in the row given by their place among the open.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._jit import inline, kernel
from modtop._solve.plus.annealing.state import UNVISITED
from modtop._solve.rng import Rng
from modtop._solve.schedule import Day

MAX_OPEN = 6
MAX_CANDIDATES = 160

STOP = np.dtype([("prize", "f8"), ("route", "i4"), ("size", "i4"), ("tie", "i4"), ("is_candidate", "?")], align=True)
ROUTE = np.dtype(
    [
        *[(name, "f8") for name in ("prize", "minutes", "old_prize", "old_minutes")],
        ("excess", "f8"),  # roughly the minutes by which it breaks a limit, between the slots `first` and `last`
        *[(name, "i8") for name in ("first", "last", "break_before")],
        *[(name, "i8") for name in ("length", "count", "trips", "old_length", "best_length")],
        ("widest", "f8"),  # no insertion can add more minutes
        ("row", "i8"),  # its place among the open routes, or -1
        ("changed_since_best", "?"),
    ],
    align=True,
)
TRIP = np.dtype([("hospital", "i8"), ("load", "i8")])
# The leg that leads to a slot, as a place for an insertion. A crew is "owing" until it has had its break.
GAP = np.dtype(
    [
        *[(name, "f8") for name in ("free", "owing", "rested")],  # the earliest start of the leg: at all, and each way
        *[(name, "f8") for name in ("owing_by", "rested_by")],  # the latest arrival at the slot
        ("safe_by", "f8"),  # the latest arrival that keeps the margin, for a crew that has just waited
        ("spare", "f8"),  # the minutes that can be added here within the margin
        ("slack", "f8"),  # scratch space for working that out
        ("trip", "i8"),
    ]
)
# A candidate's cheapest gap in one open route. It ranks by weight / (cost + base).
OPTION = np.dtype(
    [
        *[(name, "f8") for name in ("weight", "base", "cost", "added", "overflow")],
        *[(name, "i8") for name in ("patient", "route", "position")],
    ]
)
WORK = np.dtype(
    [
        *[(name, "f8") for name in ("prize", "minutes", "best_prize", "best_minutes", "minute_cost", "insertion_cost")],
        ("deviations", "f8"),  # the margin, in standard deviations of a normal law
        *[(name, "i8") for name in ("opened", "candidates")],
        ("open", "i8", (MAX_OPEN,)),
        ("candidate", "i8", (MAX_CANDIDATES,)),
    ],
    align=True,
)


class State(NamedTuple):
    instance: Day
    neighbours: NDArray[np.uint32]  # of each patient, nearest first
    stops: NDArray[np.void]
    routes: NDArray[np.void]
    trips: NDArray[np.void]  # a row for each route
    labs: NDArray[np.void]
    work: NDArray[np.void]  # one record of counters and short lists
    paths: NDArray[np.int64]  # a row for each route
    best_paths: NDArray[np.int64]
    old_paths: NDArray[np.int64]  # a row for each open route
    slots: NDArray[np.void]
    gaps: NDArray[np.void]
    options: NDArray[np.void]
    samples: NDArray[np.float32]
    simulated: NDArray[np.uint64]  # a hash table of routes; the lowest bit tells whether one keeps the margin
    rng: Rng


@kernel
def open_route(state: State, index: int) -> None:
    """Must precede any change to a route."""
    route, work = state.routes[index], state.work[0]
    if route.row < 0:
        route.row, work.open[work.opened] = work.opened, index
        work.opened += 1
        route.old_prize, route.old_minutes, route.old_length = route.prize, route.minutes, route.length
        for position in range(route.length):
            state.old_paths[route.row, position] = state.paths[index, position]


@kernel
def insert(state: State, index: int, position: int, node: int) -> None:
    """A full row takes no more. It is longer than any route that keeps its limits."""
    route, path = state.routes[index], state.paths[index]
    if route.length < len(path):
        for place in range(route.length, position, -1):
            path[place] = path[place - 1]
        path[position] = node
        route.length += 1
        if node < state.instance.patients:
            state.stops[node].route = index


@kernel
def remove(state: State, index: int, position: int) -> None:
    """A patient who is removed becomes a candidate."""
    route, path = state.routes[index], state.paths[index]
    if path[position] < state.instance.patients:
        state.stops[path[position]].route = UNVISITED
        add_candidate(state, path[position])
    route.length -= 1
    for place in range(position, route.length):
        path[place] = path[place + 1]


@inline
def add_candidate(state: State, patient: int) -> None:
    work, stop = state.work[0], state.stops[patient]
    if work.candidates < MAX_CANDIDATES and not stop.is_candidate:
        stop.is_candidate = True
        work.candidate[work.candidates] = patient
        work.candidates += 1


@inline
def position_of(state: State, patient: int) -> int:
    path, position = state.paths[state.stops[patient].route], 0
    while path[position] != patient:
        position += 1
    return position


@inline
def handover_after(state: State, index: int, position: int) -> int:
    while state.paths[index, position] < state.instance.patients:
        position += 1
    return position


@inline
def node_before(state: State, index: int, position: int) -> int:
    return state.paths[index, position - 1] if position else state.instance.vehicles[index].start


@kernel
def tally(state: State, index: int) -> None:
    """Counts a route's prize, patients and trips, and books its specimens in place of the former ones."""
    route, path, trips = state.routes[index], state.paths[index], state.trips[index]
    for number in range(route.trips):
        state.labs[trips[number].hospital].load -= trips[number].load
    prize, count, load = 0.0, 0, state.instance.vehicles[index].load
    for position in range(route.length):
        node = path[position]
        if node < state.instance.patients:
            stop = state.stops[np.uint64(node)]
            prize, count, load = prize + stop.prize, count + 1, load + stop.size
        else:
            trip = trips[position - count]
            trip.hospital, trip.load, load = node - state.instance.patients, load, 0
            state.labs[trip.hospital].load += trip.load
    route.prize, route.count, route.trips = prize, count, route.length - count


@inline
def added_overflow(state: State, hospital: int, specimens: int) -> float:
    """The rise in a laboratory's penalty if it gets so many more specimens, or fewer."""
    lab = state.labs[hospital]
    return lab.capacity_penalty * (max(0, lab.load + specimens - lab.capacity) - max(0, lab.load - lab.capacity))
