"""The functions that `modtop` offers. They import what they need when called, so `import modtop` is quick."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from modtop._model.plan import Plan
    from modtop._model.scenario import Scenario
    from modtop._planning.during_day.day_report import DayReport
    from modtop._planning.during_day.replanning import Replan
    from modtop._planning.learning.estimates import LearnedTimes
    from modtop._planning.what_if.comparison import Comparison
    from modtop._planning.what_if.curves import Curve
    from modtop._planning.what_if.next_steps import Ranking
    from modtop._planning.what_if.what_it_takes import Requirements
    from modtop._planning.why.explanation import Explanation


def load(
    path: str | os.PathLike[str] | dict[str, Any],
    *,
    roads: str | os.PathLike[str] | None = None,
    traffic: float | None = None,
) -> Scenario:
    """Reads a scenario (a file or a dict), or an OPLib, Chao or TOPTW file. Raises `InputError`.

    `roads` is "installed" or an OpenStreetMap extract, whose times replace the scenario's. `traffic` scales driving.
    """
    from modtop._intake.problem_files import load_problem, read_scenario

    scenario = read_scenario(path) if isinstance(path, dict) else load_problem(path)
    if roads is None and traffic is None:
        return scenario
    from modtop._geo.travel.travel_times import with_travel

    return with_travel(scenario, roads, traffic)


def load_plan(path: str | os.PathLike[str] | dict[str, Any]) -> Plan:
    """Reads a plan from a file or a dict."""
    from modtop._intake import problem_files
    from modtop._model.plan import plan_from_dict

    return plan_from_dict(path) if isinstance(path, dict) else problem_files.load_plan(path)


def as_dict(problem: Scenario) -> dict[str, Any]:
    """Returns the problem as a dict in the scenario format. To set a rule, edit the dict and `load` it."""
    from modtop._model.scenario_json import scenario_to_dict

    return scenario_to_dict(problem)


def solve(
    problem: Scenario,
    algorithm: str = "ma-plus",
    *,
    seconds: float | None = None,
    generations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    bound_seconds: float = 0.0,
    start: Plan | None = None,
) -> Plan:
    """Plans the day, and checks the plan. With `generations`, the same seed and threads give the same plan.

    `threads` defaults to all cores. `start` is an earlier plan to go on from.
    """
    from modtop._model.settings import Settings, all_cores
    from modtop._planning.optimize import optimize

    settings = Settings(
        algorithm=algorithm,
        seconds=seconds,
        generations=generations,
        seed=seed,
        threads=all_cores() if threads is None else threads,
        bound_seconds=bound_seconds,
    )
    return optimize(problem, settings, start=start)


def why(problem: Scenario, plan: Plan) -> Explanation:
    """What limits the day, why each patient is left out, and the coverage by delegation and score band."""
    from modtop._planning.optimize import plan_of_routes, require_plan_of
    from modtop._planning.why.explanation import Explanation

    require_plan_of(problem, plan)
    return Explanation(problem, plan_of_routes(problem, plan.routes))


def visit_cost(problem: Scenario, plan: Plan, patient: str, *, seconds: float | None = None) -> Comparison:
    """Compares the day in which this patient must be visited with the day as it is."""
    from modtop._planning.what_if import comparison

    return comparison.visit_cost(problem, plan, patient, seconds=seconds)


def what_if(
    problem: Scenario,
    plan: Plan,
    *,
    tmax_min: float | None = None,
    capacities: Mapping[str, int] | None = None,
    ambulances: Mapping[str, int] | None = None,
    shifts: Mapping[str, float] | None = None,
    new_depots: Sequence[Mapping[str, Any]] = (),
    closes: Mapping[str, str | float | None] | None = None,
    max_trips: int | None = None,
    max_on_board_min: float | None = None,
    break_min: float | None = None,
    on_time: float | None = None,
    seconds: float | None = None,
) -> Comparison:
    """Compares a changed day with the day as it is. The mappings are keyed by id.

    A capacity of 0 closes a hospital, a `break_min` of 0 is no break, and an `on_time` of 0 is no safety margin.
    """
    from modtop._planning.what_if.changes import change_from_dict
    from modtop._planning.what_if.comparison import compare

    change = {
        "tmax_min": tmax_min,
        "capacities": capacities or {},
        "ambulances": ambulances or {},
        "shifts": shifts or {},
        "new_depots": new_depots,
        "closes": closes or {},
        "max_trips": max_trips,
        "max_on_board_min": max_on_board_min,
        "break_min": break_min,
        "on_time": on_time,
    }
    return compare(problem, plan, [change_from_dict(change).applied_to(problem)], seconds=seconds)[0]


def curve(
    problem: Scenario,
    plan: Plan,
    quantity: str,
    *,
    site: str | None = None,
    values: Sequence[float] | None = None,
    seconds: float | None = None,
) -> Curve:
    """Plans the day at several values of one `quantity`, giving the score and the patients visited at each.

    `quantity` is "tmax_min", "ambulances" (of the depot `site`, or of all depots), "capacity" (of the hospital
    `site`) or "on_time" (the safety margin, where 0 is none).
    """
    from modtop._planning.what_if import curves

    return curves.curve(problem, plan, quantity, site, values, seconds=seconds)


def next_steps(problem: Scenario, plan: Plan, *, seconds: float | None = None) -> Ranking:
    """Small additions and moves of resources, ranked by what each gains."""
    from modtop._planning.what_if.next_steps import rank_next_steps

    return rank_next_steps(problem, plan, seconds=seconds)


def what_it_takes(problem: Scenario, plan: Plan, above: float, *, seconds: float | None = None) -> Requirements:
    """Changes that are enough to visit everyone with a score above `above`."""
    from modtop._planning.what_if import what_it_takes

    return what_it_takes.what_it_takes(problem, plan, above, seconds=seconds)


def move_stop(
    problem: Scenario,
    plan: Plan,
    patient: str,
    ambulance: str | None,
    *,
    position: int | None = None,
    make_room: bool = False,
) -> Plan:
    """The plan with the patient on this ambulance's route, or on none. Raises `InputError` if a rule breaks."""
    from modtop._planning import hand_moves

    return hand_moves.move_stop(problem, plan, patient, ambulance, position, make_room=make_room)


