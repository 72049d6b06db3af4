"""The tasks that a thread runs on a genome: an annealing with soft limits, or a descent with hard ones."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from modtop._solve.instance import Instance
from modtop._solve.plus.annealing.anneal import Schedule, Scope
from modtop._solve.plus.engines import PLAIN, Engine, State
from modtop._solve.plus.genome import Genome, Individual
from modtop._solve.plus.parameters import (
    DESCENT_HEAT,
    DESCENT_LAST_HEAT,
    DESCENT_MINUTE_COST,
    HIGHEST_LATE_SHARE,
    LATE_SHARE_EXPONENT,
    LOWEST_PENALTY,
    Parameters,
)

_PROHIBITIVE = 1e17


class Scale(NamedTuple):
    """A typical visit. Temperatures and penalties are relative to it, so units do not matter."""

    points: float = 1.0
    minutes: float = 1.0

    @property
    def rate(self) -> float:
        return self.points / self.minutes


def scale_of(instance: Instance, individual: Individual) -> Scale:
    visited = individual.genome.patients[individual.genome.patients < instance.patients]
    points = instance.nodes["prize"][visited if len(visited) else slice(instance.patients)]
    if instance.must_prize:
        points = points % instance.must_prize
    return Scale(float(points.mean()) or 1.0, individual.minutes / max(1, len(visited)) or 1.0)


@dataclass(frozen=True)
class Annealer:
    parameters: Parameters
    scale: Scale
    scope: Scope
    halt: NDArray[np.bool_]
    engine: Engine = PLAIN

    def focused_on(self, patients: NDArray[np.int64]) -> "Annealer":
        """An annealer that draws the share `focus` of its seeds from these patients."""
        focus = self.parameters.focus
        if not len(patients) or not focus:
            return self
        extra = np.resize(patients, int(len(self.scope.patients) * focus / (1 - focus)))
        return replace(self, scope=self.scope._replace(patients=np.concatenate([self.scope.patients, extra])))

    def with_drawn_penalties(self, random: Generator) -> "Annealer":
        """A child's annealing is too short for its penalties to settle, and no one first value suits every day."""
        parameters = self.parameters
        if random.random() < parameters.strict:
            parameters = parameters._replace(first_price=parameters.strict_first_price)
        if random.random() < parameters.frugal:
            share, cap = parameters.frugal_minute_share, parameters.frugal_minute_cap
            parameters = parameters._replace(minute_share=share, minute_cap=cap, fade=1.0)
        return replace(self, parameters=parameters)

    def schedule(self, steps: int, first_temperature: float, last_temperature: float) -> Schedule:
        parameters, scale, routes = self.parameters, self.scale, len(self.scope.routes)
        return Schedule(
            steps=steps,
            first_temperature=first_temperature * scale.points,
            last_temperature=last_temperature * scale.points,
            visit_minutes=scale.minutes,
            first_minute_cost=parameters.minute_cap * scale.rate,
            last_minute_cost=parameters.minute_cap * scale.rate * parameters.fade,
            lowest_time_penalty=LOWEST_PENALTY * scale.rate,
            # The more routes, the less often each may be late, or they would never all be on time at once.
            first_late_share=parameters.late_share / routes**LATE_SHARE_EXPONENT,
            last_late_share=min(HIGHEST_LATE_SHARE, parameters.late_routes / routes),
        )

    def set_first_penalties(self, state: State) -> None:
        price, rate = self.parameters.first_price, self.scale.rate
        self._set_penalties(state, price * rate, self.parameters.minute_cap * rate, price * self.scale.points / 2)

    def _set_penalties(self, state: State, late_minute: float, minute: float, specimen: float) -> None:
        values = {"time_penalty": late_minute, "minute_cost": minute}
        for name in self.engine.route_penalties:
            state.routes[name] = values[name]
        state.labs["capacity_penalty"] = specimen

    def improve(self, genome: Genome, steps: int, temperature: float, state: State) -> Individual | None:
        self.engine.load(state, genome)
        self.set_first_penalties(state)
        schedule = self.schedule(steps, temperature, self.parameters.last_temperature)
        self.engine.anneal(state, self.parameters, schedule, self.scope, self.halt)
        self.engine.enforce_limits(state)
        return self.engine.best_of(state)

    def perturb(self, genome: Genome, region: NDArray[np.int64], factor: float, steps: int, state: State) -> Genome:
        """Anneals with a region's prizes multiplied. No single step could enter or leave a whole district."""
        prizes = state.stops["prize"][region]
        state.stops["prize"][region] = prizes * factor
        self.focused_on(region).improve(genome, steps, self.parameters.child_temperature, state)
        state.stops["prize"][region] = prizes
        return self.engine.unload(state, best=False)

    def descend(self, genome: Genome, steps: int, state: State, heat: float = DESCENT_HEAT) -> Individual | None:
        """Keeps every limit, gains what score it can, and saves minutes wherever that costs no point."""
        self.engine.load(state, genome)
        minute_cost = DESCENT_MINUTE_COST * self.scale.rate
        self._set_penalties(state, _PROHIBITIVE, minute_cost, _PROHIBITIVE)
        visit_cost = minute_cost * self.scale.minutes
        schedule = Schedule(
            steps,
            heat * visit_cost,
            DESCENT_LAST_HEAT * visit_cost,
            self.scale.minutes,
            minute_cost,
            minute_cost,
            _PROHIBITIVE,
            0.0,
            0.0,
        )
        self.engine.anneal(state, self.parameters, schedule, self.scope, self.halt)
        return self.engine.best_of(state)
