"""A copy of the day on which an algorithm can run."""

from dataclasses import replace

import pytest

from modtop._model.scenario import Break, Crew, Handover
from modtop._planning.rules import with_patient_fields
from modtop._planning.simplify import unsupported_rules, without_rules
from modtop._solve.rules import Rule
from tests.days import street_day
from tests.planning.ruled_days import solved
from tests.planning.test_supported_rules import DAYS, PLAIN


@pytest.mark.parametrize("rule", [rule for rule in Rule if rule is not Rule.SPECIMENS_ON_BOARD])
def test_each_rule_can_be_taken_out(rule):
    assert without_rules(DAYS[rule], [rule]) == PLAIN
    is_supported = rule in (Rule.MUST_VISITS, Rule.TIES, Rule.MARGIN)
    assert unsupported_rules(DAYS[rule], "hga") == ([] if is_supported else [rule])


def test_a_rule_that_cannot_bind_is_not_named():
    day = replace(PLAIN, setup_min=2, rest_break=Break(minutes=30, not_before="11:30", not_after="13:00"))
    assert unsupported_rules(with_patient_fields(day, ["P1"], not_before="07:00"), "ma") == []


def test_a_rule_that_binds_only_in_the_copy_is_named_too():
    day = with_patient_fields(street_day([(1, 5), (1, 7)], service=10), ["P1", "P2"], household="A")
    day = with_patient_fields(day, ["P2"], not_before="08:05")
    rules = unsupported_rules(day, "ma")
    assert rules == [Rule.WINDOWS, Rule.HOUSEHOLDS]
    assert solved(without_rules(day, rules), "ma").score == 12


def test_a_locked_route_of_two_trips_is_freed():
    crew = Crew(ambulance="D-1", locked=("P1", "P2"), hospital="H1", handovers=(Handover(after="P1", hospital="H1"),))
    day = replace(street_day([(10, 5), (20, 7), (5, 1)], ambulances=2), max_trips=2, crews=(crew,))
    assert solved(without_rules(day, unsupported_rules(day, "ma")), "ma").score == 13
