"""`modtop check`."""

import argparse

from modtop._intake.problem_files import load_plan, load_problem
from modtop._model.checker import broken_rules


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a scenario, an .oplib file or a Chao .txt file")
    parser.add_argument("plan", metavar="PLAN", help="a plan in JSON")


def run(arguments: argparse.Namespace) -> int:
    scenario, plan = load_problem(arguments.problem), load_plan(arguments.plan)
    broken = broken_rules(scenario, plan)
    print("\n".join(broken) or f"The plan is valid. Score {plan.score:.10g}, {plan.total_min:.1f} min in all.")
    return 1 if broken else 0
