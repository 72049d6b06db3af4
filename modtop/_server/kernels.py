"""Compiles the solvers in the background.

Compiling holds the GIL and would stall the pages, so child processes do it, and this one loads numba's disk cache.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name

from modtop._model.scenario import Scenario

_WARM_UPS = {
    "timed ma-plus": "modtop._solve.plus.search:warm_up_timed",
    "timed rearrange": "modtop._solve.rearrange.goals:warm_up_timed",
    "ma-plus": "modtop._solve.plus.search:warm_up",
    "rearrange": "modtop._solve.rearrange.goals:warm_up",
    "proof": "modtop._solve.proof.prover:compile_kernels",
    "published": "modtop._solve.published.search:warm_up",
}
# A new day has a margin and a preference, so its first Optimize waits for these.
_FIRST = ("timed ma-plus", "timed rearrange")
# Each lane is one process after another; the lanes run side by side.
_LANES = (("timed ma-plus", "proof", "rearrange"), ("timed rearrange", "published", "ma-plus"))
_COMPILE = """
import os, pkgutil, sys
if hasattr(os, "nice"): os.nice(int(sys.argv[2]))
sys.path.insert(0, sys.argv[3])
pkgutil.resolve_name(sys.argv[1])()
"""

_PACKAGE_PARENT = Path(__file__).parents[2]  # a checkout need not be installed

_compiled: dict[str, threading.Event] = {}
_children: list[subprocess.Popen[bytes]] = []
_starting = threading.Lock()
_stopped = threading.Event()


def start_compiling() -> None:
    # Tests set this, so that a server compiles only what they use.
    if os.environ.get("MODTOP_TEST_LAZY_KERNELS"):
        return
    _compiled.update({name: threading.Event() for name in _WARM_UPS})
    for lane in _LANES:
        threading.Thread(target=_compile, args=(lane,), name="compile", daemon=True).start()


def stop_compiling() -> None:
    with _starting:
        _stopped.set()
        for child in _children:
            child.terminate()


def needed(scenario: Scenario, algorithm: str = "ma-plus", *, replans: bool = False) -> set[str]:
    """The sets of kernels with which an algorithm plans this day."""
    # A margin always takes the timed kernels; the other rules only where they can bind, which takes a while to tell.
    kinds = ["timed "] if scenario.on_time else ["timed ", ""] if scenario.has_timed_rules else [""]
    searches = {f"{kind}ma-plus" for kind in kinds}
    names = {"ma-plus": searches, "exact": {*searches, "ma-plus", "proof"}}.get(algorithm, {"published"})
    if replans or scenario.prefer != "fewest_minutes":
        names |= {f"{kind}rearrange" for kind in kinds}
    return names


def are_ready(names: Iterable[str]) -> bool:
    return all(_compiled[name].is_set() for name in names if name in _compiled)


def _compile(names: tuple[str, ...]) -> None:
    for name in names:
        # Whatever fails here fails again in the search that needs it, where the planner is told.
        with suppress(Exception):
            _compile_elsewhere(name)
            if name in _FIRST and not _stopped.is_set():
                resolve_name(_WARM_UPS[name])()
        _compiled[name].set()


def _compile_elsewhere(name: str) -> None:
    niceness = "5" if name in _FIRST else "15"
    command = [sys.executable, "-P", "-c", _COMPILE, _WARM_UPS[name], niceness, str(_PACKAGE_PARENT)]
    priority = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)  # Windows has no `nice`
    with _starting:
        if _stopped.is_set():
            return
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, creationflags=priority)
        _children.append(child)
    child.wait()
