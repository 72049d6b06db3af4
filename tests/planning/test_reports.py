"""Re-planning from crews' reports, which may come late, twice, out of order, or from another ambulance."""

import datetime as dt
import json
import random
from dataclasses import replace
from zoneinfo import ZoneInfo

import pytest

import modtop
from modtop._errors import NoRoomError
from modtop._model.checker import broken_rules
from modtop._model.day_clock import date_of, minute_at
from modtop._model.reports_json import read_reports
from modtop._model.scenario_json import validated
from modtop._planning.during_day.following import with_reports
from modtop._planning.during_day.outlook import outlooks, troubles
from modtop._planning.during_day.route_changes import stranded_loads
from modtop._planning.rules import with_crew, with_lock, with_patient_fields
from modtop._planning.what_if.changes import Change
from modtop._solve.rearrange import goals
from tests.days import street_day
from tests.planning.busy_days import START, busy_day, haphazard_plan, planned, told
from tests.planning.reporting import progress, report, simulated_reports

pytestmark = pytest.mark.usefixtures("untimed")
on_plain_and_timed_days = pytest.mark.parametrize("on_time", [None, 0.9])


@pytest.fixture(autouse=True)
def _few_moves(monkeypatch):
    monkeypatch.setattr(goals, "MOVES_PER_STOP", 300)


def replan(day, plan, now, *reports, **lists):
    return modtop.replan(day, plan, now, reports=reports, seconds=0.05, **lists)


def reported(day, plan, *reports):
    return with_reports(day, plan, read_reports(day, reports))


def four_visits(on_time=None, ambulances=1):
    """They end at 08:20, 08:40, 09:00 and 09:20, and the handover is at 09:30."""
    patients = [(10, 5), (20, 5), (30, 5), (40, 5)]
    day = street_day(patients, tmax=300, service=10, ambulances=ambulances, hospitals=((50, 9), (0, 9)))
    day = replace(day, on_time=on_time)
    return day, planned(day, D_1=["P1 P2 P3 P4 H1"])


def done(*times, ambulance="D-1"):
    return [report(ambulance, "done", at, f"P{number}") for number, at in enumerate(times, 1) if at]


@on_plain_and_timed_days
def test_the_rest_of_a_route_is_timed_from_the_last_report(on_time):
    (route,) = replan(*four_visits(on_time), "09:12", *done("08:31", "09:10")).plan.routes
    assert (route.visits_at_min, route.handover_at_min) == ((501, 540, 560, 580), 600)


@on_plain_and_timed_days
@pytest.mark.parametrize(
    ("first", "absence"),
    [
        (None, {"reports": [report("D-1", "absent", "08:10", "P1")]}),
        (None, {"reports": [report("D-1", "absent", "09:02", "P1")]}),
        ("08:20", {"reports": [report("D-1", "absent", "09:02", "P1")]}),
        (None, {"absent": ["P1"]}),
        ("08:20", {"absent": ["P1"]}),
    ],
)
def test_an_earlier_visit_marked_absent_does_not_move_the_next_stop(on_time, first, absence):
    given = absence | {"reports": [*done(first, "08:40", "09:00"), *absence.get("reports", ())]}
    (route,) = modtop.replan(*four_visits(on_time), "09:03", seconds=0.05, **given).plan.routes
    assert (route.patients, route.visits_at_min[-1]) == (("P2", "P3", "P4"), 9 * 60 + 10)


@on_plain_and_timed_days
@pytest.mark.parametrize(("first", "at"), [(None, "08:10"), ("08:20", "09:02")])
def test_nor_does_it_after_a_replan(on_time, first, at):
    before = replan(*four_visits(on_time), "09:01", *done(first, "08:40", "09:00"))
    (route,) = replan(before.problem, before.plan, "09:03", report("D-1", "absent", at, "P1")).plan.routes
    assert (route.patients, route.visits_at_min[-1]) == (("P2", "P3", "P4"), 9 * 60 + 10)


@on_plain_and_timed_days
@pytest.mark.parametrize(("now", "start"), [("08:45", 8 * 60 + 45), ("09:00", 9 * 60 + 10)])
def test_a_crew_a_little_overdue_is_at_its_next_door_and_a_silent_one_at_its_last(on_time, now, start):
    (route,) = replan(*four_visits(on_time), now, *done("08:20")).plan.routes
    assert route.visits_at_min[1] == start


def test_a_crew_that_had_time_to_drive_back_is_where_it_says():
    day = reported(*four_visits(), *done(None, "08:40", "09:00"), report("D-1", "absent", "09:21", "P1"))
    assert (day.crews[0].at, day.crews[0].used_min) == ("P1", 81)


