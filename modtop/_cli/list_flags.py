"""The flags that correct how a list is read."""

import argparse
from collections.abc import Callable
from typing import Any

IGNORE = "ignore"
_ANSWERS = {"yes": True, "no": False, "unknown": None}


def add_list_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("correct how a list is read (each may be repeated)")
    flags = {
        "--column": ("HEADER=ROLE", str.lower, f"what a column holds, such as score, rank, fever or {IGNORE}"),
        "--level": ("TEXT=POINTS", _points, "the points of a rank or level of urgency"),
        "--code": ("TEXT=yes|no|unknown", lambda text: _ANSWERS[text.lower()], "what a coded answer means"),
    }
    for flag, (form, parse, summary) in flags.items():
        group.add_argument(flag, action="append", default=[], type=_pair(form, parse), metavar=form, help=summary)
    parser.add_argument(
        "--accept-households",
        action="store_true",
        help="make one stop of patients with the same address and the same telephone or family name",
    )
    group.add_argument("--remember", action="store_true", help="apply these to later files with the same headers")


def _pair(form: str, parse: Callable[[str], Any]) -> Callable[[str], tuple[str, Any]]:
    def pair(text: str) -> tuple[str, Any]:
        name, _sign, value = text.rpartition("=")  # the last "=", since a header may hold one: "Priority (1=urgent)"
        try:
            if name.strip():
                return name.strip(), parse(value.strip())
        except (KeyError, ValueError):
            pass
        raise argparse.ArgumentTypeError(f"must be {form}, not {text!r}")

    return pair


def _points(text: str) -> float:
    points = float(text.replace(",", "."))
    if not 0 <= points <= 1e9:
        raise ValueError(text)
    return points
