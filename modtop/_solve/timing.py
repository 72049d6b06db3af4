"""The timed rules of a day as arrays. A day on which none of them can bind has no `Timing`, and simpler kernels.

Times are minutes after midnight. A node that is reached at t, no later than its `latest`, is left at
max(t + service, ready); a household is one node, whose service includes the set-up.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._model.households import is_same_stop, stop_times
from modtop._model.margin import Samples, factors
from modtop._model.scenario import Ambulance, Patient, Scenario
from modtop._model.segments import TIME_TOLERANCE_MIN
from modtop._model.trips import terms_of

NEVER = -1e12  # the `latest` of a node whose times cannot be kept; finite, so that lateness can be compared

WINDOW = np.dtype([("ready", "f8"), ("latest", "f8"), ("size", "i4"), ("first_visit", "i4")])
VISIT = np.dtype([("service", "f8"), ("earliest", "f8")])
CREW = np.dtype(
    [
        ("depart", "f8"),
        ("first_handover_by", "f8"),  # for the specimens on board, if it visits anyone before it
        ("trips", "i4"),  # that it may still end, the present one included
        ("owes_break", "?"),
        ("is_in_household", "?"),  # it stands at one whose other members are a node, and need no second set-up
    ],
    align=True,
)


class Timing(NamedTuple):
    windows: NDArray[np.void]  # by node. A hospital's `ready` and `latest` are its hours; `size` counts specimens
    visits: NDArray[np.void]  # of all members of all stops, in order
    crews: NDArray[np.void]  # by vehicle
    setup: float
    on_board: float  # infinite without a limit
    handover: float
    break_minutes: float
    break_earliest: float
    break_latest: float
    on_time: float  # the share of simulated days that must end in time; 0 without a margin
    leg_spread: float
    visit_spread: float
    traffic_spread: float
    leg_factors: Samples  # those of `_model/margin.py`; empty without a margin
    visit_factors: Samples


def timing_of(
    scenario: Scenario, stops: Sequence[Sequence[Patient]], fleet: Sequence[Ambulance], nodes: int
) -> Timing | None:
    if not (scenario.has_timed_rules or scenario.on_time) or not fleet:
        return None
    crews = np.array([_crew(scenario, ambulance, stops) for ambulance in fleet], CREW)
    first, last = crews["depart"].min(), max(ambulance.shift_end_min for ambulance in fleet)
    windows = _windows(scenario, stops, nodes, first, last)
    visits = [(patient.service_min, scenario.availability(patient).earliest) for stop in stops for patient in stop]
    on_board = math.inf if scenario.max_on_board_min is None else scenario.max_on_board_min
    if on_board >= last - first and (crews["first_handover_by"] >= last).all():
        on_board, crews["first_handover_by"] = math.inf, math.inf
    spread, no_factors = scenario.variation, np.empty((0, 0), np.float32)
    wanted = scenario.on_time or 0.0
    timing = Timing(
        windows,
        np.array(visits, VISIT),
        crews,
        float(scenario.setup_min),
        float(on_board),
        float(scenario.handover_min),
        float(scenario.rest_break.minutes if scenario.rest_break else 0.0),
        float(scenario.break_window.earliest),
        scenario.break_window.latest + TIME_TOLERANCE_MIN,
        float(wanted),
        *map(float, (spread.leg, spread.visit, spread.traffic)),  # type: ignore[arg-type]
        *(factors(spread) if wanted else (no_factors, no_factors)),
    )
    return timing if any(binding_rules(timing, len(stops)).values()) else None


def binding_rules(timing: Timing, stops: int) -> dict[str, bool]:
    """Which rules can bind, by their names in `rules.Rule`."""
    windows, crews = timing.windows, timing.crews
    is_narrow = np.isfinite(windows["ready"]) | np.isfinite(windows["latest"])
    return {
        "WINDOWS": bool(is_narrow[:stops].any()),
        "HOUSEHOLDS": bool((windows["size"] > 1).any() or crews["is_in_household"].any()),
        "HOURS": bool(is_narrow[stops:].any()),
        "TIME_ON_BOARD": math.isfinite(timing.on_board),
        "TRIPS": bool((crews["trips"] > 1).any()),
        "BREAK": bool(crews["owes_break"].any()),
        "MARGIN": timing.on_time > 0,
    }


def _crew(scenario: Scenario, ambulance: Ambulance, stops: Sequence[Sequence[Patient]]) -> tuple[object, ...]:
    terms, crew = terms_of(scenario, ambulance), ambulance.crew
    owes_break = terms.break_window is not None and ambulance.shift_end_min > terms.break_window.latest
    host = scenario.patient_by_id.get(crew.at or "")
    return (
        terms.depart_min,
        terms.first_handover_by_min + TIME_TOLERANCE_MIN,
        max(1, scenario.max_trips - len(crew.made_handovers)),
        owes_break,
        host is not None and any(is_same_stop(host, stop[0]) for stop in stops),
    )


def _windows(
    scenario: Scenario, stops: Sequence[Sequence[Patient]], nodes: int, first: float, last: float
) -> NDArray[np.void]:
    """An end of a window that no route between `first` and `last` could meet is left open."""
    times = [stop_times(scenario, stop) for stop in stops]
    hours = map(scenario.hours, scenario.hospitals)
    rows = np.array([*times, *((0.0, h.earliest, NEVER if h.is_empty else h.latest) for h in hours)], float)
    minutes, ready, latest = rows.reshape(-1, 3).T
    windows = np.zeros(nodes, WINDOW)
    windows["ready"], windows["latest"] = -np.inf, np.inf
    windows["ready"][: len(rows)] = np.where(ready - minutes <= first, -np.inf, ready)
    latest = np.where(latest + minutes >= last, np.inf, np.maximum(latest, NEVER) + TIME_TOLERANCE_MIN)
    windows["latest"][: len(rows)] = latest
    windows["size"][: len(stops)] = [len(stop) for stop in stops]
    windows["first_visit"] = np.cumsum(windows["size"]) - windows["size"]
    return windows
