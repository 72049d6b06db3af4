"""The problem as the algorithms see it: numbered nodes in arrays, with every planner's rule reduced to a number.

Nodes are numbered patients first, then hospitals, then the places where vehicles start.
A household is one patient here.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._jit import entry, inline, kernel
from modtop._model.travel import EARTH_RADIUS_KM, Estimate
from modtop._solve.timing import Timing

# Stands for a leg with no way through. Finite, so that differences of legs are never NaN.
NO_WAY = 1e13

NODE = np.dtype(
    [
        ("x", "f8"),  # x, y, z: on the unit sphere; NaN without a position
        ("y", "f8"),
        ("z", "f8"),
        ("rough_min", "f8"),  # from a rough position to the door
        ("door", "i8"),  # equal for rough positions at one address
        ("service", "f8"),
        ("prize", "f8"),  # the patient's points, plus Instance.must_prize for each must-visit
        ("tie", "i8"),  # the only vehicle that may visit, or -1
    ]
)
VEHICLE = np.dtype(
    [
        ("start", "i8"),  # a node; vehicles of one depot share it
        ("limit", "f8"),  # minutes left, with the tolerance; negative if it may visit nobody
        # Specimens on board. A vehicle that has some must end at a hospital even if it visits nobody,
        # and then, only then, may pass its limit.
        ("load", "i8"),
        ("hospital", "i8"),  # for loaded vehicles, one assignment that fits every capacity; else -1
    ]
)


class Instance(NamedTuple):
    patients: int
    nodes: NDArray[np.void]
    vehicles: NDArray[np.void]
    capacity: NDArray[np.int64]  # of hospital h, whose node is `patients + h`
    matrix: NDArray[np.float64]  # empty on large days with estimated times, whose legs are computed
    estimate: Estimate
    symmetric: bool  # between patients
    must_prize: float  # more than all points together; 0 without must-visits
    timing: Timing | None = None


class Tour(NamedTuple):
    vehicle: int
    patients: tuple[int, ...]
    hospital: int  # the last one
    handovers: tuple[tuple[int, int], ...] = ()  # for each earlier trip: the patients so far, and its hospital


# The vehicles that leave: those that visit someone or have specimens on board.
Solution = list[Tour]


@inline
def leg(instance: Instance, origin: int, destination: int) -> float:
    if instance.matrix.shape[0]:
        return instance.matrix[np.uint64(origin), np.uint64(destination)]
    a, b = instance.nodes[np.uint64(origin)], instance.nodes[np.uint64(destination)]
    estimate = instance.estimate
    return _estimated(a, b, estimate.minutes_per_km, estimate.local_min, estimate.local_km)


@kernel
def _estimated(a: Any, b: Any, minutes_per_km: float, local_min: float, local_km: float) -> float:
    """The estimate between two records of `NODE`."""
    squared = (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2
    chord = math.sqrt(squared)
    # `arc_km` of the model, by the arcsine's series: much faster, and exact to twelve digits within 200 km.
    arc_per_chord = 1 + squared * (1 / 24 + squared * (3 / 640))
    if squared > 1e-3:
        arc_per_chord = 2 * math.asin(min(1.0, chord / 2)) / chord
    minutes = EARTH_RADIUS_KM * minutes_per_km * chord * arc_per_chord
    if local_min:
        km = EARTH_RADIUS_KM * chord * arc_per_chord
        minutes += km * local_min / (km + local_km)
    to_doors = a.rough_min + b.rough_min
    if to_doors > minutes and a.door != b.door:
        return to_doors
    return minutes


@entry
def legs(instance: Instance, origins: NDArray[np.int64], destinations: NDArray[np.int64]) -> NDArray[np.float64]:
    """Minutes from each origin (rows) to each destination (columns)."""
    minutes = np.empty((len(origins), len(destinations)))
    for row in range(len(origins)):
        for column in range(len(destinations)):
            minutes[row, column] = leg(instance, origins[row], destinations[column])
    return minutes


def total_prize(instance: Instance, solution: Sequence[Tour]) -> float:
    return math.fsum(instance.nodes["prize"][[patient for tour in solution for patient in tour.patients]])


def idle_solution(instance: Instance) -> Solution:
    """Nobody is visited. It is always feasible."""
    return [Tour(index, (), int(row["hospital"])) for index, row in enumerate(instance.vehicles) if row["load"]]
