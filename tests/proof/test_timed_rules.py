"""Bounds, `exact` and `ma-plus` against brute force, on days with timed rules."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest

from modtop._model.scenario import Break
from modtop._model.settings import Settings
from modtop._planning.optimize import optimize, plan_of
from modtop._planning.rules import with_patient_fields
from modtop._planning.tighten import tighten
from modtop._solve.household_orders import in_any_order
from modtop._solve.instance import idle_solution
from modtop._solve.proof import prover
from modtop._solve.proof.incumbent import Budget, Objective
from modtop._solve.reduction import reduce_scenario
from modtop._solve.relaxation import relaxed
from tests.brute_force import best_score, optimum
from tests.days import street_day, with_minutes
from tests.proof.test_bounds import METHODS, WatchedIncumbent, best_prize, idle_plan
from tests.proof.test_exact import EXACT, musts_met
from tests.real_days import real_day

PROVABLE = ("windows", "households", "setup", "hours", "planner")
NINE_VISITS = street_day([(0, 10)] * 9, tmax=60, service=10)


def quick(day):
    reduction = reduce_scenario(day)
    return plan_of(reduction, idle_solution(reduction.instance)).bound


def test_brute_force_on_worked_days():
    day = street_day([(10, 5), (20, 7)], tmax=70, hospitals=((0, 1), (0, 1)))
    assert optimum(day) == (0, 7, 40)
    assert optimum(replace(day, max_trips=2, handover_min=5)) == (0, 12, 65)
    assert optimum(with_patient_fields(day, ["P2"], not_before="08:55")) == (0, 5, 20)
    assert optimum(with_patient_fields(day, ["P1", "P2"], household="A")).score == 0
    assert optimum(replace(day, max_on_board_min=15)).score == 5
    assert optimum(replace(day, rest_break=Break(minutes=35, not_before="08:10", not_after="08:30"))).score == 5
    assert optimum(replace(day, tmax_min=42, on_time=0.9)).score == 5


@pytest.mark.parametrize(
    ("day", "bound"),
    [
        (NINE_VISITS, 60),
        (replace(NINE_VISITS, rest_break=Break(minutes=20, not_before="08:10", not_after="08:20")), 40),
        (replace(NINE_VISITS, rest_break=Break(minutes=20, not_before="08:10", not_after="08:50")), 50),
        (replace(NINE_VISITS, hospitals=(replace(NINE_VISITS.hospitals[0], closes="08:30"),)), 30),
        (replace(NINE_VISITS, hospitals=(replace(NINE_VISITS.hospitals[0], opens="09:30"),)), 0),
        (replace(NINE_VISITS, max_on_board_min=20), 20),
        (replace(NINE_VISITS, max_on_board_min=20, max_trips=2), 40),
        (with_patient_fields(NINE_VISITS, [f"P{n}" for n in range(1, 8)], not_before="08:55"), 20),
    ],
)
def test_the_quick_bound_counts_each_rule(day, bound):
    assert quick(day) == bound


def test_a_hospital_can_be_a_shortcut_between_two_trips():
    far = np.inf
    day = street_day([(1, 5), (2, 7)], tmax=10)
    day = with_minutes(day, [[0, far, 1, far], [far, 0, far, 1], [far, 1, 0, far], [far, 1, far, 0]])
    assert (quick(day), quick(replace(day, max_trips=2))) == (5, 12)


def test_exact_tests_a_household_in_the_order_that_the_day_needs(unaided):
    day = with_patient_fields(street_day([(5, 5), (5, 7)], tmax=45, service=10), ["P1", "P2"], household="A")
    day = with_patient_fields(day, ["P1"], not_before="08:25", not_after="08:30")
    assert [patient.id for patient in reduce_scenario(day).stops[0]] == ["P1", "P2"]
    plan = optimize(day, EXACT)
    assert (plan.routes[0].patients, plan.bound, quick(day)) == (("P2", "P1"), 12, 12)


def test_every_mix_of_rules_has_true_bounds_and_ma_plus_nearly_always_the_optimum():
    reached = 0
    for seed in range(30):
        day = real_day(seed)
        plan, without_margin = optimize(day, Settings(generations=2, threads=1)), replace(day, on_time=None)
        best = best_score(without_margin, musts_met(day, plan))
        assert plan.score - 1e-6 <= best <= plan.bound + 1e-6, day.name
        assert tighten(day, idle_plan(day), 600, threads=1).bound >= best_score(without_margin) - 1e-6, day.name
        surely_safe = optimum(replace(day, on_time=day.on_time and day.on_time + 0.025))
        reached += (musts_met(day, plan), plan.score + 1e-6) >= surely_safe[:2]
    assert reached >= 28


def test_exact_proves_days_with_windows_households_and_hours(unaided):
    for seed in range(16):
        day = real_day(seed, 6, PROVABLE[seed % 2 :])
        plan, best = optimize(day, EXACT), optimum(day)
        assert (musts_met(day, plan), plan.score) == (best.musts, pytest.approx(best.score)), day.name
        reduction = reduce_scenario(day)
        assert plan.bound == plan.score or in_any_order(reduction) is not reduction.instance, day.name


def test_exact_keeps_the_margin_and_bounds_the_plans_without_it():
    plan = optimize(replace(street_day([(29, 100), (-10, 1)]), on_time=0.9), replace(EXACT, generations=2))
    assert (plan.score, plan.bound) == (1, 100)


@pytest.mark.parametrize("method", [method for method in METHODS if method != "one vehicle"])
def test_no_bound_on_the_way_is_below_the_optimum(method, monkeypatch):
    for setting in METHODS[method]:
        monkeypatch.setattr(*setting)
    for seed in range(8):
        reduction = reduce_scenario(real_day(seed, 6, PROVABLE))
        loose = relaxed(in_any_order(reduction))
        objective = Objective(loose.nodes["prize"][: loose.patients].copy())
        incumbent = WatchedIncumbent(loose, objective, idle_solution(loose), np.inf, Budget(Event(), steps=30))
        prover.prove(incumbent, threads=1)
        assert incumbent.bound >= best_prize(reduction) - 1e-6, seed
