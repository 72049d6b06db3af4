"""The rules of the working day as edits of a scenario, and those with which a new day in the dashboard starts."""

from dataclasses import replace
from typing import Any

from modtop._errors import InputError
from modtop._i18n import _, number
from modtop._model.clock import DAY_MIN, clock_minutes, clock_text
from modtop._model.scenario import Break, Scenario

_NEW_DAY_ON_TIME = 0.9
_BREAK_MIN = 30.0
_BREAK_SHARES = (7 / 16, 10 / 16)  # of the shift: 11:30 to 13:00 in eight hours from 08:00


def with_dispatch_defaults(scenario: Scenario) -> Scenario:
    """The day with a safety margin and its urgent patients early, unless it states a margin or a preference."""
    prefer = "urgent_first" if scenario.prefer == Scenario.prefer else scenario.prefer
    return replace(scenario, on_time=scenario.on_time or _NEW_DAY_ON_TIME, prefer=prefer)


def minutes_until(start: str, end: str) -> float:
    """The length of a shift between two clock times. An end that is not after the start is on the next day."""
    return float((clock_minutes(end) - clock_minutes(start)) % DAY_MIN or DAY_MIN)


def usual_break(scenario: Scenario) -> Break:
    """Half an hour around the middle of the shift."""
    start = scenario.shift.earliest
    first, last = (clock_text(15 * round((start + share * scenario.tmax_min) / 15)) for share in _BREAK_SHARES)
    return Break(minutes=_BREAK_MIN, not_before=first, not_after=last)


def with_break(scenario: Scenario, **fields: Any) -> Scenario:
    """Changes fields of the day's break. Raises InputError if no crew could then take it."""
    changed = replace(scenario, rest_break=replace(scenario.rest_break or usual_break(scenario), **fields))
    if changed.break_window.is_empty:
        first, last = map(clock_text, changed.break_window)
        message = _("The break's earliest start, {first}, would be after its latest start, {last}.")
        raise InputError(message.format(first=first, last=last))
    return changed


def with_time_on_board(scenario: Scenario, minutes: float | None) -> Scenario:
    """None lifts the limit. Raises InputError if it would rule out every visit, as when hours are typed for minutes."""
    shortest = min((patient.service_min for patient in scenario.patients), default=0.0)
    if minutes is not None and minutes <= shortest:
        message = _("Time on board counts from the start of a visit, so it must be more than {minutes} min.")
        raise InputError(message.format(minutes=number(shortest)))
    return replace(scenario, max_on_board_min=minutes)
