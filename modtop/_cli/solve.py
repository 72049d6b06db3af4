"""`modtop solve`. Whatever only a flag needs is imported when that flag is given, to keep the start quick."""

import argparse
import os
import signal
import sys
import threading
from concurrent.futures import Future, wait
from pathlib import Path

from modtop._cli.list_flags import add_list_flags
from modtop._cli.rule_flags import add_rule_flags, amount, with_rules
from modtop._cli.travel import add_travel_flags, warn_of_estimates
from modtop._errors import InputError
from modtop._files.atomic import require_writable, write_whole
from modtop._i18n import _
from modtop._intake.problem_files import default_day, load_plan, load_problem
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._model.settings import ALGORITHMS, Settings, all_cores
from modtop._progress import Monitor


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "problem",
        nargs="?",
        metavar="PROBLEM",
        help="a scenario, or an OPLib, Chao or TOPTW file (default: the bundled day, on the installed streets)",
    )
    day = parser.add_argument_group("replace parts of the day")
    day.add_argument("--patients", metavar="F", help="a patient list: CSV, TSV, xlsx, xls, ods, JSON or KML")
    day.add_argument("--hospitals", metavar="F", help="hospitals with their capacities, in the same formats")
    day.add_argument("--depots", metavar="F", help="depots with their ambulances, in the same formats")
    day.add_argument(
        "--crew-column",
        action="append",
        metavar="HEADER",
        help="put this column of the patient list on the crews' sheets; may be repeated",
    )
    add_rule_flags(parser)
    add_list_flags(parser)
    add_travel_flags(parser)
    search = parser.add_argument_group("search")
    search.add_argument("--algorithm", choices=ALGORITHMS, default=ALGORITHMS[0], help="default: %(default)s")
    limit = search.add_mutually_exclusive_group()
    limit.add_argument("--seconds", type=amount, metavar="S", help="how long to search; Ctrl-C stops sooner")
    limit.add_argument("--generations", type=int, metavar="N", help="the same seed and threads give the same plan")
    search.add_argument("--seed", type=int, default=1, metavar="N", help="default: %(default)s")
    search.add_argument("--threads", type=int, default=all_cores(), metavar="N", help="default: all cores")
    search.add_argument("--bound-seconds", type=amount, default=0.0, metavar="S", help="further time for the bound")
    search.add_argument("--from", dest="start", metavar="PLAN", help="go on from this plan")
    parser.add_argument(
        "--out",
        action="append",
        default=[],
        type=Path,
        metavar="FILE",
        help="write the plan as .json, .csv, .pdf, .xlsx, .gpx or .geojson; may be repeated",
    )


def run(arguments: argparse.Namespace) -> int:
    kinds = {path: _output_kind(path, arguments) for path in arguments.out}
    start = None if arguments.start is None else load_plan(arguments.start)
    scenario = _scenario(arguments)
    settings = Settings(
        algorithm=arguments.algorithm,
        seconds=arguments.seconds,
        generations=arguments.generations,
        seed=arguments.seed,
        threads=arguments.threads,
        bound_seconds=arguments.bound_seconds,
    )
    _warn_of_rules(scenario)
    plan = _optimize_until_interrupted(scenario, settings, start)
    if kinds:
        from modtop._export.formats import render

        write_whole({path: render(kind, scenario, plan) for path, kind in kinds.items()})
    from modtop._cli.plan_lines import plan_lines

    print("\n".join(plan_lines(scenario, plan)))
    return 0


def _warn_of_rules(scenario: Scenario) -> None:
    from modtop._planning.warnings import rule_warnings

    sys.stderr.writelines(f"modtop: {warning}\n" for warning in rule_warnings(scenario))


def _output_kind(path: Path, arguments: argparse.Namespace) -> str:
    """The kind of file that `path` asks for. Refuses, before the search, a path that could not be written after it."""
    from modtop._export.formats import kind_of

    kind = kind_of(path)
    inputs = (arguments.problem, arguments.patients, arguments.hospitals, arguments.depots)
    if os.path.realpath(path) in (os.path.realpath(name) for name in inputs if name):
        raise InputError(_("{file}: the plan would overwrite this input file.").format(file=path))
    if os.path.isdir(path) or not os.path.isdir(path.parent):  # noqa: PTH112
        raise InputError(_("{file}: cannot write there. Check that the folder exists.").format(file=path))
    require_writable(path)
    return kind


def _scenario(arguments: argparse.Namespace) -> Scenario:
    if arguments.problem is None:
        from modtop._planning.office.adoptions import with_office_times

        scenario = with_office_times(default_day())
    else:
        scenario = load_problem(arguments.problem)
    scenario = with_rules(scenario, arguments)
    has_lists = any(path is not None for path in (arguments.patients, arguments.hospitals, arguments.depots))
    if has_lists or arguments.accept_households:
        from modtop._cli.lists import ListReader

        scenario = ListReader(arguments).with_lists(scenario)
    if arguments.crew_column:
        from modtop._intake.edits.editing import with_crew_columns

        scenario = with_crew_columns(scenario, arguments.crew_column)
    if arguments.problem and (arguments.roads, arguments.traffic, scenario.matrix) == (None, None, None):
        return scenario
    from modtop._geo.travel.travel_times import as_new_day, with_travel
    from modtop._planning.office.travel import refreshed

    scenario = with_travel(scenario, arguments.roads, arguments.traffic)
    if arguments.problem is None and arguments.roads is None:
        scenario = as_new_day(scenario)
    scenario = scenario if scenario.matrix is None else refreshed(scenario)
    warn_of_estimates(scenario)
    return scenario


def _optimize_until_interrupted(scenario: Scenario, settings: Settings, start: Plan | None) -> Plan:
    """Runs the search. The first Ctrl-C ends it with its best plan so far; the second ends the program."""
    from modtop._planning.optimize import optimize

    monitor = Monitor()
    result: Future[Plan] = Future()

    def search() -> None:
        try:
            result.set_result(optimize(scenario, settings, monitor, start))
        except BaseException as error:
            result.set_exception(error)

    def stop(*_signal: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        monitor.stop.set()
        print(_("Stopping with the best plan so far. Press Ctrl-C again to give up."), file=sys.stderr)

    usual = signal.signal(signal.SIGINT, stop)
    try:
        # Python runs signal handlers in the main thread only, so compiled code must not hold that one.
        threading.Thread(target=search).start()
        while not result.done():
            wait([result], timeout=0.05)
    finally:
        signal.signal(signal.SIGINT, usual)
    return result.result()
