"""Times of day, as text and as minutes after midnight."""

import math
from typing import NamedTuple

CLOCK_PATTERN = r"^([01]?[0-9]|2[0-3]):[0-5][0-9]$"
DAY_MIN = 24 * 60
_EVE_MIN = 6 * 60


class Window(NamedTuple):
    """When something may start, in minutes after the midnight before the shift. An open end is infinite."""

    earliest: float = -math.inf
    latest: float = math.inf

    @property
    def is_empty(self) -> bool:
        return self.latest < self.earliest


def clock_minutes(clock: str) -> int:
    hours, minutes = clock.split(":")
    return int(hours) * 60 + int(minutes)


def clock_text(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    return f"{hours % 24:02d}:{rest:02d}"


def minutes_near(time: str | float, shift: Window) -> float:
    """A number as it is; a clock time as its occurrence nearest the shift, and the first of several within it.

    It falls on the day before only within six hours of the start: for a short morning shift, 22:00 is that evening.
    """
    if not isinstance(time, str):
        return float(time)
    following = shift.earliest + (clock_minutes(time) - shift.earliest) % DAY_MIN
    is_nearer = following - shift.latest <= shift.earliest - (following - DAY_MIN)
    is_long_past = following - DAY_MIN < min(0.0, shift.earliest - _EVE_MIN)
    return following if is_nearer or is_long_past else following - DAY_MIN


def window_near(first: str | float | None, last: str | float | None, shift: Window) -> Window:
    earliest = -math.inf if first is None else minutes_near(first, shift)
    latest = math.inf if last is None else minutes_near(last, shift)
    are_in_order = isinstance(first, str) and isinstance(last, str) and clock_minutes(first) <= clock_minutes(last)
    if latest < earliest and are_in_order:
        # Long hours, such as 07:00 to 23:00, whose two ends fell on different days: keep the day that the shift meets.
        days = Window(earliest, latest + DAY_MIN), Window(earliest - DAY_MIN, latest)
        return max(days, key=lambda day: min(day.latest, shift.latest) - max(day.earliest, shift.earliest))
    return Window(earliest, latest)
