"""The threads of a search, each with a state of its own, and the limits that end their work."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from queue import SimpleQueue
from typing import TypeVar

import numpy as np

from modtop._model.settings import Settings
from modtop._solve.control import Clock
from modtop._solve.instance import Instance
from modtop._solve.plus.engines import State, copy_of, engine_for
from modtop._solve.plus.genome import Individual
from modtop._solve.plus.parameters import DEFAULT_SECONDS
from modtop._solve.rng import new_rng

Result = TypeVar("Result")

_WATCH_SECONDS = 0.02


class Workers:
    """Each task has a seed drawn in order, so its result does not depend on which thread runs it, or when."""

    def __init__(self, instance: Instance, settings: Settings, clock: Clock) -> None:
        self.instance, self.threads, self.generations = instance, settings.threads, settings.generations
        self.seconds = settings.seconds
        if self.seconds is None and self.generations is None:
            self.seconds = DEFAULT_SECONDS
        self.random = np.random.default_rng(settings.seed % 2**64)
        self.halt = np.zeros(1, np.bool_)  # kernels read it at each step
        self.best: Individual | None = None
        self._clock = clock
        self._idle: SimpleQueue[State] = SimpleQueue()
        self.engine = engine_for(instance)
        template = self.engine.first_state(instance)
        for _ in range(self.threads):
            self._idle.put(copy_of(template, new_rng(0)))
        self._executor = ThreadPoolExecutor(self.threads, "modtop-search")

    def close(self) -> None:
        self.halt[0] = True
        self._executor.shutdown(cancel_futures=True)

    def submit(self, task: Callable[[State], Result]) -> Future[Result]:
        return self._executor.submit(self._run, task, int(self.random.integers(2**63)))

    def result(self, future: Future[Result], until: float = 1.0) -> Result:
        """Waits for a task; halts all kernels on Stop, or once that share of the time is spent."""
        while not wait([future], _WATCH_SECONDS).done:
            if self.is_over(until):
                self.halt[0] = True
        return future.result()

    def is_over(self, until: float = 1.0) -> bool:
        return self._clock.is_over(None if self.seconds is None else self.seconds * until)

    def progress(self, tasks_done: int) -> float:
        if self.seconds is None:
            return min(1.0, tasks_done / max(1, (self.generations or 0) * self.threads))
        return min(1.0, self._clock.elapsed / max(1e-9, self.seconds))

    def offer(self, individual: Individual | None, progress: float = 0.0) -> None:
        if individual and (self.best is None or individual.rank > self.best.rank):
            self.best = individual
        self._clock.report(self.best.prize if self.best else 0.0, progress)

    def _run(self, task: Callable[[State], Result], seed: int) -> Result:
        state = self._idle.get()
        try:
            state.rng[0] = seed
            return task(state)
        finally:
            self._idle.put(state)