@on_plain_and_timed_days
def test_a_report_after_a_replan_is_booked_on_the_ambulance_that_made_it(on_time):
    first = replan(*four_visits(on_time, ambulances=2), "08:45", *done("08:20"), out_of_service=["D-1"])
    assert "P2" in first.plan.routes[1].patients
    second = replan(first.problem, first.plan, "08:46", *done(None, "08:40"))
    assert [(route.ambulance, set(route.patients)) for route in second.plan.routes] == [
        ("D-1", {"P1", "P2"}),
        ("D-2", {"P3", "P4"}),
    ]
    assert [change.removed for change in second.changes if change.ambulance == "D-2"] == [("P2",)]


@pytest.mark.parametrize("patient", [{}, {"excluded": True}, {"lat": None, "lon": None}])
def test_a_report_on_a_patient_who_is_on_no_route_counts(patient):
    day = with_patient_fields(street_day([(10, 5), (99, 7)], ambulances=2), ["P2"], **patient)
    found = replan(day, planned(day, D_1=["P1 H1"]), "08:05", report("D-2", "done", "08:04", "P2"))
    assert (told(found.plan), found.plan.score) == (["D-1: P1 H1", "D-2: P2 H1"], 12)


def test_a_later_report_corrects_an_earlier_one_whichever_arrives_first():
    day, plan = four_visits(ambulances=2)
    reports = [report("D-1", "absent", "08:10", "P1"), report("D-2", "done", "08:50", "P1")]
    for arrived in (reports, reports[::-1], reports * 2):
        found = reported(day, plan, *arrived)
        assert [(crew.done, crew.at) for crew in found.crews] == [((), "P1"), (("P1",), "P1")]
        assert not found.patients[0].absent and len(found.log) == 2


def test_a_crew_that_takes_back_a_slip_leaves_another_crews_report():
    slip = [report("D-2", "done", "08:30", "P1"), report("D-2", "pending", "08:31", "P1")]
    day, plan = four_visits(ambulances=2)
    assert progress(reported(day, plan, *done("08:20"), *slip)) == progress(reported(day, plan, *done("08:20")))


@on_plain_and_timed_days
def test_a_handover_counts_where_it_was_made_even_if_a_replan_assumed_another(on_time):
    assumed = replan(*four_visits(on_time), "10:00", *done("08:20", "08:40", "09:00", "09:20"))
    assert told(assumed.plan) == ["D-1: P1 P2 P3 P4 H1"]
    (route,) = replan(assumed.problem, assumed.plan, "10:05", report("D-1", "handed_over", "10:02", "H2")).plan.routes
    assert (route.hospital, route.handover_at_min) == ("H2", 602)


def test_an_early_handover_ends_the_day_unless_a_trip_is_left():
    day, plan = four_visits()
    reports = [*done("08:20"), report("D-1", "handed_over", "08:30", "H2")]
    assert told(replan(day, plan, "08:30", *reports).plan) == ["D-1: P1 H2"]
    assert told(replan(replace(day, max_trips=2), plan, "08:30", *reports).plan) == ["D-1: P1 H2", "D-1: P2 P3 P4 H1"]


def test_an_unreported_handover_is_assumed_only_if_there_was_time_for_it():
    day = replace(street_day([(30, 5), (32, 5)], tmax=200), max_trips=2)
    plan = planned(day, D_1=["P1 H1", "P2 H1"])
    assert reported(day, plan, *done("08:30", "09:35")).crews[0].on_board == ("P2",)
    assert reported(day, plan, *done("08:30", "08:35")).crews[0].on_board == ("P1", "P2")


@on_plain_and_timed_days
@pytest.mark.parametrize("is_told_late", [False, True])
@pytest.mark.parametrize(("broken_at", "handover_at"), [("09:21", 10 * 60 + 40), ("09:45", 9 * 60 + 30)])
def test_an_ambulance_that_broke_down_on_its_way_has_not_delivered(on_time, is_told_late, broken_at, handover_at):
    (day, plan), visits = four_visits(on_time), done("08:20", "08:40", "09:00", "09:20")
    if is_told_late:
        earlier = replan(day, plan, "10:00", *visits)
        day, plan = earlier.problem, earlier.plan
    found = replan(day, plan, "10:30", *visits, report("D-1", "broken_down", broken_at))
    assert found.plan.routes[0].handover_at_min == handover_at
    told = [next(c.instructions(found.problem, found.plan)) for c in stranded_loads(found.problem, found.changes)]
    assert told == ["Out of service: its specimens must be taken to H1."] * (broken_at == "09:21")


