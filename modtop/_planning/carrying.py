"""Carries one plan's routes over to a changed day, losing as little as it can."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from modtop._model.plan import Route, by_ambulance
from modtop._model.scenario import Crew, Scenario
from modtop._solve.instance import Instance, Solution, Tour, idle_solution, total_prize
from modtop._solve.reduction import Reduction
from modtop._solve.repair import in_time, is_feasible, repair
from modtop._solve.tours import size_of, trips_of, without

SAME_PRIZE = 1e-7


def carried(reduction: Reduction, routes: Sequence[Route]) -> Solution:
    """Converts routes to a feasible solution of this day: unchanged if they still fit, else shortened or repaired."""
    instance = reduction.instance
    tours = reduction.tours(_with_present_ambulances(reduction.scenario, routes))
    tours = [tour for tour in tours if tour.patients or instance.vehicles["load"][tour.vehicle]]
    if is_feasible(instance, tours):
        return tours
    repaired, shortened = repair(instance, tours), _shortened(instance, tours)
    is_as_good = total_prize(instance, shortened) >= total_prize(instance, repaired) - SAME_PRIZE
    return shortened if is_as_good and is_feasible(instance, shortened) else repaired


def grafted(instance: Instance, base: Solution, donor: Solution, least_gain: float) -> Solution:
    """Copies into `base` each independent group of `donor`'s tours that gains at least `least_gain` and fits.

    Returns `donor` itself if that beats the result by at least `least_gain`.
    """
    result = base
    for vehicles in _linked_vehicles(base, donor):
        taken = [tour for tour in donor if tour.vehicle in vehicles]
        given = [tour for tour in result if tour.vehicle in vehicles]
        if total_prize(instance, taken) - total_prize(instance, given) >= least_gain:
            mixed = [*(tour for tour in result if tour.vehicle not in vehicles), *taken]
            result = mixed if is_feasible(instance, mixed) else result
    is_whole_better = total_prize(instance, donor) - total_prize(instance, result) >= least_gain
    return donor if is_whole_better else result


def _linked_vehicles(base: Solution, donor: Solution) -> Iterator[set[int]]:
    """Groups of vehicles whose tours differ, such that no patient passes from one group to another."""
    base_vehicle = {node: tour.vehicle for tour in base for node in tour.patients}
    group_of = {tour.vehicle: {tour.vehicle} for tour in set(base) ^ set(donor)}
    for tour in donor:
        for other in {base_vehicle.get(node, tour.vehicle) for node in tour.patients} - {tour.vehicle}:
            merged = group_of[tour.vehicle] | group_of[other]
            group_of.update(dict.fromkeys(merged, merged))
    return (group for vehicle, group in sorted(group_of.items()) if vehicle == min(group))


def _with_present_ambulances(scenario: Scenario, routes: Sequence[Route]) -> list[Route]:
    """Gives each route whose ambulance is gone to an idle one, or else lets it replace a weaker route of its depot."""
    fleet = scenario.ambulance_by_id
    route_of = {name: trips for name, trips in by_ambulance(routes).items() if name in fleet}
    orphans = [trips for name, trips in by_ambulance(routes).items() if name not in fleet]
    if not orphans:
        return list(routes)
    tied = {patient.ambulance for patient in scenario.patients}
    plain = [a for a in fleet.values() if a.crew == Crew(ambulance=a.id) and a.id not in tied]

    def worth(trips: list[Route] | None) -> float:
        known = [scenario.patient_by_id.get(name) for route in trips or () for name in route.patients]
        return sum(scenario.points(patient) for patient in known if patient)

    for orphan in sorted(orphans, key=worth, reverse=True):
        hosts = [a for a in plain if a.depot.id == orphan[0].depot or a.id not in route_of]
        host = min(hosts, key=lambda a: (worth(route_of.get(a.id)), a.depot.id != orphan[0].depot), default=None)
        if host and worth(route_of.get(host.id)) < worth(orphan):
            route_of[host.id] = [replace(route, ambulance=host.id) for route in orphan]
    return [route for trips in route_of.values() for route in trips]


def _shortened(instance: Instance, tours: Sequence[Tour]) -> Solution:
    """Drops stops to fit the shifts and capacities, and changes no tour's hospital. The result may be infeasible."""
    loads = instance.vehicles["load"]
    kept = {tour.vehicle: tour for tour in idle_solution(instance)}
    kept |= {tour.vehicle: in_time(instance, tour) for tour in tours if tour.hospital >= 0}
    arriving: dict[int, list[int]] = defaultdict(list)
    room = instance.capacity.copy()
    for tour in kept.values():
        trips = trips_of(tour)
        room[trips[0][1]] -= loads[tour.vehicle]
        for stops, hospital in trips:
            arriving[hospital] += stops
    refused = set()
    for hospital, nodes in arriving.items():
        for node in sorted(nodes, key=lambda node: -instance.nodes["prize"][node] / size_of(instance, [node])):
            if size_of(instance, [node]) <= room[hospital]:
                room[hospital] -= size_of(instance, [node])
            else:
                refused.add(node)
    shortened = [without(instance, tour, refused) for tour in kept.values()]
    return [tour for tour in shortened if tour.patients or loads[tour.vehicle]]
