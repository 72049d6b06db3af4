"""Pricing: finds the routes with a positive reduced profit, by solving one pricing problem for each horizon.

The ng-sets start small and grow where the relaxation uses a cycle. Source: Roberti and Mingozzi (2014), "Dynamic
ng-path relaxation for the delivery man problem".
"""

from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from modtop._solve.proof import parameters
from modtop._solve.proof.incumbent import Budget
from modtop._solve.proof.network import Network, Routes, joined
from modtop._solve.proof.reach import Floats, Ints, shortest
from modtop._solve.proof.set_packing.cuts import MEMBER, as_bits, with_full_memory
from modtop._solve.proof.set_packing.enumeration import EnumerationTable, enumerate_routes
from modtop._solve.proof.set_packing.horizons import Horizon, horizons
from modtop._solve.proof.set_packing.labelling import LabelBuckets, NgSets, label_ng_routes
from modtop._solve.proof.set_packing.paths import (
    LABEL,
    CompletionBound,
    Graph,
    Labels,
    PricingProblem,
    fill_completion_bound,
    stops_of,
)
from modtop._solve.proof.set_packing.rows import Rows

MOST_CUTS = 63  # a label keeps its cut states in the bits of one signed 64-bit integer


class PricingResult(NamedTuple):
    routes: Routes
    max_reduced_profit: Floats  # for each vehicle type, an upper bound on its routes' reduced profit; at least 0


