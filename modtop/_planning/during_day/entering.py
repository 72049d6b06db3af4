"""The reports that stand for what a planner or a program says. A time that is not given is assumed."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.clock import clock_text
from modtop._model.evaluation import after_visit, evaluate_shift
from modtop._model.plan import Plan, by_ambulance
from modtop._model.reports import CALLS, MOMENT_MIN, Outcome, Report, breakdowns, last_words, precedence
from modtop._model.reports_json import journeys_of
from modtop._model.scenario import Ambulance, Scenario
from modtop._model.segments import fits
from modtop._model.trips import Itinerary, made_trips
from modtop._planning.during_day.following import full_log, with_reports
from modtop._planning.during_day.remaining import expected_shift, follows_timetable, pending_stops, visit_times
from modtop._planning.rules import ambulance_named, patient_named


def with_lists(
    scenario: Scenario,
    plan: Plan,
    now_min: float,
    done: Collection[str],
    absent: Collection[str],
    out_of_service: Collection[str],
) -> Scenario:
    """Takes in lists of the patients who were tested, those who were absent, and the ambulances that broke down."""
    if both := [name for name in done if name in absent]:
        raise InputError(_("Patient {id} cannot be both tested and absent.").format(id=both[0]))
    outcomes: dict[str, Outcome] = {name: "done" if name in done else "absent" for name in (*done, *absent)}
    reports = said_of_patients(scenario, plan, outcomes, now_min)
    reports += [said_of_ambulance(scenario, name, now_min, is_broken=True) for name in out_of_service]
    return with_reports(scenario, plan, reports)


def said_of_patients(scenario: Scenario, plan: Plan, outcomes: Mapping[str, Outcome], now_min: float) -> list[Report]:
    """A visit is booked on the ambulance that the plan gives it, when that is expected there, or now if sooner.

    What was reported before is corrected instead, and keeps its ambulance and its time.
    """
    words = last_words(full_log(scenario))
    visitor = {name: r.ambulance for r in plan.routes if r.ambulance in scenario.ambulance_by_id for name in r.patients}
    reports, first_calls = [], {}
    for name, outcome in outcomes.items():
        word, patient = words.get(name), patient_named(scenario, name)
        if word and word.outcome in CALLS:
            if word.outcome != outcome:
                reports.append(corrected(word, now_min, outcome=outcome))
        elif outcome not in CALLS:
            if patient.absent and scenario.ambulance_by_id:  # a file may say so without naming a crew
                ambulance = visitor.get(name) or next(iter(scenario.ambulance_by_id))
                said = Report(ambulance=ambulance, outcome=outcome, at=now_min, patient=name, source="planner")
                reports.append(corrected(said, now_min) if word is None else corrected(word, now_min, outcome=outcome))
        elif name not in visitor:
            message = _("Patient {id} is on no ambulance's route. Report which ambulance went, and when.")
            raise InputError(message.format(id=name))
        elif not (patient.absent and outcome == "absent"):
            first_calls[name] = outcome
    for ambulance in dict.fromkeys(visitor[name] for name in first_calls):
        for report in _as_planned(scenario, plan, scenario.ambulance_by_id[ambulance], first_calls):
            report, word = replace(report, at=min(report.at, now_min)), words.get(report.patient or "")
            reports.append(replace(report, corrected_at=_after(word, now_min)) if word else report)
    return reports


def corrected(report: Report, now_min: float, *, outcome: Outcome | None = None, at: float | None = None) -> Report:
    """The planner's correction of a report's outcome or time. To move a handover, take it back and enter it."""
    return replace(
        report,
        outcome=outcome or report.outcome,
        at=report.at if at is None else at,
        source="assumed" if at is None and report.source == "assumed" else "planner",
        corrected_at=_after(report, now_min),
        id="",
    )


def moved(report: Report, now_min: float, at: float) -> list[Report]:
    """Corrects the time of a call or a handover."""
    require_past(at, now_min)
    if report.outcome != "handed_over":
        return [corrected(report, now_min, at=at)]
    taken_back = corrected(report, now_min, outcome="pending")
    return [taken_back, replace(corrected(taken_back, now_min, at=at), outcome="handed_over")]


def said_of_call(
    scenario: Scenario, ambulance: str, patient: str, outcome: Outcome, now_min: float, at: float | None = None
) -> Report:
    """Books a call on this ambulance, whatever the plan says. With no time, it keeps the one it had, or else is now."""
    word = last_words(full_log(scenario)).get(patient_named(scenario, patient).id)
    ambulance_named(scenario, ambulance)
    require_past(now_min if at is None else at, now_min)
    if word and word.outcome in CALLS:
        return replace(corrected(word, now_min, outcome=outcome, at=at), ambulance=ambulance)
    at = now_min if at is None else at
    corrected_at = _after(word, now_min) if word and precedence(word) >= at else None
    return Report(
        ambulance=ambulance, outcome=outcome, at=at, patient=patient, source="planner", corrected_at=corrected_at
    )


def said_of_handover(scenario: Scenario, name: str, hospital: str, now_min: float, at: float | None = None) -> Report:
    """With no time, it is booked when the ambulance would get there from its last report, or now if sooner."""
    ambulance, log = ambulance_named(scenario, name), full_log(scenario)
    events = journeys_of(scenario, log).get(name, [])
    if at is None:
        trips = [*made_trips(ambulance.crew), Itinerary(ambulance.crew.on_board, hospital)]
        when = min(evaluate_shift(scenario, name, trips).end_min, now_min) if ambulance.crew.on_board else now_min
    else:
        when = require_past(at, now_min)
    before = [event.outcome for event in events if event.at <= when and event.outcome in ("done", "handed_over")]
    if before[-1:] != ["done"]:
        message = _("Ambulance {id} had no specimen on board at {time}. Enter its visits first.")
        raise InputError(message.format(id=name, time=clock_text(when)))
    rivals = [_after(r, now_min) for r in log if (r.ambulance, r.at) == (name, when) and r.hospital]
    return Report(
        ambulance=name,
        outcome="handed_over",
        at=when,
        hospital=hospital,
        source="assumed" if at is None else "planner",
        corrected_at=max(rivals, default=None),
    )


def require_past(at: float, now_min: float) -> float:
    if at > now_min:
        message = _("{time} is after the current time, {now}.")
        raise InputError(message.format(time=clock_text(at), now=clock_text(now_min // 1)))
    return at


def said_of_ambulance(scenario: Scenario, name: str, now_min: float, *, is_broken: bool) -> Report:
    word = breakdowns(scenario.log).get(ambulance_named(scenario, name).id)
    outcome: Outcome = "broken_down" if is_broken else "repaired"
    return Report(
        ambulance=name,
        outcome=outcome,
        at=now_min,
        source="planner",
        corrected_at=_after(word, now_min) if word else None,
    )


def due_by(scenario: Scenario, plan: Plan, now_min: float, ambulances: Collection[str]) -> list[Report]:
    """Reports as done each visit of these ambulances that should have ended by now."""
    routes = by_ambulance(plan.routes)
    due: dict[str, Outcome] = {}
    for name in ambulances:
        ambulance = ambulance_named(scenario, name)
        stops = [stop for route in routes.get(name, ()) for stop in pending_stops(scenario, route)]
        outcomes: dict[str, Outcome] = {stop.id: "done" for stop in stops if not scenario.why_unplannable(stop)}
        if not ambulance.crew.out_of_service:
            due |= {
                r.patient or "": r.outcome
                for r in _as_planned(scenario, plan, ambulance, outcomes)
                if fits(r.at - now_min)
            }
    return said_of_patients(scenario, plan, due, now_min)


def _after(report: Report, now_min: float) -> float:
    return max(now_min, precedence(report) + MOMENT_MIN)


def _as_planned(
    scenario: Scenario, plan: Plan, ambulance: Ambulance, outcomes: Mapping[str, Outcome]
) -> Iterator[Report]:
    """One ambulance's calls, in the order of its routes, each at the time when it is expected to end."""
    routes = [route for route in plan.routes if route.ambulance == ambulance.id]
    shift = expected_shift(scenario, ambulance, routes) if follows_timetable(scenario) else None
    starts = visit_times(shift.routes) if shift else {}
    order = [name for route in routes for name in route.patients]
    passed = order[: order.index(ambulance.crew.at)] if ambulance.crew.at in order else []
    # The timetable would send the crew back to a stop that it passed, and so delay all the others.
    has_skipped = any(name in starts and name not in scenario.tested for name in passed)
    for name in (name for name in order if name in outcomes):
        patient, is_done = scenario.patient_by_id[name], outcomes[name] == "done"
        crew = after_visit(scenario, ambulance, patient, absent=not is_done)
        at = ambulance.start_min + crew.used_min
        if math.isfinite(starts.get(name, math.inf)) and not has_skipped:
            at = starts[name] + patient.service_min * is_done
        if name not in passed:
            ambulance = replace(ambulance, crew=crew)
        yield Report(ambulance=ambulance.id, outcome=outcomes[name], at=at, patient=name, source="assumed")
