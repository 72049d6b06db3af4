import threading

import pytest

from modtop._errors import InputError
from modtop._server.job_queue import JobQueue

PATIENCE = 60


class Held:
    """Work that runs until it is stopped."""

    def __init__(self):
        self.running = threading.Event()

    def __call__(self, monitor):
        self.running.set()
        monitor.stop.wait(PATIENCE)
        return "best so far"


def hold(queue, owner, name="held", kind="search"):
    work = Held()
    job = queue.start(owner, name, work, kind)
    assert work.running.wait(PATIENCE)
    return job


def result(job):
    assert job.finished.wait(PATIENCE)
    return job.result()


def test_each_owner_gets_its_own_result_in_the_order_asked():
    queue, order = JobQueue(patience=PATIENCE), []
    first = hold(queue, "first")
    jobs = [queue.start(owner, "plan", lambda _, owner=owner: order.append(owner) or owner) for owner in "abcdefghij"]
    assert [queue.ahead_of(job) for job in jobs] == list(range(1, 11))
    first.monitor.stop.set()
    assert [result(queue.find(owner, "plan")) for owner in "abcdefghij"] == list("abcdefghij") == order


def test_an_owner_with_many_jobs_takes_turns_with_the_others():
    queue, order = JobQueue(patience=PATIENCE), []
    first = hold(queue, "a")
    jobs = [queue.start(name[0], name, lambda _, name=name: order.append(name)) for name in ("a1", "a2", "b1", "b2")]
    first.monitor.stop.set()
    for job in jobs:
        result(job)
    assert order == ["b1", "a1", "b2", "a2"]


def test_a_long_search_does_not_hold_up_the_others_for_ever():
    queue = JobQueue(patience=0.05)
    long = hold(queue, "a")
    assert result(queue.start("b", "plan", lambda _: "plan")) == "plan"
    assert not long.done
    long.monitor.stop.set()


def test_stop_keeps_what_was_found_and_a_job_stopped_in_the_line_never_runs():
    queue = JobQueue(patience=PATIENCE)
    running, waiting = hold(queue, "a"), queue.start("b", "plan", lambda _: "ran")
    waiting.monitor.stop.set()
    assert result(waiting) is None
    running.monitor.stop.set()
    assert result(running) == "best so far"


def test_spare_work_gives_way_to_a_search_and_waits_for_idle_time():
    queue = JobQueue(patience=PATIENCE)
    spare = hold(queue, "a", kind="spare")
    search = hold(queue, "b")
    assert result(spare) == "best so far"
    later = queue.start("a", "bound", lambda _: search.done, "spare")
    assert result(queue.start("c", "network", lambda _: "no turn needed", "light")) == "no turn needed"
    search.monitor.stop.set()
    assert result(later) is True


def test_a_search_waits_for_its_kernels_and_holds_up_no_other():
    ready, queue = threading.Event(), JobQueue()
    job = queue.start("a", "plan", lambda _: ready.is_set(), is_ready=ready.is_set)
    assert result(queue.start("b", "plan", lambda _: 1)) == 1
    assert not job.finished.wait(0.2)
    ready.set()
    assert result(job) is True


def test_an_error_reaches_its_owner_and_the_queue_goes_on():
    def fail(monitor):
        raise InputError("no such day")

    queue = JobQueue(patience=PATIENCE)
    with pytest.raises(InputError, match="no such day"):
        result(queue.start("a", "plan", fail))
    assert result(queue.start("b", "plan", lambda _: 1)) == 1


def test_a_new_job_stops_the_one_of_its_name():
    queue = JobQueue(patience=PATIENCE)
    old = hold(queue, "a", "plan")
    new = queue.start("a", "plan", lambda _: "new")
    assert (result(old), result(new), queue.find("a", "plan")) == ("best so far", "new", new)


def test_results_of_browsers_long_gone_are_let_go():
    queue = JobQueue()
    for owner in range(150):
        result(queue.start(str(owner), "plan", lambda _: "plan"))
    assert queue.find("0", "plan") is None
    assert queue.find("149", "plan").result() == "plan"
