"""Which patients some route can reach, and each patient's nearest neighbours. Plain numpy, so nothing is compiled."""

import numpy as np
from numpy.typing import NDArray

from modtop._model.distance import arc_km
from modtop._solve.instance import NO_WAY, Instance
from modtop._solve.relaxation import open_hospitals
from modtop._solve.timing import Timing

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_ROWS_AT_ONCE = 256


def specimens_of(instance: Instance, patients: Ints) -> Floats:
    return (
        np.ones(len(patients)) if instance.timing is None else instance.timing.windows["size"][patients].astype(float)
    )


def working_vehicles(instance: Instance) -> NDArray[np.void]:
    return instance.vehicles[instance.vehicles["limit"] >= 0]


def end_legs(instance: Instance) -> tuple[Floats, Floats]:
    """Each patient's shortest leg from a start, and to a hospital."""
    count = instance.patients
    starts, hospitals = np.unique(working_vehicles(instance)["start"]), open_hospitals(instance)
    if not len(starts) or not len(hospitals):
        return np.full(count, NO_WAY), np.full(count, NO_WAY)
    if len(instance.matrix):
        return instance.matrix[starts, :count].min(axis=0), instance.matrix[:count, hospitals].min(axis=1)
    patients = np.arange(count)
    return _closest(instance, patients, starts, 1)[0][:, 0], _closest(instance, patients, hospitals, 1)[0][:, 0]


def reachable(instance: Instance) -> NDArray[np.bool_]:
    """False for a patient who fits in no route of one trip. A detour may be quicker than a direct leg."""
    count = instance.patients
    vehicles = working_vehicles(instance)
    if not count or not len(vehicles) or not len(open_hospitals(instance)):
        return np.zeros(count, bool)
    service, tie = instance.nodes["service"][:count], instance.nodes["tie"][:count]
    longest = vehicles["limit"].max() + 1e-9
    arrival, rest = end_legs(instance)
    if len(instance.matrix):
        starts = np.unique(vehicles[["start", "limit"]])
        arrival = (instance.matrix[starts["start"], :count] + (longest - starts["limit"])[:, None]).min(axis=0) - 1e-9
        if (arrival + service + rest > longest).any():
            between = instance.matrix[:count, :count]
            arrival = shortest(between, service, arrival, longest)
            rest = shortest(between if instance.symmetric else between.T, service, rest, longest)
    own_limit = np.where(tie < 0, longest, instance.vehicles["limit"][tie])
    fits = (arrival + service + rest <= longest) & (service + rest <= own_limit)
    return fits if instance.timing is None else fits & _keeps_times(instance, instance.timing)


def _keeps_times(instance: Instance, timing: Timing) -> NDArray[np.bool_]:
    """False for a stop that no crew reaches in its window, or whose specimens no open laboratory could then take."""
    count, matrix, hospitals = instance.patients, instance.matrix, open_hospitals(instance)
    windows, service = timing.windows[:count], instance.nodes["service"][:count]
    vehicles, depart = working_vehicles(instance), timing.crews["depart"][instance.vehicles["limit"] >= 0]
    end = (depart + vehicles["limit"]).max() + 1e-9
    closed_for = np.maximum(0, end - 1e-9 - timing.windows["latest"][hospitals])

    def is_in_time(arrival: Floats, rest: Floats) -> NDArray[np.bool_]:
        return (arrival <= windows["latest"] + 1e-9) & (np.maximum(arrival + service, windows["ready"]) + rest <= end)

    if len(matrix):
        arrival = (matrix[vehicles["start"], :count] + depart[:, None]).min(axis=0)
        rest = (matrix[:count, hospitals] + closed_for).min(axis=1)
        if not is_in_time(arrival, rest).all():
            between = matrix[:count, :count]
            arrival = shortest(between, service, arrival, end)
            rest = shortest(between if instance.symmetric else between.T, service, rest, end - depart.min())
    else:
        first, last = end_legs(instance)
        arrival, rest = depart.min() + first, last + closed_for.min()
    return is_in_time(arrival, rest) & (windows["size"] <= instance.capacity[hospitals - count].max())


def shortest(between: Floats, service: Floats, direct: Floats, limit: float) -> Floats:
    """Shortest minutes to each patient by Dijkstra's algorithm, starting from `direct`. Exact only up to `limit`."""
    minutes = direct.copy()
    settled = np.zeros(len(minutes))
    for _ in range(len(minutes)):
        node = (minutes + settled).argmin()
        if minutes[node] > limit:
            break
        settled[node] = np.inf
        np.minimum(minutes, between[node] + (minutes[node] + service[node]), out=minutes)
    return minutes


def nearest(instance: Instance, patients: Ints, count: int) -> tuple[Floats, Ints]:
    """For each patient, the minutes to the `count` nearest others, and their indices in `patients`.

    Nearest first, each by the quicker direction. NO_WAY pads a row that has too few.
    """
    found = min(count, len(patients) - 1)
    minutes = np.full((len(patients), count), NO_WAY)
    others = np.zeros((len(patients), count), np.int64)
    if found and not len(instance.matrix):
        close, places = _closest(instance, patients, patients, found + 1)
        # Among patients at one address, the first found need not be the patient itself.
        itself = places == np.arange(len(patients))[:, None]
        minutes[:, :found], others[:, :found] = close[:, 1:], np.where(itself, places[:, :1], places)[:, 1:]
    elif found:
        for first in range(0, len(patients), _ROWS_AT_ONCE):
            rows = np.arange(first, min(first + _ROWS_AT_ONCE, len(patients)))
            block = instance.matrix[patients[rows]][:, patients]
            if not instance.symmetric:
                block = np.minimum(block, instance.matrix[:, patients[rows]][patients].T)
            block[rows - first, rows] = np.inf
            places = block.argpartition(found - 1)[:, :found]
            places = np.take_along_axis(places, np.take_along_axis(block, places, 1).argsort(), 1)
            minutes[rows, :found], others[rows, :found] = np.take_along_axis(block, places, 1), places
    return minutes, others


def _closest(instance: Instance, origins: Ints, targets: Ints, count: int) -> tuple[Floats, Ints]:
    """The minutes to each origin's `count` nearest targets, and their indices, from the distance alone.

    The extra minutes for a rough position are left out, so these are lower bounds on the legs.
    """
    from scipy.spatial import KDTree

    points = np.column_stack([instance.nodes[axis] for axis in "xyz"])
    chords, places = KDTree(points[targets]).query(points[origins], range(1, count + 1))
    return instance.estimate.minutes(arc_km(chords)) * (1 - 1e-11), places
