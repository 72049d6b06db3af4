"""Households: the patients who are one stop, and the order in which they are tested."""

import math
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

from modtop._model.scenario import Patient, Scenario
from modtop._model.segments import fits

_MOST_PERMUTED = 6


class StopTimes(NamedTuple):
    """A stop that is reached at t, no later than `latest`, is left at max(t + minutes, ready)."""

    minutes: float  # of set-up and visits
    ready: float
    latest: float  # minus infinity if its members' windows cannot all be kept


def is_same_stop(one: Patient | None, other: Patient) -> bool:
    return one is not None and bool(one.household) and one.household == other.household


def household_of(scenario: Scenario, patient: Patient) -> list[str]:
    """The ids of the patient and of all who live with them, plannable or not, in the list's order."""
    return [other.id for other in scenario.patients if other.id == patient.id or is_same_stop(patient, other)]


def stops_of(scenario: Scenario, patients: Iterable[Patient]) -> list[tuple[Patient, ...]]:
    """Groups patients into stops, each in the order of its visits. A patient without a household is a stop alone."""
    groups: dict[tuple[str, str], list[Patient]] = {}
    for patient in patients:
        groups.setdefault((patient.household, "" if patient.household else patient.id), []).append(patient)
    return [_in_order(scenario, members) for members in groups.values()]


def open_stops(scenario: Scenario) -> list[tuple[Patient, ...]]:
    """The stops of the plannable patients who are not yet tested."""
    done = scenario.tested
    return stops_of(scenario, (p for p in scenario.patients if p.id not in done and not scenario.why_unplannable(p)))


def stop_times(scenario: Scenario, members: Sequence[Patient]) -> StopTimes:
    minutes, ready, latest = scenario.setup_min, -math.inf, math.inf
    for patient in members:
        window = scenario.availability(patient)
        ready = max(ready, window.earliest)
        latest = min(latest, window.latest - minutes) if fits(ready - window.latest) else -math.inf
        minutes, ready = minutes + patient.service_min, ready + patient.service_min
    return StopTimes(minutes, ready, latest)


def _in_order(scenario: Scenario, members: list[Patient]) -> tuple[Patient, ...]:
    """The order that allows the latest arrival, and then the earliest departure."""
    if len(members) == 1 or all(p.not_before is None and p.not_after is None for p in members):
        return tuple(members)

    def narrowness(order: Sequence[Patient]) -> tuple[float, float]:
        times = stop_times(scenario, order)
        return -times.latest, times.ready

    orders: Iterable[Sequence[Patient]] = permutations(members)
    if len(members) > _MOST_PERMUTED:
        orders = [sorted(members, key=lambda p: (scenario.availability(p).latest + p.service_min, p.id))]
    return tuple(min(orders, key=narrowness))
