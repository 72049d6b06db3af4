"""Reports as a program or a phone gives them, read against a day."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import TypeAdapter

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.day_clock import minute_of_day
from modtop._model.documents import convert, where
from modtop._model.reports import CALLS, Report, journeys
from modtop._model.scenario import Scenario

_ADAPTER = TypeAdapter(Report)


def read_reports(scenario: Scenario, documents: Any) -> list[Report]:
    """Raises InputError naming the first report that is wrong, and why."""
    if isinstance(documents, str | bytes | Mapping) or not hasattr(documents, "__iter__"):
        raise InputError(f"{where('reports')}: {_('must be a list')}")
    reports = []
    for row, document in enumerate(documents):
        try:
            reports.append(read_report(scenario, document))
        except InputError as error:
            raise InputError(f"{where('reports', row)}: {error}") from None
    return reports


def read_report(scenario: Scenario, document: Any) -> Report:
    if not isinstance(document, Mapping):
        raise InputError(_("must be an object"))
    given = {key: document[key] for key in ("at", "corrected_at") if document.get(key) is not None}
    report = convert(_ADAPTER, {**document, **{key: minute_of_day(scenario, time) for key, time in given.items()}})
    if cause := wrong_subject(report) or unknown_name(scenario, report):
        raise InputError(cause)
    return report


def wrong_subject(report: Report) -> str | None:
    """Says so if the report lacks the patient or hospital that its outcome needs, or has one too many."""
    needs = {"patient": report.outcome in (*CALLS, "back_home"), "hospital": report.outcome == "handed_over"}
    if report.outcome == "pending":
        needs["hospital" if report.hospital and not report.patient else "patient"] = True
    for key, is_needed in needs.items():
        if is_needed != (getattr(report, key) is not None):
            cause = _("is missing") if is_needed else _("does not go with {outcome}").format(outcome=report.outcome)
            return f"{key}: {cause}"
    return None


def journeys_of(scenario: Scenario, log: Iterable[Report]) -> dict[str, list[Report]]:
    """The journeys, without the reports that name something that the day no longer has."""
    return journeys(report for report in log if not unknown_name(scenario, report))


def unknown_name(scenario: Scenario, report: Report) -> str | None:
    """Says so if the report names something that the day does not have."""
    if report.ambulance not in scenario.ambulance_by_id:
        return _("There is no ambulance {id}.").format(id=report.ambulance)
    if report.patient and report.patient not in scenario.patient_by_id:
        return _("There is no patient {id}.").format(id=report.patient)
    if report.hospital and report.hospital not in scenario.hospital_by_id:
        return _("There is no hospital {id}.").format(id=report.hospital)
    return None
