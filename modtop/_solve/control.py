"""How a caller steers a search, and what comes back."""

import os
import threading
import time
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:  # it imports numba, which reading a list does not need
    from modtop._solve.instance import Solution

ALGORITHMS = ("ma-plus", "ma", "hga", "exact")


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True, kw_only=True)
class Settings:
    """With neither `seconds` nor `generations`, each algorithm stops by its own default."""

    algorithm: str = "ma-plus"
    seconds: float | None = None
    generations: int | None = None
    seed: int = 1
    threads: int = field(default_factory=all_cores)
    bound_seconds: float = 0.0
    parameters: dict[str, float] = field(default_factory=dict, hash=False)  # instead of the algorithm's defaults


class Monitor:
    """Shared between a search and whoever watches it from another thread."""

    def __init__(self) -> None:
        self.stop = threading.Event()  # set it, and the search returns its best plan
        self.progress = 0.0  # from 0 to 1
        self.history: list[tuple[float, float]] = []  # (seconds, score) at each new best score
        self.bound: float | None = None  # on the score


class Clock:
    """A search's view of its limits and of its monitor, in the instance's own prizes."""

    def __init__(self, monitor: Monitor, must_prize: float = 0.0, fixed_score: float = 0.0) -> None:
        self.monitor = monitor
        self._must_prize = must_prize
        self._fixed_score = fixed_score
        self._started = time.perf_counter()
        self._best = -1.0
        self._lock = threading.Lock()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def is_over(self, seconds: float | None) -> bool:
        return self.monitor.stop.is_set() or (seconds is not None and self.elapsed >= seconds)

    def report(self, prize: float, progress: float) -> None:
        with self._lock:
            self.monitor.progress = min(1.0, max(self.monitor.progress, progress))
            if prize > self._best + 1e-9:
                self._best = prize
                points = (prize + 0.25) % self._must_prize - 0.25 if self._must_prize else prize
                self.monitor.history.append((self.elapsed, self._fixed_score + max(0.0, points)))


class Outcome(NamedTuple):
    solution: "Solution"
    bound: float = float("inf")  # proven, on the total prize
