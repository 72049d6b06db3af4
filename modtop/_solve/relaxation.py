"""The instance that bounds are computed on: it allows every plan of the day, with one trip for each vehicle.

It keeps windows, households and hours. The margin, the break and the limit on time on board only forbid routes, so they
may be left out. Several trips allow more routes, and are folded into the legs and the capacities.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from modtop._solve.instance import Instance, Solution, Tour
from modtop._solve.repair import repair
from modtop._solve.timing import Timing, binding_rules

_KEPT = {"WINDOWS", "HOUSEHOLDS", "HOURS"}
_ROWS_AT_ONCE = 256


def relaxed(instance: Instance) -> Instance:
    """The instance itself if nothing needs relaxing, and one without `timing` if no timed rule is left."""
    timing, count = instance.timing, instance.patients
    if timing is None:
        return instance
    rules = {name for name, binds in binding_rules(timing, count).items() if binds}
    if rules <= _KEPT and not timing.crews["is_in_household"].any():
        return instance
    vehicles, windows, crews = instance.vehicles.copy(), timing.windows.copy(), timing.crews.copy()
    head_start = _head_start(instance, timing)
    vehicles["limit"] += head_start
    crews["depart"] -= head_start
    if "BREAK" in rules and np.isinf(windows["ready"][:count]).all():  # else the break may be spent waiting
        vehicles["limit"], windows["ready"] = work_limits(instance), -np.inf
    crews["first_handover_by"], crews["trips"], crews["owes_break"], crews["is_in_household"] = np.inf, 1, False, False
    kept = timing._replace(windows=windows, crews=crews, on_board=math.inf, on_time=0.0)
    loose = instance._replace(vehicles=vehicles, timing=kept if any(binding_rules(kept, count).values()) else None)
    return _with_trips_joined(loose, timing.handover) if "TRIPS" in rules else loose


def relaxed_solution(loose: Instance, tours: Sequence[Tour]) -> Solution:
    """The day's tours as a feasible solution of its relaxed instance."""
    return repair(loose, [tour._replace(handovers=()) for tour in tours])


def work_limits(instance: Instance) -> NDArray[np.float64]:
    """The most minutes of legs and service for each vehicle: until the last closing, less a break that it must take."""
    timing, limit = instance.timing, instance.vehicles["limit"]
    if timing is None:
        return limit
    depart = timing.crews["depart"]
    minutes = np.minimum(limit, timing.windows["latest"][open_hospitals(instance)].max(initial=-np.inf) - depart)
    rested = np.maximum(minutes - timing.break_minutes, np.minimum(minutes, timing.break_latest - depart))
    minutes = np.where(timing.crews["owes_break"], rested, minutes)
    return np.where(limit < 0, limit, np.maximum(0, minutes) + _head_start(instance, timing))


def open_hospitals(instance: Instance) -> NDArray[np.int64]:
    """The nodes of the hospitals that have any capacity, and are open during some vehicle's shift."""
    nodes = instance.patients + np.flatnonzero(instance.capacity > 0)
    if instance.timing is None:
        return nodes
    hours, depart = instance.timing.windows[nodes], instance.timing.crews["depart"]
    return nodes[(hours["latest"] >= depart.min()) & (hours["ready"] <= (depart + instance.vehicles["limit"]).max())]


def _head_start(instance: Instance, timing: Timing) -> NDArray[np.float64]:
    """A crew that stands in a household needs no second set-up there, though the node's service counts one."""
    return timing.setup * (timing.crews["is_in_household"] & (instance.vehicles["limit"] >= 0))


def _with_trips_joined(instance: Instance, handover: float) -> Instance:
    """The last hospital may take the specimens of all trips, and a leg may lead by way of handovers."""
    joined = instance._replace(capacity=np.where(instance.capacity > 0, instance.capacity.sum(), 0))
    if not instance.matrix.size:  # estimated legs have no shortcuts
        return joined
    matrix = instance.matrix.copy()
    for hospital in range(instance.patients, instance.patients + len(instance.capacity)):
        onward = handover + matrix[hospital]
        for rows in np.split(matrix, range(_ROWS_AT_ONCE, len(matrix), _ROWS_AT_ONCE)):
            np.minimum(rows, rows[:, hospital, None] + onward, out=rows)
    between = np.s_[: instance.patients, : instance.patients]
    symmetric = instance.symmetric and np.array_equal(matrix[between], instance.matrix[between])
    return joined._replace(matrix=matrix, symmetric=symmetric)
