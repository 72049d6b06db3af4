"""Assigns each ambulance a hospital and a share of its capacity, before a peer searches.

Neither peer can choose a route's end under a shared capacity.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from modtop._solve.instance import Instance, Solution, legs
from modtop._solve.tours import size_of

_SAMPLE = 200


class Deal(NamedTuple):
    """For each vehicle, the hospital at which it ends and the specimens that it may bring there."""

    hospital: NDArray[np.int64]
    share: NDArray[np.int64]  # of that hospital's capacity


def minutes_per_stop(instance: Instance) -> float:
    """Estimates the minutes that one stop takes: the mean visit, plus the drive to a nearby patient."""
    patients = np.arange(instance.patients)
    minutes = np.sort(legs(instance, patients[:: 1 + instance.patients // _SAMPLE].copy(), patients), axis=1)
    drive = min(np.median(minutes[:, min(5, instance.patients - 1)]), instance.vehicles["limit"].max())
    return max(1e-3, float(drive + instance.nodes["service"][patients].mean()))


def all_specimens(instance: Instance) -> int:
    return size_of(instance, range(instance.patients))


def open_minutes(instance: Instance) -> NDArray[np.float64]:
    """For each vehicle (rows) and hospital, the most minutes that a route there may take; 0 if it opens too late."""
    limit, timing = np.maximum(instance.vehicles["limit"], 0)[:, None], instance.timing
    if timing is None:
        return np.repeat(limit, len(instance.capacity), axis=1)
    hours, depart = timing.windows[instance.patients :][: len(instance.capacity)], timing.crews["depart"][:, None]
    minutes = np.clip(hours["latest"] - depart, 0, limit)
    return np.where(hours["ready"] <= depart + minutes, minutes, 0.0)


def first_deal(instance: Instance) -> Deal:
    """Assigns ambulances to hospitals by linear assignment, and splits each capacity evenly among them.

    A hospital offers one slot ("berth") for each route's worth of its capacity. Ambulances prefer slots that are near,
    and that have capacity left, and stay open, for a whole route.
    """
    vehicles, hospitals = len(instance.vehicles), len(instance.capacity)
    per_stop = minutes_per_stop(instance) * (instance.patients / all_specimens(instance))  # for each specimen
    stops = max(1.0, min(instance.vehicles["limit"].mean() / per_stop, instance.capacity.sum() / vehicles))
    berths = np.minimum(vehicles, instance.capacity // stops + 1 + vehicles // hospitals).astype(int)
    hospital = np.repeat(np.arange(hospitals), berths)
    taken_before = np.concatenate([np.arange(count) for count in berths]) * stops
    left = instance.capacity[hospital] - taken_before
    worth = (np.minimum(left, stops) + 0.1 * np.minimum(left, 2 * stops)) * per_stop  # `stops` may be too low a guess
    if instance.timing is not None:
        worth = np.minimum(worth, 1.2 * open_minutes(instance)[:, hospital])
    drive = legs(instance, instance.vehicles["start"].copy(), instance.patients + hospital)
    # Patients lie along the way, so only a part of the drive is lost.
    chosen = hospital[linear_sum_assignment(drive / 4 - worth)[1]]
    return _with_spare_shared(instance, Deal(chosen, np.zeros(vehicles, int)), np.ones(vehicles, bool))


def next_deal(instance: Instance, deal: Deal, solution: Solution) -> Deal:
    """Deals the capacity again: what a route left unused goes to the routes that filled their share."""
    load = np.zeros(len(deal.share), int)
    for tour in solution:
        load[tour.vehicle] = size_of(instance, tour.patients)
    return _with_spare_shared(instance, Deal(deal.hospital, load), load == deal.share)


def _with_spare_shared(instance: Instance, deal: Deal, is_wanting: NDArray[np.bool_]) -> Deal:
    share = deal.share.copy()
    for hospital, capacity in enumerate(instance.capacity):
        ends_here = deal.hospital == hospital
        takers = np.flatnonzero(ends_here & is_wanting if (ends_here & is_wanting).any() else ends_here)
        if len(takers):
            each, rest = divmod(capacity - share[ends_here].sum(), len(takers))
            share[takers] += each + (np.arange(len(takers)) < rest)
    return Deal(deal.hospital, share if instance.capacity.min() < all_specimens(instance) else _ample(instance))


def _ample(instance: Instance) -> NDArray[np.int64]:
    """Shares that limit no route, for a day on which any one hospital could take every specimen."""
    return np.full(len(instance.vehicles), all_specimens(instance))
