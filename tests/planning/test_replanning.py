import random
from dataclasses import replace

import pytest

import modtop
from modtop._model.checker import broken_rules
from modtop._model.clock import clock_text
from modtop._model.plan import visited_ids
from modtop._model.scenario_json import validated
from modtop._planning.during_day.remaining import pending_stops
from modtop._planning.optimize import plan_of_routes
from modtop._planning.rules import with_crew, with_lock, with_patient_fields
from modtop._planning.what_if.changes import Change
from tests.days import evaluate_route, make_route, random_day, street_day
from tests.planning.reporting import as_planned_until, entered, progress
from tests.planning.ruled_days import solved, stops

pytestmark = pytest.mark.usefixtures("untimed")


def replan(day, plan, now, **events):
    return modtop.replan(day, plan, now, seconds=0.05, **events)


def planned(day, **routes):
    return plan_of_routes(day, [make_route(day, name.replace("_", "-"), *route) for name, route in routes.items()])


def test_a_crew_between_two_stops_loses_no_time():
    day = street_day([(10, 5), (30, 5)], tmax=60)
    found = replan(day, planned(day, D_1=(["P1", "P2"], "H1")), "08:25", done=["P1"])
    assert found.changes == ()
    assert found.plan.routes[0].duration_min == 60


def test_a_late_crew_goes_on_with_the_time_that_it_has_left():
    day = street_day([(10, 5), (30, 5)], tmax=60)
    found = replan(day, planned(day, D_1=(["P1", "P2"], "H1")), "08:35", done=["P1"])
    assert (stops(found.plan), found.dropped) == ({"D-1": ["P1"]}, ["P2"])
    assert found.plan.routes[0].duration_min == 45


def test_an_idle_crew_takes_over_from_a_broken_one_whose_specimens_still_arrive():
    day = street_day([(10, 5), (20, 5), (28, 5)], ambulances=2)
    found = replan(day, planned(day, D_1=(["P1", "P2", "P3"], "H1")), "08:12", done=["P1"], out_of_service=["D-1"])
    assert stops(found.plan) == {"D-1": ["P1"], "D-2": ["P2"]}  # P3 takes 56 min, and 48 are left
    assert [change[:3] for change in found.changes] == [("D-1", (), ("P2", "P3")), ("D-2", ("P2",), ())]
    assert evaluate_route(found.problem, found.plan.routes[1]).depart_min == 8 * 60 + 12


@pytest.mark.parametrize("tmax", [60, 21])
def test_no_crew_is_sent_past_its_shift_to_free_a_laboratory_for_another(tmax):
    day = street_day([(10, 5), (4, 9)], tmax=tmax, ambulances=2, hospitals=((0, 1), (200, 1)))
    found = replan(day, planned(day, D_1=(["P1"], "H1")), "08:12", done=["P1"])
    assert (found.changes, found.plan.routes[0].hospital) == ((), "H1")


def test_an_absent_patient_frees_a_test_for_another():
    day = street_day([(10, 9), (12, 1)], hospitals=((0, 1),))
    found = replan(day, solved(day), "08:10", absent=["P1"])
    assert stops(found.plan) == {"D-1": ["P2"]}
    assert (found.plan.routes[0].duration_min, found.plan.unvisited[0].reason) == (24, "absent")


def test_a_cut_sends_specimens_on_board_to_another_laboratory():
    day = street_day([(10, 5), (20, 5)], hospitals=((0, 2), (200, 2)))
    plan = planned(day, D_1=(["P1", "P2"], "H1"))
    found = replan(Change(capacities={"H1": 0}).applied_to(day), plan, "08:15", done=["P1"])
    assert (stops(found.plan), found.changes[0].new_hospital) == ({"D-1": ["P1"]}, "H2")
    with pytest.raises(modtop.InputError, match="already on board"):
        replan(Change(capacities={"H1": 0, "H2": 0}).applied_to(day), plan, "08:15", done=["P1"])


def test_a_crew_that_has_delivered_is_left_alone_and_its_specimens_count():
    day = street_day([(5, 5), (6, 50)], hospitals=((0, 2), (1, 2)))
    plan = planned(day, D_1=(["P1"], "H1"))
    assert stops(replan(day, plan, "08:07", done=["P1"]).plan) == {"D-1": ["P1", "P2"]}
    assert replan(day, plan, "08:11", done=["P1"]).plan.routes == plan.routes
    with pytest.raises(modtop.InputError, match="already received 1"):
        replan(Change(capacities={"H1": 0}).applied_to(day), plan, "08:11", done=["P1"])


def test_a_new_caller_changes_one_route_only():
    day = street_day([(10, 5), (11, 5), (-10, 5), (12, 3)], ambulances=3)
    plan = planned(day, D_1=(["P2"], "H1"), D_2=(["P3", "P1"], "H1"))  # wasteful, but the crews have it in hand
    (change,) = replan(day, plan, "08:00").changes
    assert (change.added, change.removed, change.reordered) == (("P4",), (), False)
    assert replan(day, plan, "08:00", least_gain=4).changes == ()


