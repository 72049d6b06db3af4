"""A quick estimate of a route's risk of ending late, which spares most simulations of the safety margin.

A handover is late if the work since the departure, or since some place where the crew may have to wait, takes too
long. Each such stretch is taken as one lognormal of the same mean and variance (Fenton and Wilkinson).
"""

import math
from statistics import NormalDist
from typing import NamedTuple

from modtop._jit import inline, kernel
from modtop._solve.rearrange.moves import Floats
from modtop._solve.rearrange.parameters import SAFE_RISK, UNSAFE_RISK
from modtop._solve.schedule import Day, Slots

_FAR = 12.0  # standard deviations beyond which a stretch is not worth its logarithms


class Bands(NamedTuple):
    """Of `least_deviate`: under the first a route surely misses the margin, and over the second it surely keeps it."""

    unsafe: float
    safe: float


def bands(on_time: float) -> Bands:
    risks = (min(0.999, multiple * (1 - on_time)) for multiple in (UNSAFE_RISK, SAFE_RISK))
    return Bands(*(NormalDist().inv_cdf(1 - risk) for risk in risks))


@inline
def _deviate(allowed: float, mean: float, variance: float) -> float:
    if allowed > mean and (allowed - mean) ** 2 > _FAR**2 * variance:
        return math.inf
    if variance <= 0:
        return 0.0 if allowed < mean - 1e-6 else math.inf
    squared = math.log1p(variance / mean**2)
    return (math.log(max(allowed, 1e-9) / mean) + squared / 2) / math.sqrt(squared)


@kernel
def least_deviate(day: Day, vehicle: int, length: int, slots: Slots, break_before: int, holds: Floats) -> float:
    """The standard normal deviate of the riskiest stretch. `holds` is, by slot, the soonest that a visit may start."""
    timing, depart = day.timing, day.timing.crews[vehicle].depart
    of_leg, of_traffic = timing.leg_spread**2 * (1 + timing.traffic_spread**2), timing.traffic_spread**2
    least, end = math.inf, depart + day.vehicles[vehicle].limit
    for last in range(length):
        closes = timing.windows[slots[last].node].latest
        if slots[last].node < day.patients or (last < length - 1 and closes >= end):
            continue
        allowed, mean, variance, driving = min(closes, end), 0.0, 0.0, 0.0  # `allowed` is less the fixed minutes
        for index in range(last, -1, -1):
            slot = slots[index]
            window = timing.windows[slot.node]
            if index < last:
                for member in range(window.first_visit, window.first_visit + window.size):
                    service = timing.visits[member].service
                    mean, variance = mean + service, variance + (service * timing.visit_spread) ** 2
                is_visit = slot.node < day.patients
                allowed -= timing.setup if is_visit else slot.minutes
                ready = max(slot.ready - slot.minutes, holds[index] - timing.setup if is_visit else -math.inf)
                if ready > depart:
                    least = min(least, _deviate(allowed - ready, mean, variance + of_traffic * driving**2))
            if index == break_before:
                allowed -= timing.break_minutes
                least = min(least, _deviate(allowed - timing.break_earliest, mean, variance + of_traffic * driving**2))
            mean, variance, driving = mean + slot.leg, variance + of_leg * slot.leg**2, driving + slot.leg
        least = min(least, _deviate(allowed - depart, mean, variance + of_traffic * driving**2))
    return least
