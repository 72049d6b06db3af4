import json
import time
from dataclasses import replace
from itertools import pairwise

import pytest

import modtop
from modtop._cli.main import main
from modtop._model.checker import broken_rules
from modtop._model.plan import visited_ids
from modtop._model.scenario import Break
from modtop._planning import study
from modtop._planning.rules import with_patient_fields
from modtop._planning.what_if.changes import Change, change_from_dict
from modtop._planning.what_if.margin import margin_costs
from tests.days import street_day
from tests.planning.busy_days import busy_day, haphazard_plan, planned
from tests.planning.ruled_days import solved

pytestmark = pytest.mark.usefixtures("untimed")


def closing(day, closes):
    return replace(day, hospitals=(replace(day.hospitals[0], closes=closes),))


def two_sides(**rules):
    """Together they take 80 minutes, and the first specimen rides for 65."""
    return replace(street_day([(15, 9), (-15, 4)], tmax=90, service=10), **rules)


@pytest.mark.parametrize(
    ("day", "change", "words"),
    [
        (closing(two_sides(), "09:00"), {"closes": {"H1": "09:30"}}, "H1 closes at 09:30"),
        (closing(two_sides(), "09:00"), {"closes": {"H1": None}}, "H1 stays open"),
        (two_sides(max_on_board_min=30), {"max_trips": 2}, "2 instead of 1"),
        (two_sides(max_on_board_min=30), {"max_on_board_min": 65}, "at most 65 min"),
        (two_sides(rest_break=Break(minutes=20, not_before="08:20", not_after="09:00")), {"break_min": 0}, "Without"),
        (two_sides(on_time=0.95), {"on_time": 0}, "Without the safety margin"),
    ],
)
def test_a_looser_rule_gains_the_second_patient(day, change, words):
    found = modtop.what_if(day, solved(day), **change)
    assert (found.gain, found.gained) == (4, ["P2"])
    assert change_from_dict(change).to_dict() == change and words in change_from_dict(change).describe(day)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"closes": {"X": "10:00"}}, "no hospital X"),
        ({"closes": {"H1": "noon"}}, "a time such as"),
        ({"max_trips": 0}, "at least 1"),
        ({"break_min": 20}, "no break"),
        ({"on_time": 9}, "at most 0.999"),
    ],
)
def test_a_bad_change_names_its_cause(change, words):
    with pytest.raises(modtop.InputError, match=words):
        modtop.what_if(two_sides(), planned(two_sides()), **change)


def test_a_shorter_shift_does_not_turn_an_evening_into_the_one_before():
    day = closing(two_sides(tmax_min=420), "22:00")
    shorter = Change(tmax_min=120).applied_to(day)
    assert shorter.hours(shorter.hospitals[0]).latest == 22 * 60
    assert Change(tmax_min=400).applied_to(day).hospitals == day.hospitals


def test_the_next_steps_offer_a_later_closing_and_a_second_trip():
    def gaining(day):
        steps = modtop.next_steps(day, solved(day)).to_dict()["steps"]
        return {step["kind"]: step["change"] for step in steps if step["gain"] and step["kind"] != "ambulance"}

    assert gaining(closing(two_sides(), "09:00")) == {"closing": {"closes": {"H1": "10:00"}}}
    assert gaining(two_sides(max_on_board_min=30)) == {"trip": {"max_trips": 2}}
    plain = modtop.next_steps(two_sides(), solved(two_sides())).steps
    assert {ranked.step.kind for ranked in plain} == {"minutes", "ambulance", "capacity"}


def test_what_it_takes_counts_the_whole_household_and_the_margin():
    day = replace(street_day([(25, 90), (25, 1), (-25, 80), (5, 99)], hospitals=((0, 1),), service=10), on_time=0.9)
    day = with_patient_fields(day, ["P1", "P2"], household="F")
    day = with_patient_fields(day, ["P4"], not_after="08:01")
    needs = modtop.what_it_takes(day, solved(day), 50)
    assert (needs.patients, needs.beyond_help) == (("P1", "P3"), ("P4",))
    assert [way.change.ambulances for way in needs.ways] == [{}, {"D": 2}]
    for way in needs.ways:
        assert way.change.capacities == {"H1": 3} and visited_ids(way.plan) == {"P1", "P2", "P3"}


def test_a_visit_costs_what_its_household_displaces():
    day = street_day([(5, 30), (5, 30), (-5, 1), (-5, 2)], hospitals=((0, 2),))
    day = with_patient_fields(day, ["P3", "P4"], household="F")
    cost = modtop.visit_cost(day, solved(day), "P3")
    assert (cost.gain, cost.gained) == (-57, ["P4", "P3"])


def test_a_route_that_only_just_keeps_the_margin_stays_in_the_baseline():
    plan = planned(two_sides(), D_1=["P1 P2 H1"])
    day = two_sides(on_time=plan.routes[0].on_time - 0.001)
    found = modtop.what_if(day, planned(day, D_1=["P1 P2 H1"]), capacities={"H1": 20})
    assert (found.baseline.score, found.gain) == (13, 0)


def test_the_cost_of_the_margin_needs_no_plan_and_is_on_the_command_line(tmp_path, capsys):
    day = two_sides(on_time=0.9)
    assert [point[:3] for point in margin_costs(day, None).points] == [
        (0, 13, 2),
        (0.8, 13, 2),
        (0.9, 9, 1),
        (0.95, 9, 1),
    ]
    (path := tmp_path / "day.json").write_text(json.dumps(modtop.as_dict(day)), encoding="utf-8")
    assert main(["what-if", str(path), "--curve", "on-time"]) == 0
    assert capsys.readouterr().out.splitlines()[1::3] == ["0\t13\t2", "0.95\t9\t1"]
    assert main(["what-if", str(path), "--on-time", "0", "--closes", "H1=12:00", "--max-trips", "2"]) == 0
    assert "13 instead of 9" in capsys.readouterr().out


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_looser_rules_never_score_less_on_busy_days(seed):
    day = replace(busy_day(seed, 8), max_trips=2)
    plan = haphazard_plan(day, seed)
    assert all(a.score >= b.score for a, b in pairwise(margin_costs(day, plan).points))
    for ranked in modtop.next_steps(day, plan).steps:
        assert (ranked.step.source or ranked.gain >= 0) and not broken_rules(ranked.problem, ranked.plan)


def test_compiling_is_not_counted_in_an_efforts_seconds(monkeypatch):
    clock, real = [time.perf_counter()], study.algorithm_for

    def slow_to_compile(name, instance):
        clock[0] += 60
        return real(name, instance)

    monkeypatch.setattr(study, "time", type("Clock", (), {"perf_counter": lambda: clock[0]}))
    monkeypatch.setattr(study, "algorithm_for", slow_to_compile)
    effort = study.Effort(two_sides(), 0, None, 2.0)
    effort.search(study.Version(two_sides(on_time=0.9), ()), 1.0)
    assert effort._settings.seconds == pytest.approx(2.0)
