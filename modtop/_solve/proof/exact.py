"""The `exact` algorithm, which proves in turn: most must-visits, highest score, and fewest minutes if time allows."""

import math
from dataclasses import replace
from functools import cache

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.settings import Settings
from modtop._progress import Monitor
from modtop._solve.algorithms import algorithm, algorithm_for
from modtop._solve.control import Clock, Outcome
from modtop._solve.evaluation import rank
from modtop._solve.instance import Instance, Solution, idle_solution, total_prize
from modtop._solve.proof import parameters
from modtop._solve.proof.incumbent import Budget, CoveringConstraint, Incumbent, Objective
from modtop._solve.proof.prover import compile_kernels, must_visits, prove, score_objective
from modtop._solve.relaxation import relaxed
from modtop._solve.repair import made_to_fit
from modtop._solve.rules import Rule

SUPPORTED_RULES = frozenset(
    {Rule.MUST_VISITS, Rule.TIES, Rule.SPECIMENS_ON_BOARD, Rule.WINDOWS, Rule.HOUSEHOLDS, Rule.HOURS, Rule.MARGIN}
)


def warm_up() -> None:
    algorithm("ma-plus")
    compile_kernels()


@cache
def warm_up_timed() -> None:
    warm_up()  # the proof under the margin is often that of a plain day
    algorithm("ma-plus").warm_up_timed()


def search(instance: Instance, settings: Settings, clock: Clock, start: Solution | None) -> Outcome:
    if settings.parameters:
        raise InputError(_("{name} cannot be {value}.").format(name="parameters", value=", ".join(settings.parameters)))
    run, loose = _Run(instance, settings, clock, start), relaxed(instance)
    if loose is instance:
        return _prove(run)
    # The proof leaves out the margin. Its plan, made safe, is where `ma-plus` goes on from.
    seconds = None if settings.generations is not None else parameters.RELAXED_TIME_SHARE * run.seconds
    proved = _prove(_Run(loose, replace(settings, seconds=seconds), clock, run.solution, is_shown=False))
    run.solution = max(run.solution, made_to_fit(instance, proved.solution), key=lambda found: rank(instance, found))
    if total_prize(instance, run.solution) < proved.bound - 1e-6:
        run.polish(max(parameters.LEAST_SECONDS_FOR_SAFE_PLAN, clock.elapsed))
    return Outcome(run.solution, proved.bound)


def _prove(run: "_Run") -> Outcome:
    instance, clock = run.instance, run.clock
    bound = 0.0
    if instance.must_prize:
        seconds = run.seconds_left / parameters.MUST_VISIT_TIME_DIVISOR
        bound = instance.must_prize * run.maximise(Objective(must_visits(instance)), seconds).bound
    objective = score_objective(instance, run.solution)
    points = run.maximise(objective, run.seconds_left)
    bound += points.bound
    if points.is_proven and Rule.WINDOWS.is_used_by(instance):  # a label's time then says nothing of its minutes
        run.polish(parameters.WARM_START_SECONDS)
    elif points.is_proven:
        same_score = CoveringConstraint(objective.profit, points.value - 1e-8 - 1e-13 * points.value)
        allowed = max(parameters.LEAST_SECONDS_FOR_MINUTES, clock.elapsed / parameters.MINUTES_TIME_DIVISOR)
        seconds = min(run.seconds_left, allowed)
        run.maximise(Objective(0 * objective.profit, (*objective.covering, same_score), minute_cost=1.0), seconds)
    elif run.seconds_left < math.inf and not clock.is_over(run.seconds):
        run.improve(run.seconds_left)  # the proof gave up early, so the heuristic gets the time left
    return Outcome(run.solution, bound)


class _Run:
    """One run of `exact`: its best solution so far, and the time or steps left.

    A good incumbent shortens a proof, so `ma-plus` runs first, and again at growing intervals during the proof.
    """

    def __init__(
        self, instance: Instance, settings: Settings, clock: Clock, start: Solution | None, *, is_shown: bool = True
    ) -> None:
        self._is_shown = is_shown  # whether its solutions are plans of the day, whose scores the monitor may show
        self.instance, self._settings, self.clock = instance, settings, clock
        self.solution = start or idle_solution(instance)
        self._rounds = 0
        if settings.generations is None:
            self.seconds = parameters.DEFAULT_SECONDS if settings.seconds is None else settings.seconds
            self._steps = math.inf
            seconds = parameters.WARM_START_SECONDS + (instance.patients / parameters.WARM_START_PATIENTS) ** 2
            self.improve(min(self.seconds / parameters.WARM_START_TIME_DIVISOR, seconds))
        else:
            self.seconds, self._steps = math.inf, settings.generations * parameters.STEPS_PER_GENERATION
            self.polish(math.inf)
        first_rerun = max(parameters.FIRST_RERUN_SECONDS, parameters.FIRST_RERUN_FACTOR * clock.elapsed)
        self._next_heuristic = first_rerun if settings.generations is None else math.inf

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.seconds - self.clock.elapsed)

    def improve(self, seconds: float) -> None:
        """Runs `ma-plus` from the best solution for this long."""
        self.solution = self._heuristic(replace(self._settings, seconds=seconds), self.solution)

    def polish(self, seconds: float) -> None:
        """As `improve`, within the time left; in a run limited by generations, for a few of those instead."""
        if self._settings.generations is None:
            self.improve(min(seconds, self.seconds_left))
        else:
            generations = min(self._settings.generations, parameters.WARM_START_GENERATIONS)
            self.solution = self._heuristic(replace(self._settings, generations=generations), self.solution)

    def maximise(self, objective: Objective, seconds: float) -> Incumbent:
        """Optimises one objective until it is proven or the seconds or steps run out."""
        is_timed = self.seconds < math.inf
        budget = Budget(self.clock.monitor.stop, seconds if is_timed else math.inf, self._steps)
        incumbent = Incumbent(self.instance, objective, self.solution, float(objective.profit.sum()), budget)
        budget.between_steps = lambda: self._rerun_heuristic(incumbent)
        budget.run(lambda: prove(incumbent, self._settings.threads), lambda: self._report(incumbent.solution))
        self.solution, self._steps = incumbent.solution, budget.steps_left
        return incumbent

    def _rerun_heuristic(self, incumbent: Incumbent) -> None:
        """If a run of `ma-plus` is due, makes it and offers its solution to the incumbent."""
        if self.clock.elapsed > self._next_heuristic and not incumbent.is_over:
            seconds = min(self.clock.elapsed / parameters.RERUN_TIME_DIVISOR, incumbent.budget.seconds_left)
            incumbent.offer(self._heuristic(replace(self._settings, seconds=seconds), incumbent.solution))
            self._next_heuristic = parameters.RERUN_FACTOR * self.clock.elapsed

    def _heuristic(self, settings: Settings, start: Solution) -> Solution:
        monitor = Monitor()
        monitor.stop = self.clock.monitor.stop
        settings = replace(settings, algorithm="ma-plus", seed=settings.seed + self._rounds)
        self._rounds += 1
        solution = (
            algorithm_for("ma-plus", self.instance).search(self.instance, settings, Clock(monitor), start).solution
        )
        self._report(solution)
        return solution

    def _report(self, solution: Solution) -> None:
        prize = total_prize(self.instance, solution) if self._is_shown else -math.inf
        self.clock.report(prize, self.clock.elapsed / max(self.seconds, 1e-9))
