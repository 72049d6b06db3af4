import random
from dataclasses import replace

import pytest

import modtop
from modtop._model.evaluation import evaluate_shift, laboratory_room
from modtop._model.households import open_stops
from modtop._model.plan import by_ambulance
from modtop._model.scenario import Break
from modtop._model.trips import Itinerary, itineraries
from modtop._planning.assembly import assemble
from modtop._planning.rules import with_crew, with_patient_fields
from modtop._planning.warnings import rule_warnings
from modtop._planning.why.limits import limit_kind, limit_sentence
from modtop._planning.why.reach import free_ambulances
from modtop._planning.why.reasons import FOR_LACK_OF_TIME, reason_codes, reason_details
from modtop._solve.instance import idle_solution
from modtop._solve.reduction import reduce_scenario
from tests.brute_force import optimum
from tests.days import street_day
from tests.planning.busy_days import planned
from tests.real_days import real_day

FITTING = ("room_left", "no_points")
OF_THIS_PLAN = (*FITTING, *FOR_LACK_OF_TIME, "laboratories_full")


def street(*homes, closes=None, opens=None, capacity=10, tmax=120, ambulances=1, **rules):
    """A shift from 08:00, visits of 10 minutes, and a laboratory at the depot. A home is its minute, then fields."""
    patients = [(home[0], 5) for home in homes]
    day = street_day(patients, tmax=tmax, ambulances=ambulances, service=10, hospitals=((0, capacity),))
    for patient, (_minute, *fields) in zip(day.patients, homes, strict=True):
        day = with_patient_fields(day, [patient.id], **(fields[0] if fields else {}))
    return replace(day, hospitals=(replace(day.hospitals[0], opens=opens, closes=closes),), **rules)


def free(first=None, last=None, **fields):
    return {"not_before": first, "not_after": last, **fields}


HOME = {"household": "F"}
LUNCH = Break(minutes=60, not_before="08:30", not_after="09:00")


@pytest.mark.parametrize(
    ("day", "code", "words"),
    [
        (street((5, free("09:30", "09:00"))), "empty_window", "from 09:30 until 09:00"),
        (street((5, free("14:00"))), "outside_shifts", "from 14:00, and the shifts end at 10:00"),
        (street((5, free(last="07:00"))), "outside_shifts", "until 07:00, and no ambulance can leave before 08:00"),
        (street((5, free("09:30")), closes="09:00"), "after_closing", "from 09:30, after the laboratories close"),
        (street((5, free("08:50")), closes="09:00"), "after_closing", "before it closes, by 09:00"),
        (street((30,), closes="09:00"), "laboratories_closed", "No laboratory would be open"),
        (
            street((20, free(last="08:22")), setup_min=4),
            "window_missed",
            "by 08:22, and no crew can start it before 08:24",
        ),
        (street((25,), max_on_board_min=30), "on_board", "at least 35 min, and the limit is 30 min"),
        (street((5, free(last="08:10")), opens="09:00", max_on_board_min=30), "on_board", "at least 50 min"),
        (street((20, free("09:45"))), "out_of_reach", "from 09:45: shifts are at least 15 min too short"),
        (street((55,), setup_min=3), "out_of_reach", "Out of reach: shifts are at least 3 min too short"),
        (street((30,), rest_break=LUNCH), "break", "could not end by 09:00"),
        (street((5, HOME), (5, HOME), capacity=1), "household_too_large", "of 2, and no laboratory takes more than 1"),
        (street(*[(5, free("09:00", "09:15", **HOME))] * 8), "household_times", "8 visits cannot all start by 09:15"),
        (
            street((5, HOME), (5, free("14:00", name="Ali", **HOME))),
            "household_member",
            "like Ali of the same household. Only",
        ),
        (
            street((5, {"ambulance": "D-1", **HOME}), (5, {"ambulance": "D-2", **HOME}), ambulances=2),
            "household_ties",
            "D-1 and D-2",
        ),
        (street((52,), on_time=0.9), "margin", "margin of 9 days in 10"),
        (street((50,), (5, free("09:00", "09:10"))), "room_left", "optimize again"),
    ],
)
def test_a_reason_names_its_times(day, code, words):
    entry = modtop.why(day, assemble(day, [])).to_dict()["unvisited"][0]
    assert entry["reason"] == code and words in entry["text"]


