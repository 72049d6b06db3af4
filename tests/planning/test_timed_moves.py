import random
from dataclasses import replace

import pytest

from modtop import InputError, move_stop
from modtop._model.evaluation import evaluate_routes
from modtop._model.plan import visited_ids
from modtop._model.scenario import Break, Handover, Variation
from modtop._planning.optimize import plan_of_routes
from modtop._planning.rules import checked, with_lock, with_patient_fields, with_tie, without_lock
from tests.days import street_day
from tests.planning.busy_days import busy_day, haphazard_plan, planned, told
from tests.planning.ruled_days import solved


def family_day(**rules):
    day = street_day([(10, 5), (12, 5), (12, 5), (14, 5), (20, 5)], tmax=200, ambulances=2, service=5)
    return replace(with_patient_fields(day, ["P2", "P3"], household="A"), **rules)


def test_a_household_moves_as_one_and_counts_as_one_stop():
    day = family_day()
    plan = planned(day, D_1=["P1 P2 P3 P4 H1"])
    assert told(move_stop(day, plan, "P3", "D-2")) == ["D-1: P1 P4 H1", "D-2: P2 P3 H1"]
    assert told(move_stop(day, plan, "P2", None)) == ["D-1: P1 P4 H1"]
    assert told(move_stop(day, plan, "P5", "D-1", position=3)) == ["D-1: P1 P2 P3 P5 P4 H1"]
    with pytest.raises(InputError, match="from 1 to 4"):
        move_stop(day, plan, "P5", "D-1", position=5)
    assert [patient.ambulance for patient in with_tie(day, "P2", "D-2").patients] == [None, "D-2", "D-2", None, None]


def test_stops_are_numbered_through_the_trips_and_a_trip_is_added_only_if_needed():
    day = family_day(max_trips=3)
    plan = planned(day, D_1=["P1 H1", "P2 P3 H1"])
    assert told(move_stop(day, plan, "P5", "D-1", position=3)) == ["D-1: P1 H1", "D-1: P2 P3 P5 H1"]
    assert told(move_stop(day, plan, "P1", "D-2")) == ["D-1: P2 P3 H1", "D-2: P1 H1"]
    fresh = replace(day, max_on_board_min=26)
    assert told(move_stop(fresh, plan, "P5", "D-1", position=2)) == ["D-1: P1 H1", "D-1: P5 H1", "D-1: P2 P3 H1"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda day: with_patient_fields(day, ["P5"], not_after="08:22"), "only free until 08:22"),
        (lambda day: replace(day, hospitals=(replace(day.hospitals[0], closes="08:40"),)), "closes at 08:40"),
        (lambda day: replace(day, max_on_board_min=30), "on board for 40 min"),
        (lambda day: replace(day, rest_break=Break(minutes=9, not_before=509, not_after=509.5), tmax_min=55), "break"),
        (lambda day: replace(day, tmax_min=60, on_time=0.9, variation=Variation(leg=0.28)), "only 8.9 days in 10"),
    ],
)
def test_a_refusal_names_the_rule(change, words):
    day = change(family_day())
    with pytest.raises(InputError, match=words):
        move_stop(day, planned(day, D_1=["P1 H1"]), "P5", "D-1", position=2)


def test_a_window_that_only_the_break_makes_unreachable_is_blamed_on_the_break():
    day = with_patient_fields(family_day(), ["P5"], not_after="08:20")
    day = replace(day, rest_break=Break(minutes=9, not_before="08:21", not_after="08:23"))
    with pytest.raises(InputError, match="break"):
        move_stop(day, planned(day), "P5", "D-1")


def test_making_room_drops_a_whole_household_and_only_those_in_the_way():
    day = with_patient_fields(family_day(), ["P2", "P3", "P5"], not_after="08:20")
    plan = planned(day, D_1=["P2 P3 P4 P1 H1"])
    assert told(move_stop(day, plan, "P5", "D-1", make_room=True)) == ["D-1: P5 P4 P1 H1"]


def test_a_lock_keeps_every_trip_and_no_half_of_a_household():
    day = family_day(max_trips=3)
    plan = planned(day, D_1=["P1 H1", "P2 P3 H1"])
    locked = checked(with_lock(day, plan, "D-1"))
    assert locked.crews[0].handovers == (Handover(after="P1", hospital="H1"),)
    assert told(solved(locked))[:2] == told(plan)
    assert without_lock(locked, "D-1") == day
    with pytest.raises(InputError, match="household A"):
        checked(with_patient_fields(locked, ["P4"], household="A"))


def test_a_move_is_refused_or_keeps_every_rule_and_everyone_else():
    made = 0
    for seed in range(12):
        rng, day = random.Random(seed), busy_day(seed, 10)
        plan = haphazard_plan(day, seed)
        for patient in rng.sample(day.patients, 4):
            target = rng.choice(list(day.ambulance_by_id))
            try:
                moved = move_stop(day, plan, patient.id, target)
            except InputError:
                continue
            shifts = evaluate_routes(day, moved.routes)
            assert not any(shift.broken for shift in shifts.values())
            assert patient in [stop.patient for stop in shifts[target].stops]
            assert visited_ids(plan) <= visited_ids(moved)
            assert plan_of_routes(with_lock(day, moved, target), moved.routes).routes == moved.routes
            made, plan = made + 1, moved
    assert made >= 15
