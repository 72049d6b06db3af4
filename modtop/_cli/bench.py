"""`modtop bench`."""

import argparse
import signal
from pathlib import Path

from modtop._cli.travel import add_travel_flags


def positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 (found: {text!r})")
    return int(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="FOLDER", type=Path, help="searched with its subfolders for scenarios and benchmark files")
    add(
        "--algorithm",
        metavar="NAME[:LIMIT]",
        nargs="+",
        action="extend",
        help="ma-plus (the default), ma, hga, exact, pyvrp or ortools, each with limits of its own after colons: "
        "2s seconds, 300g generations, 2t threads, 10b seconds for the bound, name=value a setting. "
        "For example: ma-plus:2s:2t pyvrp:20s",
    )
    add("--seconds", metavar="S", help="for each algorithm that names neither seconds nor generations")
    add("--threads", metavar="N", type=positive, default=1, help="for each of our algorithms that names none (1)")
    add("--seeds", metavar="N", type=positive, default=1, help="run with the seeds 1 to N (1)")
    add("--jobs", metavar="N", type=positive, default=1, help="run side by side, on N threads in all (1)")
    add("--only", metavar="PATTERN", nargs="+", action="extend", help="the instances whose names match, as 'p4.*'")
    add("--every", metavar="N", type=positive, default=1, help="every N-th instance")
    add("--skip-solved", action="store_true", help="skip an instance's further seeds once it is at a proven optimum")
    add("--report-only", action="store_true", help="make no run; report those already made")
    add("--out", metavar="FOLDER", type=Path, help="for results; runs already there are not repeated (bench-FOLDER)")
    add_travel_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    from modtop._bench.benchmark import Benchmark, complete
    from modtop._bench.cases import find_cases, with_other_times
    from modtop._bench.contenders import parse_contender
    from modtop._bench.journal import Journal

    contenders = [
        parse_contender(text, arguments.seconds, arguments.threads) for text in arguments.algorithm or ["ma-plus"]
    ]
    cases = find_cases(arguments.folder, arguments.only or (), arguments.every)
    cases = with_other_times(cases, arguments.roads, arguments.traffic)
    out = arguments.out or Path(f"bench-{arguments.folder.resolve().name}")
    benchmark = Benchmark(cases, list(dict.fromkeys(contenders)), arguments.seeds, arguments.skip_solved, out)
    journal = Journal(out / "runs.csv")
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        status = 0 if arguments.report_only or not complete(benchmark, journal, arguments.jobs) else 1
    except KeyboardInterrupt:
        status = 130
    finally:
        signal.signal(signal.SIGTERM, before)
    from modtop._bench.report import write_report  # slow to import, so not before the first run

    print(write_report(benchmark, journal))
    return status
