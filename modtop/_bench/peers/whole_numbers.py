"""An instance in the whole numbers that the peers need. Times are rounded up, so their plans truly fit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._bench.peers.dealing import minutes_per_stop, open_minutes
from modtop._solve.instance import Instance, legs

_LEAST_TICKS_IN_A_SHIFT = 1e6


class Windows(NamedTuple):
    """In ticks after the first departure. They are narrowed to whole ticks, so a plan that keeps them truly does."""

    early: NDArray[np.int64]  # by patient, for the arrival
    late: NDArray[np.int64]
    wait: NDArray[np.int64]  # more service, in a household whose members' windows leave a gap
    depart: NDArray[np.int64]  # by vehicle
    end: NDArray[np.int64]  # by vehicle and hospital


class WholeNumbers(NamedTuple):
    ticks: NDArray[np.int64]  # from node to node, with the service at the first
    limit: NDArray[np.int64]  # by vehicle
    prize: NDArray[np.int64]  # by patient, in ticks
    per_stop: int
    windows: Windows | None


def whole_numbers(instance: Instance, prize_weight: float) -> WholeNumbers:
    """Scales times and prizes to integers, so that the mean prize is `prize_weight` times the ticks of one stop."""
    longest = max(1e-3, instance.vehicles["limit"].max())
    scale = 10.0 ** max(0, np.ceil(np.log10(_LEAST_TICKS_IN_A_SHIFT / longest)))
    nodes = np.arange(len(instance.nodes))
    minutes = legs(instance, nodes, nodes)
    minutes += instance.nodes["service"][:, None]
    np.minimum(minutes, 2 * longest + 1, out=minutes)
    minutes *= scale
    minutes -= 1e-6  # or a whole number could be rounded up
    ticks = np.ceil(minutes, out=minutes).astype(np.int64)
    np.fill_diagonal(ticks, 0)
    ticks[instance.patients :, instance.patients :] = 0  # an ambulance without patients stays where it is
    per_stop = int(np.ceil(minutes_per_stop(instance) * scale))
    prize = instance.nodes["prize"][: instance.patients]
    prize = np.round(prize / (prize.mean() or 1) * prize_weight * per_stop).astype(np.int64)
    limit = (np.maximum(instance.vehicles["limit"], 0) * scale).astype(np.int64)
    return WholeNumbers(ticks, limit, prize, per_stop, _windows(instance, scale))


def _windows(instance: Instance, scale: float) -> Windows | None:
    if instance.timing is None:
        return None
    windows, service = instance.timing.windows[: instance.patients], instance.nodes["service"][: instance.patients]
    depart = instance.timing.crews["depart"]
    first, ends = depart.min(), depart[:, None] + open_minutes(instance)
    beyond = ends.max() - first + 1

    def rounded_up(times: NDArray[np.float64]) -> NDArray[np.int64]:
        return np.ceil(np.clip(times - first, 0, beyond) * scale - 1e-6).astype(np.int64)

    def rounded_down(times: NDArray[np.float64]) -> NDArray[np.int64]:
        return (np.clip(times - first, 0, beyond) * scale).astype(np.int64)

    early = rounded_up(np.where(windows["latest"] < first, np.inf, windows["ready"] - service))
    late, start = rounded_down(windows["latest"]), rounded_up(depart)
    end = np.maximum(rounded_down(ends), start[:, None])
    return Windows(np.minimum(early, late), late, np.maximum(0, early - late), start, end)
