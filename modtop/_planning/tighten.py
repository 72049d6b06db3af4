"""A tighter bound for a plan that is already made."""

import math
import time
from dataclasses import replace

from modtop._model.plan import Plan, proven_gap
from modtop._model.scenario import Scenario
from modtop._progress import Monitor
from modtop._solve.household_orders import in_any_order
from modtop._solve.proof.incumbent import Budget, Incumbent
from modtop._solve.reduction import reduce_scenario
from modtop._solve.relaxation import relaxed, relaxed_solution

# Loading the kernels takes less than this. A longer wait means that they were compiled, which happens once and is not
# counted in the caller's seconds.
_LOADING_SECONDS = 3.0


def tighten(scenario: Scenario, plan: Plan, seconds: float, threads: int, monitor: Monitor | None = None) -> Plan:
    """Returns the plan with the same routes and a bound that is no higher. `monitor.bound` shows it as it falls."""
    if seconds <= 0 or not proven_gap(plan):
        return plan
    watcher = monitor or Monitor()
    started = time.perf_counter()
    Budget(watcher.stop).run(_load)
    loading = time.perf_counter() - started
    budget = Budget(watcher.stop, seconds - loading if loading < _LOADING_SECONDS else seconds)
    proof = _Proof(scenario, plan, budget)

    def publish() -> None:
        watcher.bound = proof.bound

    publish()
    budget.run(lambda: proof.work(threads), publish)
    return replace(plan, bound=watcher.bound)


def _load() -> None:
    from modtop._solve.proof.prover import compile_kernels

    compile_kernels()


class _Proof:
    def __init__(self, scenario: Scenario, plan: Plan, budget: Budget) -> None:
        self._scenario, self._plan, self._budget = scenario, plan, budget
        self._incumbent: Incumbent | None = None
        self._fixed_score = 0.0

    @property
    def bound(self) -> float | None:
        plan = self._plan
        if self._incumbent is None:
            return plan.bound
        bound = min(self._fixed_score + self._incumbent.bound, math.inf if plan.bound is None else plan.bound)
        return plan.score if math.isclose(bound, plan.score, rel_tol=1e-9, abs_tol=1e-6) else bound

    def work(self, threads: int) -> None:
        from modtop._solve.proof.prover import prove, score_objective

        reduction = reduce_scenario(self._scenario)
        loose = relaxed(in_any_order(reduction))
        solution = relaxed_solution(loose, reduction.tours(self._plan.routes))
        objective = score_objective(loose, solution)
        self._fixed_score = reduction.fixed_score
        self._incumbent = Incumbent(loose, objective, solution, float(objective.profit.sum()), self._budget)
        prove(self._incumbent, threads)