def test_a_busy_ambulance_has_no_time_in_the_window():
    day = street((-20, free("08:20", "08:25")), (20, free("08:20", "08:40")), tmax=300)
    plan = planned(day, D_1=["P1 H1"])
    assert reason_details(day, plan) == {"P2": "No ambulance has time between 08:20 and 08:40"}
    assert "Availability limits" in limit_sentence(day, plan)


def test_a_further_trip_is_room_and_its_lack_limits_the_day():
    day = street((15,), (-15,), tmax=240, max_on_board_min=30)
    plan = planned(day, D_1=["P1 H1"])
    assert [entry.reason for entry in plan.unvisited] == ["no_time"]
    assert "time on board limits" in limit_sentence(day, plan)
    assert reason_codes(replace(day, max_trips=2), plan.routes) == {"P2": "room_left"}


def test_a_household_needs_room_for_all():
    day = street((5,), (6, HOME), (6, HOME), capacity=2)
    assert set(reason_details(day, planned(day, D_1=["P1 H1"])).values()) == {
        "Laboratories too full for a household of 2"
    }


def test_a_household_whose_members_lie_apart_is_a_shortcut():
    day = replace(street((5, HOME), (100, HOME), (102, free(last="08:30")), tmax=200), matrix=None)
    assert reason_codes(day, [])["P3"] == "no_time_in_window"
    assert reason_codes(with_patient_fields(day, ["P1"], household=""), [])["P3"] == "window_missed"


@pytest.mark.parametrize(
    ("day", "kind", "words"),
    [
        (street((5,), opens="14:00"), "laboratories", "No laboratory is open during the shifts"),
        (street((5, free("09:30")), closes="09:00"), "laboratories", "closes at 09:00"),
        (street((52,), on_time=0.9), "time", "keeps the safety margin"),
        (street((55,), setup_min=3), "time", "at least 3 min too short"),
        (street((5, free("14:00"))), "neither", "other reasons"),
    ],
)
def test_what_limits_the_day(day, kind, words):
    plan = assemble(day, [])
    assert limit_kind(day, plan) == kind and words in limit_sentence(day, plan)


@pytest.mark.parametrize(
    ("day", "words"),
    [
        (street(*[(5, free("09:30", "09:00"))] * 14), "ends before it begins: P1, P2, P3"),
        (street((5, HOME), (5, HOME), capacity=1), "no laboratory takes so many specimens: F."),
        (street(*[(5, free("09:00", "09:05", **HOME))] * 2), "cannot all start in time: F."),
        (street((5,), max_on_board_min=5), "outlasts the 5 min allowed on board: P1."),
        (street((5,), opens="09:30", closes="09:00"), "close before they open: H1."),
        (street((5,), closes="07:00"), "closed for the whole shift: H1."),
        (street((5,), rest_break=replace(LUNCH, not_before="09:30")), "so routes must end by 09:00"),
        (street((5,), rest_break=replace(LUNCH, minutes=100)), "100 min from 08:30 would outlast the shift"),
        (street((5,), rest_break=replace(LUNCH, not_before="07:30")), "No crew takes the break"),
        (street((5, free("14:00", must_visit=True))), "P1 cannot be visited. Only free from 14:00"),
    ],
)
def test_a_rule_that_cannot_be_met_gets_one_sentence(day, words):
    (sentence,) = rule_warnings(day)
    assert words in sentence


def test_rules_that_can_be_met_get_none():
    day = street((5, free("09:00", "09:10", **HOME)), (5, HOME), closes="09:50", max_on_board_min=60, tmax=200)
    assert rule_warnings(replace(day, rest_break=LUNCH)) == []
    assert rule_warnings(with_crew(day, "D-1", used_min=150)) == []


