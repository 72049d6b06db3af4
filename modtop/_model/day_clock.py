"""A day's own clock, which counts minutes from the midnight before its shift, and the calendar."""

import datetime as dt
import math
import re
from typing import Any

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.clock import CLOCK_PATTERN, DAY_MIN, Window, minutes_near
from modtop._model.scenario import Scenario

_EARLY_MIN = 120  # a day under way was not begun so long before its first shift


def working_hours(scenario: Scenario) -> Window:
    """From the first start of a shift to the last end."""
    fleet = scenario.ambulance_by_id.values()
    return Window(min(a.start_min for a in fleet), max(a.shift_end_min for a in fleet)) if fleet else scenario.shift


def minute_of_day(scenario: Scenario, time: Any) -> float:
    """Reads "HH:MM" as its occurrence nearest the working hours, or takes a number of minutes as it is."""
    if isinstance(time, int | float) and not isinstance(time, bool) and abs(time) <= 1e9:
        return float(time)
    if not (isinstance(time, str) and re.fullmatch(CLOCK_PATTERN, time)):
        raise InputError(f"{str(time)[:40]}: {_('must be a time such as 08:00')}")
    hours = working_hours(scenario)
    minute = minutes_near(time, hours)
    return minute + DAY_MIN if scenario.has_begun and minute < hours.earliest - _EARLY_MIN else minute


def date_of(scenario: Scenario, moment: dt.datetime, *, ahead: bool = False) -> dt.date:
    """The day's date. For a day that has none yet, it is that of the shift nearest `moment`.

    With `ahead`, a shift that is already over is passed by for the next.
    """
    if scenario.date:
        return scenario.date
    hours, minute = working_hours(scenario), moment.hour * 60 + moment.minute
    if ahead:
        days_ago = min(math.floor((hours.latest - minute) / DAY_MIN), int(minute < hours.earliest))
    else:
        days_ago = round((minutes_near(f"{moment:%H:%M}", hours) - minute) / DAY_MIN)
    return moment.date() - dt.timedelta(days=days_ago)


def minute_at(scenario: Scenario, moment: dt.datetime) -> float:
    """`moment`, which is in the city's time zone, on the day's clock."""
    midnight = dt.datetime.combine(date_of(scenario, moment), dt.time(), moment.tzinfo)
    return (moment - midnight) / dt.timedelta(minutes=1)


def moment_at(scenario: Scenario, minute: float, now: dt.datetime) -> dt.datetime:
    """The reverse of `minute_at`. `now` gives the time zone, and the date of a day that has none."""
    return dt.datetime.combine(date_of(scenario, now), dt.time(), now.tzinfo) + dt.timedelta(minutes=minute)
