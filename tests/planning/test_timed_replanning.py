import random
from dataclasses import replace

import pytest

import modtop
from modtop._export.rows import has_trips
from modtop._intake.edits.editing import without_patients
from modtop._model.checker import broken_rules
from modtop._model.clock import clock_minutes, clock_text
from modtop._model.evaluation import after_visit, evaluate_routes
from modtop._model.plan import visited_ids
from modtop._model.scenario import Break, Handover
from modtop._model.scenario_json import validated
from modtop._planning.during_day.remaining import pending_stops
from modtop._planning.during_day.whereabouts import whereabouts
from modtop._planning.rules import checked, with_crew, with_lock, with_patient_fields
from modtop._planning.what_if.changes import Change
from modtop._solve.rearrange import goals
from tests.days import street_day
from tests.planning.busy_days import START, busy_day, haphazard_plan, planned, told
from tests.planning.reporting import as_planned_until, entered, progress

pytestmark = pytest.mark.usefixtures("untimed")


@pytest.fixture(autouse=True)
def _few_moves(monkeypatch):
    monkeypatch.setattr(goals, "MOVES_PER_STOP", 300)


def replan(day, plan, now, **events):
    return modtop.replan(day, plan, now, seconds=0.05, **events)


def two_trips():
    """P1 at 08:12, handed over at 08:27; a break from 08:33; P2 and P3 at 09:10 and 09:15, handed over at 09:40."""
    day = street_day([(10, 5), (20, 5), (20, 5)], tmax=120, service=5, hospitals=((0, 5), (1, 5)))
    rest = Break(minutes=15, not_before="08:30", not_after="08:45")
    day = replace(day, setup_min=2, max_trips=2, handover_min=6, rest_break=rest, max_on_board_min=35)
    day = with_patient_fields(day, ["P2", "P3"], household="A")
    return day, planned(day, D_1=["P1 H1", "P2 P3 H1"])


def test_a_visit_includes_its_waiting_and_one_set_up_for_a_household():
    day = with_patient_fields(two_trips()[0], ["P1"], not_before="09:00")
    ambulance, used = day.ambulance_by_id["D-1"], []
    for patient in day.patients:
        ambulance = replace(ambulance, crew=after_visit(day, ambulance, patient))
        used.append(ambulance.crew.used_min)
    assert used == [65, 82, 87]


def test_ticks_record_the_times_the_handover_and_the_break_and_can_be_taken_back():
    day, plan = two_trips()
    first = entered(day, plan, "P1")
    second = checked(entered(first, plan, "P2"))
    (crew,) = second.crews
    assert (crew.done_at_min, crew.break_at_min, crew.used_min, crew.on_board) == ((492, 550), 513, 75, ("P2",))
    assert crew.handovers == (Handover(after="P1", hospital="H1", at_min=507),)
    assert as_planned_until(day, plan, 9 * 60 + 15).crews == second.crews
    assert entered(entered(day, plan, "P2"), plan, "P1").crews[0].on_board == ("P2",)
    assert entered(second, plan, "P2", "pending").crews[0].done == ("P1",)
    assert progress(entered(entered(second, plan, "P1", "pending"), plan, "P2", "pending")) == progress(day)
    assert entered(second, plan, "P1", "absent").crews[0].handovers == ()


@pytest.mark.parametrize("now", ["08:05", "08:20", "08:30", "08:40", "09:09", "09:12", "09:17", "09:30", "09:50"])
def test_a_day_on_schedule_keeps_its_times(now):
    day, plan = two_trips()
    day = replace(day, tmax_min=100)
    found = replan(as_planned_until(day, plan, clock_minutes(now)), plan, now)
    assert found.changes == ()
    times = [(route.visits_at_min, route.handover_at_min, route.break_at_min) for route in found.plan.routes]
    assert times == [((492,), 507, None), ((550, 555), 580, 513)]


def test_a_trip_that_is_made_counts_against_the_trips_and_its_laboratory():
    day, plan = two_trips()
    with pytest.raises(modtop.InputError, match="already received 1"):
        replan(Change(capacities={"H1": 0}).applied_to(day), plan, "08:30", done=["P1"])
    found = replan(Change(capacities={"H1": 2}).applied_to(day), plan, "08:30", done=["P1"])
    assert told(found.plan) == ["D-1: P1 H1", "D-1: P2 P3 H2"]
    assert list(found.changes[0].instructions(found.problem, found.plan)) == ["Takes its specimens to H2."]


def test_a_late_crew_finishes_its_household_rather_than_leave_for_more_points():
    day = street_day([(10, 1), (10, 1), (12, 90)], tmax=50, service=10)
    day = replace(with_patient_fields(day, ["P1", "P2"], household="A"), setup_min=4)
    found = replan(day, planned(day, D_1=["P1 P2 H1"]), "08:30", done=["P1"])
    assert (told(found.plan), found.changes) == (["D-1: P1 P2 H1"], ())
    late = replan(replace(day, tmax_min=64), planned(day, D_1=["P1 P2 H1"]), "08:35", done=["P1"])
    assert (told(late.plan), late.plan.routes[0].visits_at_min) == (["D-1: P1 P2 H1"], (494, 515))


