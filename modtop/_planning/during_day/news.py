"""What a plan does not know: the edits made to its day since, and the reports that came in while it was proposed."""

from collections.abc import Iterable
from dataclasses import replace

from modtop._i18n import _, number
from modtop._model.reports import CALLS, Report
from modtop._model.scenario import Patient, Scenario
from modtop._planning.during_day.replanning import Replan
from modtop._planning.why.limits import listed


def edits_since(then: Scenario, now: Scenario) -> list[str]:
    """Names what differs between a plan's day and the present one. Call it only if the plan is out of date."""
    old, new = then.patient_by_id, now.patient_by_id
    changed = sum(_terms(then, old[name]) != _terms(now, new[name]) for name in old.keys() & new.keys())
    counts = {
        _("New callers: {count}."): len(new.keys() - old.keys()),
        _("Patients taken off the list: {count}."): len(old.keys() - new.keys()),
        _("Patients whose score, place, hours or rule changed: {count}."): changed,
    }
    sentences = [text.format(count=number(count)) for text, count in counts.items() if count]
    before, after = ({h.id: (h.capacity, h.opens, h.closes, h.place) for h in day.hospitals} for day in (then, now))
    hospitals = then.hospital_by_id | now.hospital_by_id
    if names := [hospital.label for name, hospital in hospitals.items() if before.get(name) != after.get(name)]:
        sentences.append(_("Laboratories changed: {names}.").format(names=listed(names)))
    if _fleet(then) != _fleet(now):
        sentences.append(_("The fleet or its hours changed."))
    return sentences or [_("The rules or the travel times changed.")]


def crews_touched(found: Replan, reports: Iterable[Report]) -> list[str]:
    """The ambulances whose reports, which `found` did not know, bear on what it changes or counts on."""
    changed = {change.ambulance for change in found.changes}
    trip_of = {name: route for route in found.plan.routes for name in route.patients}
    laboratories = {(route.ambulance, route.hospital) for route in found.plan.routes}
    following = {
        route.ambulance: name
        for route in reversed(found.plan.routes)
        for name in reversed(route.patients)
        if name not in found.problem.tested
    }

    def is_foreseen(report: Report) -> bool:
        if report.outcome == "handed_over":
            return (report.ambulance, report.hospital) in laboratories and report.ambulance not in changed
        trip = trip_of.get(report.patient or "")
        is_own = report.outcome in CALLS and trip and trip.ambulance == report.ambulance
        return bool(is_own) and (report.ambulance not in changed or following.get(report.ambulance) == report.patient)

    return list(dict.fromkeys(report.ambulance for report in reports if not is_foreseen(report)))


def _terms(scenario: Scenario, patient: Patient) -> tuple[object, ...]:
    rules = patient.must_visit, patient.excluded, patient.ambulance, patient.household, patient.faults
    return scenario.points(patient), patient.place, patient.service_min, patient.not_before, patient.not_after, *rules


def _fleet(scenario: Scenario) -> dict[str, tuple[object, ...]]:
    return {
        name: (replace(a.depot, name=""), a.start_min, a.shift_min, a.crew.out_of_service)
        for name, a in scenario.ambulance_by_id.items()
    }
