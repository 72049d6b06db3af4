"""Crossover and mutation. A child may break limits; annealing brings it back inside."""

import numpy as np
from numpy.random import Generator

from modtop._solve.instance import Instance
from modtop._solve.plus.genome import Genome, genome_of, vehicle_kinds
from modtop._solve.plus.parameters import (
    MOST_MUTATED_ROUTES,
    MUTATED_SHARES,
    ROUTES_PER_MUTATED,
    SHORTER_ROUTE_BONUS,
    SMALL_FLEET,
)
from modtop._solve.rules import Rule


class Breeder:
    def __init__(self, instance: Instance, random: Generator) -> None:
        self._instance, self._random = instance, random
        self._ties = instance.nodes["tie"][: instance.patients].tolist() + [-1] * len(instance.capacity)
        self._hospitals = set(range(instance.patients, len(self._ties)))
        self._kinds = vehicle_kinds(instance)
        self._is_reversible = instance.symmetric and not Rule.WINDOWS.is_used_by(instance)

    def exchange_routes(self, mother: Genome, father: Genome) -> Genome:
        """Selective route exchange: a few neighbouring routes of the father replace the mother's most alike."""
        routes, donor_routes, hospitals = mother.routes(), father.routes(), mother.hospitals.copy()
        used = [vehicle for vehicle, route in enumerate(donor_routes) if route]
        self._random.shuffle(used)
        wanted = int(self._random.integers(1, max(2, len(used) // 2 + 1)))
        given: set[int] = set()
        displaced: set[int] = set()
        replaced: dict[int, int] = {}
        for _ in range(min(wanted, len(used))):
            # Next comes the route that serves most of those whom the swaps so far have left out.
            donor_vehicle = max(used, key=lambda vehicle: len(displaced.intersection(donor_routes[vehicle])))
            used.remove(donor_vehicle)
            stops = set(donor_routes[donor_vehicle]) - self._hospitals
            takers = [
                v for v, kind in enumerate(self._kinds) if kind == self._kinds[donor_vehicle] and v not in replaced
            ]
            taker = max(takers, key=lambda v: len(stops.intersection(routes[v])) - SHORTER_ROUTE_BONUS * len(routes[v]))
            replaced[taker] = donor_vehicle
            given |= stops
            displaced |= set(routes[taker]) - self._hospitals
        routes = [[patient for patient in route if patient not in given] for route in routes]
        for taker, donor_vehicle in replaced.items():
            routes[taker], hospitals[taker] = donor_routes[donor_vehicle], father.hospitals[donor_vehicle]
        return genome_of(routes, hospitals)

    def exchange_string(self, mother: Genome, father: Genome) -> Genome:
        """Between two stops that both parents visit, one route of the mother takes the father's string of stops."""
        routes = mother.routes()
        vehicle = int(self._random.integers(len(routes)))
        position = {patient: index for index, patient in enumerate(routes[vehicle]) if patient not in self._hospitals}
        donor = max(father.routes(), key=lambda route: len(position.keys() & route))
        donor = [patient for patient in donor if self._ties[patient] in (-1, vehicle)]
        order = np.array([position[patient] for patient in donor if patient in position])
        if self._is_reversible and np.sign(np.diff(order)).sum() < 0:
            donor.reverse()
        shared = [(index, position[patient]) for index, patient in enumerate(donor) if patient in position]
        shared = [(-1, -1), *shared, (len(donor), len(routes[vehicle]))]
        first = int(self._random.integers(len(shared)))
        last = first + int(self._random.integers(1, len(shared) // 2 + 1)) * (1 if self._random.random() < 0.5 else -1)
        first, last = sorted((first, min(max(last, 0), len(shared) - 1)))
        (donor_from, own_from), (donor_to, own_to) = shared[first], shared[last]
        string = donor[donor_from + 1 : donor_to]
        if own_from > own_to:
            own_from, own_to, string = own_to, own_from, string[::-1]
        given = set(string) - self._hospitals
        head, tail = routes[vehicle][: own_from + 1], routes[vehicle][max(own_to, own_from + 1) :]
        routes = [[patient for patient in route if patient not in given] for route in routes]
        routes[vehicle] = [*(p for p in head if p not in given), *string, *(p for p in tail if p not in given)]
        return genome_of(routes, mother.hospitals)

    def mutate(self, parent: Genome) -> Genome:
        """Empties a few routes and sends them to other hospitals; or, in a small fleet, cuts out a long string."""
        routes, hospitals = parent.routes(), parent.hospitals.copy()
        for vehicle in self._random.integers(
            len(routes), size=min(MOST_MUTATED_ROUTES, 1 + len(routes) // ROUTES_PER_MUTATED)
        ):
            route = routes[vehicle]
            length = (
                len(route) if len(routes) > SMALL_FLEET else int(len(route) * self._random.uniform(*MUTATED_SHARES))
            )
            first = int(self._random.integers(len(route) - length + 1))
            del route[first : first + length]
            hospitals[vehicle] = self._random.integers(len(self._instance.capacity))
        return genome_of(routes, hospitals)
