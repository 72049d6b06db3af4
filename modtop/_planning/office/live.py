"""A stored day as it stands now: with its reports taken in, and on the city's clock."""

import datetime as dt
import threading
from dataclasses import replace
from zoneinfo import ZoneInfo

from modtop._geo.city import city
from modtop._model.day_clock import date_of, minute_at
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.during_day.following import with_reports
from modtop._store.days import Day

_CACHED = 8
_NO_PLAN = Plan(score=0.0, total_min=0.0, routes=(), unvisited=())
_lock = threading.Lock()
_recent: dict[int, tuple[Day, Scenario]] = {}  # by day; the least recently worked out comes first


def live_scenario(day: Day) -> Scenario:
    """The day's scenario with every report taken in. Re-plan from this one, and show progress from it."""
    if not day.reports:
        return day.scenario
    with _lock:  # many phones and pages ask at once, and all but the first find the answer here
        seen, found = _recent.pop(day.day_id, (None, day.scenario))
        if not (
            seen and seen.scenario is day.scenario and (seen.reports, plan_of(seen)) == (day.reports, plan_of(day))
        ):
            found = with_reports(day.scenario, plan_of(day), day.reports)
        _recent[day.day_id] = day, found
        if len(_recent) > _CACHED:
            del _recent[next(iter(_recent))]
        return found


def plan_of(day: Day) -> Plan:
    """The plan that the crews are following, whatever has happened since it was made."""
    return day.plan_record.plan if day.plan_record else _NO_PLAN


def city_now() -> dt.datetime:
    return dt.datetime.now(ZoneInfo(city().timezone))


def now_min(scenario: Scenario) -> float:
    """The present moment on the day's own clock: negative on the eve, and over 1,440 after midnight."""
    return minute_at(scenario, city_now())


def following_date(scenario: Scenario) -> dt.date | None:
    """The date for the next day's work: the morrow, unless that shift is over already. None if the day has no date."""
    coming = date_of(replace(scenario, date=None), city_now(), ahead=True)
    return scenario.date and max(scenario.date + dt.timedelta(days=1), coming)


def dated(scenario: Scenario, *, ahead: bool = False) -> Scenario:
    """Gives the day its date if it has none. `ahead` is for a day being prepared, whose shift cannot be over."""
    return scenario if scenario.date else replace(scenario, date=date_of(scenario, city_now(), ahead=ahead))
