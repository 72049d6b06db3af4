"""The rules of a real day in the model, the checker and the kernels. Times are minutes after midnight: 480 is 08:00."""

import json
import math
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from modtop._errors import InputError
from modtop._model.checker import broken_rules
from modtop._model.clock import Window, window_near
from modtop._model.evaluation import evaluate_routes, evaluate_shift
from modtop._model.households import open_stops
from modtop._model.plan import Plan, Unvisited, plan_from_dict
from modtop._model.scenario import Break, Crew, Handover, Variation
from modtop._model.scenario_json import scenario_from_dict, scenario_to_dict
from modtop._model.trips import Itinerary
from modtop._solve.evaluation import evaluate
from modtop._solve.reduction import reduce_scenario
from modtop._solve.tours import tour_of
from tests.days import random_day, street_day


def day(**changes):
    """P1, P2 and P3 at minutes 10, 20 and 40 of a street, H1 at 30 and H2 at 50. A visit takes 10 min.

    A key such as `P1` or `H2` holds changes to that patient or hospital.
    """
    base = street_day([(10, 5), (20, 5), (40, 5)], tmax=300, hospitals=((30, 9), (50, 9)), service=10)
    patients, hospitals = (
        tuple(replace(item, **changes.pop(item.id, {})) for item in table) for table in (base.patients, base.hospitals)
    )
    return replace(base, patients=patients, hospitals=hospitals, **changes)


def shift_of(scenario, way):
    """A way such as "P1 H1 P2 H2" is two trips."""
    trips, names = [], []
    for name in way.split():
        if name.startswith("H"):
            trips.append(Itinerary(tuple(names), name))
            names = []
        else:
            names.append(name)
    return evaluate_shift(scenario, "D-1", trips)


def times_of(routes):
    return [at for route in routes for at in (*route.visits_at_min, route.handover_at_min)]


def plan_of(scenario, routes):
    visited = {name for route in routes for name in route.patients}
    return Plan(
        score=sum(scenario.points(patient) for patient in scenario.patients if patient.id in visited),
        total_min=sum(route.duration_min for route in routes),
        routes=tuple(routes),
        unvisited=tuple(Unvisited(patient=patient.id) for patient in scenario.patients if patient.id not in visited),
    )


def rest(first, last):
    return Break(minutes=30, not_before=first, not_after=last)


FAMILY = {"household": "F"}
ONE_TRIP, TWO_TRIPS = "P1 P2 H1", "P1 H1 P3 H2"


@pytest.mark.parametrize(
    ("rules", "way", "times", "break_at"),
    [
        ({}, ONE_TRIP, [490, 510, 530], None),
        ({"P2": {"not_before": "09:00"}}, ONE_TRIP, [490, 540, 560], None),
        ({"P2": {"not_after": "08:30"}}, ONE_TRIP, [490, 510, 530], None),
        ({"setup_min": 4}, ONE_TRIP, [494, 518, 538], None),
        ({"setup_min": 4, "P1": {"not_before": 500}}, ONE_TRIP, [500, 524, 544], None),
        ({"setup_min": 4, "P1": FAMILY, "P2": FAMILY}, ONE_TRIP, [494, 504, 524], None),
        ({"H1": {"opens": "09:00", "closes": "09:00"}}, ONE_TRIP, [490, 510, 540], None),
        ({"max_on_board_min": 45, "P2": {"not_before": "09:00"}}, ONE_TRIP, [515, 540, 560], None),
        ({"max_on_board_min": 40, "H1": {"opens": "10:00"}}, ONE_TRIP, [560, 580, 600], None),
        ({"max_trips": 2, "handover_min": 7}, TWO_TRIPS, [490, 520, 537, 557], None),
        ({"rest_break": rest("08:15", "08:25")}, ONE_TRIP, [490, 540, 560], 500),
        ({"rest_break": rest("08:30", "08:50")}, ONE_TRIP, [490, 510, 530], None),
        ({"rest_break": rest("07:59", "08:25")}, ONE_TRIP, [490, 510, 530], None),
        ({"rest_break": rest("08:35", "09:30"), "P2": {"not_before": 600}}, ONE_TRIP, [490, 600, 620], 515),
    ],
    ids=[
        *("plain", "waits for a patient", "starts at the last minute", "set-up", "sets up while it waits"),
        *("household", "waits for a laboratory", "delays a visit", "delays a trip", "two trips", "break"),
        *("ends before a break is due", "starts too late for a break", "rests while it waits"),
    ],
)
def test_worked_days_are_timed_and_pass_the_checker(rules, way, times, break_at):
    scenario = day(**rules)
    shift = shift_of(scenario, way)
    assert (times_of(shift.routes), shift.trips[0].break_at_min, shift.broken) == (times, break_at, set())
    assert broken_rules(scenario, plan_of(scenario, shift.routes)) == []


