"""Stores what the planner enters as reports."""

from collections.abc import Callable, Sequence

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.plan import Plan
from modtop._model.reports import Report
from modtop._model.scenario import Scenario
from modtop._planning.office.live import dated, live_scenario, plan_of
from modtop._store import days
from modtop._ui.shared import current_time, state
from modtop._ui.shared.editing.edits import attempt

# From the day with every report taken in, the crews' plan and the current time, to the new reports.
Entry = Callable[[Scenario, Plan, float], Sequence[Report]]


def enter(entry: Entry) -> bool:
    """For a widget's callback. Returns whether it could; a refusal is kept for `show_refusal`."""

    def store() -> None:
        day = state.current()
        if (now_min := current_time.now_min(day)) < 0:
            raise InputError(_("This day has not begun. Change its date, or use another time."))
        if reports := entry(live_scenario(day), plan_of(day), now_min):
            days.add_reports(day.day_id, reports, day.browser)
            if day.scenario.date is None:
                days.edit_day(day.day_id, dated)  # in no browser's name, so that Undo takes back the reports

    return attempt(store)
