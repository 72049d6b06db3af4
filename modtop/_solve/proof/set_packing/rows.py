"""The rows of the set-packing model, in order: patients, vehicle types, side constraints, subset-row cuts."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from modtop._solve.proof.incumbent import Objective
from modtop._solve.proof.network import Network, Routes
from modtop._solve.proof.reach import Floats, specimens_of
from modtop._solve.proof.set_packing.cuts import Cuts, cut_coefficients, no_cuts


class SideConstraint(NamedTuple):
    """A row for a laboratory's capacity, a covering constraint of the objective, or a branching decision.

    A route's coefficient = sum of `weight` over its visits x `hospital_factor` + `per_route`.
    """

    weight: Floats  # by patient
    hospital_factor: Floats  # by hospital
    per_route: Floats  # [vehicle type, hospital]
    lower: float = -np.inf
    upper: float = np.inf

    def coefficients(self, routes: Routes) -> Floats:
        visits = np.append(self.weight, 0)[routes.stops].sum(axis=1) if self.weight.any() else 0.0
        return visits * self.hospital_factor[routes.hospital] + self.per_route[routes.vehicle_type, routes.hospital]


@dataclass(frozen=True)
class Rows:
    network: Network
    profit: Floats
    minute_cost: float
    side_constraints: tuple[SideConstraint, ...]
    cuts: Cuts

    @property
    def vehicle_types(self) -> slice:
        return slice(self.network.size, self.network.size + len(self.network.count))

    @property
    def first_cut(self) -> int:
        return self.vehicle_types.stop + len(self.side_constraints)

    @cached_property
    def lower(self) -> Floats:
        network = self.network
        must_leave = np.where(network.load > 0, network.count, -np.inf)
        side_constraints = [constraint.lower for constraint in self.side_constraints]
        return np.r_[np.full(network.size, -np.inf), must_leave, side_constraints, np.full(self.cuts.shape[1], -np.inf)]

    @cached_property
    def upper(self) -> Floats:
        side_constraints = [constraint.upper for constraint in self.side_constraints]
        return np.r_[np.ones(self.network.size), self.network.count, side_constraints, np.ones(self.cuts.shape[1])]

    def profits(self, routes: Routes) -> Floats:
        return np.append(self.profit, 0)[routes.stops].sum(axis=1) - self.minute_cost * routes.minutes

    def entries(self, routes: Routes) -> csr_array:
        """The routes' coefficients, transposed: a row for each route, and a column for each row of the model."""
        cuts = cut_coefficients(routes.stops, np.ascontiguousarray(self.cuts))
        side_constraints = [constraint.coefficients(routes) for constraint in self.side_constraints]
        values = np.column_stack([routes.stops >= 0, np.ones(routes.size), *side_constraints, cuts])
        further = np.tile(np.arange(self.vehicle_types.stop, len(self.upper)), (routes.size, 1))
        rows = np.column_stack([routes.stops, self.network.size + routes.vehicle_type, further])
        filled = values != 0
        starts = np.r_[0, filled.sum(axis=1).cumsum()]
        entries = csr_array((values[filled], rows[filled], starts), (routes.size, len(self.upper)))
        entries.sum_duplicates()
        return entries

    def with_valid_signs(self, duals: Floats) -> Floats:
        """Sets to 0 each dual to which rounding gave the sign of a bound that its row does not have."""
        return np.where(np.isfinite(np.where(duals > 0, self.upper, self.lower)), duals, 0.0)

    def dual_objective(self, duals: Floats) -> float:
        """Sum over the rows of dual x bound. It bounds every solution if no route has a positive reduced profit."""
        return float(duals @ np.where(duals > 0, self.upper, np.where(duals < 0, self.lower, 0.0)))

    def reduced_profits(self, duals: Floats, hospital: int) -> tuple[Floats, Floats]:
        """For routes to one hospital: the reduced profit of each visit, and the fixed one of each vehicle type."""
        profit, fixed_profit = self.profit - duals[: self.network.size], -duals[self.vehicle_types]
        for constraint, dual in zip(self.side_constraints, duals[self.vehicle_types.stop :], strict=False):
            if dual:
                profit = profit - dual * constraint.hospital_factor[hospital] * constraint.weight
                fixed_profit = fixed_profit - dual * constraint.per_route[:, hospital]
        return profit, fixed_profit


def root_rows(network: Network, objective: Objective) -> Rows:
    capacity, specimens = network.instance.capacity, specimens_of(network.instance, network.patients)
    # A capacity is capped at the specimens that exist, since a huge one would magnify the rounding error of its dual.
    most = specimens.sum() + network.load @ network.count
    laboratories = [
        SideConstraint(
            specimens,
            hospital_factor,
            np.outer(network.load, hospital_factor),
            upper=float(min(most, room)),
        )
        for hospital_factor, room in zip(np.eye(len(capacity)), capacity, strict=True)
    ]
    nothing = np.zeros((len(network.count), len(capacity)))
    covering = [
        SideConstraint(weight[network.patients], np.ones(len(capacity)), nothing, least)
        for weight, least in objective.covering
    ]
    return Rows(
        network,
        objective.profit[network.patients],
        objective.minute_cost,
        (*laboratories, *covering),
        no_cuts(network.size),
    )