@pytest.mark.parametrize(
    ("rules", "way", "limit", "words"),
    [
        ({"P2": {"not_after": "08:29"}}, ONE_TRIP, "window", "P2 is planned for 08:30, but is only free until 08:29"),
        ({"P1": {"not_before": "09:00", "not_after": "08:30"}}, ONE_TRIP, "window", "only free until 08:30"),
        ({"H1": {"closes": "08:49"}}, ONE_TRIP, "hours", "the laboratory closes at 08:49"),
        ({"max_on_board_min": 39}, ONE_TRIP, "on_board", "P1 is on board for 40 min"),
        (
            {"max_on_board_min": 45, "P1": {"not_after": 514}, "P2": {"not_before": 540}},
            *(ONE_TRIP, "on_board", "P1 is on board for 70 min"),
        ),
        ({"P2": {"not_before": 761}}, ONE_TRIP, "shift", "takes 301 min, over the limit of 300"),
        ({"rest_break": rest("08:15", "08:25"), "tmax_min": 79}, ONE_TRIP, "shift", "takes 80 min"),
        ({"setup_min": 1}, TWO_TRIPS, "trips", "more than one route"),
        ({"max_trips": 2}, "P1 H1 P2 H1 P3 H1", "trips", "more trips than the 2 allowed"),
        ({"on_time": 0.9, "tmax_min": 52}, ONE_TRIP, "margin", "the safety margin asks for 9"),
        ({"on_time": 0.9, "H1": {"closes": 532}}, ONE_TRIP, "margin", "the safety margin asks for 9"),
    ],
)
def test_the_model_and_the_checker_name_a_broken_rule(rules, way, limit, words):
    scenario = day(**rules)
    shift = shift_of(scenario, way)
    assert shift.broken == {limit}
    (sentence,) = broken_rules(scenario, plan_of(scenario, shift.routes))
    assert words in sentence


def test_a_household_is_one_stop_in_the_order_that_its_windows_need():
    scenario = day(P1={**FAMILY, "not_before": "08:40"}, P2={**FAMILY, "not_after": "08:30"}, P3={"household": "G"})
    assert [[patient.id for patient in stop] for stop in open_stops(scenario)] == [["P2", "P1"], ["P3"]]
    stops = shift_of(scenario, "P2 P1 P3 H2").stops
    assert [(stop.number, stop.start_min, stop.wait_min) for stop in stops] == [(1, 500, 0), (1, 520, 10), (2, 560, 0)]


@pytest.mark.parametrize("way", ["P1 H1", "P1 P3 P2 H1", "P1 H1 P2 H1"])
def test_the_checker_refuses_a_household_in_parts(way):
    scenario = day(P1=FAMILY, P2=FAMILY, max_trips=2)
    (sentence,) = broken_rules(scenario, plan_of(scenario, shift_of(scenario, way).routes))
    assert "household F" in sentence


def test_a_member_who_cannot_be_planned_does_not_hold_the_household_back():
    scenario = day(P1=FAMILY, P2={**FAMILY, "excluded": True})
    assert broken_rules(scenario, plan_of(scenario, shift_of(scenario, "P1 H1").routes)) == []


def test_capacities_are_for_the_whole_day():
    scenario = day(max_trips=2, H1={"capacity": 1})
    (sentence,) = broken_rules(scenario, plan_of(scenario, shift_of(scenario, "P1 H1 P2 H1").routes))
    assert "gets 2 specimens, over its capacity of 1" in sentence


EVERY_RULE = {
    "P1": {"not_before": "08:20", "not_after": "09:00"},
    "H1": {"opens": "09:00", "closes": "10:00"},
    "setup_min": 5,
    "max_on_board_min": 80,
    "max_trips": 2,
    "handover_min": 10,
    "rest_break": rest("09:30", "10:30"),
}


