"""Short ways to enter what happened, as the planner does."""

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