def test_a_lock_holds_until_it_no_longer_can():
    day = street_day([(10, 5), (30, 5), (11, 99)], tmax=60)
    plan = planned(day, D_1=(["P1", "P2"], "H1"))
    day = with_lock(day, plan, "D-1")
    assert replan(day, plan, "08:25", done=["P1"]).changes == ()
    late = replan(day, plan, "08:35", done=["P1"])
    assert (late.unlocked, stops(late.plan)) == (("D-1",), {"D-1": ["P1", "P3"]})
    cut = replan(Change(capacities={"H1": 1}).applied_to(day), plan, "08:00")
    assert (cut.unlocked, stops(cut.plan)) == (("D-1",), {"D-1": ["P3"]})


def test_a_tick_can_be_taken_back_or_changed():
    day = street_day([(10, 5), (20, 5)], service=5)
    plan = planned(day, D_1=(["P1", "P2"], "H1"))
    first = entered(day, plan, "P1")
    assert progress(entered(entered(first, plan, "P2"), plan, "P2", "pending")) == progress(first)
    assert progress(entered(entered(day, plan, "P1", "absent"), plan, "P1", "pending")) == progress(day)
    (corrected,) = entered(entered(first, plan, "P2", "absent"), plan, "P2").crews
    assert (corrected.done, corrected.at) == (("P1", "P2"), "P2")


@pytest.mark.parametrize(
    ("events", "words"),
    [({"now": "25:00"}, "time such as"), ({"now": "09:00", "done": ["P2"]}, "no ambulance's route")],
)
def test_a_bad_report_names_its_cause(events, words):
    day = street_day([(10, 5), (99, 5)])
    with pytest.raises(modtop.InputError, match=words):
        replan(day, solved(day), **events)


@pytest.mark.parametrize("seed", [*range(13), 29, 53, 121])
def test_a_day_on_schedule_keeps_its_score_and_changes_only_to_gain(seed):
    day = random_day(seed, 24)
    plan = solved(day)
    now = 8 * 60 + random.Random(seed).randint(0, 60)
    found = replan(as_planned_until(day, plan, now), plan, clock_text(now))
    assert found.plan.score >= plan.score - 1e-6
    assert found.plan.score > plan.score + 1e-6 or not found.changes


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_a_day_of_mishaps(seed):
    rng = random.Random(seed)
    day = random_day(seed, 24, rough=False)
    plan = solved(day)
    for now in range(8 * 60 + 12, 9 * 60 + 30, 19):
        day = as_planned_until(day, plan, now - rng.choice([0, 0, 8]))
        if waiting := [stops[0] for route in plan.routes if (stops := pending_stops(day, route))]:
            day = entered(day, plan, rng.choice(waiting).id, "absent")
        if rng.random() < 0.4:
            day = with_crew(day, rng.choice(list(day.ambulance_by_id)), out_of_service=True)
        found = replan(day, plan, clock_text(now))
        assert not broken_rules(validated(found.problem), found.plan)
        assert {name for crew in day.crews for name in crew.done} <= visited_ids(found.plan)
        for route in found.plan.routes:
            ahead = [stop for stop in evaluate_route(found.problem, route).stops if stop.leave_min is not None]
            assert all(stop.leave_min >= now - 1e-6 for stop in ahead)
        day, plan = found.problem, found.plan


def test_tomorrow_carries_over_the_unvisited_and_the_absent():
    day = street_day([(20, 50), (-25, 45), (21, 5)])
    day = with_patient_fields(with_crew(day, "D-1", start="09:00"), ["P2"], days_waited=2)
    today = replan(day, planned(day, D_1=(["P1", "P3"], "H1")), "09:21", done=["P1"], absent=["P3"])
    tomorrow = modtop.next_day(today.problem, today.plan, name="Tuesday", waiting_bonus=10)
    assert [(p.id, p.days_waited, p.absent) for p in tomorrow.patients] == [("P2", 3, False), ("P3", 1, False)]
    assert [(crew.start, crew.done, crew.used_min) for crew in tomorrow.crews] == [("09:00", (), 0)]
    assert tomorrow.matrix.places == tomorrow.places
    assert solved(tomorrow).score == 75


def test_visits_that_were_called_off_are_not_taken_for_done():
    day = street_day([(5, 5), (6, 5), (7, 5)], ambulances=2)
    plan = planned(day, D_1=(["P1"], "H1"), D_2=(["P2", "P3"], "H1"))
    day = with_patient_fields(with_crew(day, "D-1", out_of_service=True), ["P2"], excluded=True)
    assert [patient.id for patient in modtop.next_day(day, plan).patients] == ["P1", "P2"]


def test_a_diversion_is_judged_from_the_present_time_and_not_from_the_last_tick():
    """Sending D-1 to H2 would free H1 for the new caller. It would end at minute 38 from its tick, but 43 from now."""
    day = street_day([(10, 5), (22, 5)], tmax=40, ambulances=2, hospitals=((20, 1), (-18, 1)))
    morning = replace(day, patients=day.patients[:1])
    plan = plan_of_routes(morning, [make_route(morning, "D-1", ["P1"], "H1")])
    after = modtop.replan(day, plan, "08:15", done=["P1"]).plan
    assert [(route.ambulance, route.hospital, route.duration_min) for route in after.routes] == [("D-1", "H1", 20)]
