"""Days with windows, households, trips, a break and a margin.

python benchmarks/real_day.py real-days FOLDER    # a short run beside a long one, and beside PyVRP on its rules
python benchmarks/real_day.py margin DAY...       # the safety margin beside the best plain cut of Tmax
python benchmarks/real_day.py wide DAY...         # windows too wide to bind beside none
python benchmarks/real_day.py large               # 3,000 patients with every rule: time, memory, first compile
"""

import argparse
import json
import math
import os
import random
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from statistics import mean

import numpy as np
from processes import MODTOP, measure

from modtop._bench.contenders import Contender
from modtop._bench.peers.solve import SUPPORTED_RULES
from modtop._bench.runs import Task, Workers
from modtop._geo.sample_days import sample_day
from modtop._intake.problem_files import load_plan, load_problem
from modtop._model.checker import broken_rules
from modtop._model.plan import Plan, Route, proven_gap
from modtop._model.scenario import Break, Scenario
from modtop._model.scenario_json import scenario_to_dict
from modtop._model.settings import Settings
from modtop._planning.optimize import optimize
from modtop._planning.simplify import without_rules
from modtop._solve.rules import Rule

THREADS = 2
ON_TIME, SAFE_ENOUGH = 0.9, 0.89
SIMULATED_DAYS = 40_000
CUTS = [percent / 100 for percent in range(31)]
SAFE_CUTS_TRIED = 3  # a deeper cut than the first safe one may score more by luck, but not a much deeper one
FULL_SHIFT_MIN = 480.0


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    print("|---" * len(titles) + "|")


def percent(score: float, other: float) -> str:
    return f"{100 * (score / other - 1):+.2f} %" if other else "-"


def solved(day: Scenario, options: argparse.Namespace, seed: int) -> Plan:
    return optimize(day, Settings(seconds=options.seconds, threads=THREADS, seed=seed))


def real_days(options: argparse.Namespace) -> None:
    short, long = (Contender("ma-plus", s, threads=THREADS) for s in (options.seconds, options.long_seconds))
    peer = Contender("pyvrp", options.peer_seconds)
    header("day", short.label, long.label, "short to long", f"on PyVRP's rules: {short.label}", peer.label, "lead")
    with Workers(1) as workers:

        def score(day: Scenario, contender: Contender) -> float:
            scores = []
            for result in workers.results(Task(day.name, day, contender, seed) for seed in options.seeds):
                if result.plan is None:
                    raise SystemExit(f"{day.name}, {contender.label}: {result.error}")
                scores.append(result.plan.score)
            return mean(scores)

        for path in sorted(options.folder.glob("*.json")):
            day = load_problem(path)
            copy = without_rules(day, set(Rule) - SUPPORTED_RULES["pyvrp"])
            whole, shared = (score(day, short), score(day, long)), (score(copy, short), score(copy, peer))
            row(path.stem, *whole, percent(*whole), *shared, percent(*shared))


def simulated_chance(day: Scenario, route: Route) -> float:
    """The share of days on which a plain route ends within Tmax, by a simulation that shares nothing with the model."""
    rng, spread = np.random.default_rng(1), day.variation

    def factors(variation: float, count: int) -> np.ndarray:
        sigma = math.sqrt(math.log(1 + variation**2))
        return rng.lognormal(-(sigma**2) / 2, sigma, (SIMULATED_DAYS, count))

    patients = [day.patient_by_id[name] for name in route.patients]
    depot, hospital = day.ambulance_by_id[route.ambulance].depot, day.hospital_by_id[route.hospital]
    legs = day.times.legs([depot.place, *(patient.place for patient in patients), hospital.place])
    driving = factors(spread.traffic, 1)[:, 0] * (factors(spread.leg, len(legs)) @ legs)
    visiting = factors(spread.visit, len(patients)) @ [patient.service_min for patient in patients]
    return float((driving + visiting <= day.tmax_min).mean())


def least_chance(day: Scenario, plan: Plan) -> float:
    return min((simulated_chance(day, route) for route in plan.routes), default=1.0)


def on_a_full_shift(day: Scenario) -> Scenario:
    """With fewer ambulances, so that the fleet has about as many minutes and time still runs out."""
    wanted = max(1, round(len(day.ambulance_by_id) * day.tmax_min / FULL_SHIFT_MIN))
    turns = sorted((number, index) for index, depot in enumerate(day.depots) for number in range(depot.ambulances))
    kept = [index for _number, index in turns[:wanted]]
    depots = tuple(replace(depot, ambulances=kept.count(index)) for index, depot in enumerate(day.depots))
    return replace(day, tmax_min=FULL_SHIFT_MIN, depots=depots)


def best_safe_cut(day: Scenario, options: argparse.Namespace, seed: int) -> tuple[float, float]:
    """The best score of a plain plan for a shorter Tmax that is safe enough in the whole Tmax, and its cut."""
    safe: list[tuple[float, float]] = []
    for cut in CUTS:
        plan = solved(replace(day, tmax_min=day.tmax_min * (1 - cut)), options, seed)
        if least_chance(day, plan) >= SAFE_ENOUGH:
            safe.append((plan.score, cut))
        if len(safe) == SAFE_CUTS_TRIED:
            break
    return max(safe, key=lambda found: found[0], default=(0.0, 1.0))


