"""Short ways to enter what happened, as the planner does."""

from modtop._model.evaluation import evaluate_routes
from modtop._planning.during_day.entering import due_by, said_of_patients
from modtop._planning.during_day.following import with_reports

LATE_EVENING = 23 * 60


def entered(day, plan, patient, outcome="done", now=LATE_EVENING):
    return with_reports(day, plan, said_of_patients(day, plan, {patient: outcome}, now))


def as_planned_until(day, plan, now):
    return with_reports(day, plan, due_by(day, plan, now, day.ambulance_by_id))


def report(ambulance, outcome, at, name=None):
    """As `modtop.replan` takes it. `name` is the patient, or the hospital of a handover."""
    about = {"hospital" if outcome == "handed_over" else "patient": name} if name else {}
    return {"ambulance": ambulance, "outcome": outcome, "at": at, **about}


def progress(day):
    return day.crews, day.patients


def simulated_reports(day, plan, rng):
    """Crews that drive the plan at their own pace, find some doors shut, and forget to report some handovers."""
    reports = []
    for name, shift in evaluate_routes(day, plan.routes).items():
        pace, start = rng.uniform(0.8, 1.5), shift.ambulance.start_min
        for trip in shift.trips:
            for stop in trip.stops:
                outcome = rng.choice(["done"] * 6 + ["absent", "refused"])
                at = start + pace * (stop.leave_min - start) + len(reports) / 100
                reports.append(report(name, outcome, at, stop.patient.id))
            if rng.random() < 0.7:
                at = start + pace * (trip.end_min - start) + len(reports) / 100
                reports.append(report(name, "handed_over", at, trip.hospital))
        if rng.random() < 0.15:
            reports.append(report(name, "broken_down", start + rng.uniform(0, 200)))
    return reports
