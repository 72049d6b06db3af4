"""Tomorrow's list, from what today leaves over."""

from dataclasses import replace
from datetime import timedelta

from modtop._model.plan import Plan
from modtop._model.reports import CALLS
from modtop._model.scenario import Crew, Scenario
from modtop._model.scenario_json import validated


def tested_ids(scenario: Scenario, plan: Plan, *, trust_plan: bool = False) -> set[str]:
    """The patients who count as tested: those reported as done.

    On a day on which no crew reported and no visit was entered as done, or with `trust_plan`, the planned visits count
    too, unless the patient is absent or excluded, or the ambulance is out of service.
    """
    if is_reported(scenario) and not trust_plan:
        return set(scenario.tested)
    broken = {crew.ambulance for crew in scenario.crews if crew.out_of_service}
    planned = {name for route in plan.routes if route.ambulance not in broken for name in route.patients}
    return {*scenario.tested, *(p.id for p in scenario.patients if p.id in planned and not (p.absent or p.excluded))}


def is_reported(scenario: Scenario) -> bool:
    return bool(scenario.tested) or any(r.source == "crew" and r.outcome in CALLS for r in scenario.log)


def tomorrow(scenario: Scenario, plan: Plan, name: str, waiting_bonus: float, *, trust_plan: bool = False) -> Scenario:
    """Makes the next day from the untested patients, each with one more day waited. Crews keep only their hours.

    Those who refused stay on the list, excluded, so that no ambulance goes back unless the planner decides so.
    """
    tested = tested_ids(scenario, plan, trust_plan=trust_plan)
    day = replace(
        scenario,
        name=name,
        date=scenario.date and scenario.date + timedelta(days=1),
        log=(),
        waiting_bonus=waiting_bonus,
        patients=tuple(
            replace(
                patient,
                absent=False,
                refused=False,
                threshold_waived=False,  # it was for today's spare room
                excluded=patient.excluded or patient.refused,
                days_waited=patient.days_waited + 1,
            )
            for patient in scenario.patients
            if patient.id not in tested
        ),
        crews=tuple(
            Crew(ambulance=crew.ambulance, shift_min=crew.shift_min, start=crew.start)
            for crew in scenario.crews
            if crew.shift_min is not None or crew.start
        ),
    )
    # Cut the matrix down, or tomorrow would keep the positions of the patients tested today.
    return validated(replace(day, matrix=day.matrix and day.matrix.among(day.places)))
