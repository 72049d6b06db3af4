"""`modtop check`."""

import argparse

import modtop
from modtop._cli.rule_flags import add_rule_flags, with_rules
from modtop._cli.travel import add_travel_flags
from modtop._model.checker import broken_rules


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a scenario, or an OPLib, Chao or TOPTW file")
    parser.add_argument("plan", metavar="PLAN", help="a plan in JSON")
    add_rule_flags(parser)
    add_travel_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    plan = modtop.load_plan(arguments.plan)
    scenario = modtop.load(arguments.problem, roads=arguments.roads, traffic=arguments.traffic)
    broken = broken_rules(with_rules(scenario, arguments), plan)
    print("\n".join(broken) or f"The plan is valid. Score {plan.score:.10g}, {plan.total_min:.1f} min in all.")
    return 1 if broken else 0