def stated(times, breaks):
    """What the checker says of two trips at another program's times."""
    scenario = day(**EVERY_RULE)
    routes = [
        replace(route, visits_at_min=(visit,), handover_at_min=end, break_at_min=break_at, duration_min=end - visit)
        for route, visit, end, break_at in zip(
            shift_of(scenario, TWO_TRIPS).routes, times[::2], times[1::2], breaks, strict=True
        )
    ]
    return broken_rules(scenario, plan_of(scenario, routes))


@pytest.mark.parametrize(
    ("times", "breaks"),
    [
        ((500, 540, 565, 585), (None, None)),
        ((500, 540, 610, 630), (None, None)),
        ((540, 600, 700, 780), (None, 630)),
        ((530, 600, 625, 645), (570, None)),
        ((500, 540, 570, 640), (None, 580)),
    ],
)
def test_any_times_that_keep_the_rules_are_valid(times, breaks):
    assert stated(times, breaks) == []


@pytest.mark.parametrize(
    ("times", "breaks", "words"),
    [
        ((499, 540, 565, 585), (None, None), "P1 is planned for 08:19, but is only free from 08:20"),
        ((541, 575, 600, 620), (None, None), "only free until 09:00"),
        ((500, 539, 565, 585), (None, None), "the laboratory opens at 09:00"),
        ((540, 601, 700, 780), (None, 630), "the laboratory closes at 10:00"),
        ((500, 540, 564, 585), (None, None), "cannot be ready at P3 by 09:24, but only at 09:25"),
        ((500, 540, 565, 584), (None, None), "cannot be ready at H2"),
        ((500, 581, 606, 626), (None, None), "P1 is on board for 81 min"),
        ((540, 600, 701, 781), (None, 630), "over the limit of 300 min"),
        ((500, 540, 611, 631), (None, None), "needs one break, starting between 09:30 and 10:30"),
        ((540, 600, 700, 780), (None, 631), "needs one break"),
        ((500, 540, 650, 680), (None, 569), "needs one break"),
        ((500, 540, 570, 640), (None, 575), "needs one break"),
        ((540, 600, 700, 780), (630, None), "needs one break"),
        ((500, 540, 570, 619), (None, 580), "cannot be ready at H2 by 10:19, but only at 10:20"),
    ],
)
def test_each_tampered_time_is_named(times, breaks, words):
    (sentence,) = stated(times, breaks)
    assert words in sentence


@pytest.mark.parametrize(("rules", "is_valid"), [({}, True), ({"H1": {"closes": "18:00"}}, False)])
def test_only_a_day_without_these_rules_takes_a_plan_without_times(rules, is_valid):
    scenario = day(**rules)
    route = replace(shift_of(scenario, ONE_TRIP).routes[0], visits_at_min=None, handover_at_min=None)
    broken = broken_rules(scenario, plan_of(scenario, [route]))
    assert broken == [] if is_valid else "must state the time" in broken[0]


UNDER_WAY = Crew(
    ambulance="D-1",
    done=("P1", "P2"),
    done_at_min=(490, 540),
    handovers=(Handover(after="P1", hospital="H1", at_min=520),),
    at="P2",
    used_min=70,
)


@pytest.mark.parametrize(("limit", "broken"), [(50, set()), (49, {"on_board"})])
def test_a_day_under_way_counts_the_time_of_the_specimens_on_board(limit, broken):
    scenario = day(crews=(UNDER_WAY,), max_trips=2, max_on_board_min=limit)
    shift = shift_of(scenario, "P1 H1 P2 P3 H2")
    assert (times_of(shift.routes), shift.broken) == ([490, 520, 540, 570, 590], broken)
    assert [trip.is_made for trip in shift.trips] == [True, False]
    assert len(broken_rules(scenario, plan_of(scenario, shift.routes))) == len(broken)


def test_specimens_on_board_reach_a_laboratory_however_late():
    scenario = day(crews=(UNDER_WAY,), max_trips=2, max_on_board_min=5, tmax_min=70, H2={"closes": "09:00"})
    shift = shift_of(scenario, "P1 H1 P2 H2")
    assert (shift.broken, shift.is_late, shift.on_time) == (set(), True, 0)
    assert broken_rules(scenario, plan_of(scenario, shift.routes)) == []


