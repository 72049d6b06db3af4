"""The bound that comes with every plan, in milliseconds: a knapsack on the fleet's time and the laboratories' room.

Each patient is charged a share of the driving. If no two patients' shares add up to more than twice the leg
between them, no route is charged more than it drives.
"""

import math
from typing import NamedTuple

import numpy as np

from modtop._solve.instance import Instance
from modtop._solve.proof.reach import Floats, Ints, end_legs, nearest, reachable, working_vehicles

_NEIGHBOURS = 8
_SHARING_ROUNDS = 3
_BISECTIONS = 24
# Larger shares make time dearer in the knapsack, so the best price for them lies under the first estimate.
_PRICE_FACTORS = (1.0, 0.9, 0.8, 0.65, 0.5)


class Prices(NamedTuple):
    bound: float
    minute: float
    specimen: float
    surplus: Floats  # what is left of each prize after paying for its minutes and its specimen


class _Knapsack(NamedTuple):
    prize: Floats
    service: Floats
    first_leg: Floats
    last_leg: Floats
    minutes: Floats  # a row for the closest neighbour of each patient, one for the second closest, and so on
    neighbours: Ints
    limits: Floats  # longest first
    room: int


def quick_bound(instance: Instance) -> float:
    """No solution has a greater total prize."""
    patients = np.flatnonzero(reachable(instance))
    prize = instance.nodes["prize"][patients]
    return round_down(quick_prices(instance, patients, prize).bound, common_unit(prize))


def common_unit(prize: Floats) -> float:
    """The step between the totals that these prizes can make; 0 if they have more than three decimals."""
    for scale in (1, 10, 100, 1000):
        whole = np.rint(prize * scale)
        if whole.sum() < 2**52 and np.allclose(prize * scale, whole, rtol=1e-14, atol=1e-9):
            return max(1, int(np.gcd.reduce(whole.astype(np.int64)))) / scale
    return 0.0


def round_down(bound: float, unit: float) -> float:
    if not unit or not math.isfinite(bound):
        return bound
    return min(bound + 1e-7, math.floor(bound / unit + 1e-6 + 1e-11 * abs(bound / unit)) * unit)


def quick_prices(instance: Instance, patients: Ints, prize: Floats) -> Prices:
    """For these reachable patients and their prizes."""
    if not len(patients):
        return Prices(0.0, 0.0, 0.0, prize)
    sack = _knapsack(instance, patients, prize)
    best = plain = _best_prices(sack, sack.minutes[0])
    for factor in _PRICE_FACTORS if plain.minute else ():
        prices = _best_prices(sack, _shares(sack, plain.minute * factor, best.specimen))
        if prices.bound < best.bound:
            best = prices
        elif factor < 1:
            break
    return best


def _knapsack(instance: Instance, patients: Ints, prize: Floats) -> _Knapsack:
    limits = np.sort(working_vehicles(instance)["limit"])[::-1][: len(patients)] + 1e-8
    minutes, neighbours = nearest(instance, patients, _NEIGHBOURS)
    first_leg, last_leg = (legs[patients] for legs in end_legs(instance))
    service = instance.nodes["service"][patients]
    minutes = np.minimum(minutes, limits[0]).T.copy()
    least = np.sort(service + np.minimum(minutes[0], first_leg)).cumsum()
    stops = np.searchsorted(least, limits - last_leg.min(), side="right").sum()
    largest_laboratories = np.sort(instance.capacity)[::-1][: len(limits)].sum()
    room = min(len(patients), stops, largest_laboratories, instance.capacity.sum() - instance.vehicles["load"].sum())
    return _Knapsack(prize, service, first_leg, last_leg, minutes, neighbours.T.copy(), limits, max(0, int(room)))


def _shares(sack: _Knapsack, minute_price: float, specimen_price: float) -> Floats:
    """A patient is charged no more than the prize is worth, which leaves more to charge to the neighbours."""
    worth = np.maximum((sack.prize - specimen_price) / minute_price - sack.service, -sack.limits[0])
    ceiling = np.minimum(worth, sack.minutes[-1])  # which settles all pairs that are not neighbours
    shares = np.minimum(ceiling, sack.minutes[0])
    for _ in range(_SHARING_ROUNDS):
        # Each takes half of what a pair has to spare, or all that the other cannot take.
        spare = 2 * sack.minutes - shares - shares[sack.neighbours]
        growth = np.maximum(spare / 2, spare - (ceiling - shares)[sack.neighbours]).min(axis=0)
        shares = np.minimum(ceiling, shares + growth)
    # Being neighbours is not mutual, so a pair may have grown too much as seen from one side.
    return np.minimum(shares, (2 * sack.minutes - shares[sack.neighbours]).min(axis=0))


def _best_prices(sack: _Knapsack, shares: Floats) -> Prices:
    """Any price of a minute gives a bound; the least is where the patients worth taking just fill the time."""
    weight, time = sack.service + shares, _fleet_time(sack, shares)
    best, excess = _priced(sack, weight, time, 0.0)
    low, high = 0.0, best.bound / max(time, 1e-9)
    for _ in range(_BISECTIONS if excess > 0 else 0):
        prices, excess = _priced(sack, weight, time, (low + high) / 2)
        low, high = (prices.minute, high) if excess > 0 else (low, prices.minute)
        best = prices if prices.bound < best.bound else best
    return best


def _fleet_time(sack: _Knapsack, shares: Floats) -> float:
    """Routes begin and end with different patients, whose shares pay for a part of those legs."""
    routes = len(sack.limits)
    first, last = (np.sort(legs - shares / 2)[:routes] for legs in (sack.first_leg, sack.last_leg))
    return float(np.maximum(0, sack.limits - first - last).sum())


def _priced(sack: _Knapsack, weight: Floats, time: float, minute_price: float) -> tuple[Prices, float]:
    """Also by how many minutes the patients worth taking pass the fleet's time."""
    net = sack.prize - minute_price * weight
    taken = np.flatnonzero(net > 0)
    specimen_price = 0.0
    if len(taken) > sack.room:
        order = taken[np.argpartition(-net[taken], sack.room)]
        taken, specimen_price = order[: sack.room], float(net[order[sack.room]])
    bound = minute_price * time + float(net[taken].sum())
    surplus = np.maximum(0, net - specimen_price)
    return Prices(bound, minute_price, specimen_price, surplus), float(weight[taken].sum()) - time
