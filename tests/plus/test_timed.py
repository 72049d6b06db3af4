"""The kernels of `ma-plus` for days with timed rules, on days too large for brute force."""

from dataclasses import replace

import numpy as np
import pytest

import modtop
from modtop._model.checker import broken_rules
from modtop._model.scenario import Break
from modtop._model.settings import Settings
from modtop._planning.optimize import optimize
from modtop._planning.rules import with_patient_fields
from modtop._solve.evaluation import evaluate, rank
from modtop._solve.instance import idle_solution
from modtop._solve.plus.annealing.anneal import Scope
from modtop._solve.plus.engines import engine_for
from modtop._solve.plus.genome import from_solution, to_solution
from modtop._solve.plus.tasks import Annealer, Scale
from modtop._solve.reduction import reduce_scenario
from modtop._solve.repair import is_feasible
from modtop._solve.tours import loads_of
from tests.days import random_day, street_day
from tests.real_days import RULES, real_day

BEFORE_THE_DAY = [rule for rule in RULES if rule != "under_way"]


@pytest.mark.parametrize("seed", range(14))
def test_every_state_keeps_the_limits_and_its_own_books(seed):
    instance = reduce_scenario(real_day(seed, 40)).instance
    engine, scope = engine_for(instance), Scope(np.arange(instance.patients), np.arange(len(instance.vehicles)))
    annealer = Annealer(engine.defaults, Scale(40.0, 15.0), scope, np.zeros(1, bool), engine)
    state = engine.first_state(instance)
    engine.load(state, from_solution(instance, idle_solution(instance)))
    annealer.set_first_penalties(state)
    for _turn in range(10):
        engine.anneal(state, engine.defaults, annealer.schedule(50, 0.5, 0.5), scope, annealer.halt)
        tours = to_solution(instance, engine.unload(state, best=False))
        visited = [node for tour in tours for node in tour.patients]
        assert sorted(visited) == np.flatnonzero(state.stops["route"] >= 0).tolist()
        assert all(not found.overrun and found.keeps_ties for found in (evaluate(instance, tour) for tour in tours))
        loads = [sum(loads_of(instance, tour).get(lab, 0) for tour in tours) for lab in range(len(state.labs))]
        assert loads == state.labs["load"].tolist()
    best = engine.best_of(state)
    solution = to_solution(instance, best.genome)
    assert is_feasible(instance, solution)
    assert (best.prize, -best.minutes) == pytest.approx(rank(instance, solution))


def test_a_run_repeats_on_several_threads():
    day = real_day(2, 60, BEFORE_THE_DAY)
    first, second = (modtop.solve(day, generations=8, threads=3, seed=5) for _run in range(2))
    assert first.score > 0 and first.routes == second.routes


def test_a_day_cut_into_parts_keeps_every_rule():
    day = random_day(4, 420, rough=False)
    day = replace(
        day,
        tmax_min=300.0,
        depots=tuple(replace(depot, ambulances=12) for depot in day.depots),
        hospitals=tuple(replace(hospital, capacity=300 // len(day.hospitals)) for hospital in day.hospitals),
        max_trips=3,
        max_on_board_min=70.0,
        rest_break=Break(minutes=20.0, not_before="10:00", not_after="11:00"),
        on_time=0.9,
    )
    plan = optimize(day, Settings(generations=1, threads=2))
    assert not broken_rules(day, plan) and len(plan.unvisited) < 200
    assert max(route.trip for route in plan.routes) > 1 and min(route.on_time for route in plan.routes) >= 0.9


def test_a_second_trip_keeps_specimens_fresh():
    day = replace(street_day([(10, 5), (-10, 7)], tmax=60), max_on_board_min=15.0, handover_min=5.0)
    assert modtop.solve(day, generations=2).score == 7
    plan = modtop.solve(replace(day, max_trips=2), generations=2)
    assert (plan.score, [route.handover_at_min for route in plan.routes]) == (12, [500, 525])


def test_windows_that_cannot_bind_leave_the_plain_kernels_in_charge():
    day = street_day([(10, 5), (20, 7)])
    wide = with_patient_fields(day, ["P1", "P2"], not_before="00:00", not_after="23:59")
    assert reduce_scenario(wide).instance.timing is None
    assert reduce_scenario(with_patient_fields(day, ["P1"], not_after="08:30")).instance.timing


def test_on_a_short_morning_shift_ten_at_night_is_that_evening():
    day = with_patient_fields(street_day([(10, 5), (20, 7)]), ["P1"], not_after="22:00")
    assert modtop.solve(with_patient_fields(day, ["P2"], not_before="22:00"), generations=1).score == 5
