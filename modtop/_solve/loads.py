"""A laboratory for the specimens that are on board already, or else the smallest raise that makes room for them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from modtop._errors import InputError, NoRoomError
from modtop._i18n import _, ngettext, number
from modtop._model.scenario import Ambulance, Hospital
from modtop._solve.instance import NO_WAY, Instance, legs

# A loaded crew is sent to a laboratory that has closed only if no other has room.
_CLOSED_MIN = 1e6


def find_room_for_loads(instance: Instance, fleet: Sequence[Ambulance], hospitals: Sequence[Hospital]) -> None:
    """Gives each loaded vehicle a hospital, so that the search has a feasible plan to fall back on."""
    loaded = np.flatnonzero(instance.vehicles["load"])
    if not len(loaded):
        return
    loads, count = instance.vehicles["load"][loaded], len(hospitals)
    minutes = legs(instance, instance.vehicles["start"][loaded], instance.patients + np.arange(count))
    has_way = minutes < NO_WAY
    if not has_way.any(axis=1).all():
        message = _("Ambulance {id} has specimens on board, and no direct way to a laboratory.")
        raise InputError(message.format(id=fleet[loaded[has_way.any(axis=1).argmin()]].id))
    if timing := instance.timing:
        closes = timing.windows["latest"][instance.patients : instance.patients + count]
        minutes += _CLOSED_MIN * (timing.crews["depart"][loaded, None] + minutes > closes)
    costs = np.where(has_way, minutes, 0.0)
    chosen = _assignment(costs, has_way, loads, instance.capacity, may_raise=False)
    if chosen is not None:
        instance.vehicles["hospital"][loaded] = chosen
        return
    # The minutes only choose between equal raises, so together they must cost less than one test.
    chosen = _assignment(costs / (2 * costs.max() * len(loaded) + 1), has_way, loads, instance.capacity, may_raise=True)
    assert chosen is not None
    short = np.bincount(chosen, loads, count).astype(int) - instance.capacity
    heaviest = {int(index): loaded[(loads * (chosen == index)).argmax()] for index in np.flatnonzero(short > 0)}
    raise NoRoomError(
        " ".join(_no_room(fleet[vehicle], hospitals[index], int(short[index])) for index, vehicle in heaviest.items()),
        {hospitals[index].id: hospitals[index].capacity + int(short[index]) for index in heaviest},
    )


def _no_room(ambulance: Ambulance, hospital: Hospital, short: int) -> str:
    count = len(ambulance.crew.on_board)
    cause = ngettext(
        "No laboratory has room for the {count} specimen already on board {id}.",
        "No laboratory has room for the {count} specimens already on board {id}.",
        count,
    )
    return f"{cause.format(count=number(count), id=ambulance.id)} {raise_advice(hospital, short)}"


def raise_advice(hospital: Hospital, short: int) -> str:
    message = _("Raise the capacity of {name} by {more}, to {capacity}.")
    return message.format(name=hospital.label, more=number(short), capacity=number(hospital.capacity + short))


def _assignment(
    costs: NDArray[np.float64], allowed: NDArray[np.bool_], loads: NDArray, room: NDArray, *, may_raise: bool
) -> NDArray[np.intp] | None:
    """Each load's hospital, at the least cost; None if they do not fit. A test beyond a hospital's room costs 1."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    crews, hospitals = costs.shape
    one_each = np.hstack([np.kron(np.eye(crews), np.ones(hospitals)), np.zeros((crews, hospitals))])
    within_room = np.hstack([np.kron(loads, np.eye(hospitals)), -np.eye(hospitals)])
    result = milp(
        np.append(costs, np.ones(hospitals)),
        integrality=1,
        bounds=Bounds(0, np.append(allowed, np.full(hospitals, loads.sum() * may_raise))),
        constraints=[LinearConstraint(one_each, 1, 1), LinearConstraint(within_room, -np.inf, room)],
        options={"mip_rel_gap": 0.4 / loads.sum() if may_raise else 0.1},
    )
    return None if result.x is None else result.x[:-hospitals].reshape(crews, hospitals).argmax(axis=1)