@pytest.mark.parametrize(
    ("shift", "first", "last", "window"),
    [
        ((480, 960), "07:00", "18:00", (420, 1080)),
        ((480, 660), "07:00", "23:00", (420, 1380)),
        ((480, 960), "11:00", "09:00", (660, 540)),
        ((1320, 1800), "23:00", "01:00", (1380, 1500)),
        ((1320, 1800), "21:00", "07:00", (1260, 1860)),
        ((1320, 1800), 60, 1500, (60, 1500)),
        ((480, 960), None, None, (-math.inf, math.inf)),
    ],
)
def test_a_clock_time_is_its_occurrence_nearest_the_shift(shift, first, last, window):
    assert window_near(first, last, Window(*shift)) == window


def test_a_night_shift_runs_past_midnight():
    scenario = day(shift_start="23:30", P2={"not_before": "00:30"}, H1={"opens": "20:00", "closes": "01:00"})
    shift = shift_of(scenario, ONE_TRIP)
    assert (times_of(shift.routes), shift.broken) == ([1420, 1470, 1490], set())
    assert broken_rules(scenario, plan_of(scenario, shift.routes)) == []
    late_crew = replace(scenario, crews=(Crew(ambulance="D-1", start="00:15"),))
    assert shift_of(late_crew, ONE_TRIP).broken == {"hours"}


def through_json(document):
    return json.loads(json.dumps(document))


@pytest.mark.parametrize(
    "rules",
    [
        *({key: value} for key, value in EVERY_RULE.items()),
        *({"P1": FAMILY}, {"P1": {"not_after": 1500.5}}, {"on_time": 0.9}, {"variation": Variation(leg=0.1)}),
        *({"crews": (UNDER_WAY,)}, {"crews": (Crew(ambulance="D-1", break_at_min=700),)}, {}),
    ],
    ids=lambda rules: "-".join(rules) or "plain",
)
def test_a_day_with_any_rule_is_version_2_and_reads_back(rules):
    scenario = day(**rules)
    document = through_json(scenario_to_dict(scenario))
    assert document["version"] == (2 if rules else 1)
    assert ("break" in document) == ("rest_break" in rules)
    assert replace(scenario_from_dict(document), matrix=None) == replace(scenario, matrix=None)


def test_a_plan_keeps_its_times_in_json():
    scenario = day(**EVERY_RULE | {"P3": {"not_before": 640.25}})
    plan = plan_of(scenario, [replace(route, on_time=0.93) for route in shift_of(scenario, TWO_TRIPS).routes])
    document = through_json(plan.to_dict())
    keys = ("trip", "visits_at_min", "handover_at_min", "break_at_min", "on_time")
    assert [document["routes"][1][key] for key in keys] == [2, [640.25], 660.25, 570, 0.93]
    assert plan_from_dict(document).to_dict() == document


@pytest.mark.parametrize(
    ("table", "key", "value", "words"),
    [
        ("patients", "not_before", "14h", "patients, row 1, not_before: must be a time such as 08:00"),
        ("patients", "not_after", True, "not_after: must be a time"),
        ("patients", "household", 7, "household: must be text"),
        ("hospitals", "closes", "25:00", "hospitals, row 1, closes: must be a time"),
        (None, "setup_min", -1, "setup_min: must be at least 0"),
        (None, "max_on_board_min", "2h", "max_on_board_min: must be a number"),
        (None, "max_trips", 1.5, "max_trips: must be a whole number"),
        (None, "on_time", 1, "on_time: must be at most 0.999"),
        (None, "variation", {"leg": 25}, "variation, leg: must be at most 2"),
        (None, "break", {"minutes": 30, "not_before": "11:30"}, "break, not_after: is missing"),
        (None, "crews", [{"ambulance": "D-1", "done": ["P1"], "done_at_min": [1, 2]}], "do not match its visits"),
        (None, "crews", [{"ambulance": "D-1", "handovers": [{"after": "P1", "hospital": "H1"}]}], "do not match"),
    ],
)
def test_a_bad_value_is_named(table, key, value, words):
    document = scenario_to_dict(day())
    (document[table][0] if table else document)[key] = value
    with pytest.raises(InputError) as refusal:
        scenario_from_dict(document)
    assert words in str(refusal.value)


