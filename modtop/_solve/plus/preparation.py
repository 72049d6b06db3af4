"""Prepares an instance for the search: neighbour lists, times of bounded size, and a state for each thread."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from modtop._model.travel import EARTH_RADIUS_KM
from modtop._solve.instance import NO_WAY, Instance, legs
from modtop._solve.plus.annealing.state import LAB, ROUTE, STOP, UNVISITED, WORK, State
from modtop._solve.plus.parameters import LIKELY_NEIGHBOURS, LIKELY_VISITS_FACTOR, NEIGHBOURS
from modtop._solve.rng import new_rng

_ROWS_AT_ONCE = 500  # a large day has no memory for a second matrix


def first_state(instance: Instance) -> State:
    """A state in which every route is empty."""
    instance, no_way = _without_huge_numbers(instance)
    patients, vehicles = instance.patients, instance.vehicles
    routes = np.zeros(len(vehicles), ROUTE)
    routes["start"] = patients + 2 * np.arange(len(vehicles))
    routes["end"] = routes["start"] + 1
    routes["limit"], routes["load"] = np.minimum(vehicles["limit"], no_way / 4), vehicles["load"]
    routes["minutes"] = legs(instance, vehicles["start"].copy(), np.array([patients]))[:, 0]

    stops = np.zeros(patients + 2 * len(vehicles), STOP)
    for name in ("prize", "service", "tie"):
        stops[name][:patients] = instance.nodes[name][:patients]
    stops["service"] = np.minimum(stops["service"], no_way / 2)
    stops["place"][:patients], stops["route"][:patients] = np.arange(patients), UNVISITED
    starts, ends = stops[patients::2], stops[patients + 1 :: 2]
    starts["route"] = ends["route"] = np.arange(len(vehicles))
    starts["place"], starts["next"], starts["leg_out"] = vehicles["start"], routes["end"], routes["minutes"]
    ends["place"], ends["prev"] = patients, routes["start"]

    labs = np.zeros(len(instance.capacity), LAB)
    labs["capacity"] = instance.capacity
    labs["load"][0] = labs["old_load"][0] = vehicles["load"].sum()
    work = np.zeros(1, WORK)
    loaded_minutes = routes["minutes"][routes["load"] > 0]
    work["no_way"], work["minutes"] = no_way * 0.99, loaded_minutes.sum()
    work["late_routes"] = (loaded_minutes >= work["no_way"]).sum()
    lists = np.zeros((3, len(stops)), np.uint32)
    return State(instance, neighbours_of(instance), stops, routes, labs, work, lists, new_rng(0))


def _without_huge_numbers(instance: Instance) -> tuple[Instance, float]:
    """Minutes are kept as running sums, which a leg of NO_WAY would rob of their precision.

    Returns the minutes that stand for it instead.
    """
    limit, matrix = max(1.0, instance.vehicles["limit"].max()), instance.matrix
    if not matrix.size:
        longest_leg = instance.estimate.minutes(np.pi * EARTH_RADIUS_KM) + 2 * instance.nodes["rough_min"].max()
        return instance, 4 * (limit + longest_leg)
    longest_legs = np.max(matrix, axis=1, where=matrix < NO_WAY, initial=0)
    limit = min(limit, 1 + longest_legs.sum() + instance.nodes["service"].sum())
    if matrix.max() > 2 * limit:
        instance = instance._replace(matrix=np.where(matrix < NO_WAY, np.minimum(matrix, 2 * limit), 4 * limit))
    return instance, 4 * limit


def neighbours_of(instance: Instance) -> NDArray[np.uint32]:
    """Each row begins with the patient itself.

    Where few of many can be visited, the high scores get most of the row, or it would hold no visited patient.
    """
    patients = instance.patients
    by_prize = np.argsort(-instance.nodes["prize"][:patients], kind="stable")
    service = instance.nodes["service"][:patients].mean() + 1e-9
    likely = 1 + int(
        LIKELY_VISITS_FACTOR * min(instance.capacity.sum(), instance.vehicles["limit"].clip(0).sum() / service)
    )
    groups = [(by_prize, NEIGHBOURS)]
    if 2 * likely < patients:
        groups = [(by_prize[:likely], LIKELY_NEIGHBOURS), (by_prize[likely:], NEIGHBOURS - LIKELY_NEIGHBOURS)]
    nearest, distances = np.concatenate([_nearest(instance, *group) for group in groups], axis=2)
    nearest = np.take_along_axis(nearest, np.argsort(distances, axis=1, kind="stable"), axis=1).astype(np.uint32)
    own = np.arange(patients, dtype=np.uint32)[:, None]
    nearest = np.where(nearest == own, nearest[:, :1], nearest)  # at a shared address, anyone may come first
    nearest[:, :1] = own
    return np.ascontiguousarray(nearest)


def _nearest(instance: Instance, among: NDArray[np.int64], count: int) -> NDArray[np.float64]:
    """Two tables with a row for each patient: the nearest of a group, and how far they are."""
    patients, count = instance.patients, min(count, len(among))
    if instance.matrix.size:
        blocks = (slice(row, min(row + _ROWS_AT_ONCE, patients)) for row in range(0, patients, _ROWS_AT_ONCE))
        return np.concatenate([_nearest_in_matrix(instance.matrix, rows, among, count) for rows in blocks], axis=1)
    points = np.column_stack([instance.nodes[axis][:patients] for axis in "xyz"])
    distances, nearest = KDTree(points[among]).query(points, k=range(1, count + 1))
    return np.array([among[nearest], distances])


def _nearest_in_matrix(
    matrix: NDArray[np.float64], rows: slice, among: NDArray[np.int64], count: int
) -> NDArray[np.float64]:
    minutes = np.minimum(matrix[rows, among], matrix[among, rows].T)
    nearest = np.argpartition(minutes, count - 1, axis=1)[:, :count]
    return np.array([among[nearest], np.take_along_axis(minutes, nearest, axis=1)])