def replan(
    problem: Scenario,
    plan: Plan,
    now: str | float,
    *,
    reports: Sequence[Mapping[str, Any]] = (),
    done: Sequence[str] = (),
    absent: Sequence[str] = (),
    out_of_service: Sequence[str] = (),
    least_gain: float = 0.0,
    seconds: float | None = None,
) -> Replan:
    """A plan for the rest of the day from `now` ("10:00"). New callers and cut capacities go in `problem`.

    A report has `ambulance`, `outcome`, `at`, and `patient` or `hospital`. `done` and `absent` are visits without one.
    """
    from modtop._model.day_clock import minute_of_day
    from modtop._planning.during_day import entering, replanning

    day = _reported(problem, plan, reports)
    now_min = minute_of_day(day, now)
    day = entering.with_lists(day, plan, now_min, done, absent, out_of_service)
    return replanning.replan(day, plan, now_min, least_gain, seconds=seconds)


def day_report(problem: Scenario, plan: Plan, *, reports: Sequence[Mapping[str, Any]] = ()) -> DayReport:
    """Who was tested, absent or carried over, with the planned and the real time of each visit."""
    from modtop._planning.during_day import day_report

    return day_report.day_report(_reported(problem, plan, reports), plan)


def next_day(
    problem: Scenario,
    plan: Plan,
    *,
    reports: Sequence[Mapping[str, Any]] = (),
    name: str = "",
    waiting_bonus: float | None = None,
) -> Scenario:
    """Tomorrow's problem: the patients who were not tested, each with one more day waited."""
    from modtop._planning.during_day.tomorrow import tomorrow

    bonus = problem.waiting_bonus if waiting_bonus is None else waiting_bonus
    return tomorrow(_reported(problem, plan, reports), plan, name, bonus)


def learn_times(days: Iterable[tuple[Scenario, Plan, Sequence[Mapping[str, Any]]]]) -> LearnedTimes:
    """Estimates the traffic factor, the visit and set-up minutes and the variation from crews' reports.

    Each day is `(problem, plan, reports)`, the oldest first. Reports that `replan` has taken in need not be repeated.
    """
    from modtop._planning.learning import estimates, reported_days

    return estimates.learn_times(reported_days.read_days(days))


def _reported(problem: Scenario, plan: Plan, reports: Sequence[Mapping[str, Any]]) -> Scenario:
    from modtop._model.reports_json import read_reports
    from modtop._planning.during_day.following import with_reports

    return with_reports(problem, plan, read_reports(problem, reports))