class Pricer:
    def __init__(self, network: Network, budget: Budget, executor: Executor) -> None:
        self.label_usage = 1.0  # the largest share of MOST_LABELS that a hospital used in the last exact pricing
        self._network, self._budget, self._executor = network, budget, executor
        self._horizons = horizons(network)
        predecessors = network.between.T.argsort(axis=1, kind="stable")
        minutes = np.minimum(np.take_along_axis(network.between.T, predecessors, 1), 4 * network.limit.max() + 1)
        self._graph = Graph(
            np.ascontiguousarray(predecessors, np.uint16),
            np.ascontiguousarray(minutes),
            network.first_leg.T.copy(),
            network.limit,
            network.tie,
        )
        no_service = np.zeros(network.size)
        self._earliest = [shortest(network.between.T, no_service, legs, np.inf) for legs in network.last_leg]
        self._exact = parameters.Effort(network.size, 0, 0, parameters.FIRST_BUCKETS_PER_STOP)
        self._ng_sets = NgSets(
            np.zeros((network.size, parameters.LARGEST_NG_SET), np.uint16), np.full((network.size,) * 2, -1, np.int8)
        )
        self._ng_sizes = [0] * network.size
        for patient, closest in enumerate(predecessors[:, : parameters.FIRST_NG_NEIGHBOURS].tolist()):
            for other in (patient, *closest):
                self._add_to_ng_set(patient, other)

    def price_heuristically(self, rows: Rows, duals: Floats, thorough: bool) -> Routes:
        """Routes with a positive reduced profit, from a beam search. It may miss some, so it gives no bound."""
        effort = parameters.HEURISTIC_PRICING[thorough]
        parts = self._executor.map(lambda horizon: self._label(rows, duals, horizon, effort), self._horizons)
        return joined([self._network.routes([]), *(priced.routes for priced, _ in parts)])

    def price_exactly(self, rows: Rows, duals: Floats) -> PricingResult:
        """The best ng-routes, with a bound on the reduced profit that holds even if the labelling is cut short."""
        nothing = PricingResult(self._network.routes([]), np.zeros(len(self._network.count)))
        found = self._executor.map(lambda horizon: self._label(rows, duals, horizon, self._exact), self._horizons)
        parts, usages = zip((nothing, 0.0), *found, strict=True)
        self.label_usage = max(usages)
        self._adapt_buckets(np.mean(usages) * parameters.MOST_LABELS)
        return PricingResult(
            joined([part.routes for part in parts]), np.max([part.max_reduced_profit for part in parts], axis=0)
        )

    def enumerate_all(self, rows: Rows, duals: Floats, threshold: float) -> Routes | None:
        """Every elementary route whose reduced profit is above the threshold; None if halted or there are too many."""
        parts = [self._network.delivery_routes()]
        for horizon in self._horizons:
            problem = self._pricing_problem(
                rows, duals, horizon, self._exact._replace(buckets_per_stop=parameters.MOST_BUCKETS_PER_STOP)
            )
            problem = problem._replace(threshold=float(threshold))
            kept = as_bits(with_full_memory(rows.cuts) > 0)
            routes = self._enumerate(
                problem._replace(cut_memory=kept), horizon, parameters.MOST_ENUMERATED - sum(p.size for p in parts)
            )
            if routes is None:
                return None
            parts.append(routes)
        return joined(parts)

    def grow_ng_sets(self, routes: Routes) -> bool:
        """Adds to the ng-sets so that these routes' cycles are forbidden. False if no set grew."""
        size = sum(self._ng_sizes)
        for stops in routes.stops[routes.has_cycles()].tolist():
            for patient, between in _cycles(stops):
                if all(self._ng_sizes[other] < parameters.LARGEST_NG_SET for other in between):
                    for other in between:
                        self._add_to_ng_set(other, patient)
        return sum(self._ng_sizes) > size

    def ng_feasible(self, routes: Routes) -> Routes:
        """Those of the routes that are ng-routes under the present ng-sets."""
        keep = np.ones(routes.size, bool)
        for row in np.flatnonzero(routes.has_cycles()):
            cycles = _cycles(routes.stops[row].tolist())
            keep[row] = all(self._ng_sets.bit[between, patient].min() < 0 for patient, between in cycles)
        return routes.take(keep)

    def _adapt_buckets(self, labels: float) -> None:
        """Makes the buckets finer if there were many labels for each cell of the completion bound, coarser if few."""
        per_stop = self._exact.buckets_per_stop
        ratio = labels / (per_stop * self._network.most_stops * self._network.size)
        low, high = parameters.LABELS_PER_CELL
        per_stop += parameters.BUCKETS_PER_STOP_STEP * (int(ratio > high) - int(ratio < low))
        self._exact = self._exact._replace(
            buckets_per_stop=min(max(per_stop, parameters.FEWEST_BUCKETS_PER_STOP), parameters.MOST_BUCKETS_PER_STOP)
        )

    def _add_to_ng_set(self, patient: int, other: int) -> None:
        if self._ng_sets.bit[patient, other] < 0:
            bit = self._ng_sizes[patient]
            self._ng_sets.bit[patient, other], self._ng_sets.members[patient, bit] = bit, other
            self._ng_sizes[patient] += 1

    def _pricing_problem(
        self, rows: Rows, duals: Floats, horizon: Horizon, effort: parameters.Effort
    ) -> PricingProblem:
        network, hospital = self._network, horizon.hospital
        profit, fixed_profit = rows.reduced_profits(duals, hospital)
        room = np.minimum(network.instance.capacity[hospital] - network.load, network.most_stops)
        counts_stops = bool(room.min() < network.most_stops)
        if not counts_stops:
            room[:] = np.iinfo(np.int16).max
        buckets = min(effort.buckets_per_stop * network.most_stops, parameters.MOST_CELLS // network.size)
        buckets_per_minute = buckets / network.limit.max()
        short_legs = int((self._graph.minutes[:, 0] * buckets_per_minute < 1 + 1e-6).sum())
        cut_duals = duals[rows.first_cut :]
        cuts = rows.cuts[:, cut_duals > 0]
        return PricingProblem(
            profit=profit,
            last_leg=network.last_leg[hospital],
            earliest=np.maximum(self._earliest[hospital], horizon.least_time),
            least_time=horizon.least_time,
            most_time=horizon.most_time,
            fixed_profit=np.where(room > 0, fixed_profit, -np.inf),
            room=room,
            most_stops=int(room.max()),
            counts_stops=counts_stops,
            minute_cost=float(rows.minute_cost),
            threshold=1e-9 * max(1.0, float(np.abs(fixed_profit).max())),
            cut_members=as_bits(cuts == MEMBER),
            cut_memory=as_bits(cuts > 0),
            cut_duals=cut_duals[cut_duals > 0],
            buckets_per_minute=float(buckets_per_minute),
            extra_buckets=min(short_legs, network.most_stops),
            arcs=min(effort.arcs, network.size),
            halt=self._budget.halt,
        )

    def _completion_bound(self, graph: Graph, problem: PricingProblem) -> CompletionBound | None:
        buckets = int(self._network.limit.max() * problem.buckets_per_minute + 1e-6) + 1 + problem.extra_buckets
        completion = CompletionBound(np.empty((buckets, self._network.size)), np.empty(buckets))
        return completion if fill_completion_bound(graph, problem, completion) else None

    def _label(
        self, rows: Rows, duals: Floats, horizon: Horizon, effort: parameters.Effort
    ) -> tuple[PricingResult, float]:
        """Solves one pricing problem. Also returns the share of `MOST_LABELS` that it used."""
        graph, problem = self._graph._replace(limit=horizon.limit), self._pricing_problem(rows, duals, horizon, effort)
        completion = self._completion_bound(graph, problem)
        vehicle_types, patients = self._network.first_leg.shape
        if completion is None:
            return PricingResult(self._network.routes([]), np.full(vehicle_types, np.inf)), 1.0
        table = LabelBuckets(
            labels=np.empty(parameters.MOST_LABELS, LABEL),
            first=np.full((patients, len(completion.bucket_max)), -1, np.int32),
            top=np.empty((patients, len(completion.bucket_max))),
            width=effort.width,
            beam=np.empty(effort.beam),
            value=np.full((vehicle_types, patients), problem.threshold),
            label=np.zeros((vehicle_types, patients), np.int64),
        )
        used, unexplored_bound = label_ng_routes(graph, problem, completion, self._ng_sets, table)
        best = np.take_along_axis(
            table.label, np.argsort(-table.value, kind="stable")[:, : parameters.COLUMNS_PER_TYPE], 1
        )
        routes = self._routes(table.labels, best[best > 0], np.nonzero(best)[0], horizon.hospital)
        return PricingResult(
            routes, np.maximum(table.value.max(axis=1), unexplored_bound)
        ), used / parameters.MOST_LABELS

    def _enumerate(self, problem: PricingProblem, horizon: Horizon, most: int) -> Routes | None:
        graph = self._graph._replace(limit=horizon.limit)
        if (completion := self._completion_bound(graph, problem)) is None:
            return None
        table = EnumerationTable(
            labels=np.empty(parameters.MOST_LABELS, LABEL),
            keys=np.random.default_rng(0).integers(2**59, size=self._network.size),
            slots=np.zeros(2 ** parameters.MOST_LABELS.bit_length() * 2, np.int32),
            on_path=np.zeros(self._network.size, bool),
            routes=np.empty((parameters.ENUMERATION_HEADROOM * max(0, most), 2), np.int64),
        )
        found = enumerate_routes(graph, problem, completion, table)
        if found < 0:
            return None
        ends, vehicle_types = table.routes[:found].T
        routes = self._routes(table.labels, ends, vehicle_types, horizon.hospital)
        routes = _quickest(routes, table.labels["memory"][ends] + vehicle_types)
        return routes if routes.size <= most else None

    def _routes(self, labels: Labels, ends: Ints, vehicle_types: Ints, hospital: int) -> Routes:
        minutes = labels["time"][ends] + self._network.first_leg[vehicle_types, labels["node"][ends]]
        return Routes(stops_of(labels, ends), vehicle_types, np.full(len(ends), hospital), minutes)


def _cycles(stops: list[int]) -> list[tuple[int, list[int]]]:
    """Each patient who is visited again, with those in between."""
    seen: dict[int, int] = {}
    cycles = []
    for position, patient in enumerate(stops):
        if patient >= 0 and patient in seen:
            cycles.append((patient, stops[seen[patient] + 1 : position]))
        seen[patient] = position
    return cycles


def _quickest(routes: Routes, keys: Ints) -> Routes:
    """Keeps only the quickest of the routes with the same vehicle type and patients. Such routes have equal keys."""
    routes = routes.take(np.lexsort((routes.minutes, keys)))
    identity = np.column_stack([np.sort(routes.stops), routes.vehicle_type.astype(np.int16)])
    is_new = np.ones(routes.size, bool)
    is_new[1:] = (identity[1:] != identity[:-1]).any(axis=1)
    return routes.take(is_new)
