"""Chooses the proof method that suits the instance, and runs it."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache
from threading import Event

import numpy as np

from modtop._model.travel import Estimate
from modtop._solve.instance import NODE, VEHICLE, Instance, Solution
from modtop._solve.proof import parameters
from modtop._solve.proof.incumbent import Budget, CoveringConstraint, Incumbent, Objective
from modtop._solve.proof.network import build_network
from modtop._solve.proof.quick import knapsack_multipliers
from modtop._solve.proof.reach import Floats, reachable
from modtop._solve.proof.set_packing.pool import price_pool
from modtop._solve.proof.set_packing.pricing import Pricer
from modtop._solve.proof.set_packing.rows import root_rows
from modtop._solve.proof.set_packing.tree import BranchCutAndPrice
from modtop._solve.proof.single_route.branch_and_cut import BranchAndCut
from modtop._solve.proof.single_route.subtours import violated_subtours


def must_visits(instance: Instance) -> Floats:
    """The number of must-visits at each stop."""
    return np.floor((instance.nodes["prize"][: instance.patients] + 0.5) / (instance.must_prize or np.inf))


def score_objective(instance: Instance, solution: Solution) -> Objective:
    """Maximise the score, subject to meeting at least as many must-visits as this solution does."""
    musts = must_visits(instance)
    met = musts[[patient for tour in solution for patient in tour.patients]].sum()
    points = instance.nodes["prize"][: instance.patients] - instance.must_prize * musts
    return Objective(points, (CoveringConstraint(musts, met),) if met else ())


def prove(incumbent: Incumbent, threads: int) -> None:
    """Lowers the incumbent's bound until it is proven or the budget is spent. It may also find better solutions.

    Its instance is a `relaxed` one. On a day with windows, its objective must put no cost on minutes.
    """
    instance = incumbent.instance
    patients = np.flatnonzero(reachable(instance))
    incumbent.tighten_bound(knapsack_multipliers(instance, patients, incumbent.objective.profit[patients]).bound)
    sites = max(len(instance.vehicles), len(instance.capacity))
    if incumbent.is_over or not 0 < len(patients) <= min(parameters.MOST_PATIENTS, parameters.MOST_PAIRS / sites):
        return
    network = build_network(instance, patients)
    if len(instance.vehicles) == 1 and instance.timing is None and network.most_stops >= parameters.LONG_ROUTE:
        BranchAndCut(network, incumbent).search()
    else:
        with ThreadPoolExecutor(min(threads, parameters.MOST_THREADS), "pricing") as executor:
            BranchCutAndPrice(network, incumbent, executor).search()


@cache
def compile_kernels() -> None:
    """Runs each kernel once, on a day of two patients."""
    nodes = np.zeros(4, NODE)
    nodes["tie"] = -1
    vehicles = np.array([(3, 9.0, 0, -1)], VEHICLE)
    instance = Instance(2, nodes, vehicles, np.array([2]), np.ones((4, 4)), Estimate(1.0), True, 0.0)
    network = build_network(instance, np.arange(2))
    rows = root_rows(network, Objective(np.ones(2)))
    with ThreadPoolExecutor(1) as executor:
        pricer = Pricer(network, Budget(Event()), executor)
        routes = pricer.price_exactly(rows, np.zeros(rows.first_cut)).routes
        pricer.enumerate_all(rows, np.zeros(rows.first_cut), 0.0)
    rows.entries(price_pool(routes, rows, np.zeros(rows.first_cut)).routes)
    network.routes(network.solution(routes.take(np.arange(1))))
    violated_subtours(np.array([0]), np.array([1]), np.ones(1), np.ones(2))
