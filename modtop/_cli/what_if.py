"""`modtop what-if`."""

import argparse
import json
from collections.abc import Iterator
from typing import Any

import modtop
from modtop._cli.travel import add_travel_flags
from modtop._errors import InputError
from modtop._i18n import _, number
from modtop._model.evaluation import laboratory_loads
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.optimize import require_plan_of
from modtop._planning.what_if.changes import free_depot_ids
from modtop._planning.what_if.comparison import Comparison, baseline_sentence, signed
from modtop._planning.what_if.curves import Curve
from modtop._planning.what_if.next_steps import Ranking
from modtop._planning.what_if.what_it_takes import Requirements
from modtop._planning.why.limits import musts_lost_sentence, musts_sentences

_CURVES = {"tmax": "tmax_min", "ambulances": "ambulances", "capacity": "capacity", "on-time": "on_time"}
_CURVE_FORMS = "tmax, ambulances[:DEPOT], capacity:HOSPITAL or on-time"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a scenario, or an OPLib, Chao or TOPTW file")
    parser.add_argument("plan", metavar="PLAN", nargs="?", help="its plan, in JSON; without it, one is made first")
    change = parser.add_argument_group("a changed day (flags may be combined and repeated)")
    change.add_argument("--tmax", metavar="MIN", type=float)
    change.add_argument("--capacity", metavar="HOSPITAL=N", type=_count, action="append", default=[], help="0 closes")
    change.add_argument("--ambulances", metavar="DEPOT=N", type=_count, action="append", default=[])
    change.add_argument("--new-depot", metavar="LAT,LON,N", type=_depot, action="append", default=[])
    change.add_argument("--closes", metavar="HOSPITAL=HH:MM", type=_closing, action="append", default=[])
    change.add_argument("--max-trips", metavar="N", type=int, help="the most trips of one ambulance")
    change.add_argument("--max-on-board", metavar="MIN", type=float, help="the limit on a specimen's time on board")
    change.add_argument("--break-min", metavar="MIN", type=float, help="the length of the break; 0 is no break")
    change.add_argument("--on-time", metavar="P", type=float, help="the safety margin, such as 0.9; 0 is no margin")
    question = parser.add_argument_group("or one of these").add_mutually_exclusive_group()
    question.add_argument("--curve", metavar="WHAT", type=_curve, help=_CURVE_FORMS)
    question.add_argument("--next-steps", action="store_true", help="rank small additions and moves by their gain")
    question.add_argument("--visit-above", metavar="SCORE", type=float, help="what it takes to visit all above SCORE")
    parser.add_argument("--seconds", metavar="S", type=float, help="for all the searches of the answer together")
    add_travel_flags(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of text")


def run(arguments: argparse.Namespace) -> int:
    is_changed = arguments.new_depot or any(value not in (None, {}) for value in _change(arguments).values())
    if bool(is_changed) == bool(arguments.curve or arguments.next_steps or arguments.visit_above is not None):
        raise InputError(_("Give either a change, or one of --curve, --next-steps and --visit-above."))
    scenario = modtop.load(arguments.problem, roads=arguments.roads, traffic=arguments.traffic)
    plan = modtop.load_plan(arguments.plan) if arguments.plan else modtop.solve(scenario)
    require_plan_of(scenario, plan)
    answer, lines = _answer(scenario, plan, arguments)
    if arguments.json:
        print(json.dumps(answer.to_dict(), ensure_ascii=False))
        return 0
    improved = baseline_sentence(scenario, plan, answer.baseline) if arguments.plan else ""
    print("\n".join(filter(None, [*lines, improved])))
    return 0


def _change(arguments: argparse.Namespace) -> dict[str, Any]:
    return {
        "tmax_min": arguments.tmax,
        "capacities": dict(arguments.capacity),
        "ambulances": dict(arguments.ambulances),
        "closes": dict(arguments.closes),
        "max_trips": arguments.max_trips,
        "max_on_board_min": arguments.max_on_board,
        "break_min": arguments.break_min,
        "on_time": arguments.on_time,
    }


def _answer(
    scenario: Scenario, plan: Plan, arguments: argparse.Namespace
) -> tuple[Comparison | Curve | Ranking | Requirements, Iterator[str]]:
    seconds = arguments.seconds
    if arguments.curve:
        curve = modtop.curve(scenario, plan, arguments.curve[0], site=arguments.curve[1], seconds=seconds)
        return curve, _curve_lines(curve)
    if arguments.next_steps:
        ranking = modtop.next_steps(scenario, plan, seconds=seconds)
        return ranking, _step_lines(ranking)
    if arguments.visit_above is not None:
        needs = modtop.what_it_takes(scenario, plan, arguments.visit_above, seconds=seconds)
        ways = (line for way in needs.ways for line in (way.change.describe(scenario), f"  {needs.outcome(way)}"))
        return needs, iter([*needs.sentences(), *ways])
    depots = [{"id": n, **depot} for depot, n in zip(arguments.new_depot, free_depot_ids(scenario), strict=False)]
    comparison = modtop.what_if(scenario, plan, new_depots=depots, seconds=seconds, **_change(arguments))
    return comparison, _comparison_lines(comparison)


def _comparison_lines(comparison: Comparison) -> Iterator[str]:
    before, after = comparison.baseline, comparison.plan
    text = _("Score: {after} instead of {before} ({gain}).")
    yield text.format(after=number(after.score), before=number(before.score), gain=signed(comparison.gain))
    if comparison.gained:
        yield _("Newly planned: {names}.").format(names=", ".join(comparison.gained))
    if comparison.lost:
        yield _("No longer planned: {names}.").format(names=", ".join(comparison.lost))
    loads = laboratory_loads(comparison.baseline_problem, before.routes)
    for name, load in laboratory_loads(comparison.problem, after.routes).items():
        if load != loads[name]:
            label = comparison.problem.hospital_by_id[name].label
            yield _("Tests at {name}: {after} instead of {before}").format(name=label, after=load, before=loads[name])
    yield from musts_sentences(comparison.problem, after, comparison.musts_lost)


def _step_lines(ranking: Ranking) -> Iterator[str]:
    for ranked in ranking.steps:
        lost = musts_lost_sentence(ranking.problem, ranking.musts_lost(ranked))
        yield f"{signed(ranked.gain)}\t{ranked.step.text(ranking.problem)}\t{lost}".rstrip()


def _curve_lines(curve: Curve) -> Iterator[str]:
    with_musts = len({point.musts_met for point in curve.points}) > 1
    yield f"{curve.quantity}\tscore\tpatients" + "\tmusts_met" * with_musts
    for point in curve.points:
        yield f"{point.value:.10g}\t{point.score:.10g}\t{point.patients}" + f"\t{point.musts_met}" * with_musts


def _count(text: str) -> tuple[str, int]:
    name, _sign, count = text.rpartition("=")
    if not name or not count.isdecimal():
        raise argparse.ArgumentTypeError(f"expected an id, '=' and a whole number from 0, not {text!r}")
    return name, int(count)


def _closing(text: str) -> tuple[str, str]:
    name, _sign, time = text.rpartition("=")
    if not name:
        raise argparse.ArgumentTypeError(f"expected an id, '=' and a time such as 15:00, not {text!r}")
    return name, time


def _depot(text: str) -> dict[str, Any]:
    try:
        lat, lon, ambulances = text.split(",")
        return {"lat": float(lat), "lon": float(lon), "ambulances": int(ambulances)}
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected latitude,longitude,ambulances, not {text!r}") from None


def _curve(text: str) -> tuple[str, str | None]:
    quantity, _colon, site = text.partition(":")
    if quantity not in _CURVES or (quantity == "capacity" and not site) or (quantity in ("tmax", "on-time") and site):
        raise argparse.ArgumentTypeError(f"expected {_CURVE_FORMS}, not {text!r}")
    return _CURVES[quantity], site or None
