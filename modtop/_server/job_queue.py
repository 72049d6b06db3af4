"""The queue of background jobs, in which the browsers take turns on the processor's cores."""

import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal

from modtop._progress import Monitor
from modtop._store.accounts.actor import acting, current_actor
from modtop._store.accounts.roles import Act

# A search uses every core, so it runs alone. A "light" job only waits, as on a network, and needs no turn.
# A "spare" job uses idle time, and is stopped as soon as a search is asked for.
Kind = Literal["search", "light", "spare"]

_MOST_SEARCHES = 3
_KEPT_FINISHED = 100
_POLL_SECONDS = 0.1
_NICENESS = {"light": 0, "search": 5, "spare": 12}  # so that pages are drawn first when the cores are short


class Job:
    def __init__(self, owner: str, kind: Kind, about: Any, is_ready: Callable[[], bool]) -> None:
        self.owner, self.kind, self.about, self.is_ready = owner, kind, about, is_ready
        self.monitor = Monitor()
        self.started: float | None = None
        self.finished = threading.Event()
        self._value: Any = None
        self._error: Exception | None = None

    @property
    def done(self) -> bool:
        return self.finished.is_set()

    def result(self) -> Any:
        """Raises what the work raised. None if the job was stopped before its turn."""
        if self._error is not None:
            raise self._error.with_traceback(None)
        return self._value

    def perform(self, work: Callable[[Monitor], Any]) -> None:
        try:
            self._value = work(self.monitor)
        except Exception as error:
            self._error = error


class JobQueue:
    """Runs each job in a thread of its own, serving the owners in turn.

    Searches run one at a time, but the next may start once all those running are over `patience` seconds old.
    A job joins the line only once its `is_ready()` is true.
    """

    def __init__(self, patience: float = 10.0) -> None:
        self._patience = patience
        self._changed = threading.Condition()
        self._jobs: dict[tuple[str, str], Job] = {}
        self._waiting: list[Job] = []
        self._running: list[Job] = []

    def start(
        self,
        owner: str,
        name: str,
        work: Callable[[Monitor], Any],
        kind: Kind = "search",
        about: Any = None,
        is_ready: Callable[[], bool] = lambda: True,
    ) -> Job:
        """The job acts for whoever starts it, except a spare one, which nobody asks for."""
        actor = None if kind == "spare" else current_actor()
        if actor:
            actor.require(Act.SEARCH)
        job = Job(owner, kind, about, is_ready)
        with self._changed:
            self.forget(owner, name)
            self._forget_oldest()
            self._jobs[owner, name] = job
            self._waiting.append(job)
            for other in self._running:
                if kind == "search" and other.kind == "spare":
                    other.monitor.stop.set()
        threading.Thread(target=self._run, args=(job, acting(actor)(work)), name="job", daemon=True).start()
        return job

    def find(self, owner: str, name: str) -> Job | None:
        return self._jobs.get((owner, name))

    def forget(self, owner: str, name: str) -> None:
        with self._changed:
            if job := self._jobs.pop((owner, name), None):
                job.monitor.stop.set()

    def ahead_of(self, job: Job) -> int:
        with self._changed:
            line = self._line("search")
            return line.index(job) + sum(other.kind == "search" for other in self._running) if job in line else 0

    def has_searches(self) -> bool:
        with self._changed:
            return any(job.kind == "search" for job in (*self._waiting, *self._running))

    def stop_all(self, seconds: float) -> None:
        """Asks every job to stop, and waits up to `seconds` for the searches to return their best plans."""
        with self._changed:
            for job in (*self._waiting, *self._running):
                job.monitor.stop.set()
            self._changed.wait_for(lambda: all(job.kind != "search" for job in self._running), seconds)

    def _forget_oldest(self) -> None:
        finished = [key for key, job in self._jobs.items() if job.done]
        for key in finished[:-_KEPT_FINISHED]:
            del self._jobs[key]

    def _run(self, job: Job, work: Callable[[Monitor], Any]) -> None:
        try:
            if self._await_turn(job):
                _lower_priority(_NICENESS[job.kind])
                job.perform(work)
        finally:
            with self._changed:
                if job in self._running:
                    self._running.remove(job)
                    # The owner's other jobs go to the back of the line.
                    self._waiting.sort(key=lambda other: other.owner == job.owner)
                job.finished.set()
                self._changed.notify_all()

    def _await_turn(self, job: Job) -> bool:
        with self._changed:
            while not (job.monitor.stop.is_set() or self._may_start(job)):
                self._changed.wait(_POLL_SECONDS)
            self._waiting.remove(job)
            if job.monitor.stop.is_set():
                return False
            job.started = time.monotonic()
            self._running.append(job)
            return True

    def _line(self, kind: Kind) -> list[Job]:
        """The waiting jobs of a kind, in starting order. Those whose owner has a search running come last."""
        served = {job.owner for job in self._running if job.kind == "search"}
        ready = (job for job in self._waiting if job.kind == kind and job.is_ready())
        return sorted(ready, key=lambda job: job.owner in served)

    def _may_start(self, job: Job) -> bool:
        if job.kind == "light":
            return True
        if not job.is_ready() or self._line(job.kind)[0] is not job:
            return False
        if job.kind == "spare":
            return not self._line("search") and all(other.kind == "light" for other in self._running)
        ages = [time.monotonic() - (other.started or 0) for other in self._running if other.kind == "search"]
        return len(ages) < _MOST_SEARCHES and all(age > self._patience for age in ages)


# The one queue of this process, shared by all browsers.
QUEUE = JobQueue()


def _lower_priority(niceness: int) -> None:
    """Lowers the calling thread's priority. Only on Linux: elsewhere it would lower the whole process's."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(niceness)
