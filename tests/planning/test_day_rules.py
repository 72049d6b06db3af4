from dataclasses import replace

import pytest

from modtop._errors import InputError
from modtop._model.scenario import Break
from modtop._planning.day_rules import with_break, with_dispatch_defaults, with_time_on_board
from tests.days import street_day

DAY = street_day([(10, 5)], tmax=480, service=10)


def test_a_new_day_gets_a_margin_and_a_preference_unless_it_states_its_own():
    assert with_dispatch_defaults(DAY) == replace(DAY, on_time=0.9, prefer="urgent_first")
    stated = replace(DAY, on_time=0.8, prefer="even_workloads")
    assert with_dispatch_defaults(stated) == stated


@pytest.mark.parametrize(("start", "first", "last"), [("08:00", "11:30", "13:00"), ("20:00", "23:30", "01:00")])
def test_a_first_break_lies_in_the_middle_of_the_shift(start, first, last):
    day = with_break(replace(DAY, shift_start=start))
    assert day.rest_break == Break(minutes=30, not_before=first, not_after=last)
    assert day.break_window.latest - day.break_window.earliest == 90


def test_rules_that_nobody_could_keep_are_refused_with_their_cause():
    with pytest.raises(InputError, match="13:30, would be after its latest start, 13:00"):
        with_break(DAY, not_before="13:30")
    with pytest.raises(InputError, match="must be more than 10 min"):
        with_time_on_board(DAY, 2)
    assert with_time_on_board(with_time_on_board(DAY, 120), None) == DAY
