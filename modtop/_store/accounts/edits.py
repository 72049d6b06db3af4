"""Which act an edit of a day is, judged by what it changes and not by the page that it came from."""

from dataclasses import replace

from modtop._model.scenario import Patient, Scenario
from modtop._store.accounts.roles import Act


def act_of_edit(before: Scenario, after: Scenario, with_plan: bool = False) -> Act:
    """`Act.EDIT_PATIENTS` only if the edit does nothing but add patients or change their own details."""
    if with_plan:
        return Act.EDIT_PLAN
    if before.patient_by_id.keys() - after.patient_by_id.keys():
        return Act.REMOVE_PATIENTS
    if (before.hospitals, before.depots) != (after.hospitals, after.depots):
        return Act.EDIT_SITES
    # The first caller who is scored from their answers fixes the default weights in the day.
    fixes_weights = before.triage is None and after.triage is not None and _unscored(before) != _unscored(after)
    rest = replace(after, patients=before.patients, triage=None if fixes_weights else after.triage)
    return Act.EDIT_PATIENTS if rest == before and _rules(before) == _rules(after) else Act.EDIT_DAY


def _unscored(scenario: Scenario) -> list[Patient]:
    return [replace(patient, score=None, faults=()) for patient in scenario.patients]


def _rules(scenario: Scenario) -> dict[str, tuple[object, ...]]:
    """The planner's decisions about patients."""
    rules = {
        p.id: (p.must_visit, p.threshold_waived, p.excluded, p.absent, p.refused, p.ambulance, p.days_waited)
        for p in scenario.patients
    }
    return {name: decided for name, decided in rules.items() if any(decided)}
