"""Whatever drops a must-visit says so."""

import json

import pytest

import modtop
from modtop._cli.main import main
from modtop._planning.rules import with_patient_fields
from modtop._planning.what_if.comparison import baseline_sentence, visit_cost_sentence
from tests.days import street_day
from tests.export.plans import planned
from tests.planning.ruled_days import solved

pytestmark = pytest.mark.usefixtures("untimed")


def one_test_left(score):
    """The laboratory takes one test, which the must-visit P1, of score 20, has."""
    return with_patient_fields(street_day([(5, 20), (6, score)], hospitals=((0, 1),)), ["P1"], must_visit=True)


@pytest.mark.parametrize(("score", "points"), [(50, ""), (20, ""), (5, " Visiting this patient costs 15 points.")])
def test_a_visit_names_the_must_visit_at_stake(score, points):
    day = one_test_left(score)
    cost = modtop.visit_cost(day, solved(day), "P2")
    assert cost.musts_lost == cost.to_dict()["musts_lost"] == ["P1"]
    assert visit_cost_sentence(cost, "P2") == "This visit would take the place of a must-visit: P1." + points


def test_a_visit_displaces_others_before_a_must_visit():
    day = with_patient_fields(street_day([(5, 1), (6, 2), (7, 90)], hospitals=((0, 2),)), ["P1"], must_visit=True)
    cost = modtop.visit_cost(day, solved(day), "P2")
    assert (cost.lost, cost.musts_lost) == (["P3"], [])


def test_a_visit_may_cost_two_must_visits():
    day = street_day([(5, 20), (6, 30), (-14, 5), (-99, 5)], tmax=30)
    day = with_patient_fields(day, ["P1", "P2"], must_visit=True)
    assert modtop.visit_cost(day, solved(day), "P3").musts_lost == ["P2", "P1"]
    assert modtop.visit_cost(day, solved(day), "P4").musts_lost == []


def test_a_what_if_and_a_replan_name_the_must_visit_that_they_drop(tmp_path, capsys):
    day = one_test_left(50)
    plan = solved(day)
    cut = modtop.what_if(day, plan, capacities={"H1": 0})
    assert cut.musts_lost == modtop.replan(cut.problem, plan, "08:00").to_dict()["musts_lost"] == ["P1"]
    (tmp_path / "day.json").write_text(json.dumps(modtop.as_dict(day)))
    main(["what-if", str(tmp_path / "day.json"), "--capacity", "H1=0"])
    assert "Must-visit patients who lose their visit: P1." in capsys.readouterr().out


def test_a_better_baseline_names_the_must_visit_that_it_drops():
    day = with_patient_fields(one_test_left(50), ["P2"], must_visit=True)
    given = planned(day, [("D-1", ["P1"], "H1")])[1]
    assert baseline_sentence(day, given, solved(day)).endswith("who lose their visit: P1.")