@pytest.mark.parametrize(("closes", "tmax"), [(None, 150), (545, 300), (550, 160)])
def test_the_chance_and_the_spans_match_a_plain_simulation(closes, tmax):
    rules = {"setup_min": 5, "max_trips": 2, "handover_min": 10, "rest_break": rest(545, 560), "tmax_min": tmax}
    scenario = day(P2={"not_before": 522}, H1={"closes": closes}, **rules)
    shift = shift_of(scenario, "P1 P2 H1 P3 H2")
    assert (times_of(shift.routes), shift.trips[1].break_at_min) == ([495, 522, 542, 597, 617], 552)
    rng, days = np.random.default_rng(5), 50_000

    def varied(minutes, spread):
        sigma = math.sqrt(math.log(1 + spread**2))
        return minutes * rng.lognormal(-(sigma**2) / 2, sigma, days)

    traffic = varied(1, 0.1)
    first = 480 + traffic * varied(10, 0.25) + 5
    second = np.maximum(first + varied(10, 0.3) + traffic * varied(10, 0.25) + 5, 522)
    handover = second + varied(10, 0.3) + traffic * varied(10, 0.25)
    third = np.maximum(handover + 10 + traffic * varied(10, 0.25), 545) + 30 + 5
    end = third + varied(10, 0.3) + traffic * varied(10, 0.25)
    chance = np.mean((handover <= (closes or math.inf)) & (end <= 480 + tmax))
    assert 0.5 < chance < 0.97
    assert shift.on_time == pytest.approx(chance, abs=0.02)
    for name, starts in {"P1": first, "P2": second, "P3": third}.items():
        assert shift.likely_spans[name] == pytest.approx(np.quantile(starts, (0.1, 0.9)), abs=0.5)


def test_without_variation_the_plan_is_certain():
    shift = shift_of(day(tmax_min=50, on_time=0.99, variation=Variation(leg=0, visit=0, traffic=0)), ONE_TRIP)
    assert (shift.on_time, shift.broken, shift.likely_spans["P2"]) == (1, set(), (510, 510))


RULES = ("windows", "households", "setup", "hours", "on_board", "trips", "break", "margin")


def ruled_day(rng, rules):
    scenario = random_day(rng.randrange(10**6), 6, rough=rng.random() < 0.2)

    def window(first_key, last_key, rule):
        first = rng.uniform(450, 600)
        ends = {first_key: first, last_key: first + rng.uniform(20, 250)}
        return {key: time for key, time in ends.items() if rule in rules and rng.random() < 0.4}

    def household():
        return rng.choice(["", "", "A", "B"]) if "households" in rules else ""

    lunch = rng.uniform(480, 560)
    return replace(
        scenario,
        tmax_min=rng.uniform(120, 320),
        patients=tuple(
            replace(p, household=household(), **window("not_before", "not_after", "windows")) for p in scenario.patients
        ),
        hospitals=tuple(replace(h, capacity=9, **window("opens", "closes", "hours")) for h in scenario.hospitals),
        setup_min=4 * ("setup" in rules),
        max_on_board_min=rng.uniform(30, 120) if "on_board" in rules else None,
        max_trips=3 if "trips" in rules else 1,
        handover_min=8,
        rest_break=rest(lunch, lunch + rng.uniform(0, 60)) if "break" in rules else None,
        on_time=0.8 if "margin" in rules else None,
    )


def random_tour(rng, instance, most_trips):
    nodes = rng.sample(range(instance.patients), rng.randint(1, min(4, instance.patients)))
    trips = rng.randint(1, most_trips)
    return tour_of(instance, 0, [(nodes[k::trips], rng.randrange(len(instance.capacity))) for k in range(trips)])


def test_the_kernels_the_model_and_the_checker_agree_on_every_mix_of_rules():
    seen = Counter()
    for mix in range(2 ** len(RULES)):
        rng = random.Random(mix)
        scenario = ruled_day(rng, [rule for bit, rule in enumerate(RULES) if mix >> bit & 1])
        reduction = reduce_scenario(scenario)
        for _ in range(4):
            tour = random_tour(rng, reduction.instance, scenario.max_trips)
            routes = reduction.routes([tour])
            (shift,) = evaluate_routes(scenario, routes).values()
            seen.update(shift.broken or ["valid"])
            # The kernels keep a little more than the margin, and the checker allows a little less.
            if scenario.on_time and shift.broken <= {"margin"} and abs(shift.on_time - scenario.on_time) < 0.06:
                continue
            found = evaluate(reduction.instance, tour)
            assert (found.overrun == 0, found.specimens) == (not shift.broken, len(shift.stops)), (mix, tour)
            if "no_way" not in shift.broken:
                assert bool(broken_rules(scenario, plan_of(scenario, routes))) == bool(shift.broken), (mix, tour)
    assert seen["valid"] > 300
    assert all(seen[limit] >= 5 for limit in ("window", "hours", "on_board", "shift", "margin", "no_way")), seen
