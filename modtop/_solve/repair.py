"""Makes an earlier plan's tours fit today's instance, by dropping as little as it can."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from modtop._solve.evaluation import evaluate, without_broken_ties
from modtop._solve.instance import Instance, Solution, Tour, idle_solution, total_prize
from modtop._solve.tours import loads_of, without

Room = NDArray[np.int64]  # by hospital


def is_feasible(instance: Instance, solution: Sequence[Tour]) -> bool:
    room = instance.capacity.copy()
    loaded = {tour.vehicle for tour in idle_solution(instance)}
    for tour in solution:
        if tour.hospital < 0:
            return False
        evaluation = evaluate(instance, tour)
        if evaluation.overrun or not evaluation.keeps_ties:
            return False
        _book(instance, room, tour, 1)
        loaded.discard(tour.vehicle)
    return not loaded and bool((room >= 0).all())


def repair(instance: Instance, tours: Sequence[Tour]) -> Solution:
    tours = [tour for tour in tours if tour.patients or instance.vehicles["load"][tour.vehicle]]
    if is_feasible(instance, tours):
        return tours
    repaired = {tour.vehicle: tour for tour in idle_solution(instance)}
    room = instance.capacity.copy()
    for tour in repaired.values():
        _book(instance, room, tour, 1)
    # Tours that keep their hospital claim their room before those that lost theirs.
    for tour in sorted(tours, key=lambda tour: tour.hospital < 0):
        if idle := repaired.get(tour.vehicle):
            _book(instance, room, idle, -1)
        options = [
            _trimmed(instance, without_broken_ties(instance, tour._replace(hospital=hospital)), room)
            for hospital in sorted(range(len(room)), key=lambda hospital: hospital != tour.hospital)
        ]
        if options := [option for option in options if option.patients]:
            repaired[tour.vehicle] = max(options, key=lambda option: total_prize(instance, [option]))
        if kept := repaired.get(tour.vehicle):
            _book(instance, room, kept, 1)
    return list(repaired.values())


def in_time(instance: Instance, tour: Tour) -> Tour:
    """Until the tour keeps its limits, drops the stop with the least prize for each minute of overrun that it saves."""
    tour, prizes = without_broken_ties(instance, tour), instance.nodes["prize"]
    while tour.patients and (overrun := evaluate(instance, tour).overrun):
        options = []
        for node in tour.patients:
            shorter = without(instance, tour, {node})
            saved = overrun - evaluate(instance, shorter).overrun
            options.append((prizes[node] / max(saved, 1e-9), shorter))
        tour = min(options)[1]
    return tour


def made_to_fit(instance: Instance, tours: Sequence[Tour]) -> Solution:
    """A feasible solution from one that was found under looser limits on time."""
    return repair(instance, [in_time(instance, tour) for tour in tours])


def _book(instance: Instance, room: Room, tour: Tour, sign: int) -> None:
    for hospital, load in loads_of(instance, tour).items():
        room[hospital] -= sign * load


def _trimmed(instance: Instance, tour: Tour, room: Room) -> Tour:
    """Drops the lowest prizes until the tour fits; the search soon mends a poor choice."""
    for node in sorted(tour.patients, key=lambda node: instance.nodes["prize"][node]):
        has_room = all(load <= room[hospital] for hospital, load in loads_of(instance, tour).items())
        if has_room and not evaluate(instance, tour).overrun:
            break
        tour = without(instance, tour, {node})
    return tour
