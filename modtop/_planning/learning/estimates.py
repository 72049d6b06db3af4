"""The figures that a set of reported days gives, each with its uncertainty, or else the reason why it gives none."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any, Literal, NamedTuple

from modtop._model.scenario import Scenario
from modtop._model.travel import Travel
from modtop._planning.learning.free_flow import basis_of
from modtop._planning.learning.intervals import CrewDay, Interval, crew_days
from modtop._planning.learning.regression import Fit, fit
from modtop._planning.learning.reported_days import ReportedDay
from modtop._planning.learning.time_model import VARIANCES, Baseline, time_model

_LEAST_VISITS = 30
_LEAST_CREW_DAYS = 3  # fewer say more about those days than about the office
_LEAST_FOR_TRAFFIC_VARIATION = 20  # each crew's day is one draw of the traffic
_LONGEST_RUN = 40  # the fit takes time as the cube of a run's length
_Z = 1.96  # for ranges that hold 19 times in 20
# A figure is given only if its range reaches no further from it than these.
_WIDEST_SHARE = 0.25
_WIDEST_SETUP_MIN = 2.5
_WIDEST_VARIANCE_SHARE = 0.7  # of the variance, or of the assumed one if that is larger
# Long visits and late taps are at times taken for each other, which moves a variance by about this share.
_VARIANCE_BIAS = 0.15

Status = Literal["measured", "too_few_reports", "not_separable"]


@dataclass(frozen=True)
class Figure:
    planned: float
    visits: int
    status: Status = "too_few_reports"
    real: float | None = None
    low: float | None = None
    high: float | None = None


class Span(NamedTuple):
    """The time between two trusted taps, divided by the steps between them."""

    planned_min: float
    real_min: float


@dataclass(frozen=True, kw_only=True)
class LearnedTimes:
    figures: Mapping[str, Figure]  # `table` and `stated_visit_min` are there only if the days have such times
    visits: int  # those that the figures rest on
    reported_visits: int
    days: int
    basis: str
    spans: tuple[Span, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        counts = {"days": self.days, "visits": self.visits, "reported_visits": self.reported_visits}
        return counts | {name: dict(vars(figure)) for name, figure in self.figures.items()}


class Settings(NamedTuple):
    """What is planned at present: the figures are shown against it."""

    travel: Travel
    values: Mapping[str, float]


def settings_of(scenario: Scenario, travel: Travel) -> Settings:
    values = {"traffic": travel.traffic_factor, "visit_min": scenario.usual_visit_min, "setup_min": scenario.setup_min}
    return Settings(travel, values | {f"{name}_variation": cv for name, cv in vars(scenario.variation).items()})


def learn_times(days: Sequence[ReportedDay]) -> LearnedTimes:
    """The days are in the order of their dates. The last that has no uploaded table says what the factor multiplies."""
    travels = [day.scenario.travel for day in days]
    travel = next((travel for travel in reversed(travels) if travel.source != "matrix"), travels[-1])
    return estimated([crew_days(day, travel) for day in days], settings_of(days[-1].scenario, travel))


def estimated(days: Sequence[Sequence[CrewDay]], settings: Settings) -> LearnedTimes:
    """Each of `days` holds one day's crews."""
    day_of, runs = [], []
    for index, crews in enumerate(days):
        for run in (run for crew in crews for run in _runs(crew)):
            day_of.append(index)
            runs.append(run)
    intervals = [interval for run in runs for interval in run.intervals]
    planned = dict(settings.values)
    if stated := [interval.planned_visit_min for interval in intervals if interval.kind == "stated_visit"]:
        planned["stated_visit_min"] = fmean(stated)
    if any(run.source == "matrix" for run in runs):
        planned["table"] = 1.0
    reported, basis = sum(crew.reported_visits for crews in days for crew in crews), basis_of(settings.travel)
    if not runs:
        figures = {name: Figure(value, 0) for name, value in planned.items()}
        return LearnedTimes(figures=figures, visits=0, reported_visits=0, days=0, basis=basis)
    found, names, setup = _fitted(runs, _baseline(runs, settings.travel, planned))
    used = [
        (row, interval)
        for row, run in enumerate(runs)
        for interval, is_used in zip(run.intervals, found.is_used[row], strict=False)
        if is_used and _is_visit(interval)
    ]
    figures = {}
    for name, value in planned.items():
        rows = [row for row, interval in used if _BEHIND.get(name, _any_visit)(runs[row], interval)]
        figure = Figure(value, len(rows))
        least = _LEAST_FOR_TRAFFIC_VARIATION if name == "traffic_variation" else _LEAST_CREW_DAYS
        if len(rows) >= _LEAST_VISITS and len({(day_of[row], runs[row].ambulance) for row in rows}) >= least:
            figure = _with_setup(figure, setup) if name == "setup_min" else _measured(figure, name, found, names)
        figures[name] = figure
    return LearnedTimes(
        figures=figures,
        visits=len(used),
        reported_visits=reported,
        days=len({day_of[row] for row, _interval in used}),
        basis=basis,
        spans=tuple(_spans(runs, found)),
    )


