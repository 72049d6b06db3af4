"""`exact` against brute force, and every algorithm against the checker."""

from dataclasses import replace

import pytest

from modtop._model.checker import broken_rules
from modtop._model.plan import proven_gap
from modtop._model.scenario import Crew
from modtop._model.settings import ALGORITHMS, Settings
from modtop._planning.optimize import optimize
from modtop._progress import Monitor
from modtop._solve.proof import parameters
from tests.brute_force import best_score, optimum
from tests.days import random_day, street_day
from tests.proof.ruled_days import KINDS, alone, roomy_day

EXACT = Settings(algorithm="exact", generations=200, threads=1)


def musts_met(day, plan):
    return sum(day.is_must(day.patient_by_id[name]) for route in plan.routes for name in route.patients)


def assert_is_optimum(day, plan):
    best = optimum(day)
    assert musts_met(day, plan) == best.musts, day.name
    assert plan.score == plan.bound == pytest.approx(best.score, abs=1e-6), day.name
    assert plan.total_min == pytest.approx(best.minutes, abs=1e-3), day.name


@pytest.mark.parametrize("kind", KINDS)
def test_exact_has_the_most_musts_then_points_then_the_fewest_minutes(kind, unaided, monkeypatch):
    for seed in range(12):
        monkeypatch.setattr(parameters, "SMALL_POOL", 100 if seed < 6 else 1)
        assert_is_optimum(kind(seed, 6), optimize(kind(seed, 6), EXACT))


@pytest.mark.parametrize("kind", KINDS)
def test_branch_and_cut_is_exact_for_one_vehicle(kind, unaided, monkeypatch):
    monkeypatch.setattr(parameters, "LONG_ROUTE", 0)
    for seed in (*range(8), 50):
        day = alone(kind(seed))
        assert_is_optimum(day, optimize(day, EXACT))


def test_the_two_methods_agree_on_routes_too_long_for_brute_force(unaided, monkeypatch):
    day = alone(roomy_day(2, 18))
    day = replace(day, tmax_min=100, hospitals=tuple(replace(h, capacity=18) for h in day.hospitals))
    plans = []
    for long_route in (0, 99):
        monkeypatch.setattr(parameters, "LONG_ROUTE", long_route)
        plans.append(optimize(day, EXACT))
    assert len(plans[0].routes[0].patients) >= 8
    assert plans[0].score == plans[0].bound == pytest.approx(plans[1].score) == plans[1].bound


def test_a_locked_route_keeps_its_room_in_the_laboratory(unaided):
    day = street_day([(5, 1), (6, 30), (7, 20)], ambulances=2, hospitals=((0, 2),))
    day = replace(day, crews=(Crew(ambulance="D-1", locked=("P1",), hospital="H1"),))
    plan = optimize(day, EXACT)
    assert plan.score == 31
    assert_is_optimum(day, plan)


def test_out_of_time_it_has_a_plan_and_a_true_bound():
    day, monitor = roomy_day(2), Monitor()
    monitor.stop.set()
    for plan in optimize(day, Settings(algorithm="exact", seconds=0)), optimize(day, EXACT, monitor):
        assert plan.score - 1e-6 <= optimum(day).score <= plan.bound + 1e-6


def test_generations_give_the_same_plan_each_time():
    day, settings = replace(roomy_day(6, 40), tmax_min=45), replace(EXACT, generations=2, threads=2)
    first, second = (replace(optimize(day, settings), search_seconds=0) for _ in range(2))
    assert first == second


def test_it_proves_a_day_with_its_heuristic_and_a_time_limit():
    assert proven_gap(optimize(random_day(2, 12), Settings(algorithm="exact", seconds=600, threads=2))) == 0


@pytest.mark.slow
@pytest.mark.parametrize("name", ALGORITHMS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_algorithm_passes_the_checker_with_a_true_bound(name, kind):
    for seed in range(4):
        day = kind(seed, 6)
        plan = optimize(day, Settings(algorithm=name, generations=1, threads=1))
        assert not broken_rules(day, plan)
        assert plan.score - 1e-6 <= best_score(day, musts_met(day, plan)) <= plan.bound + 1e-6, seed
