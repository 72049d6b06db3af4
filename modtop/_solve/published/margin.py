"""The safety margin, kept from outside the published search: it plans shorter shifts, and unsafe routes lose stops."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from modtop._model.settings import Settings
from modtop._progress import Monitor
from modtop._solve.control import Clock, Outcome
from modtop._solve.evaluation import evaluate, rank, tour_minutes
from modtop._solve.instance import Instance, Solution, Tour
from modtop._solve.published.parameters import LEAST_POPULATION, PILOT_ROUTES, PILOT_TIME_SHARE
from modtop._solve.repair import made_to_fit, repair

Search = Callable[[Instance, Settings, Clock, Solution | None], Outcome]

_BISECTIONS = 12


def with_margin(
    search: Search, instance: Instance, settings: Settings, clock: Clock, start: Solution | None
) -> Outcome:
    """Runs a search that knows no timed rule on an instance whose only timed rule is the margin."""
    plain = instance._replace(timing=None)
    pilot = _pilot(search, plain, settings, clock)
    shares = [_safe_share(instance, tour) for tour in [tour for tour in pilot if tour.patients][:PILOT_ROUTES]]
    vehicles = plain.vehicles.copy()
    vehicles["limit"] *= np.median(shares or [1.0])
    cut = plain._replace(vehicles=vehicles)
    found = search(cut, settings, clock, start and repair(cut, start)).solution
    safe = [made_to_fit(instance, found), made_to_fit(instance, pilot), *([start] if start else [])]
    return Outcome(max(safe, key=lambda solution: rank(instance, solution)))


def _pilot(search: Search, plain: Instance, settings: Settings, clock: Clock) -> Solution:
    """Routes typical of the day, from one generation of the smallest population."""
    unwatched = Monitor()
    unwatched.stop = clock.monitor.stop
    seconds = None if settings.seconds is None else PILOT_TIME_SHARE * settings.seconds
    short = replace(settings, seconds=seconds, generations=1, threads=1, parameters={"population": LEAST_POPULATION})
    return search(plain, short, Clock(unwatched), None).solution


def _safe_share(instance: Instance, tour: Tour) -> float:
    """The tour's minutes, as a share of the shortest shift in which it would keep the margin."""
    trial = instance._replace(vehicles=instance.vehicles.copy())
    minutes, safe, unsafe = tour_minutes(instance, tour), 0.0, 1.0
    for _ in range(_BISECTIONS):
        share = (safe + unsafe) / 2
        trial.vehicles["limit"][tour.vehicle] = minutes / share
        safe, unsafe = (safe, share) if evaluate(trial, tour).overrun else (share, unsafe)
    return unsafe
