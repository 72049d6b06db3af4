"""Several versions of a day searched together, so that their differences come from the days and not from luck.

Whatever is found for one version is offered to the others. So if one version's plan also fits another version,
the other never ends with less: more resources never show a lower score.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace

import numpy as np

from modtop._model.plan import Plan, Route
from modtop._model.scenario import Scenario
from modtop._model.settings import Settings
from modtop._planning.carrying import SAME_PRIZE, carried, grafted
from modtop._planning.optimize import as_preferred, checked_reduction, has_choices, plan_of, require_valid
from modtop._progress import Monitor
from modtop._solve.algorithms import Algorithm, algorithm_for
from modtop._solve.control import Clock
from modtop._solve.instance import Instance, Solution, total_prize
from modtop._solve.rearrange.goals import closest, warm_up

_SHORTEST_SEARCH_SECONDS = 0.01
_compiling_seconds = ContextVar("compiling_seconds", default=0.0)


@dataclass(frozen=True)
class Defaults:
    """How an `Effort` searches if its caller gives no time limit."""

    seed: int = 1
    seconds: float | None = None  # instead of the usual time
    may_shorten: bool = False  # whether `seconds` also counts if it is less than the usual time


_defaults: ContextVar[Defaults | None] = ContextVar("defaults", default=None)


@contextmanager
def using(defaults: Defaults) -> Iterator[None]:
    token = _defaults.set(defaults)
    try:
        yield
    finally:
        _defaults.reset(token)


def _compiled_for(instance: Instance) -> Algorithm:
    """Any version may be the first that needs the kernels of timed days, so `_now` stands still while they compile."""
    began = time.perf_counter()
    found = algorithm_for("ma-plus", instance)
    warm_up(timed=instance.timing is not None)
    _compiling_seconds.set(_compiling_seconds.get() + time.perf_counter() - began)
    return found


def _now() -> float:
    return time.perf_counter() - _compiling_seconds.get()


class Version:
    """A day, and the best solution known for it."""

    def __init__(self, scenario: Scenario, routes: Sequence[Route], like: "Version | None" = None) -> None:
        self.scenario = scenario
        self.reduction = checked_reduction(scenario)
        instance = self.reduction.instance
        if like and np.array_equal(instance.matrix, shared := like.reduction.instance.matrix):
            self.reduction = replace(self.reduction, instance=instance._replace(matrix=shared))
        _compiled_for(instance)
        self.take(carried(self.reduction, routes))

    def take(self, solution: Solution) -> None:
        self.solution = solution
        self.prize = total_prize(self.reduction.instance, solution)
        self.routes = self.reduction.routes(solution)

    @property
    def worth(self) -> tuple[int, float]:
        """The number of must-visits met, and the points. Unlike `prize`, this can be compared between versions."""
        visited = [self.scenario.patient_by_id[name] for route in self.routes for name in route.patients]
        return sum(map(self.scenario.is_must, visited)), round(sum(map(self.scenario.points, visited)), 6)

    def offer(self, routes: Sequence[Route]) -> bool:
        """Adopts the parts of another version's routes that improve this one. Returns whether there were any."""
        return self.consider(carried(self.reduction, routes))

    def consider(self, solution: Solution) -> bool:
        better = grafted(self.reduction.instance, self.solution, solution, SAME_PRIZE)
        if better is self.solution:
            return False
        self.take(better)
        return True

    def draw_toward(self, routes: Sequence[Route]) -> None:
        """Makes the solution as much like `routes` as it can without lowering the score."""
        nearer = grafted(self.reduction.instance, self.solution, carried(self.reduction, routes), -SAME_PRIZE)
        former = self.reduction.tours(routes)
        self.take(nearer if set(nearer) == set(former) else closest(self.reduction, nearer, former))

    def plan(self) -> Plan:
        return replace(plan_of(self.reduction, self.solution), algorithm="ma-plus")


class Effort:
    """Divides one time limit among many short searches, and reports their progress."""

    def __init__(self, scenario: Scenario, usual_seconds: float, monitor: Monitor | None, seconds: float | None):
        """Without `seconds`, the time that is usual for 300 patients is scaled to the day's size."""
        defaults = _defaults.get() or Defaults()
        if seconds is None:
            seconds = usual_seconds * _time_scale(len(scenario.patients))
            if defaults.seconds is not None and (defaults.may_shorten or defaults.seconds > seconds):
                seconds = defaults.seconds
        self._settings = Settings(seconds=seconds, seed=defaults.seed)
        require_valid(self._settings)
        self._monitor = monitor or Monitor()
        self._seconds = seconds
        self._deadline = _now() + seconds
        self._spent = 0.0

    @property
    def is_stopped(self) -> bool:
        return self._monitor.stop.is_set()

    @property
    def left(self) -> float:
        """The share of the time limit that no search has been given yet."""
        return max(0.0, 1 - self._spent)

    def search(self, version: Version, share: float, start: Sequence[Route] | None = None) -> None:
        """Improves a version with a share of the whole time, going on from `start` or else from its own best."""
        # Time spent between searches shortens the later ones, but each still gets at least half of its share.
        on_time = (self._deadline - _now()) * share / max(share, self.left)
        seconds = max(min(on_time, 2 * share * self._seconds), share * self._seconds / 2, _SHORTEST_SEARCH_SECONDS)
        if has_choices(version.reduction) and not self.is_stopped:
            self._settings = replace(self._settings, seconds=seconds, seed=self._settings.seed + 1)
            first = version.solution if start is None else carried(version.reduction, start)
            watcher = Monitor()
            watcher.stop = self._monitor.stop
            instance = version.reduction.instance
            outcome = _compiled_for(instance).search(instance, self._settings, Clock(watcher), first)
            version.consider(outcome.solution)
        self._spent += share
        self._monitor.progress = min(1.0, self._spent)


def _time_scale(patients: int) -> float:
    """The factor on the usual search time: small days need less for a steady answer, and very large ones more."""
    return max(0.15, patients / 150) if patients < 150 else min(5.0, max(1.0, patients / 600))


def settle(pairs: Sequence[tuple[Version, Version]], tidy: Callable[[], None] = lambda: None) -> None:
    """Has the two versions of each pair offer each other their routes, until no version gains.

    `tidy` keeps every score but changes routes, which may then fit another version. So offers follow each tidying.
    """
    offers = [offer for one, other in pairs for offer in ((one, other), (other, one))]
    made: dict[tuple[Version, Version], tuple[Route, ...]] = {}

    def exchange() -> bool:
        has_gained = False
        while due := [(giver, taker) for giver, taker in offers if made.get((giver, taker)) != giver.routes]:
            for giver, taker in due:
                made[giver, taker] = giver.routes
                has_gained |= taker.offer(giver.routes)
        return has_gained

    exchange()
    tidy()
    while exchange():
        tidy()


def tidy_baseline(baseline: Version, given: Plan) -> None:
    """If the baseline's routes changed, moves them back toward the given plan and applies the day's preference."""
    if set(baseline.routes) != set(given.routes):
        baseline.draw_toward(given.routes)
        baseline.take(as_preferred(baseline.reduction, baseline.solution, same_patients=True))
