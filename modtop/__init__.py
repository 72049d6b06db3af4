"""Plan a day of at-home tests.

Only the names in `__all__` are public. A problem is opaque; read every result through `to_dict()`.
"""

from modtop import _windows_runtime  # noqa: F401
from modtop._api import (
    as_dict,
    curve,
    day_report,
    learn_times,
    load,
    load_plan,
    move_stop,
    next_day,
    next_steps,
    replan,
    solve,
    visit_cost,
    what_if,
    what_it_takes,
    why,
)
from modtop._errors import InputError

__all__ = [
    "InputError",
    "as_dict",
    "curve",
    "day_report",
    "learn_times",
    "load",
    "load_plan",
    "move_stop",
    "next_day",
    "next_steps",
    "replan",
    "solve",
    "visit_cost",
    "what_if",
    "what_it_takes",
    "why",
]
