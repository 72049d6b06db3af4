"""Routes as rows of an array, and the CROSS exchange, in which two routes swap strings of stops."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modtop._jit import kernel
from modtop._solve.rearrange.parameters import (
    ANY_STRING_BELOW,
    HOSPITAL_CHANGE_SHARE,
    HOSPITAL_SWAP_WITH_STRINGS,
    HOSPITAL_SWAP_WITH_TAILS,
    REVERSED_SHARE,
    SAME_PLACE_SHARE,
    SHORT_STRING,
    TAIL_BELOW,
    WHOLE_ROUTE_BELOW,
)
from modtop._solve.rng import Rng, below, uniform

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# A route is a row: its hospital, its number of stops, then the stops. An earlier trip's hospital counts as a stop.
HOSPITAL, LENGTH, FIRST = 0, 1, 2


class Choices(NamedTuple):
    partners: Ints  # a row for each vehicle: those that it may trade stops with
    by_kind: Ints  # the patients, sorted
    twins: Ints  # a row for each patient: the range of `by_kind` that may take their place, for the same prize


@kernel
def _append(route: Ints, source: Ints, begin: int, end: int, backwards: bool) -> None:
    for step in range(end - begin):
        route[FIRST + route[LENGTH] + step] = source[FIRST + (end - 1 - step if backwards else begin + step)]
    route[LENGTH] += end - begin


@kernel
def _splice(rng: Rng, new: Ints, old: Ints, cut: tuple[int, int], donor: Ints, given: tuple[int, int]) -> None:
    """`new` is `old` without the stretch `cut`, and with the donor's stretch `given` there or anywhere else."""
    begin, end = cut
    at = begin if uniform(rng) < SAME_PLACE_SHARE else below(rng, old[LENGTH] - (end - begin) + 1)
    new[HOSPITAL], new[LENGTH] = old[HOSPITAL], 0
    _append(new, old, 0, min(at, begin), False)
    _append(new, old, end, end + max(0, at - begin), False)
    _append(new, donor, given[0], given[1], uniform(rng) < REVERSED_SHARE)
    _append(new, old, min(at, begin), begin, False)
    _append(new, old, end + max(0, at - begin), old[LENGTH], False)


@kernel
def _random_string(rng: Rng, route: Ints, style: float) -> tuple[int, int]:
    """Mostly up to two stops; sometimes any stretch, a tail, or the whole route."""
    length = route[LENGTH]
    if style < WHOLE_ROUTE_BELOW:
        return 0, length
    begin = below(rng, length + 1)
    if style < TAIL_BELOW:
        return begin, length
    return begin, min(length, begin + below(rng, length + 1 if style < ANY_STRING_BELOW else SHORT_STRING + 1))


@kernel
def twin_swap(rng: Rng, choices: Choices, is_visited: NDArray[np.bool_], route: Ints) -> tuple[int, int]:
    """Puts an unvisited patient of the same prize in a stop's place. Returns who left and who came, or -1."""
    index = FIRST + below(rng, route[LENGTH])
    node = route[index]
    if node >= len(is_visited):  # a handover
        return -1, -1
    first, beyond = choices.twins[node, 0], choices.twins[node, 1]
    twin = choices.by_kind[first + below(rng, beyond - first)]
    if is_visited[twin]:
        return -1, -1
    route[index] = twin
    return node, twin


@kernel
def propose(rng: Rng, one: Ints, other: Ints, is_alone: bool, hospitals: int, trial: Ints) -> None:
    style = uniform(rng)
    mine = _random_string(rng, one, style)
    theirs = mine if is_alone else _random_string(rng, other, style)
    _splice(rng, trial[0], one, mine, other, theirs)
    if not is_alone:
        _splice(rng, trial[1], other, theirs, one, mine)
        if uniform(rng) < (HOSPITAL_SWAP_WITH_TAILS if style < TAIL_BELOW else HOSPITAL_SWAP_WITH_STRINGS):
            trial[0, HOSPITAL], trial[1, HOSPITAL] = other[HOSPITAL], one[HOSPITAL]
    for side in range(2):
        if uniform(rng) < HOSPITAL_CHANGE_SHARE:
            trial[side, HOSPITAL] = below(rng, hospitals)


@kernel
def keep(route: Ints, trial: Ints) -> None:
    for index in range(FIRST + trial[LENGTH]):
        route[index] = trial[index]
