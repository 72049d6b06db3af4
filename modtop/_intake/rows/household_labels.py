"""A list's household labels, made to mean one home each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from modtop._intake.households import km_apart, may_share_a_home
from modtop._intake.rows.records import Record, unused_ids
from modtop._intake.values.homes import household_key
from modtop._model.scenario import Patient

_MOST_HOMES_COMPARED = 50


def with_own_labels(
    patients: Sequence[Patient], records: Sequence[Record], earlier: Sequence[Patient]
) -> list[Patient]:
    """Spellings of one label become the first of them. Another home under a label in use gets "-2", with a warning.

    That is a namesake who lives far away, or a household of an earlier list that was numbered in the same way.
    """
    groups, known = defaultdict(list), defaultdict(list)
    for index, patient in enumerate(patients):
        if patient.household:
            groups[household_key(patient.household)].append(index)
    for patient in earlier:
        if patient.household:
            known[household_key(patient.household)].append(patient)
    claim = unused_ids(patient.household for patient in (*earlier, *patients))
    labelled = list(patients)
    for key, group in groups.items():
        typed = patients[group[0]].household
        for number, home in enumerate(_homes(group, patients)):
            joined = (old.household for old in known[key] for at in home if may_share_a_home(old, patients[at]))
            label = next(joined, None)
            is_taken = label is None and bool(number or known[key])
            label = claim(typed) if is_taken else label or typed
            for index in home:
                labelled[index] = replace(patients[index], household=label)
                if is_taken:
                    records[index].warn("household", "new_household", label)
    return labelled


def _homes(group: list[int], patients: Sequence[Patient]) -> list[list[int]]:
    """A code such as F12 is taken at its word. A name such as Trabelsi stands for a household in each place."""
    label = patients[group[0]].household
    if len(label) < 3 or any(map(str.isdecimal, label)):
        return [group]
    homes: list[list[int]] = []
    for index in group:
        near = (home for home in homes[-_MOST_HOMES_COMPARED:] if not km_apart(patients[home[0]], patients[index]))
        if (home := next(near, None)) is None:
            homes.append([index])
        else:
            home.append(index)
    return homes
