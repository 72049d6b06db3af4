"""Sentences and figures that sum a plan up. None of them names a patient."""

import datetime as dt
import math

from modtop._export.rows import CrewDay, Trip, total_points
from modtop._geo.travel.travel_times import source_text
from modtop._i18n import _, date_text, ngettext, number
from modtop._intake.triage import example_note
from modtop._model.clock import Window, clock_text
from modtop._model.margin import SIMULATION_TOLERANCE_MIN
from modtop._model.names import split_day_name
from modtop._model.plan import Plan, by_ambulance, proven_gap, visited_ids
from modtop._model.scenario import Scenario
from modtop._planning.why.limits import limit_sentence
from modtop._planning.why.set_aside import overtaking_sentence, set_aside_sentence, unconsidered_count

_SPAN_STEP_MIN = 5


def day_title(scenario: Scenario) -> str:
    """The day's name, with its date if it has one. That takes the place of a name which is itself a date."""
    date = date_text(scenario.date) if scenario.date else ""
    name = scenario.shown_name
    if date in name:
        return name
    # A day that was named when its list came in may be worked on a later date.
    title, remarks = split_day_name(name)
    return date + remarks if isinstance(title, dt.date) else " · ".join(filter(None, [date, name]))


def headline_figures(scenario: Scenario, plan: Plan) -> list[tuple[str, float, float]]:
    """The patients planned, the score and the ambulances used, each as a label, a value and the most it could be."""
    return [
        (_("Patients planned"), len(visited_ids(plan)), len(scenario.patients)),
        (_("Score"), plan.score, total_points(scenario)),
        (_("Ambulances used"), len(by_ambulance(plan.routes)), len(scenario.ambulance_by_id)),
    ]


def findings(scenario: Scenario, plan: Plan) -> list[str]:
    sentences = [progress_sentence(scenario) or limit_sentence(scenario, plan), quality_sentence(plan)]
    if not plan.may_meet_more_musts:
        sentences.append(bound_note(scenario, plan))
    if plan.musts_unmet:
        sentences.append(_("Must-visit patients not planned: {count}.").format(count=number(len(plan.musts_unmet))))
    return [sentence for sentence in sentences if sentence] + list_notes(scenario, plan)


def progress_sentence(scenario: Scenario) -> str:
    """Empty for a day on which nothing was reported."""
    if not scenario.log:
        return ""
    text = _("The day is under way. Visits already done, which this file marks as such: {count}.")
    return text.format(count=number(len(scenario.tested)))


def quality_sentence(plan: Plan) -> str:
    if plan.bound is None:
        return ""
    if plan.proven_best and (count := unconsidered_count(plan)):
        return _("This plan is proven best, not counting those set aside: {count}.").format(count=number(count))
    if plan.proven_best:
        return _("This plan is proven best.")
    if plan.may_meet_more_musts:  # must-visits come first, so a gap in points would say little
        return _("Another plan may meet more must-visits.")
    percent = math.ceil(proven_gap(plan) * 1000 - 1e-9) / 10  # rounded up, so that "at most" stays true
    return _("This plan is at most {percent} % below the best possible.").format(percent=number(max(percent, 0.1), 1))


def bound_sentence(plan: Plan) -> str:
    if plan.bound is None:
        return ""
    text = _("No plan can score more than {bound}.")
    if plan.may_meet_more_musts:
        text = _("Another plan may meet more must-visits, but cannot then score more than {bound}.")
    elif unconsidered_count(plan):
        text = _("Without those set aside, no plan can score more than {bound}.")
    return text.format(bound=number(plan.bound))


def list_notes(scenario: Scenario, plan: Plan) -> list[str]:
    """Whom the plan does not account for, and whether the example weights had a say."""
    return list(
        filter(None, [set_aside_sentence(scenario), overtaking_sentence(scenario, plan), example_note(scenario)])
    )


def bound_note(scenario: Scenario, plan: Plan) -> str:
    """What follows a gap to the best possible plan; empty without a gap, or on a day without a margin."""
    if not scenario.on_time or plan.bound is None or not proven_gap(plan):
        return ""
    return _(
        "The best possible is that of all plans, those without a safety margin too, "
        "so part of the gap is the price of the margin."
    )


def variation_note(scenario: Scenario) -> str:
    spreads = {name: number(100 * spread, 1) for name, spread in vars(scenario.variation).items()}
    if scenario.learned and (measured := scenario.measured_variation):
        marked = {
            name: (_("{percent} % (measured)") if name in measured else _("{percent} % (assumed)")).format(percent=text)
            for name, text in spreads.items()
        }
        return _(
            "Chances and likely times rest on a variation learned from the crews' reports (visits: {visits}): "
            "{leg} for each drive, {visit} for each visit, and {traffic} for the day's traffic."
        ).format(visits=number(scenario.learned.visits), **marked)
    return _(
        "Chances and likely times rest on a variation that is assumed, not measured: "
        "{leg} % for each drive, {visit} % for each visit, and {traffic} % for the day's traffic."
    ).format(**spreads)


def chance_text(chance: float) -> str:
    """Such as "9 days in 10". It is rounded down to half a day, and is never a certainty."""
    days = 9.9 if chance >= 0.99 else math.floor(chance * 20 + 1e-9) / 2
    if days < 1:
        return _("under 1 day in 10")
    return ngettext("{count} day in 10", "{count} days in 10", days).format(count=number(days))


def chance_figure(chance: float) -> float:
    """For programs: rounded down to a hundredth, and never 1."""
    return min(math.floor(chance * 100 + 1e-9), 99) / 100


def span_text(window: Window) -> str:
    """Such as "09:05–09:30", rounded outwards to five minutes; one time alone if the visit waits for it."""
    first = math.floor((window.earliest + SIMULATION_TOLERANCE_MIN) / _SPAN_STEP_MIN)
    last = math.ceil((window.latest - SIMULATION_TOLERANCE_MIN) / _SPAN_STEP_MIN)
    return "–".join(clock_text(step * _SPAN_STEP_MIN) for step in sorted({first, last}))


def availability_text(window: Window) -> str:
    """A patient's availability or a laboratory's hours, such as "from 14:00"; empty if there is no limit."""
    if math.isinf(window.latest):
        return "" if math.isinf(window.earliest) else _("from {time}").format(time=clock_text(window.earliest))
    if math.isinf(window.earliest):
        return _("until {time}").format(time=clock_text(window.latest))
    return "–".join(map(clock_text, window))


def trip_name(day: CrewDay, trip: Trip) -> str:
    """The ambulance, with the trip's number if it makes several."""
    if len(day.trips) == 1:
        return day.name
    return _("{ambulance}, trip {trip}").format(ambulance=day.name, trip=trip.timed.trip)


def travel_sentence(scenario: Scenario) -> str:
    return source_text(scenario.travel)


def part_of(part: float, whole: float) -> str:
    return _("{part} of {whole}").format(part=number(part), whole=number(whole))
