"""Optimize: from a scenario to a checked plan with its bound."""

import math
from collections.abc import Sequence
from dataclasses import replace

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.checker import broken_rules
from modtop._model.plan import Plan, Route
from modtop._model.scenario import Scenario
from modtop._model.settings import ALGORITHMS, Settings
from modtop._planning.assembly import assemble
from modtop._planning.carrying import carried
from modtop._planning.tighten import tighten
from modtop._progress import Monitor
from modtop._solve.algorithms import algorithm_for
from modtop._solve.control import Clock, Outcome
from modtop._solve.household_orders import in_any_order, ordered_for
from modtop._solve.instance import Instance, Solution, idle_solution, total_prize
from modtop._solve.proof.quick import quick_bound
from modtop._solve.reduction import Reduction, reduce_scenario
from modtop._solve.repair import is_feasible, made_to_fit


def optimize(scenario: Scenario, settings: Settings, monitor: Monitor | None = None, start: Plan | None = None) -> Plan:
    """Searches for a plan, checks it and bounds it. `start` is an earlier plan to go on from, even of another day."""
    require_valid(settings)
    monitor = monitor or Monitor()
    reduction = checked_reduction(scenario)
    instance = reduction.instance
    outcome = Outcome(idle_solution(instance))
    any_order = in_any_order(reduction)
    first_bound = quick_bound(any_order)  # before the search, so that Stop does not wait for it

    search_seconds = 0.0
    if has_choices(reduction):
        chosen = algorithm_for(settings.algorithm, instance)
        first = carried(reduction, start.routes) if start else None
        clock = Clock(monitor, instance.must_prize, reduction.fixed_score)
        if any_order is instance:
            outcome = chosen.search(instance, settings, clock, first)
        elif settings.algorithm == "exact":
            reduction, outcome = _exact_in_any_order(reduction, any_order, settings, clock, first)
        else:  # its bound holds only for the one order in which the instance tests each household
            outcome = Outcome(chosen.search(instance, settings, clock, first).solution)
        search_seconds = clock.elapsed

    plan = plan_of(reduction, as_preferred(reduction, outcome.solution), min(first_bound, outcome.bound))
    monitor.progress, monitor.bound = 1.0, plan.bound
    plan = replace(plan, algorithm=settings.algorithm, search_seconds=search_seconds)
    return tighten(scenario, plan, settings.bound_seconds, settings.threads, monitor)


def _exact_in_any_order(
    reduction: Reduction, any_order: Instance, settings: Settings, clock: Clock, start: Solution | None
) -> tuple[Reduction, Outcome]:
    """Proves the day as if each household had the best of all its orders, then looks for orders that do as well."""
    exact = algorithm_for("exact", any_order)
    proved = exact.search(any_order, settings, clock, start)
    ordered = ordered_for(reduction, proved.solution)
    if is_feasible(ordered.instance, proved.solution):
        return ordered, proved
    starts = [(ordered, made_to_fit(ordered.instance, proved.solution)), (reduction, start)]
    reduction, start = max(starts, key=lambda pair: total_prize(any_order, pair[1] or []))
    return reduction, Outcome(exact.search(reduction.instance, settings, clock, start).solution, proved.bound)


def checked_reduction(scenario: Scenario) -> Reduction:
    """Reduces the day for the solver. Raises InputError if a locked route or the specimens on board no longer fit."""
    reduction = reduce_scenario(scenario)
    if reduction.locked_routes:
        assemble(scenario, reduction.routes(idle_solution(reduction.instance)))
    return reduction


def has_choices(reduction: Reduction) -> bool:
    return bool(reduction.stops and reduction.ambulances and reduction.scenario.hospitals)


def as_preferred(reduction: Reduction, solution: Solution, *, same_patients: bool = False) -> Solution:
    if reduction.scenario.prefer == "fewest_minutes":
        return solution
    from modtop._solve.rearrange.goals import preferred  # days without a preference never load its kernels

    return preferred(reduction, solution, same_patients=same_patients)


def plan_of(reduction: Reduction, solution: Solution, prize_bound: float | None = None) -> Plan:
    if prize_bound is None:
        prize_bound = quick_bound(in_any_order(reduction))
    bound = reduction.score_bound(prize_bound, solution)
    plan = assemble(reduction.scenario, reduction.routes(solution), bound)
    if plan.musts_proven:
        return plan
    # A must-visit is worth more than all points together, so one more would take the prize past this bound.
    stops = (reduction.stops[node] for tour in solution for node in tour.patients)
    met = sum(reduction.scenario.is_must(patient) for stop in stops for patient in stop)
    return replace(plan, musts_proven=bool(prize_bound < (met + 1) * reduction.instance.must_prize - 0.5))


def plan_of_routes(scenario: Scenario, routes: Sequence[Route]) -> Plan:
    """Makes a checked plan, with a bound, from given routes. Raises InputError naming each rule that they break."""
    unknown = [name for route in routes for name in route.patients if name not in scenario.patient_by_id]
    if unknown or any(route.hospital not in scenario.hospital_by_id for route in routes):
        require_plan_of(scenario, Plan(score=0, total_min=0, routes=tuple(routes), unvisited=()))
    unbounded = assemble(scenario, routes)
    try:
        reduction = reduce_scenario(scenario)
    except InputError:  # a loaded crew's only way to a laboratory leads past further patients
        return unbounded
    return plan_of(reduction, reduction.tours(routes))


def require_plan_of(scenario: Scenario, plan: Plan) -> None:
    if broken := broken_rules(scenario, plan):
        raise InputError("\n".join([_("The plan does not fit this day."), *broken[:10]]))


def require_valid(settings: Settings) -> None:
    if settings.algorithm not in ALGORITHMS:
        message = _("There is no algorithm {name}. Choose one of {choices}.")
        raise InputError(message.format(name=settings.algorithm, choices=", ".join(ALGORITHMS)))
    if settings.seconds is not None and settings.generations is not None:
        raise InputError(_("Give seconds or generations, not both."))
    limits = (
        ("seconds", settings.seconds, int | float, 0, math.inf),
        ("bound_seconds", settings.bound_seconds, int | float, 0, math.inf),
        ("generations", settings.generations, int, 0, math.inf),
        ("threads", settings.threads, int, 1, 257),
    )
    for name, value, kind, least, beyond in limits:
        if value is not None and not (isinstance(value, kind) and least <= value < beyond):
            raise InputError(_("{name} cannot be {value}.").format(name=name, value=value))
    if not isinstance(settings.seed, int):
        raise InputError(_("{name} cannot be {value}.").format(name="seed", value=settings.seed))