def test_a_crew_that_waits_for_a_window_is_not_late_and_takes_other_work():
    day = with_patient_fields(street_day([(10, 5), (15, 5)], tmax=200, service=5), ["P1"], not_before="11:00")
    plan = planned(day, D_1=["P1 H1"])
    assert whereabouts(day, plan, 9 * 60)["D-1"].state == "waiting"
    (route,) = replan(day, plan, "09:00").plan.routes
    assert (route.patients, route.visits_at_min) == (("P2", "P1"), (545, 660))


def test_a_patient_whom_a_crew_is_driving_to_can_still_be_taken_off_the_list():
    day = replace(street_day([(10, 5), (20, 5)], tmax=200), on_time=0.9)
    first = replan(day, planned(day, D_1=["P1 P2 H1"]), "08:15", done=["P1"])
    second = replan(without_patients(first.problem, ["P2"]), first.plan, "08:16")
    assert (told(second.plan), second.changes[0].removed) == (["D-1: P1 H1"], ("P2",))
    assert not has_trips(replan(second.problem, second.plan, "10:00").problem)


def test_an_old_specimen_is_handed_over_before_further_visits():
    day = replace(street_day([(10, 5), (20, 5)], tmax=200, service=5), max_on_board_min=45, max_trips=2)
    found = replan(day, planned(day, D_1=["P1 P2 H1"]), "08:35", done=["P1"])
    assert told(found.plan) == ["D-1: P1 H1", "D-1: P2 H1"]
    assert found.to_dict()["changes"][0]["handovers"] == [{"after": "P1", "hospital": "H1"}]
    assert next(found.changes[0].instructions(found.problem, found.plan)) == "Hands over at H1 after P1, then goes on."


def test_a_plan_without_times_can_be_followed_under_a_rule_added_since():
    day, plan = two_trips()
    bare = replace(plan, routes=tuple(replace(r, visits_at_min=None, handover_at_min=None) for r in plan.routes))
    assert replan(day, bare, "09:16", done=["P1", "P2"]).problem.crews[0].done_at_min == (492, 550)


def test_tomorrow_keeps_availability_and_households_and_forgets_the_progress():
    day, plan = two_trips()
    today = replan(
        with_patient_fields(day, ["P3"], not_before="09:00"), plan, "08:40", done=["P1"], out_of_service=["D-1"]
    )
    tomorrow = modtop.next_day(today.problem, today.plan)
    assert [(p.id, p.household, p.not_before) for p in tomorrow.patients] == [("P2", "A", None), ("P3", "A", "09:00")]
    assert (tomorrow.crews, tomorrow.rest_break) == ((), day.rest_break)


@pytest.mark.parametrize("seed", [*range(7), 22])
def test_a_day_on_schedule_keeps_its_score_and_changes_only_to_gain(seed):
    day = busy_day(seed, 10)
    plan = haphazard_plan(day, seed)
    now = START + random.Random(seed).randint(0, 150)
    found = replan(as_planned_until(day, plan, now), plan, clock_text(now))
    assert found.plan.score >= plan.score - 1e-6
    assert found.plan.score > plan.score + 1e-6 or not found.changes


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 9, 29])
def test_a_day_of_mishaps(seed):
    rng, day = random.Random(seed), busy_day(seed, 12)
    plan, now, fleet = haphazard_plan(day, seed), START, list(day.ambulance_by_id)
    if rng.random() < 0.4:
        day = with_lock(day, plan, rng.choice(fleet))
    for _round in range(4):
        now += rng.randint(3, 60)
        day = as_planned_until(day, plan, now + rng.choice([0, 0, 0, -15, 12]))
        if rng.random() < 0.5 and (waiting := [s[0] for route in plan.routes if (s := pending_stops(day, route))]):
            day = entered(day, plan, rng.choice(waiting).id, "absent")
        if rng.random() < 0.2 and (tested := [name for crew in day.crews for name in crew.done]):
            day = entered(day, plan, rng.choice(tested), "pending")
        if rng.random() < 0.15:
            day = with_crew(day, rng.choice(fleet), out_of_service=True)
        if rng.random() < 0.3 and (waiting := [s[0] for route in plan.routes if (s := pending_stops(day, route))]):
            change = rng.choice([{"excluded": True}, {"not_before": now + 30}, {"not_after": now + 5}])
            day = with_patient_fields(day, [rng.choice(waiting).id], **change)
        if rng.random() < 0.3:
            caller = replace(rng.choice(day.patients), id=f"New {now}", score=99, absent=False)
            day = replace(day, patients=(*day.patients, caller))
        found = replan(validated(day), plan, clock_text(now))
        assert not broken_rules(validated(found.problem), found.plan)
        assert {name for crew in day.crews for name in crew.done} <= visited_ids(found.plan)
        for shift in evaluate_routes(found.problem, found.plan.routes).values():
            assert not shift.broken - {"margin"} and (not shift.broken or shift.on_time >= 0.89)
            assert all(stop.leave_min >= now - 1e-6 for stop in shift.stops if stop.leave_min is not None)
        day, plan = found.problem, found.plan
