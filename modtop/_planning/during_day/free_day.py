"""The day that the search is given: each crew where it is free, with the visits that it has set out for."""

import math
from dataclasses import replace

from modtop._errors import InputError
from modtop._model.scenario import Ambulance, Patient, Scenario
from modtop._model.segments import TIME_TOLERANCE_MIN
from modtop._planning.during_day.remaining import elapsed_min
from modtop._planning.during_day.whereabouts import Whereabouts, standing_now
from modtop._planning.optimize import checked_reduction
from modtop._planning.rules import with_crews


def is_heading(found: Whereabouts) -> bool:
    return found.free_at.done != found.crew.done


def released_crew(ambulance: Ambulance, found: Whereabouts, now_min: float) -> Whereabouts:
    """A crew that cannot make the visits that it was bound for is free to leave that door."""
    crew = replace(found.crew, used_min=max(found.crew.used_min, elapsed_min(ambulance, now_min)))
    return Whereabouts("standing", crew, crew)


def free_day_of(scenario: Scenario, crews: dict[str, Whereabouts], now_min: float) -> Scenario:
    """The day as it stands once each crew has finished the visit that it has set out for.

    While the specimens cannot all be delivered, crews are turned back from those visits, the least urgent first. This
    updates `crews`.
    """
    heading = [name for name, found in crews.items() if is_heading(found)]
    heading.sort(key=lambda name: -scenario.points(scenario.patient_by_id[crews[name].free_at.done[-1]]))
    while True:
        day = _with_bound_visits(with_crews(scenario, (found.free_at for found in crews.values())), crews)
        try:
            checked_reduction(day)
        except InputError:
            if not heading:
                raise
            name = heading.pop()
            crews[name] = standing_now(scenario.ambulance_by_id[name], now_min)
        else:
            return day


def _with_bound_visits(day: Scenario, crews: dict[str, Whereabouts]) -> Scenario:
    """Makes each visit that a crew is bound for a must, tied to it and due at once, so that every rule counts it."""
    bound = {patient: (name, start) for name, found in crews.items() for patient, start in found.bound_for}

    def pinned(patient: Patient) -> Patient:
        (ambulance, start), window = bound[patient.id], day.availability(patient)
        earliest = window.earliest if math.isfinite(window.earliest) else None
        latest = min(window.latest, start + TIME_TOLERANCE_MIN)
        return replace(
            patient, must_visit=True, ambulance=patient.ambulance or ambulance, not_before=earliest, not_after=latest
        )

    return replace(day, patients=tuple(pinned(p) if p.id in bound else p for p in day.patients)) if bound else day