def test_one_who_refuses_has_that_reason_and_is_not_visited_tomorrow_unasked():
    found = replan(*four_visits(), "08:12", report("D-1", "refused", "08:11", "P1"))
    assert [(entry.patient, entry.reason) for entry in found.plan.unvisited] == [("P1", "refused")]
    assert [patient.excluded for patient in modtop.next_day(found.problem, found.plan).patients] == [True, *[False] * 3]


def test_a_program_may_still_edit_the_progress_that_reports_led_to():
    found = replan(*four_visits(), "08:41", report("D-1", "absent", "08:10", "P1"), *done(None, "08:40"))
    document = json.loads(json.dumps(modtop.as_dict(found.problem)))
    assert modtop.load(document) == found.problem
    del document["patients"][0]["absent"]
    later = replan(modtop.load(document), found.plan, "09:01", *done(None, "08:40", "09:00"))
    assert later.plan.routes[0].patients[:2] == ("P2", "P3") and not later.plan.unvisited


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        (report("D-9", "done", "08:20", "P1"), "reports, row 1: There is no ambulance D-9"),
        (report("D-1", "done", "08:20", "P9"), "no patient P9"),
        (report("D-1", "handed_over", "08:20", "H9"), "no hospital H9"),
        (report("D-1", "done", "08:20"), "patient: is missing"),
        (report("D-1", "done", "8h20", "P1"), "8h20: must be a time"),
        (report("D-1", "done", None, "P1"), "at: must be a number"),
        (report("D-1", "gone", "08:20", "P1"), "outcome: must be one of"),
        (report("D-1", "done", "09:20", "P1"), "09:20, which is after the current time, 09:00"),
        ("P1", "must be an object"),
    ],
)
def test_a_bad_report_names_its_cause(wrong, words):
    with pytest.raises(modtop.InputError, match=words):
        replan(*four_visits(), "09:00", wrong)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"log": [report("D-1", "absent", 500, "P1") | {"hospital": "H1"}]}, "log, row 1: hospital: does not go with"),
        ({"date": "02/03/2026"}, "date: must be a date such as"),
    ],
)
def test_a_bad_log_or_date_in_a_file_names_its_cause(keys, words):
    with pytest.raises(modtop.InputError, match=words):
        modtop.load(modtop.as_dict(four_visits()[0]) | keys)


def test_a_crew_that_starts_after_midnight_keeps_its_patients_in_a_replan_before():
    day = with_crew(replace(street_day([(10, 5), (20, 5)]), shift_start="22:00"), "D-1", start="00:30")
    (route,) = replan(day, planned(day, D_1=["P1 P2 H1"]), "23:00").plan.routes
    assert route.visits_at_min == (1480, 1490)


@on_plain_and_timed_days
@pytest.mark.parametrize(
    ("start", "minutes", "now", "has_work"),
    [
        ("21:50", 120, "00:10", False),
        ("20:00", 720, "08:10", False),
        ("20:00", 720, "01:30", True),
        ("00:10", 60, "23:50", True),
    ],
)
def test_a_shift_that_is_over_gets_no_new_work_on_either_side_of_midnight(on_time, start, minutes, now, has_work):
    day = replace(street_day([(10, 5)], tmax=minutes), shift_start=start, on_time=on_time)
    assert bool(replan(day, planned(day), now).plan.routes) == has_work


def test_reports_on_both_sides_of_midnight_are_in_order():
    day = replace(four_visits()[0], shift_start="23:30")
    (crew,) = reported(day, planned(day, D_1=["P1 P2 H1"]), *done("23:50", "00:10")[::-1]).crews
    assert (crew.done, crew.used_min) == (("P1", "P2"), 40)


def test_a_day_is_on_its_own_date_or_else_on_that_of_the_nearest_shift():
    night = replace(street_day([], tmax=480), shift_start="22:00")
    moment = dt.datetime(2026, 3, 3, 1, 30, tzinfo=ZoneInfo("Africa/Tunis"))
    assert (date_of(night, moment), minute_at(night, moment)) == (dt.date(2026, 3, 2), 1530)
    assert minute_at(replace(night, date=dt.date(2026, 3, 3)), moment) == 90
    noon = moment.replace(hour=12)
    assert (date_of(night, noon).day, date_of(night, noon, ahead=True).day) == (2, 3)
    assert modtop.as_dict(modtop.next_day(replace(night, date=noon.date()), planned(night)))["date"] == "2026-03-04"


