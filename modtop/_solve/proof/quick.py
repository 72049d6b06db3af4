"""The quick bound that comes with every plan: the Lagrangian bound of a knapsack on the fleet's minutes and capacity.

Patient i weighs service(i) + share(i) minutes, where share(i) + share(j) <= 2 x leg(i, j) for every pair, so that no
route is charged more than it drives. For any price p >= 0 of a minute,

    bound = p x the fleet's minutes + the sum of the `room` largest positive values of prize(i) - p x weight(i)

where `room` is the most patients that can be visited. A household fills a place for each member, and may count in part.
"""

import math
from typing import NamedTuple

import numpy as np

from modtop._solve.instance import Instance
from modtop._solve.proof import parameters
from modtop._solve.proof.reach import Floats, Ints, end_legs, nearest, reachable, specimens_of
from modtop._solve.relaxation import open_hospitals, relaxed, work_limits


class Multipliers(NamedTuple):
    """A bound, and the Lagrange multipliers that give it: the prices of a minute and of a specimen."""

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
    specimens: Floats
    room: int  # for specimens
    trips: int  # of the whole fleet
    trip_minutes: float  # at most, from the arrival at a trip's first stop to its handover


def quick_bound(instance: Instance) -> float:
    """An upper bound on the total prize of any solution."""
    loose = relaxed(instance)
    patients = np.flatnonzero(reachable(loose))
    prize = instance.nodes["prize"][patients]
    return round_down(knapsack_multipliers(loose, patients, prize, instance).bound, common_unit(prize))


def common_unit(prize: Floats) -> float:
    """The greatest common divisor of the prizes, and so of all totals; 0 if they have more than three decimals."""
    for scale in (1, 10, 100, 1000):
        whole = np.rint(prize * scale)
        if whole.sum() < 2**52 and np.allclose(prize * scale, whole, rtol=1e-14, atol=1e-9):
            return max(1, int(np.gcd.reduce(whole.astype(np.int64)))) / scale
    return 0.0


def round_down(bound: float, unit: float) -> float:
    """Rounds a bound down to a multiple of `unit`, allowing for floating-point error. Unchanged if `unit` is 0."""
    if not unit or not math.isfinite(bound):
        return bound
    return min(bound + 1e-7, math.floor(bound / unit + 1e-6 + 1e-11 * abs(bound / unit)) * unit)


def knapsack_multipliers(instance: Instance, patients: Ints, prize: Floats, day: Instance | None = None) -> Multipliers:
    """The lowest bound found for these reachable patients and their prizes, with its multipliers.

    `day` is the instance that this one relaxes, whose break, trips and time on board the knapsack can still count.
    """
    if not len(patients):
        return Multipliers(0.0, 0.0, 0.0, prize)
    sack = _knapsack(instance, patients, prize, day or instance)
    best = plain = _best_multipliers(sack, sack.minutes[0])
    for factor in parameters.PRICE_FACTORS if plain.minute else ():
        prices = _best_multipliers(sack, _shares(sack, plain.minute * factor, best.specimen))
        if prices.bound < best.bound:
            best = prices
        elif factor < 1:
            break
    return best


def _knapsack(instance: Instance, patients: Ints, prize: Floats, day: Instance) -> _Knapsack:
    is_working, timing = day.vehicles["limit"] >= 0, day.timing
    limits = np.sort(work_limits(day)[is_working])[::-1][: len(patients)] + 1e-8
    trips = len(limits) if timing is None else min(len(patients), int(timing.crews["trips"][is_working].sum()))
    trip_minutes = math.inf if timing is None else timing.on_board + timing.setup + 1e-6
    minutes, neighbours = nearest(instance, patients, parameters.QUICK_NEIGHBOURS)
    first_leg, last_leg = (legs[patients] for legs in end_legs(instance))
    service = instance.nodes["service"][patients]
    minutes = np.minimum(minutes, limits[0]).T.copy()
    least = np.sort(service + np.minimum(minutes[0], first_leg)).cumsum()
    stops = np.searchsorted(least, limits - last_leg.min(), side="right").sum()
    specimens = specimens_of(instance, patients)
    largest_stops = np.sort(specimens)[::-1][:stops].sum()
    largest_laboratories = np.sort(day.capacity[open_hospitals(day) - day.patients])[::-1][:trips].sum()
    room = max(0, int(min(largest_stops, largest_laboratories, day.capacity.sum() - day.vehicles["load"].sum())))
    return _Knapsack(
        prize, service, first_leg, last_leg, minutes, neighbours.T.copy(), limits, specimens, room, trips, trip_minutes
    )


