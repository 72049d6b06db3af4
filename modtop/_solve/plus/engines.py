"""The two sets of kernels that `ma-plus` drives: one for plain days, and one for days with timed rules."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._solve.instance import Instance
from modtop._solve.plus import genome, preparation
from modtop._solve.plus.annealing import anneal
from modtop._solve.plus.genome import Genome, Individual
from modtop._solve.plus.parameters import TIMED_PARAMETERS, Parameters

# A thread's working solution. Either kind has an `instance`, an `rng`, `labs`, `routes`, `work`, and `stops` with each
# patient's `prize` and `route`.
State = Any


class Engine(NamedTuple):
    defaults: Parameters
    first_state: Callable[[Instance], State]
    load: Callable[[State, Genome], None]
    unload: Callable[..., Genome]
    anneal: Callable[..., int]
    enforce_limits: Callable[[State], None]
    route_penalties: tuple[str, ...]  # the fields of `routes` that adapt during an annealing

    def best_of(self, state: State) -> Individual | None:
        """The best feasible solution that the state has passed through since it was loaded."""
        work = state.work[0]
        if work["best_prize"] < -0.5:
            return None
        return Individual(self.unload(state, best=True), float(work["best_prize"]), float(work["best_minutes"]))


PLAIN = Engine(
    Parameters(),
    preparation.first_state,
    genome.load,
    genome.unload,
    anneal.anneal,
    anneal.enforce_limits,
    ("time_penalty", "minute_cost"),
)


def engine_for(instance: Instance) -> Engine:
    return PLAIN if instance.timing is None else _timed()


@cache
def _timed() -> Engine:
    from modtop._solve.timed import anneal, loading

    return Engine(
        TIMED_PARAMETERS, loading.first_state, loading.load, loading.unload, anneal.anneal, loading.enforce_limits, ()
    )


def copy_of(state: State, rng: NDArray[np.uint64]) -> State:
    """Shares only the instance and the neighbour lists."""
    arrays = {name: value for name, value in state._asdict().items() if isinstance(value, np.ndarray)}
    changing = {name: array.copy() for name, array in arrays.items() if name != "neighbours"}
    return state._replace(**changing | {"rng": rng})