def _is_visit(interval: Interval) -> bool:
    return interval.kind in ("visit", "stated_visit")


def _any_visit(run: CrewDay, interval: Interval) -> bool:
    return True


_BEHIND: dict[str, Callable[[CrewDay, Interval], bool]] = {
    "traffic": lambda run, _interval: run.source != "matrix",
    "table": lambda run, _interval: run.source == "matrix",
    "visit_min": lambda _run, interval: interval.kind == "visit",
    "stated_visit_min": lambda _run, interval: interval.kind == "stated_visit",
}


def _runs(crew: CrewDay) -> Iterator[CrewDay]:
    """A long day in parts. A later part loses its first interval, whose first tap is in another."""
    for start in range(0, len(crew.intervals), _LONGEST_RUN):
        first, *rest = crew.intervals[start : start + _LONGEST_RUN]
        yield crew._replace(intervals=(replace(first, is_spoiled=first.is_spoiled or start > 0), *rest))


def _baseline(runs: Sequence[CrewDay], travel: Travel, planned: Mapping[str, float]) -> Baseline:
    sources = [run.source for run in runs if run.source != "matrix"]
    source = travel.source if travel.source in sources or not sources else sources[-1]
    visits = planned["visit_min"], planned.get("stated_visit_min", 0.0)
    return Baseline(source, planned["traffic"], planned["setup_min"], *visits)


def _fitted(runs: Sequence[CrewDay], baseline: Baseline) -> tuple[Fit, list[str], tuple[float, float] | None]:
    """The fit, its coefficients' names, and the set-up with its error if that can be told from the visit.

    Only households tell the two apart. An absence would not: it also holds the time spent knocking and telephoning.
    """
    setup = None
    if any(_is_visit(i) and not i.is_new_stop for run in runs for i in run.intervals):
        model, names = time_model(runs, baseline, holds_setup=False)
        found, index = fit(model), names.index("setup_min")
        minutes, error = float(found.coefficients[index]), float(found.coefficient_errors[index])
        if _Z * error <= _WIDEST_SETUP_MIN:
            if minutes >= 0:
                return found, names, (minutes, error)
            setup, baseline = (0.0, error), baseline._replace(setup_min=0.0)
    model, names = time_model(runs, baseline, holds_setup=True)
    return fit(model), names, setup


def _with_setup(figure: Figure, setup: tuple[float, float] | None) -> Figure:
    if setup is None:
        return replace(figure, status="not_separable")
    minutes, error = setup
    return Figure(
        figure.planned, figure.visits, "measured", minutes, max(0.0, minutes - _Z * error), minutes + _Z * error
    )


def _measured(figure: Figure, name: str, found: Fit, names: Sequence[str]) -> Figure:
    """The figure with its estimate, unless that is too uncertain to be of use."""
    if name in VARIANCES:
        index = list(VARIANCES).index(name)
        variance, reach = max(0.0, float(found.variances[index])), _Z * found.variance_errors[index]
        is_sure = reach <= _WIDEST_VARIANCE_SHARE * max(variance, VARIANCES[name][0])
        reach = math.hypot(reach, _VARIANCE_BIAS * variance)
        low, real, high = (math.sqrt(max(0.0, variance + side * reach)) for side in (-1, 0, 1))
    else:
        index = names.index(name)
        real, reach = float(found.coefficients[index]), float(_Z * found.coefficient_errors[index])
        low, high, is_sure = real - reach, real + reach, reach <= _WIDEST_SHARE * real
    return Figure(figure.planned, figure.visits, "measured", real, low, high) if is_sure else figure


def _spans(runs: Sequence[CrewDay], found: Fit) -> Iterator[Span]:
    for run, used, joined in zip(runs, found.is_used, found.is_joined, strict=True):
        steps: list[Interval] = []
        for interval, is_used, is_joined in zip(run.intervals, used, joined, strict=False):
            steps = [*steps, interval] if is_used else []
            if steps and not is_joined:
                yield Span(fmean(step.planned_min for step in steps), fmean(step.minutes for step in steps))
                steps = []
