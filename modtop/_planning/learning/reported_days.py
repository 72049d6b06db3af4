"""A day to learn from, and such days as a program gives them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.documents import where
from modtop._model.plan import Plan
from modtop._model.reports import Report
from modtop._model.reports_json import read_reports
from modtop._model.scenario import Scenario


class ReportedDay(NamedTuple):
    scenario: Scenario
    plan: Plan  # the last that the crews followed
    reports: Sequence[Report] = ()  # besides those in the scenario's log


def read_days(given: Any) -> list[ReportedDay]:
    """Raises InputError naming the first day that is wrong, and why."""
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{where('days')}: {_('must be a list')}")
    days = []
    for row, day in enumerate(given):
        try:
            days.append(_read_day(day))
        except InputError as error:
            raise InputError(f"{where('days', row)}: {error}") from None
    if not days:
        raise InputError(f"{where('days')}: {_('must not be empty')}")
    return days


def _read_day(day: Any) -> ReportedDay:
    match day:
        case (Scenario() as scenario, Plan() as plan, reports):
            return ReportedDay(scenario, plan, read_reports(scenario, reports))
    raise InputError(_("must be a problem, its plan and its reports"))
