"""The safety margin: a schedule driven on many simulated days, with the day's stated variation.

Every route meets the same Latin hypercube sample of factors, so a chance is repeatable, and the kernels can work out
the same one. Its standard error is about 0.004. A crew that is early waits for a window, a laboratory, its break or a
delayed first visit; one that is late drives on.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._model.clock import Window
from modtop._model.scenario import Variation
from modtop._model.schedule import Schedule, Step, Terms

DAYS = 4096
STEPS = 128  # a longer route meets the factors again, which only overstates its variation
SIMULATION_TOLERANCE_MIN = 0.01  # the days are simulated in single precision
LIKELY_SHARES = (0.1, 0.9)  # so a likely span holds on 8 days in 10

Samples = NDArray[np.float32]


class Factors(NamedTuple):
    """A row for each step of a route, and a column for each simulated day."""

    legs: Samples  # traffic included
    visits: Samples


@lru_cache(maxsize=4)
def factors(variation: Variation) -> Factors:
    ranks = _ranks()
    traffic = _lognormal(variation.traffic)[ranks[0]]
    return Factors(_lognormal(variation.leg)[ranks[1::2]] * traffic, _lognormal(variation.visit)[ranks[2::2]])


def chance_on_time(
    variation: Variation, steps: Sequence[Step], terms: Terms, schedule: Schedule, shift_end_min: float
) -> float:
    """The share of days on which every handover is made before its laboratory closes, and within the shift."""
    is_on_time = np.ones(DAYS, bool)
    for step, start in zip(steps, _starts(variation, steps, terms, schedule), strict=True):
        if step.is_handover:
            is_on_time &= start <= min(step.window.latest, shift_end_min) - terms.depart_min + SIMULATION_TOLERANCE_MIN
    return float(is_on_time.mean())


def likely_spans(variation: Variation, steps: Sequence[Step], terms: Terms, schedule: Schedule) -> list[Window]:
    """For each step, the times between which it starts on 8 days in 10."""
    ranks = [int(share * DAYS) for share in LIKELY_SHARES]
    spans = (np.partition(start, ranks)[ranks].tolist() for start in _starts(variation, steps, terms, schedule))
    return [Window(terms.depart_min + early, terms.depart_min + late) for early, late in spans]


def _starts(variation: Variation, steps: Sequence[Step], terms: Terms, schedule: Schedule) -> Iterator[Samples]:
    """Each step's start on each day, in minutes after the departure."""
    legs, visits = factors(variation)
    now = np.zeros(DAYS, np.float32)
    for index, (step, planned) in enumerate(zip(steps, schedule.times, strict=True)):
        now = now + step.leg_min * legs[index % STEPS]
        if index == schedule.break_before and terms.break_window:
            now = np.maximum(now, terms.break_window.earliest - terms.depart_min) + terms.break_min
        if step.setup_min or planned.not_before_min > terms.depart_min:
            now = np.maximum(now + step.setup_min, planned.not_before_min - terms.depart_min)
        yield now
        now = now + step.minutes * (1 if step.is_handover else visits[index % STEPS])


@cache
def _ranks() -> NDArray[np.int16]:
    return np.random.default_rng(0).permuted(np.tile(np.arange(DAYS, dtype=np.int16), (1 + 2 * STEPS, 1)), axis=1)


def _lognormal(spread: float) -> Samples:
    """Evenly spaced quantiles of the lognormal law with mean 1 and this coefficient of variation."""
    sigma = math.sqrt(math.log1p(spread**2))
    return np.exp(sigma * _normal_quantiles() - sigma**2 / 2).astype(np.float32)


@cache
def _normal_quantiles() -> NDArray[np.float64]:
    return np.array(list(map(NormalDist().inv_cdf, ((np.arange(DAYS) + 0.5) / DAYS).tolist())))
