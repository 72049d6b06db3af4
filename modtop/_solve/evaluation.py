"""The kernels' evaluation of a route: what a stop adds to it, and which limits it breaks.

Every search prices its moves with these functions. They are the counterpart of `_model/segments.py` and
`_model/evaluation.py`, and are tested against them. `schedule.py` adds the timed rules.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._jit import entry, inline
from modtop._solve.instance import NO_WAY, Instance, Tour, leg, total_prize
from modtop._solve.schedule import SLOT, Day, judge, lay_out, new_samples, share_on_time
from modtop._solve.tours import path_of, size_of, without

# To weigh a missed margin against lateness: the minutes that make up one point of chance, on a full shift.
_MINUTES_PER_CHANCE = 150.0

Vehicle = Any  # a record with the `limit` and the `load` of `VEHICLE`
Node = Any  # a record with the `tie` of `NODE`


@inline
def advance(instance: Instance, minutes: float, origin: int, destination: int) -> float:
    """The route's minutes once it has driven on to `destination` and finished there."""
    return minutes + (leg(instance, origin, destination) + instance.nodes[np.uint64(destination)].service)


@inline
def driven(vehicle: Vehicle, minutes: float, visits: int) -> float:
    """A vehicle with no visit and no specimen stays where it is, so its route takes no time."""
    return minutes if specimens(vehicle, visits) else 0.0


@inline
def specimens(vehicle: Vehicle, visits: int) -> int:
    """What the route brings to its laboratory."""
    return visits + vehicle.load


@inline
def slack(vehicle: Vehicle, minutes: float) -> float:
    """The minutes that are left of the shift; negative once it is passed."""
    return vehicle.limit - minutes


@inline
def overrun(vehicle: Vehicle, minutes: float, visits: int, no_way: float) -> float:
    """The minutes by which the route breaks its limit, or 0.

    A vehicle that visits nobody may deliver its specimens however late, but it needs a way to do so: a route of
    `no_way` minutes or more has none.
    """
    if visits == 0 and (vehicle.load == 0 or minutes < no_way):
        return 0.0
    return max(0.0, minutes - vehicle.limit)


@inline
def may_serve(vehicle: int, patient: Node) -> bool:
    return patient.tie < 0 or patient.tie == vehicle


class Evaluation(NamedTuple):
    minutes: float  # of work: waiting and the break are not counted
    specimens: int
    overrun: float  # 0 if every limit on time is kept
    keeps_ties: bool


def evaluate(instance: Instance, tour: Tour) -> Evaluation:
    path, vehicle = np.array(path_of(instance, tour), np.int64), instance.vehicles[tour.vehicle]
    if instance.timing is None:
        return _evaluate(instance, tour.vehicle, path)
    minutes, late = _evaluate_timed(instance, tour.vehicle, path, np.zeros(len(path), SLOT), new_samples())
    if len(tour.handovers) >= instance.timing.crews["trips"][tour.vehicle]:
        late = max(late, 1.0) * len(path)
    keeps_ties = set(instance.nodes["tie"][list(tour.patients)].tolist()) <= {-1, tour.vehicle}
    return Evaluation(minutes, size_of(instance, tour.patients) + int(vehicle["load"]), late, keeps_ties)


@inline
def is_excused(day: Day, vehicle: int, path: NDArray[np.int64], length: int, minutes: float) -> bool:
    """Whether a route visits nobody, and so stays where it is, or hands over its specimens however late.

    Such a crew goes to a laboratory that is still open, or else to the one that is kept for it.
    """
    crew, node = day.vehicles[vehicle], path[0]
    if length > 1 or not crew.load:
        return length == 1
    is_open = day.timing.crews[vehicle].depart + minutes <= day.timing.windows[node].latest
    return minutes < NO_WAY and (is_open or node == day.patients + crew.hospital)


@entry
def _evaluate_timed(
    day: Day, vehicle: int, path: NDArray[np.int64], slots: NDArray[np.void], samples: NDArray[np.float32]
) -> tuple[float, float]:
    minutes = lay_out(day, vehicle, path, len(path), slots)
    if len(path) == 1:
        return minutes, 0.0 if is_excused(day, vehicle, path, 1, minutes) else max(1.0, minutes)
    verdict = judge(day, vehicle, len(path), slots)
    if verdict.excess or not day.timing.on_time:
        return minutes, verdict.excess and verdict.excess + day.timing.on_time * _MINUTES_PER_CHANCE
    share = share_on_time(day, vehicle, len(path), slots, verdict.break_before, samples)
    return minutes, max(0.0, day.timing.on_time - share) * _MINUTES_PER_CHANCE


@entry
def _evaluate(instance: Instance, index: int, path: NDArray[np.int64]) -> Evaluation:
    """`path` is the patients, then the hospital's node."""
    vehicle, visits = instance.vehicles[index], len(path) - 1
    here, minutes, keeps_ties = vehicle.start, 0.0, True
    for place in range(len(path)):
        minutes, here = advance(instance, minutes, here, path[place]), path[place]
        keeps_ties &= place == visits or may_serve(index, instance.nodes[here])
    return Evaluation(minutes, specimens(vehicle, visits), overrun(vehicle, minutes, visits, NO_WAY), keeps_ties)


def tour_minutes(instance: Instance, tour: Tour) -> float:
    return evaluate(instance, tour).minutes


def without_broken_ties(instance: Instance, tour: Tour) -> Tour:
    """Drops the patients who are tied to another vehicle."""
    ties = instance.nodes["tie"]
    return without(instance, tour, {node for node in tour.patients if ties[node] not in (-1, tour.vehicle)})


def rank(instance: Instance, solution: Sequence[Tour]) -> tuple[float, float]:
    """Greater is better: the prize, then the fewest minutes."""
    return round(total_prize(instance, solution), 7), -sum(tour_minutes(instance, tour) for tour in solution)
