from dataclasses import replace

import pytest

import modtop
from modtop import InputError
from modtop._model.checker import broken_rules
from modtop._model.plan import visited_ids
from modtop._model.settings import ALGORITHMS
from modtop._planning.hand_moves import move_stop
from modtop._planning.optimize import plan_of_routes
from modtop._planning.rules import checked, with_crew, with_lock, with_patient_fields
from modtop._planning.warnings import rule_warnings
from tests.brute_force import optimum
from tests.days import evaluate_route, make_route, random_day, street_day
from tests.planning.ruled_days import ruled_day, solved, stops


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_honours_every_rule(algorithm):
    for seed in range(16):
        day = ruled_day(seed)
        plan, best = solved(day, algorithm), optimum(day)
        assert not broken_rules(day, plan)
        for route in plan.routes:
            ambulance = day.ambulance_by_id[route.ambulance]
            assert route.duration_min <= ambulance.shift_min + 1e-6
            assert not ambulance.crew.out_of_service
            assert ambulance.crew.locked in (None, route.patients)
            for patient in map(day.patient_by_id.get, route.patients):
                assert not patient.excluded and patient.ambulance in (None, route.ambulance)
        musts = {patient.id for patient in day.patients if day.is_must(patient)}
        assert set(plan.musts_unmet) == musts - visited_ids(plan)
        if algorithm == "exact":
            assert (len(musts & visited_ids(plan)), plan.score) == (best.musts, pytest.approx(best.score)), seed


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_grave_case_outweighs_many_mild_ones_once_the_rule_says_so(algorithm):
    day = street_day([(-28, 90), (20, 40), (21, 40), (22, 40)])
    assert solved(day, algorithm).score == 120
    assert stops(solved(replace(day, must_visit_above=80), algorithm)) == {"D-1": ["P1"]}


@pytest.mark.slow
def test_preferences_never_cost_a_point():
    for seed in range(12):
        day = ruled_day(seed, 30)
        plans = [solved(replace(day, prefer=p)) for p in ("fewest_minutes", "even_workloads", "urgent_first")]
        assert len({(round(plan.score, 6), len(plan.musts_unmet)) for plan in plans}) == 1


def test_even_workloads_shares_the_work_out():
    day = street_day([(1, 5), (2, 5), (3, 5), (4, 5)], ambulances=2, service=10)
    assert len(solved(day).routes) == 1
    assert [len(route.patients) for route in solved(replace(day, prefer="even_workloads")).routes] == [2, 2]


def test_urgent_first_drives_past_a_mild_case():
    day = street_day([(5, 10), (10, 95)], hospitals=((20, 9),), service=10)
    assert stops(solved(day)) == {"D-1": ["P1", "P2"]}
    assert stops(solved(replace(day, prefer="urgent_first"))) == {"D-1": ["P2", "P1"]}


def test_an_own_start_moves_the_clock_and_an_own_shift_the_reach():
    day = with_crew(street_day([(40, 5)], ambulances=2), "D-2", shift_min=80, start="13:00")
    (route,) = solved(day).routes
    assert (route.ambulance, evaluate_route(day, route).stops[0].start_min) == ("D-2", 13 * 60 + 40)


def test_an_edit_that_breaks_a_locked_route_is_refused():
    day = street_day([(20, 5)])
    day = with_lock(day, solved(day), "D-1")
    with pytest.raises(InputError, match=r"D-1.*over the limit"):
        checked(with_crew(day, "D-1", shift_min=30))
    with pytest.raises(InputError, match="P1"):
        checked(with_patient_fields(day, ["P1"], excluded=True))


def test_hopeless_musts_are_pointed_out_before_any_search():
    day = replace(street_day([(5, 90), (6, 90), (50, 90)], hospitals=((0, 1),)), must_visit_above=50)
    too_many, too_far = rule_warnings(day)
    assert "room for only 1" in too_many
    assert "P3" in too_far and "100 min" in too_far


def two_routes():
    day = street_day([(10, 5), (20, 5), (-25, 5), (15, 7)], ambulances=3, hospitals=((0, 4), (2, 1)))
    return day, plan_of_routes(day, [make_route(day, "D-1", ["P1", "P2"], "H1"), make_route(day, "D-2", ["P3"], "H1")])


def test_moving_a_stop():
    day, plan = two_routes()
    assert stops(move_stop(day, plan, "P2", "D-1", 1))["D-1"] == ["P2", "P1"]
    assert stops(move_stop(day, plan, "P3", "D-3")) == {"D-1": ["P1", "P2"], "D-3": ["P3"]}
    assert move_stop(day, plan, "P4", "D-1").score == plan.score + 7
    assert move_stop(day, plan, "P3", None).score == plan.score - 5


@pytest.mark.parametrize(
    ("move", "words"),
    [(("P3", "D-1"), "over the limit of 60"), (("P1", "D-9"), "no ambulance"), (("P4", "D-1", 9), "from 1 to 3")],
)
def test_a_move_that_breaks_a_rule_names_it(move, words):
    with pytest.raises(InputError, match=words):
        move_stop(*two_routes(), *move)


def test_making_room_drops_the_least_urgent_and_no_must():
    day = street_day([(1, 9), (2, 3), (3, 5), (4, 1)], service=15)
    plan = plan_of_routes(day, [make_route(day, "D-1", ["P1", "P2", "P3"], "H1")])
    assert stops(modtop.move_stop(day, plan, "P4", "D-1", position=4, make_room=True)) == {"D-1": ["P1", "P3", "P4"]}
    day = with_patient_fields(day, ["P2"], must_visit=True)
    assert visited_ids(modtop.move_stop(day, plan, "P4", "D-1", make_room=True)) == {"P1", "P2", "P4"}


def test_a_locked_route_takes_no_stop():
    day, plan = two_routes()
    with pytest.raises(InputError, match="locked"):
        move_stop(with_lock(day, plan, "D-1"), plan, "P4", "D-1")


def test_a_start_plan_keeps_its_best_route_when_its_ambulance_is_gone():
    day = random_day(4, 30)
    plan = solved(day)
    best = max(plan.routes, key=lambda route: sum(day.patient_by_id[name].score for name in route.patients))
    fewer = replace(day, depots=tuple(replace(depot, ambulances=1) for depot in day.depots))
    renamed = replace(plan, routes=(replace(best, ambulance="gone"),))
    assert solved(fewer, "hga", renamed).score >= sum(day.patient_by_id[name].score for name in best.patients) - 1e-6
