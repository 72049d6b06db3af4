from dataclasses import replace

import pytest

from modtop._errors import InputError
from modtop._model.checker import broken_rules
from modtop._model.scenario import Triage
from modtop._planning.hand_edits import Move, move_sentence, moved, tried
from modtop._planning.rules import with_patient_fields
from tests.days import street_day
from tests.export.plans import planned
from tests.planning.ruled_days import stops


def day_and_plan(**fields):
    day = with_patient_fields(street_day([(10, 50), (20, 40), (-15, 30)], ambulances=2), ["P1"], **fields)
    return planned(day, [("D-1", ["P1", "P2"], "H1"), ("D-2", ["P3"], "H1")], bound=120)


def test_a_plain_move_keeps_the_day_and_its_bound():
    day, plan = day_and_plan()
    move = Move("P1", "D-2", 2)
    changed, after = moved(day, plan, move)
    assert changed == day and after.bound == 120 and not broken_rules(day, after)
    assert stops(after) == {"D-1": ["P2"], "D-2": ["P3", "P1"]}
    assert move_sentence(day, plan, after, move) == "D-2, stop 2, at 08:40. Same score. Routes: +20 min."


def test_a_move_drops_the_earlier_tie_and_a_kept_one_makes_a_new_tie():
    day, plan = day_and_plan(ambulance="D-1")
    assert moved(day, plan, Move("P1", "D-2"))[0].patients[0].ambulance is None
    changed, after = moved(day, plan, Move("P1", "D-2", keep=True))
    assert changed.patients[0] == replace(day.patients[0], ambulance="D-2", must_visit=True)
    assert not broken_rules(changed, after)


def test_leaving_out_a_must_visit_says_so_first():
    day, plan = day_and_plan(must_visit=True)
    move = Move("P1", None, keep=True)
    assert "Must-visit patients who lose their visit: P1." in move_sentence(day, plan, tried(day, plan, move), move)
    changed, after = moved(day, plan, move)
    assert changed.patients[0].excluded and (after.score, after.musts_unmet) == (70, ())


def test_a_move_that_breaks_a_rule_names_it():
    with pytest.raises(InputError, match="D-2: its route takes 70 min, over the limit of 60 min"):
        tried(*day_and_plan(), Move("P2", "D-2"))


def test_a_patient_who_was_left_out_or_is_under_the_threshold_can_be_put_on_a_route():
    day, plan = moved(*day_and_plan(), Move("P1", None, keep=True))
    assert plan.bound == 120
    day, plan = moved(day, plan, Move("P1", "D-1"))
    assert not day.patients[0].excluded and plan.score == 120

    day = replace(day, triage=Triage(weights={}, threshold=35, threshold_for_given_scores=True))
    day, plan = moved(*planned(day, [("D-1", ["P1", "P2"], "H1")], bound=90), Move("P3", "D-2"))
    assert day.patients[2].threshold_waived and (plan.score, plan.bound) == (120, 120)
