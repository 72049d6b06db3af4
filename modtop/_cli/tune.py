"""`modtop tune`."""

import argparse
import math
import sys
from pathlib import Path

from modtop._cli.bench import positive

_MA_PLUS_SECONDS = "2"


def _setting(text: str) -> tuple[str, tuple[float, ...]]:
    name, _, listed = text.partition("=")
    try:
        values = tuple(float(value) for value in listed.split(","))
    except ValueError:
        values = (math.nan,)
    if not all(map(math.isfinite, values)):
        raise argparse.ArgumentTypeError(f"write a name and its values, as population=100,200 (found: {text!r})")
    return name, values


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--algorithm", choices=("ma-plus", "ma", "hga"), default="ma-plus", help="whose settings race (ma-plus)")
    add("--grid", metavar="NAME=A,B", type=_setting, nargs="+", action="extend", help="instead of its own grid")
    add("--patients", metavar="N", type=positive, nargs="+", default=[100, 200, 300], help="sizes (100 200 300)")
    add("--days", metavar="N", type=positive, default=20, help="race on at most N generated days (20)")
    add("--seconds", metavar="S", help="for each run (2 for ma-plus; ma and hga stop by generations)")
    add("--threads", metavar="N", type=positive, default=1, help="for each run (1)")
    add("--jobs", metavar="N", type=positive, default=1, help="run side by side, on N threads in all (1)")
    add("--out", metavar="FOLDER", type=Path, help="for the runs; those already there are not repeated (tune-NAME)")


def run(arguments: argparse.Namespace) -> int:
    from modtop._bench.contenders import parse_contender
    from modtop._bench.journal import Journal
    from modtop._bench.runs import Workers
    from modtop._bench.tuning import Tuning, candidates, race, verdict

    seconds = arguments.seconds or (_MA_PLUS_SECONDS if arguments.algorithm == "ma-plus" else None)
    base = parse_contender(arguments.algorithm, seconds, arguments.threads)
    tuning = Tuning(candidates(base, dict(arguments.grid or ())), arguments.patients, arguments.days)
    journal = Journal((arguments.out or Path(f"tune-{base.algorithm}")) / "runs.csv")
    print(f"Racing {len(tuning.candidates)} settings on up to {tuning.days} days.", file=sys.stderr)
    with Workers(arguments.jobs) as workers:
        for standing in race(tuning, journal, workers):
            leader = tuning.candidates[standing.survivors[0]].label
            print(f"Day {standing.days}: {len(standing.survivors)} left, led by {leader}", file=sys.stderr)
    print(verdict(tuning, standing, journal))
    return 0
