"""The population: the best individuals that keep a broken-pairs distance from each other."""

from bisect import insort

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from modtop._jit import entry
from modtop._solve.instance import Instance
from modtop._solve.plus.genome import Genome, Indices, Individual


class Population:
    def __init__(self, instance: Instance, size: int) -> None:
        self.size = size
        self.members: list[Individual] = []  # best first
        self._starts = instance.vehicles["start"].copy()
        # For each member and a newcomer: the nodes before and after each patient, or -1 for the unvisited.
        self._links = np.empty((size + 1, instance.patients, 2), np.int64)
        self._rows: dict[Individual, int] = {}
        self._free_rows = list(range(size + 1))

    def add(self, child: Individual, least_distance: float) -> None:
        """Of individuals that differ in less than that share of their legs, only the best stays."""
        members = self.members
        if len(members) == self.size and members[-1].rank >= child.rank:
            return
        links = self._write_links(child.genome)
        rows = np.array([self._rows[member] for member in members], np.int64)
        rival = _first_within(links, self._links, rows, least_distance * 2 * max(1, len(child.genome.patients)))
        if rival >= 0 and members[rival].rank >= child.rank:
            return
        self._rows[child] = self._free_rows.pop()
        if rival >= 0 or len(members) == self.size:
            self._free_rows.append(self._rows.pop(members.pop(rival if rival >= 0 else -1)))
        insort(members, child, key=lambda member: (-member.rank[0], -member.rank[1]))

    def select(self, random: Generator, pressure: float) -> tuple[Individual, Individual]:
        """Two different members where there are two. A pressure over 1 favours the better ones."""
        count = len(self.members)
        mother = int(count * random.random() ** pressure)
        father = int((count - 1) * random.random())
        return self.members[mother], self.members[(father + (father >= mother)) % count]

    def differing_patients(self, child: Genome, member: Individual) -> Indices:
        differs = np.empty(self._links.shape[1], np.bool_)
        _mark_differences(self._write_links(child), self._links[self._rows[member]], differs)
        return differs.nonzero()[0]

    def _write_links(self, genome: Genome) -> Indices:
        links = self._links[self._free_rows[-1]]
        _link(genome.patients, genome.counts, self._starts, genome.hospitals, links)
        return links


@entry
def _link(patients: Indices, counts: Indices, starts: Indices, hospitals: Indices, links: Indices) -> None:
    for patient in range(len(links)):
        links[patient, 0] = links[patient, 1] = -1
    first = 0
    for vehicle in range(len(counts)):
        last = first + counts[vehicle] - 1
        for position in range(first, last + 1):
            patient = patients[position]
            if patient >= len(links):  # a hospital between two trips
                continue
            links[patient, 0] = patients[position - 1] if position > first else starts[vehicle]
            links[patient, 1] = patients[position + 1] if position < last else len(links) + hospitals[vehicle]
        first = last + 1


@entry
def _first_within(links: Indices, others: Indices, rows: Indices, most_broken: float) -> int:
    """The place in `rows` of the first that lacks at most so many of these links, in either direction; else -1."""
    for place in range(len(rows)):
        broken, row = 0, rows[place]
        for patient in range(len(links)):
            for side in range(2):
                link = links[patient, side]
                broken += link >= 0 and link != others[row, patient, 0] and link != others[row, patient, 1]
        if broken <= most_broken:
            return place
    return -1


@entry
def _mark_differences(one: Indices, other: Indices, differs: NDArray[np.bool_]) -> None:
    for patient in range(len(one)):
        is_same = one[patient, 0] == other[patient, 0] and one[patient, 1] == other[patient, 1]
        is_reversed = one[patient, 0] == other[patient, 1] and one[patient, 1] == other[patient, 0]
        differs[patient] = not (is_same or is_reversed)
