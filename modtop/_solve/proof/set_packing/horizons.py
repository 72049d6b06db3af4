"""Windows and hours, as limits on the one time that a label keeps.

Pricing grows a route backwards from its hospital, so a label's time counts back from a horizon: the last moment at
which the handover can be made. It is the minutes from the latest middle of the label's first visit to that horizon.
"""

from typing import NamedTuple

import numpy as np

from modtop._solve.proof.network import Network
from modtop._solve.proof.reach import Floats

_ROUNDING_MIN = 1e-9


class Horizon(NamedTuple):
    """The routes to one hospital that must all end by the same time."""

    hospital: int
    limit: Floats  # by vehicle type; minus infinity for those of another horizon
    least_time: Floats  # by patient: a label's time is raised to it, since the visit can be no later
    most_time: Floats  # a label that comes with more would need the visit before its window


def horizons(network: Network) -> list[Horizon]:
    instance, timing = network.instance, network.instance.timing
    hospitals = np.flatnonzero(instance.capacity > network.load.min()).tolist()
    anytime = np.zeros(network.size), np.full(network.size, np.inf)
    if timing is None:
        return [Horizon(hospital, network.limit, *anytime) for hospital in hospitals]
    windows, half = timing.windows[network.patients], instance.nodes["service"][network.patients] / 2
    has_windows = np.isfinite(windows["ready"]).any() or np.isfinite(windows["latest"]).any()
    depart = timing.crews["depart"][[vehicles[0] for vehicles in network.vehicles]]
    found = []
    for hospital in hospitals:
        hours = timing.windows[instance.patients + hospital]
        limit = np.minimum(network.limit, hours["latest"] + _ROUNDING_MIN - depart)
        ends = depart + limit
        limit[(ends < hours["ready"]) | (limit < 0)] = -np.inf
        if not has_windows:
            found.append(Horizon(hospital, limit, *anytime))
            continue
        # Crews on a day under way set out at different times but end together, up to rounding.
        groups = ends.round(6)
        for group in np.unique(groups[limit >= 0]):
            soonest, last = ends[groups == group].min(), ends[groups == group].max()
            own = np.where(groups == group, limit, -np.inf)
            least = np.maximum(0, soonest - windows["latest"] - half - _ROUNDING_MIN)
            is_over = least > own.max()
            most = np.where(is_over, -np.inf, last - windows["ready"] + half + _ROUNDING_MIN)
            found.append(Horizon(hospital, own, np.where(is_over, 0, least), most))
    return found