def test_tomorrow_carries_over_the_visits_that_nobody_reported():
    day = street_day([(5, 5), (6, 5), (7, 5)])
    plan = planned(day, D_1=["P1 P2 P3 H1"])
    today = replan(day, plan, "08:05", done=["P1"])
    for tomorrow in (modtop.next_day(today.problem, today.plan), modtop.next_day(day, plan, reports=done("08:05"))):
        assert [patient.id for patient in tomorrow.patients] == ["P2", "P3"]
    assert modtop.next_day(day, plan).patients == ()


@on_plain_and_timed_days
def test_a_load_that_fits_no_laboratory_names_its_crew_and_the_smallest_raise(on_time):
    day, plan = four_visits(on_time, ambulances=2)
    day, reports = Change(capacities={"H1": 1, "H2": 2}).applied_to(day), done("08:20", "08:40", "09:00")
    with pytest.raises(NoRoomError, match=r"3 specimens already on board D-1\. .* H2 by 1, to 3") as refusal:
        replan(day, plan, "09:01", *reports)
    raised = Change(capacities=refusal.value.capacities).applied_to(day)
    assert told(replan(raised, plan, "09:01", *reports).plan)[0] == "D-1: P1 P2 P3 H2"


def test_only_what_is_late_or_broken_is_a_trouble():
    day, plan = four_visits()
    day = with_patient_fields(replace(day, tmax_min=100), ["P4"], not_after="09:30")

    def sentences(now, *reports):
        live = reported(day, plan, *reports)
        return troubles(live, outlooks(live, plan), now)

    assert sentences(600) == sentences(530, *done("08:20", "08:40")) == sentences(530, *done("08:20", "08:49")) == []
    assert sentences(550, *done("08:20", "09:05")) == [
        "D-1: 25 min behind the plan. Would end 15 min after its shift. Would reach P4 after 09:30."
    ]
    assert sentences(540, *done("08:20")) == ["D-1: No report since 08:20; one was expected at 08:40."]
    assert sentences(510, *done("08:20"), report("D-1", "broken_down", "08:25")) == [
        "D-1: Broken down. Visits left: 3. Specimens on board: 1."
    ]


def test_the_days_report_sets_what_happened_beside_the_plan():
    reports = [*done("08:26"), report("D-1", "absent", "08:37", "P2"), report("D-1", "refused", "08:50", "P3")]
    found = modtop.day_report(*four_visits(), reports=reports).to_dict()
    assert [found[key] for key in ("done", "absent", "refused", "unreported", "carried_over", "score")] == [1] * 4 + [
        3,
        5,
    ]
    assert [(row["planned_at_min"], row["at_min"]) for row in found["patients"][::3]] == [(500, 506), (560, None)]


@pytest.mark.parametrize("seed", range(30))
def test_the_order_and_repeats_of_reports_do_not_matter(seed):
    day, rng = busy_day(seed, 12), random.Random(seed)
    plan = haphazard_plan(day, seed)
    reports = simulated_reports(day, plan, rng)
    shuffled = rng.sample(reports * 2, 2 * len(reports))
    assert progress(reported(day, plan, *shuffled)) == progress(validated(reported(day, plan, *reports)))


@pytest.mark.parametrize("seed", range(8))
def test_a_day_of_late_and_stray_reports(seed):
    rng, day = random.Random(seed), busy_day(seed, 12)
    day = replace(day, hospitals=tuple(replace(hospital, capacity=12) for hospital in day.hospitals))
    plan = haphazard_plan(day, seed)
    if rng.random() < 0.3:
        day = with_lock(day, plan, rng.choice(list(day.ambulance_by_id)))
    # The crews keep to the morning's plan whatever they are told, and some reports take an hour to arrive.
    on_their_way = [(one["at"] + rng.choice([0, 0, 20, 60]), one) for one in simulated_reports(day, plan, rng)]
    for now in range(START + 35, START + 400, 70):
        arrived = [one for at, one in on_their_way if at <= now]
        found = replan(day, plan, now, *arrived)
        day, plan = found.problem, found.plan
        assert not broken_rules(validated(day), plan)
        tested = {one["patient"]: one["ambulance"] for one in arrived if one["outcome"] == "done"}
        assert {name: crew.ambulance for crew in day.crews for name in crew.done} == tested
        for route in plan.routes:
            ahead = [
                (name, at) for name, at in zip(route.patients, route.visits_at_min, strict=True) if name not in tested
            ]
            assert all(at + day.patient_by_id[name].service_min >= now - 1e-6 for name, at in ahead)