def _shares(sack: _Knapsack, minute_price: float, specimen_price: float) -> Floats:
    """Each patient's share of the driving, as large as share(i) + share(j) <= 2 x leg(i, j) allows.

    A share is capped where the patient stops being profitable at these prices, so the neighbours' can be larger.
    """
    worth = np.maximum((sack.prize - specimen_price * sack.specimens) / minute_price - sack.service, -sack.limits[0])
    ceiling = np.minimum(worth, sack.minutes[-1])  # so pairs that are not neighbours keep the inequality too
    shares = np.minimum(ceiling, sack.minutes[0])
    for _ in range(parameters.SHARING_ROUNDS):
        # Each patient of a pair takes half of the pair's slack, or all that the other's ceiling leaves.
        spare = 2 * sack.minutes - shares - shares[sack.neighbours]
        growth = np.maximum(spare / 2, spare - (ceiling - shares)[sack.neighbours]).min(axis=0)
        shares = np.minimum(ceiling, shares + growth)
    # i may list j as a neighbour while j does not list i, so j may have grown too much: i's share is cut to fit.
    return np.minimum(shares, (2 * sack.minutes - shares[sack.neighbours]).min(axis=0))


def _best_multipliers(sack: _Knapsack, shares: Floats) -> Multipliers:
    """Bisects on the price of a minute. The bound is least where the profitable patients just fill the time."""
    weight, time = sack.service + shares, _fleet_time(sack, shares)
    best, excess = _lagrangian(sack, weight, time, 0.0)
    low, high = 0.0, best.bound / max(time, 1e-9)
    for _ in range(parameters.BISECTIONS if excess > 0 else 0):
        prices, excess = _lagrangian(sack, weight, time, (low + high) / 2)
        low, high = (prices.minute, high) if excess > 0 else (low, prices.minute)
        best = prices if prices.bound < best.bound else best
    return best


def _fleet_time(sack: _Knapsack, shares: Floats) -> float:
    """The sum of the vehicles' limits, less the part of their first and last legs that no patient's share covers."""
    routes = len(sack.limits)
    first, last = (np.sort(legs - shares / 2)[:routes] for legs in (sack.first_leg, sack.last_leg))
    fresh = sack.trips * max(0.0, sack.trip_minutes + shares.max() / 2 - last[0])
    return float(min(fresh, np.maximum(0, sack.limits - first - last).sum()))


def _lagrangian(sack: _Knapsack, weight: Floats, time: float, minute_price: float) -> tuple[Multipliers, float]:
    """The bound at this price of a minute, and the minutes by which the chosen patients exceed the fleet's time."""
    net = sack.prize - minute_price * weight
    taken = np.flatnonzero(net > 0)
    specimen_price = spare = spare_minutes = 0.0
    if sack.specimens[taken].sum() > sack.room:
        taken, marginal = _filling(sack, taken, net)
        specimen_price = float(net[marginal] / sack.specimens[marginal])
        spare = float(sack.room - sack.specimens[taken].sum())
        spare_minutes = spare * weight[marginal] / sack.specimens[marginal]
    bound = minute_price * time + float(net[taken].sum()) + spare * specimen_price
    surplus = np.maximum(0, net - specimen_price * sack.specimens)
    return Multipliers(bound, minute_price, specimen_price, surplus), float(weight[taken].sum()) + spare_minutes - time


def _filling(sack: _Knapsack, wanted: Ints, net: Floats) -> tuple[Ints, int]:
    """The stops that fit the room whole, by most profit for each specimen, and the first that does not."""
    if sack.specimens.max() == 1:
        order, whole = wanted[np.argpartition(-net[wanted], sack.room)], sack.room
    else:
        order = wanted[np.argsort(-net[wanted] / sack.specimens[wanted])]
        whole = int(np.searchsorted(sack.specimens[order].cumsum(), sack.room, side="right"))
    return order[:whole], order[whole]
