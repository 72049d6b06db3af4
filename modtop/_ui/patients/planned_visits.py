"""Each patient's ambulance and planned time, as cells of the patient table."""

from collections.abc import Iterator

from modtop._model.clock import clock_text
from modtop._model.evaluation import evaluate_routes
from modtop._model.plan import Plan
from modtop._model.scenario import Patient, Scenario
from modtop._store.accounts.actor import may
from modtop._store.days import Day
from modtop._ui.shared.text import unmarked


def planned_cells(day: Day) -> dict[str, dict[str, str]]:
    """By patient id; empty without a plan that this user may see. Those of a plan that is out of date are bracketed."""
    if not (day.plan_record and may("view_plans")):
        return {}
    form, present = "({})" if day.plan_is_stale else "{}", day.scenario.patient_by_id
    return {
        patient.id: {
            "ambulance": form.format(unmarked(ambulance)),
            "time": "" if minute is None else form.format(clock_text(minute)),
        }
        for patient, ambulance, minute in _visits(day.plan_scenario, day.plan_record.plan)
        if patient.id in present and _is_same_person(patient, present[patient.id])
    }


def _visits(scenario: Scenario, plan: Plan) -> Iterator[tuple[Patient, str, float | None]]:
    routes = list(plan.routes)
    if any(route.visits_at_min is None for route in routes):  # a plan read from a file may lack its times
        routes = [route for shift in evaluate_routes(scenario, routes).values() for route in shift.routes]
    for route in routes:
        for name, minute in zip(route.patients, route.visits_at_min or (), strict=True):
            yield scenario.patient_by_id[name], route.ambulance, minute


def _is_same_person(then: Patient, now: Patient) -> bool:
    """A new list may give the same id to someone else. An edit changes the name or the position, but seldom both."""
    return bool(then.name and then.name == now.name) or (then.lat, then.lon) == (now.lat, now.lon)
