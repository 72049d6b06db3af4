"""Compares this checkout with an earlier commit: are the plans the same, and how long does a step of ma-plus take?

    python benchmarks/revision.py plans d1e72cf [FILE ...]
    python benchmarks/revision.py steps d1e72cf

Each side runs in a process of its own. `plans` uses the public API alone, on that commit's sample days, generated days
with rules and with legs that have no way through, and any problem files named. `steps` times the same short annealings
on both sides in turn. Where a process's arrays land in memory moves its speed by a percent or two, so it takes the
median over several pairs of processes.
"""

import argparse
import io
import json
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from subprocess import PIPE
from typing import Any

import numpy as np

CHECKOUT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(CHECKOUT))

import modtop  # noqa: E402
from modtop._geo.sample_days import sample_day  # noqa: E402
from modtop._model.travel import Travel  # noqa: E402
from tests.days import with_minutes  # noqa: E402
from tests.planning.ruled_days import ruled_day  # noqa: E402

Day = dict[str, Any] | str  # a scenario, or a file's path
Ask = Callable[[Any], Any]

_SOLVING = """
import json, sys, warnings
import modtop

warnings.simplefilter("ignore")
for line in sys.stdin:
    day, settings = json.loads(line)
    problem = modtop.load(day)
    plan = modtop.solve(problem, **settings)
    found = plan.to_dict()
    keys = "ambulance", "depot", "hospital", "patients", "duration_min"  # those that every release writes
    found["routes"] = [[route[key] for key in keys] for route in found["routes"]]
    print(json.dumps({**found, "search_seconds": 0, "why": modtop.why(problem, plan).to_dict()}), flush=True)
"""
_ANNEALING = """
import dataclasses, json, sys, time
import modtop, numpy as np
from modtop._solve.plus import genome, parameters, preparation, tasks
from modtop._solve.reduction import reduce_scenario

instance = reduce_scenario(modtop.load(json.loads(input()))).instance
state = preparation.first_state(instance)
scope = tasks.Scope(np.arange(instance.patients), np.arange(len(instance.vehicles)))
annealer = tasks.Annealer(parameters.Parameters(), tasks.Scale(), scope, np.zeros(1, bool))
first = annealer.descend(genome.from_solution(instance, []), 3 * instance.patients, state)
annealer = dataclasses.replace(annealer, scale=tasks.scale_of(instance, first))
print("null", flush=True)
for line in sys.stdin:
    state.rng[0], steps = json.loads(line)
    started = time.thread_time()
    best = annealer.improve(first.genome, steps, 0.12, state)
    print(json.dumps([time.thread_time() - started, best and best.prize]), flush=True)
"""
_STEPS, _ANNEALINGS = 10_000, 20
_TIMED_DAYS = [(50, False), (300, False), (300, True), (1000, False), (3000, False)]  # patients, asymmetric


@contextmanager
def side(tree: Path, program: str) -> Iterator[Ask]:
    """Runs a program on a tree's code. It answers each line of JSON with one."""
    command, environment = [sys.executable, "-c", program], {**os.environ, "PYTHONPATH": str(tree)}
    with subprocess.Popen(command, cwd=tree, env=environment, stdin=PIPE, stdout=PIPE, text=True) as process:

        def ask(question: Any) -> Any:
            assert process.stdin and process.stdout
            print(json.dumps(question), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        yield ask


def generated(patients: int, *, asymmetric: bool = False) -> Day:
    """A day with the travel settings that every version of the format has. Street times are asymmetric."""
    day = replace(sample_day(patients, seed=patients), travel=Travel())
    if asymmetric:
        minutes = day.times.table(day.places)
        day = with_minutes(day, minutes * np.random.default_rng(0).uniform(1, 1.2, minutes.shape))
    return modtop.as_dict(day)


def compare_plans(old: Ask, new: Ask, files: list[Path]) -> None:
    days: dict[str, Day] = {path.name: str(path.resolve()) for path in files}
    days |= {f"ruled {seed}": modtop.as_dict(ruled_day(seed, (8, 14, 40)[seed % 3])) for seed in range(60)}
    days |= {f"generated {patients}": generated(patients) for patients in (1000, 3000)}
    runs, same = Counter[str](), Counter[str]()
    for index, (name, day) in enumerate(days.items()):
        patients = len(modtop.as_dict(modtop.load(day))["patients"])
        for algorithm, most_patients in {"ma-plus": 3000, "hga": 300, "ma": 300, "exact": 30}.items():
            if patients <= most_patients:
                settings = {"algorithm": algorithm, "generations": 10, "seed": index, "threads": 1 + index % 2}
                before, after = old([day, settings]), new([day, settings])
                runs[algorithm] += 1
                same[algorithm] += before == after
                if before != after:
                    print(name, settings, "differs in", [key for key in before if before[key] != after.get(key)])
    for algorithm, count in runs.items():
        print(f"{algorithm}: {same[algorithm]} of {count} plans are the same")


def step_ratio(earlier: Path, day: Day) -> float:
    """Our time over the earlier commit's, in one pair of processes."""
    with side(earlier, _ANNEALING) as old, side(CHECKOUT, _ANNEALING) as new:
        old(day)
        new(day)
        ratios = []
        for seed in range(_ANNEALINGS + 1):
            runs = {ask: ask([seed, _STEPS]) for ask in ((old, new) if seed % 2 else (new, old))}
            if runs[old][1] != runs[new][1]:
                sys.exit("The two sides made different steps, so their times cannot be compared.")
            ratios.append(runs[new][0] / runs[old][0])
    return statistics.median(ratios[1:])  # the first loads the kernels


def compare_steps(earlier: Path, pairs: int) -> None:
    if hasattr(os, "sched_setaffinity"):  # both sides on one core, since cores differ in speed
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    for patients, asymmetric in _TIMED_DAYS:
        day = generated(patients, asymmetric=asymmetric)
        ratios = [step_ratio(earlier, day) for _pair in range(pairs)]
        name = f"{patients} patients" + ", asymmetric" * asymmetric
        print(f"{name}: {statistics.median(ratios):.3f} (from {min(ratios):.3f} to {max(ratios):.3f})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["plans", "steps"])
    parser.add_argument("commit")
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--pairs", type=int, default=5, help="of processes, for each timed day")
    arguments = parser.parse_args()
    archive = subprocess.run(["git", "archive", arguments.commit], cwd=CHECKOUT, check=True, stdout=PIPE)
    with tempfile.TemporaryDirectory() as folder:
        earlier = Path(folder)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as tree:
            tree.extractall(earlier, filter="data")
        if arguments.what == "steps":
            compare_steps(earlier, arguments.pairs)
            return
        with side(earlier, _SOLVING) as old, side(CHECKOUT, _SOLVING) as new:
            compare_plans(old, new, [*sorted((earlier / "data" / "days").iterdir()), *arguments.files])


if __name__ == "__main__":
    main()
