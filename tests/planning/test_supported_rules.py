"""An algorithm plans a day with the rules that it declares, and refuses the others by name."""

from dataclasses import replace

import pytest

import modtop
from modtop._model.scenario import Break, Crew
from modtop._model.settings import ALGORITHMS
from modtop._planning.rules import with_patient_fields
from modtop._solve.algorithms import algorithm
from modtop._solve.rules import Rule
from tests.days import street_day
from tests.planning.ruled_days import solved

PLAIN = street_day([(10, 5), (20, 7)])
DAYS = {
    Rule.MUST_VISITS: with_patient_fields(PLAIN, ["P1"], must_visit=True),
    Rule.TIES: with_patient_fields(PLAIN, ["P1"], ambulance="D-1"),
    Rule.SPECIMENS_ON_BOARD: replace(PLAIN, crews=(Crew(ambulance="D-1", done=("P1",), at="P1", used_min=10),)),
    Rule.WINDOWS: with_patient_fields(PLAIN, ["P1"], not_before="08:15"),
    Rule.HOUSEHOLDS: with_patient_fields(PLAIN, ["P1", "P2"], household="A"),
    Rule.HOURS: replace(PLAIN, hospitals=(replace(PLAIN.hospitals[0], closes="08:50"),)),
    Rule.TIME_ON_BOARD: replace(PLAIN, max_on_board_min=40),
    Rule.TRIPS: replace(PLAIN, max_trips=2),
    Rule.BREAK: replace(PLAIN, rest_break=Break(minutes=5, not_before="08:10", not_after="08:30")),
    Rule.MARGIN: replace(PLAIN, on_time=0.9),
}


@pytest.mark.parametrize("name", ALGORITHMS)
@pytest.mark.parametrize("rule", Rule)
def test_a_rule_is_planned_if_declared_and_else_refused_by_name(name, rule, monkeypatch):
    declared = algorithm(name).SUPPORTED_RULES
    assert rule not in declared or solved(DAYS[rule], name).score == 12
    monkeypatch.setattr(algorithm(name), "SUPPORTED_RULES", declared - {rule})
    with pytest.raises(modtop.InputError, match=f"^{name} cannot plan this day. It does not support: {rule.value}.$"):
        solved(DAYS[rule], name)
    assert all(solved(day, name).score == 12 for other, day in DAYS.items() if other in declared - {rule})


def test_what_if_refuses_too(monkeypatch):
    plan = solved(DAYS[Rule.TIES])
    monkeypatch.setattr(algorithm("ma-plus"), "SUPPORTED_RULES", set())
    with pytest.raises(modtop.InputError, match="tied to an ambulance"):
        modtop.what_if(DAYS[Rule.TIES], plan, tmax_min=90)
