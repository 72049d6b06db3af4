"""How far a stored day has come: each crew's outlook while it lasts, and the day's report at its end."""

import threading
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.during_day.day_report import DayReport, Ending, day_report, endings
from modtop._planning.during_day.following import full_log, with_reports
from modtop._planning.during_day.outlook import Outlook, outlooks
from modtop._planning.during_day.remaining import visit_times
from modtop._planning.during_day.standing import as_it_stands
from modtop._planning.office.live import live_scenario, plan_of
from modtop._store.days import Day
from modtop._store.history import followed_plans

_CACHED = 8


@dataclass(frozen=True)
class Progress:
    scenario: Scenario  # with every report taken in
    plan: Plan

    @cached_property
    def crews(self) -> dict[str, Outlook]:
        return outlooks(self.scenario, self.plan)

    @cached_property
    def counts(self) -> Counter[Ending]:
        return Counter(endings(self.scenario, self.plan).values())


_lock = threading.Lock()
_recent: dict[int, Progress] = {}  # by day; the least recently used comes first


def progress_of(day: Day) -> Progress:
    """Every open page asks every few seconds, so the answer is kept until the day or its reports change."""
    scenario, plan = live_scenario(day), plan_of(day)
    with _lock:
        found = _recent.pop(day.day_id, None)
        if found is None or found.scenario is not scenario or found.plan is not plan:
            found = Progress(scenario, plan)
        _recent[day.day_id] = found
        if len(_recent) > _CACHED:
            del _recent[next(iter(_recent))]
        return found


def is_overtaken(day: Day) -> bool:
    """Whether the crews have reported anything that the day's plan was made without."""
    return day.is_under_way and live_scenario(day) is not day.scenario


def with_progress(day: Day, scenario: Scenario, plan: Plan) -> tuple[Scenario, Plan]:
    """One of the day's plans and the scenario that it was made for, both brought up to the day's date and reports."""
    live = live_scenario(day)
    is_present = scenario is day.scenario and plan is plan_of(day)
    reported = live if is_present else with_reports(scenario, plan, full_log(live))
    reported = reported if day.is_under_way else scenario  # every report may have been taken back
    plan = plan if reported is scenario else as_it_stands(reported, plan)
    return reported if reported.date == live.date else replace(reported, date=live.date), plan


def promised_times(day: Day) -> dict[str, float]:
    """The start that each visit was first given, among the plans that the crews followed."""
    promised: dict[str, float] = {}
    for record in followed_plans(day.plan_record.plan_id) if day.plan_record else ():
        ahead = {name: at for name, at in visit_times(record.plan.routes).items() if name not in record.scenario.tested}
        promised = ahead | promised
    return promised


def report_of(day: Day) -> DayReport:
    return day_report(live_scenario(day), plan_of(day), promised_times(day))