def margin(options: argparse.Namespace) -> None:
    header("day", "Tmax", "no margin", "margin", "its cost", "least chance", "best safe cut", "of Tmax", "lead")
    for path in options.days:
        given = load_problem(path)
        if given.has_timed_rules or given.crews:
            raise SystemExit(f"{path}: the simulation takes only plain days")
        for day in given, on_a_full_shift(given):
            plain = mean(solved(day, options, seed).score for seed in options.seeds)
            plans = [solved(replace(day, on_time=ON_TIME), options, seed) for seed in options.seeds]
            score, chance = mean(plan.score for plan in plans), min(least_chance(day, plan) for plan in plans)
            cut_score, cut = map(mean, zip(*(best_safe_cut(day, options, seed) for seed in options.seeds), strict=True))
            ours = score, percent(score, plain), f"{chance:.3f}"
            row(path.stem, day.tmax_min, plain, *ours, cut_score, f"{100 * cut:.0f} %", percent(score, cut_score))


def with_windows(day: Scenario, inside_min: float) -> Scenario:
    first, last = day.shift.earliest + inside_min, day.shift.latest - inside_min
    return replace(day, patients=tuple(replace(p, not_before=first, not_after=last) for p in day.patients))


def wide(options: argparse.Namespace) -> None:
    """Windows that hold the whole shift are dropped before the search. Those a second inside it are not."""
    header("day", "no windows", "the whole shift", "change", "a second inside it", "change")
    for path in options.days:
        day = load_problem(path)
        versions = day, with_windows(day, 0), with_windows(day, 1 / 60)
        none, whole, inside = (mean(solved(one, options, seed).score for seed in options.seeds) for one in versions)
        row(path.stem, none, whole, percent(whole, none), inside, percent(inside, none))


def day_with_every_rule(patients: int) -> Scenario:
    rng = random.Random(1)
    day = sample_day(patients, tmax_min=FULL_SHIFT_MIN, ambulances=max(2, patients // 50), capacity=patients * 2 // 3)
    people = list(day.patients)
    for index, patient in enumerate(people):
        if index and rng.random() < 0.2:
            host = people[index - 1] = replace(people[index - 1], household=people[index - 1].household or patient.id)
            people[index] = replace(host, id=patient.id, score=patient.score)
        elif rng.random() < 0.4:
            first = day.shift.earliest + 60 * rng.randrange(7)
            people[index] = replace(patient, not_before=first, not_after=first + 60 * rng.randint(1, 3))
    early, late, *others = day.hospitals
    return replace(
        day,
        patients=tuple(people),
        hospitals=(replace(early, closes="14:00"), replace(late, opens="10:00"), *others),
        setup_min=6.0,
        max_on_board_min=120.0,
        max_trips=4,
        handover_min=10.0,
        rest_break=Break(minutes=30.0, not_before="11:30", not_after="13:00"),
        on_time=ON_TIME,
        prefer="urgent_first",
    )


def large(options: argparse.Namespace) -> None:
    """Times `modtop solve` as a whole process. The first run has no compiled kernels, unless `--warm` is given."""
    day = day_with_every_rule(options.patients)
    header("run", "seconds", "peak MB", "visited", "score", "proven gap")
    with tempfile.TemporaryDirectory() as folder:
        problem, out = Path(folder, "day.json"), Path(folder, "plan.json")
        problem.write_text(json.dumps(scenario_to_dict(day)))
        if not options.warm:
            os.environ["NUMBA_CACHE_DIR"] = str(Path(folder, "kernels"))
        limits = ["--seconds", str(options.seconds), "--threads", str(THREADS)]
        for run in "first", "second":
            usage, plan = measure([*MODTOP, "solve", problem, *limits, "--out", out]), load_plan(out)
            if broken := broken_rules(day, plan):
                raise SystemExit(broken[0])
            visited = len(day.patients) - len(plan.unvisited)
            row(run, usage.seconds, round(usage.megabytes), visited, plan.score, f"{100 * proven_gap(plan):.1f} %")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(required=True)

    def command(name: str, run: Callable[[argparse.Namespace], None]) -> argparse.ArgumentParser:
        own = commands.add_parser(name)
        own.add_argument("--seconds", type=float, default=2.0)
        if run is not large:
            own.add_argument("--seeds", type=lambda count: range(1, int(count) + 1), default=range(1, 2), metavar="N")
        own.set_defaults(run=run)
        return own

    add = command("real-days", real_days).add_argument
    add("folder", type=Path)
    add("--long-seconds", type=float, default=30.0)
    add("--peer-seconds", type=float, default=20.0)
    command("margin", margin).add_argument("days", type=Path, nargs="+")
    command("wide", wide).add_argument("days", type=Path, nargs="+")
    add = command("large", large).add_argument
    add("--patients", type=int, default=3000)
    add("--warm", action="store_true")
    options = parser.parse_args()
    options.run(options)


if __name__ == "__main__":
    main()
