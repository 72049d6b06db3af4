"""A report of what happened to a crew, and what a log of reports amounts to, in whatever order they arrived."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from modtop._model.fields import Id, Minute, Text

Outcome = Literal["done", "absent", "refused", "back_home", "pending", "handed_over", "broken_down", "repaired"]
# "assumed": nobody gave the time, so it comes from the plan.
Source = Literal["crew", "planner", "assumed"]
CALLS = ("done", "absent", "refused")  # the outcomes of calling at a door
MOMENT_MIN = 1e-3  # keeps two reports in order


@dataclass(frozen=True, kw_only=True)
class Report:
    """`pending` takes back all that was said of its patient, or else the handover at its time.

    `back_home` says that a patient who was absent or refused may be planned again.
    """

    ambulance: Id
    outcome: Outcome
    at: Minute  # when it happened; for a visit, when it ended
    patient: Id | None = None
    hospital: Id | None = None
    source: Source = "crew"
    corrected_at: Minute | None = None  # of a correction: when it was made
    id: Text = ""  # chosen by the sender, so that a report counts once however often it is sent

    @property
    def minute(self) -> int:
        """`at` for showing: as a clock read then, or if it is assumed, rounded as the plan's times are."""
        return round(self.at) if self.source == "assumed" else math.floor(self.at + 1e-6)


def precedence(report: Report) -> float:
    """Of two reports on one thing, the one with the greater value holds. Any report prevails over an assumption."""
    if report.corrected_at is not None:
        return report.corrected_at
    return -math.inf if report.source == "assumed" else report.at


def _in_order(log: Iterable[Report]) -> list[Report]:
    """By precedence. A crew takes back only what it said itself, so that another crew's report holds again."""
    ordered = sorted(log, key=precedence)
    said: dict[str, list[Report]] = defaultdict(list)
    void = set()
    for report in ordered:
        earlier = said[report.patient] if report.patient else []
        others = [other for other in earlier if other.ambulance != report.ambulance]
        if report.outcome == "pending" and report.source == "crew" and others:
            void |= {report, *earlier} - set(others)
            earlier[:] = others
        else:
            earlier.append(report)
    return [report for report in ordered if report not in void] if void else ordered


def says_anything(log: Sequence[Report]) -> bool:
    """Whether any call or breakdown is left that was not taken back."""
    words = [*last_words(log).values(), *breakdowns(log).values()]
    return any(word.outcome not in ("pending", "repaired") for word in words)


def last_words(log: Iterable[Report]) -> dict[str, Report]:
    """The report that holds for each patient. Of two that tie, it is the one that arrived last."""
    return {report.patient: report for report in _in_order(log) if report.patient}


def breakdowns(log: Iterable[Report]) -> dict[str, Report]:
    """The report that holds for each ambulance that broke down or was repaired."""
    return {r.ambulance: r for r in sorted(log, key=precedence) if r.outcome in ("broken_down", "repaired")}


def broken_since(log: Iterable[Report]) -> dict[str, float]:
    """When each ambulance that is still broken down stopped."""
    return {name: word.at for name, word in breakdowns(log).items() if word.outcome == "broken_down"}


def journeys(log: Iterable[Report]) -> dict[str, list[Report]]:
    """Each ambulance's calls and handovers in the order of their times, with every correction applied."""
    calls: dict[str, list[Report]] = defaultdict(list)
    handovers: dict[tuple[str, float], Report] = {}
    for report in _in_order(log):
        if report.patient:
            calls[report.patient] = _after(calls[report.patient], report)
        elif report.outcome == "handed_over":
            handovers[report.ambulance, report.at] = report
        elif report.outcome == "pending":
            handovers.pop((report.ambulance, report.at), None)
    found = defaultdict(list)
    for event in sorted([*(call for own in calls.values() for call in own), *handovers.values()], key=lambda e: e.at):
        found[event.ambulance].append(event)
    return {name: _without_idle_handovers(events) for name, events in found.items()}


def _after(calls: list[Report], report: Report) -> list[Report]:
    """The calls at one door that stand once `report` is known. A crew may call in vain twice, but tests only once."""
    if report.outcome == "pending":
        return []
    in_vain = [call for call in calls if call.outcome != "done"]
    if report.outcome == "back_home":
        return in_vain
    if report.corrected_at is not None:
        return [*calls[:-1], report]
    tested = next((call for call in calls if call.outcome == "done" and call.ambulance == report.ambulance), None)
    if tested and report.outcome != "done" and (tested.source != "assumed" or report.source == "assumed"):
        report = replace(report, at=tested.at)  # it corrects the outcome; the crew has not driven back
    return [*(call for call in in_vain if call.source != "assumed"), report]


def _without_idle_handovers(events: list[Report]) -> list[Report]:
    """Leaves out handovers with nothing on board. Of several for one load, the one that holds remains."""
    kept: list[Report] = []
    is_loaded, last = False, None
    for event in events:
        if event.outcome != "handed_over":
            is_loaded = is_loaded or event.outcome == "done"
            kept.append(event)
        elif is_loaded or (last and precedence(event) >= precedence(last)):
            kept = [*(other for other in kept if is_loaded or other is not last), event]
            is_loaded, last = False, event
    return kept
