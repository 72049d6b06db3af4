"""Patients who seem to live together, proposed to the planner as households."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from modtop._intake.values.homes import family_names, read_address, telephones
from modtop._intake.words import words
from modtop._model.distance import distance_km
from modtop._model.scenario import Patient, Scenario

Household = tuple[Patient, ...]

_SAME_HOME_KM = 0.3  # two readings of one door, by telephones indoors
_SAME_AREA_KM = 5.0  # the centre of a street or a quarter may lie this far from a door
_MOST_HOMES_AT_A_POINT = 2  # a point shared by more is a quarter's centre or a block of flats


def proposed_households(scenario: Scenario) -> list[Household]:
    """Groups who share an address, and also a telephone or a family name. A quarter is no address.

    A group may hold members of one existing household, which the others would join.
    """
    patients = joinable(scenario)
    by_address = _grouped(patients, lambda p: read_address(p.address).key if _names_a_home(p.address) else None)
    by_point = _grouped(patients, lambda p: (p.lat, p.lon) if _has_only_a_point(p) else None)
    groups = [
        group for sharing in by_address for group in _related(sharing, read_address(sharing[0].address).has_number)
    ]
    for sharing in by_point:
        homes = _related(sharing, by_name=True)
        groups += homes if len(homes) <= _MOST_HOMES_AT_A_POINT else _related(sharing, by_name=False)
    return [group for group in map(_without_twins, groups) if _is_news(group)]


def with_households(scenario: Scenario, groups: Iterable[Sequence[Patient]]) -> Scenario:
    """Makes a household of each group. It keeps the label that a member has, or gets a new one such as F1."""
    taken = {patient.household.casefold() for patient in scenario.patients}
    free = (f"F{number}" for number in count(1) if f"f{number}" not in taken)
    labels: dict[str, str] = {}
    for group in groups:
        label = next((patient.household for patient in group if patient.household), None) or next(free)
        labels |= dict.fromkeys((patient.id for patient in group), label)
    patients = (replace(p, household=labels[p.id]) if p.id in labels else p for p in scenario.patients)
    return replace(scenario, patients=tuple(patients))


def joinable(scenario: Scenario) -> list[Patient]:
    """The patients whose visit is still open to change."""
    settled = {name for crew in scenario.crews for name in (*crew.done, *(crew.locked or ()))}
    return [p for p in scenario.patients if not (p.excluded or p.absent or p.id in settled)]


def km_apart(one: Patient, other: Patient) -> float | None:
    """The distance between two patients, if it is too long for them to share a home."""
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return None
    km = float(distance_km((one.lat, one.lon), (other.lat, other.lon)))
    return km if km > (_SAME_HOME_KM if one.is_at_door and other.is_at_door else _SAME_AREA_KM) else None


def living_apart(patients: Iterable[Patient]) -> dict[str, float]:
    """The kilometres from each household's first placed member to those who are too far to share a home."""
    households = _grouped((p for p in patients if p.lat is not None and not p.excluded), lambda p: p.household)
    return {p.id: km for first, *others in households for p in others if (km := km_apart(first, p))}


def may_share_a_home(one: Patient, other: Patient) -> bool:
    """Whether they have a telephone, an address or a door's position in common."""
    if km_apart(one, other):
        return False
    return bool(
        telephones(one.phone) & telephones(other.phone)
        or (_names_a_home(one.address) and read_address(one.address).key == read_address(other.address).key)
        or (one.is_at_door and other.is_at_door and None not in (one.lat, other.lat))
    )


def _names_a_home(address: str) -> bool:
    return any(map(str.isalpha, address)) and (read_address(address).has_number or read_address(address).has_street)


def _has_only_a_point(patient: Patient) -> bool:
    has_words = any(map(str.isalpha, patient.address)) and "://" not in patient.address
    return patient.is_at_door and patient.lat is not None and not has_words


def _grouped(patients: Iterable[Patient], key: Callable[[Patient], Hashable]) -> list[list[Patient]]:
    """The groups of two or more with one key. A patient whose key is empty is in none."""
    groups = defaultdict(list)
    for patient in patients:
        groups[key(patient)].append(patient)
    return [group for shared, group in groups.items() if shared and len(group) > 1]


def _related(patients: Sequence[Patient], by_name: bool) -> list[list[Patient]]:
    """Splits patients at one address into groups, linked by a chain of shared telephones or family names."""
    leaders = list(range(len(patients)))

    def leader(index: int) -> int:
        while leaders[index] != index:
            leaders[index] = leaders[leaders[index]]
            index = leaders[index]
        return index

    first: dict[str, int] = {}
    for index, patient in enumerate(patients):
        for tie in _ties(patient, by_name):
            other = first.setdefault(tie, index)
            if not km_apart(patient, patients[other]):  # two towns may have the same street
                leaders[leader(index)] = leader(other)
    groups = defaultdict(list)
    for index, patient in enumerate(patients):
        groups[leader(index)].append(patient)
    return list(groups.values())


def _ties(patient: Patient, by_name: bool) -> Iterator[str]:
    yield from telephones(patient.phone)
    if by_name:
        yield from family_names(patient.name)


def _without_twins(group: Sequence[Patient]) -> Household:
    """One person who was entered twice is no household."""
    people: dict[Hashable, Patient] = {}
    for patient in group:
        people.setdefault(tuple(sorted(words(patient.name))) or patient.id, patient)
    return tuple(people.values())


def _is_news(group: Household) -> bool:
    labels = {patient.household for patient in group}
    return len(group) > 1 and "" in labels and len(labels) <= 2
