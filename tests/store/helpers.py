import os
import pickle
import sys
import traceback
from dataclasses import replace

from modtop._paths import home
from modtop._planning.assembly import assemble
from modtop._store import plans, snapshots
from tests.days import make_route, street_day


def three_patients():
    return street_day([(5, 10), (10, 20), (15, 30)])


def plan_visiting(scenario, *names, bound=None):
    return assemble(scenario, [make_route(scenario, "D-1", names, "H1")] if names else [], bound)


def with_patient(scenario, patient_id, **changes):
    patients = (replace(p, **changes) if p.id == patient_id else p for p in scenario.patients)
    return replace(scenario, patients=tuple(patients))


def without_patient(scenario, patient_id):
    return replace(scenario, patients=tuple(p for p in scenario.patients if p.id != patient_id))


def as_after_restart():
    snapshots.forget_cached()
    plans.parsed.cache_clear()


def stored_bytes(folder=None):
    return b"".join(path.read_bytes() for path in (folder or home()).rglob("*") if path.is_file())


def is_private(path):
    """Windows has no such bits: there a file takes the rights of its folder."""
    return sys.platform == "win32" or path.stat().st_mode & 0o077 == 0


def in_child(work):
    """Runs it in a forked process, which may limit itself for good, and returns its result."""
    reading, writing = os.pipe()
    if not (child := os.fork()):
        try:
            os.write(writing, pickle.dumps((True, work())))
        except BaseException:
            os.write(writing, pickle.dumps((False, traceback.format_exc())))
        finally:
            os._exit(0)
    os.close(writing)
    with os.fdopen(reading, "rb") as pipe:
        succeeded, result = pickle.load(pipe)
    os.waitpid(child, 0)
    assert succeeded, result
    return result
