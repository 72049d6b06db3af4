from dataclasses import replace

import pytest

from modtop._model.scenario import Variation
from modtop._planning.optimize import as_preferred, plan_of
from modtop._planning.rules import with_patient_fields
from modtop._solve.rearrange import goals
from modtop._solve.rearrange.risk import Bands
from modtop._solve.reduction import reduce_scenario
from modtop._solve.repair import is_feasible
from tests.days import street_day
from tests.planning.busy_days import busy_day, haphazard, planned, told


@pytest.fixture(autouse=True)
def _few_moves(monkeypatch):
    monkeypatch.setattr(goals, "MOVES_PER_STOP", 400)


def urgent_first(day, **trips):
    reduction = reduce_scenario(replace(day, prefer="urgent_first"))
    return plan_of(reduction, as_preferred(reduction, reduction.tours(planned(day, **trips).routes)))


def delay(day, plan):
    visits = [visit for route in plan.routes for visit in zip(route.patients, route.visits_at_min, strict=True)]
    return sum(day.patient_by_id[name].score ** 2 * at for name, at in visits)


def test_every_goal_keeps_every_rule_and_the_score():
    gains = 0
    for seed in range(24):
        day = busy_day(seed)
        reduction, first = haphazard(day, seed)
        before = plan_of(reduction, first)
        for prefer in ("even_workloads", "urgent_first"):
            found = as_preferred(replace(reduction, scenario=replace(day, prefer=prefer)), first)
            after = plan_of(reduction, found)
            assert is_feasible(reduction.instance, found)
            assert after.score == pytest.approx(before.score)
        gains += delay(day, after) < delay(day, before)
        assert set(goals.closest(reduction, first, first)) == set(first)
        assert is_feasible(reduction.instance, goals.closest(reduction, found, first))
    assert gains >= 20


def test_waiting_counts_in_urgency():
    day = with_patient_fields(street_day([(10, 90), (12, 50)], tmax=200, service=5), ["P1"], not_before="10:00")
    assert told(urgent_first(day, D_1=["P1 P2 H1"])) == ["D-1: P2 P1 H1"]


def test_each_member_of_a_household_counts_in_urgency():
    day = street_day([(10, 60), (-10, 50), (-10, 50)], service=1)
    day = with_patient_fields(day, ["P2", "P3"], household="A")
    assert told(urgent_first(day, D_1=["P1 P2 P3 H1"])) == ["D-1: P2 P3 P1 H1"]


def test_a_mild_household_does_not_drive_out_a_grave_case_of_the_same_points():
    day = with_patient_fields(street_day([(25, 90), (-9, 45), (-9, 45)]), ["P2", "P3"], household="A")
    assert told(urgent_first(day, D_1=["P1 H1"])) == ["D-1: P1 H1"]


def test_a_second_trip_spares_an_urgent_patient_the_delay_that_keeps_a_specimen_fresh():
    day = replace(street_day([(10, 90), (12, 10)], tmax=300), max_on_board_min=30, max_trips=2)
    day = with_patient_fields(day, ["P2"], not_before="11:00")
    assert told(urgent_first(day, D_1=["P1 P2 H1"])) == ["D-1: P1 H1", "D-1: P2 H1"]


def test_idle_ambulances_are_shared_between_full_laboratories():
    patients = [(side * 5, 90) for side in (1, -1) for _ in range(9)]
    day = street_day(patients, tmax=480, ambulances=6, hospitals=((9, 9), (-9, 9)), service=10)
    east, west = (" ".join(f"P{n}" for n in range(first, first + 9)) for first in (1, 10))
    plan = urgent_first(replace(day, on_time=0.9), D_1=[f"{east} H1"], D_2=[f"{west} H2"])
    assert [len(route.patients) for route in plan.routes] == [3] * 6


@pytest.mark.parametrize("is_misjudged", [False, True])
def test_the_margin_is_not_spent_on_urgency(is_misjudged, monkeypatch):
    if is_misjudged:
        monkeypatch.setattr(goals, "bands", lambda _on_time: Bands(-99.0, -99.0))
    day = replace(
        street_day([(10, 1), (30, 90)], tmax=83, hospitals=((30, 9),), service=5), variation=Variation(leg=0.4)
    )
    assert told(urgent_first(day, D_1=["P1 P2 H1"])) == ["D-1: P2 P1 H1"]
    assert told(urgent_first(replace(day, on_time=0.9), D_1=["P1 P2 H1"])) == ["D-1: P1 P2 H1"]
