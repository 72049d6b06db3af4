"""The words for crews' reports, and the figures and sentences that sum up the day's report."""

from statistics import median

from modtop._i18n import N_, _, number
from modtop._model.reports import Outcome, Source
from modtop._planning.during_day.day_report import DayReport, Ending
from modtop._planning.during_day.remaining import LATE_MIN
from modtop._planning.during_day.tomorrow import is_reported

_OUTCOMES = {
    "done": N_("Done"),
    "absent": N_("Absent"),
    "refused": N_("Refused"),
    "back_home": N_("Back home"),
    "pending": N_("Taken back"),
    "handed_over": N_("Handed over"),
    "broken_down": N_("Broken down"),
    "repaired": N_("Repaired"),
}
_ENDINGS = {**_OUTCOMES, "unreported": N_("Not reported"), "not_planned": N_("Not planned")}
_SOURCES = {"crew": N_("By the crew"), "planner": N_("By the planner"), "assumed": N_("Time assumed")}


def outcome_text(outcome: Outcome) -> str:
    return _(_OUTCOMES[outcome])


def ending_text(ending: Ending) -> str:
    return _(_ENDINGS[ending])


def source_text(source: Source) -> str:
    return _(_SOURCES[source])


def report_figures(report: DayReport) -> list[tuple[str, int]]:
    endings = [(ending_text(ending), count) for ending, count in report.counts.items()]
    return [*endings, (_("Carried over"), report.carried_over)]


def report_sentences(report: DayReport) -> list[str]:
    if not is_reported(report.scenario):
        return [_("No visit was reported as done, so the planned visits are not carried over.")]
    sentences = [_("Score of the visits done: {score}.").format(score=number(report.score))]
    if not (delays := report.delays):
        return [*sentences, _("No visit has both a planned and a reported time.")]
    middle = round(median(delays))
    text = _("Median: {minutes} min before the plan.") if middle < 0 else _("Median: {minutes} min after the plan.")
    counts = _("Visits with a reported time: {count}, of which {late} ended {minutes} min late or more.")
    late = sum(delay >= LATE_MIN for delay in delays)
    sentences.append(counts.format(count=number(len(delays)), late=number(late), minutes=number(LATE_MIN)))
    return [*sentences, text.format(minutes=number(abs(middle)))]
