"""The flags that set the day's rules. Each replaces one key of the scenario."""

import argparse
import math
import re
from dataclasses import replace
from typing import get_args

from modtop._model.scenario import Break, Preference, Scenario
from modtop._model.scenario_json import validated

_BREAK_FORM = "MIN@HH:MM-HH:MM"
_KEYS = (
    *("tmax_min", "shift_start", "on_time", "max_trips", "handover_min"),
    *("setup_min", "max_on_board_min", "rest_break", "prefer"),
)


def add_rule_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the day's rules (default: the day's own)").add_argument

    def add_minutes(flag: str, key: str, summary: str) -> None:
        add(flag, dest=key, type=amount, metavar="MIN", help=summary)

    add_minutes("--tmax", "tmax_min", "the length of a shift, in minutes")
    add("--shift-start", metavar="HH:MM", help="when the shift starts")
    add("--on-time", type=_chance, metavar="P", help="the safety margin: 0.9 is on time 9 days in 10, 0 is no margin")
    add("--max-trips", type=int, metavar="N", help="the most trips of one ambulance")
    add_minutes("--handover", "handover_min", "from a handover to the start of the next trip")
    add_minutes("--setup", "setup_min", "the set-up at each stop, before its first visit")
    add_minutes("--max-on-board", "max_on_board_min", "the longest from a visit to the handover of its specimen")
    add("--break", dest="rest_break", type=_break, metavar=_BREAK_FORM, help="its length, and when it may start")
    add("--prefer", choices=get_args(Preference), help="what decides between plans of the same score")


def with_rules(scenario: Scenario, arguments: argparse.Namespace) -> Scenario:
    given = {key: value for key in _KEYS if (value := getattr(arguments, key)) is not None}
    if given.get("on_time") == 0:
        given["on_time"] = None
    return validated(replace(scenario, **given)) if given else scenario


def amount(text: str) -> float:
    if not 0 <= (value := _number(text)) <= 1e9:
        raise argparse.ArgumentTypeError(f"must be a number from 0, not {text!r}")
    return value


def _chance(text: str) -> float:
    if not 0 <= (value := _number(text)) < 1:
        raise argparse.ArgumentTypeError(f"must be a share under 1, such as 0.9 for 9 days in 10, not {text!r}")
    return value


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _break(text: str) -> Break:
    if not (parts := re.fullmatch(r"(.+)@(\d+:\d+)-(\d+:\d+)", text)):
        raise argparse.ArgumentTypeError(f"must be {_BREAK_FORM}, such as 30@11:30-13:00, not {text!r}")
    return Break(minutes=amount(parts[1]), not_before=parts[2], not_after=parts[3])