def insertions(day, routes, members):
    """Each way to add the stop, by the model: the routes, whether they keep the margin, and whether there is room."""
    names = tuple(patient.id for patient in members)
    for ambulance in free_ambulances(day):
        others = [route for route in routes if route.ambulance != ambulance.id]
        trips, crew = itineraries(by_ambulance(routes).get(ambulance.id, [])), ambulance.crew
        for hospital in (hospital.id for hospital in day.hospitals if hospital.capacity >= len(names)):
            begun = len(crew.made_handovers) + bool(crew.on_board)
            days = [[*trips[:at], Itinerary(names, hospital), *trips[at:]] for at in range(begun, len(trips) + 1)]
            for number, (stops, _end) in list(enumerate(trips))[len(crew.made_handovers) :]:
                homes = ["" if name in crew.done else day.patient_by_id[name].household for name in stops]
                for at in range(sum(name in crew.done for name in stops), len(stops) + 1):
                    if not (0 < at < len(stops) and homes[at - 1] == homes[at] != ""):
                        longer = Itinerary((*stops[:at], *names, *stops[at:]), hospital)
                        days.append([*trips[:number], longer, *trips[number + 1 :]])
            for shift in (evaluate_shift(day, ambulance.id, changed) for changed in days):
                if shift.broken <= {"margin"}:
                    after = [*others, *shift.routes]
                    yield after, not shift.broken, min(laboratory_room(day, after).values()) >= 0


def some_routes(day, seed):
    rng, reduction = random.Random(seed), reduce_scenario(day)
    routes, stops = reduction.routes(idle_solution(reduction.instance)), open_stops(day)
    for members in rng.sample(stops, rng.randint(len(stops) // 3, len(stops))):
        routes = rng.choice([after for after, *kept in insertions(day, routes, members) if all(kept)] or [routes])
    return routes


def check_against_every_insertion(seed):
    day = real_day(seed, 10)
    day = replace(day, tmax_min=day.tmax_min * (1 + seed % 3 / 2))
    plan = assemble(day, some_routes(day, seed))
    codes = {entry.patient: entry.reason for entry in plan.unvisited}
    assert all(reason_details(day, plan).values()) and limit_sentence(day, plan)
    for members in (members for members in open_stops(day) if members[0].id in codes):
        code, ways = codes[members[0].id], {way[1:] for way in insertions(day, plan.routes, members)}
        assert any(has_room for _is_safe, has_room in ways) == (code in (*FITTING, "margin")), seed
        assert code not in FITTING or (True, True) in ways, seed
        if day.on_time and code not in FITTING:  # which may hide a chance within the simulation's error of the margin
            ways = {way[1:] for way in insertions(replace(day, on_time=day.on_time + 0.005), plan.routes, members)}
        assert code in FITTING or (True, True) not in ways, seed
        assert code in (*FITTING, "margin", "laboratories_full") or (True, False) not in ways, seed
        yield code


def check_against_every_plan(seed):
    day = replace(real_day(seed, 4), on_time=None)
    day = with_patient_fields(day, day.patient_by_id, must_visit=False)
    reduction = reduce_scenario(day)
    for name, code in reason_codes(day, reduction.routes(idle_solution(reduction.instance))).items():
        if code not in OF_THIS_PLAN:
            assert optimum(with_patient_fields(day, [name], must_visit=True)).musts == 0, (seed, name, code)
            yield code


@pytest.mark.slow
def test_what_is_said_of_this_plan_holds_for_every_insertion():
    assert {code for seed in range(40) for code in check_against_every_insertion(seed)} >= set(OF_THIS_PLAN)


@pytest.mark.slow
def test_no_plan_visits_someone_of_whom_that_is_said():
    seen = {code for seed in range(150) for code in check_against_every_plan(seed)}
    assert seen >= {"window_missed", "after_closing", "laboratories_closed", "on_board", "out_of_reach", "break"}
