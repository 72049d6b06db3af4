"""Recreate by best insertion: puts removed patients, and unvisited ones nearby, into the open routes."""

import math

import numpy as np

from modtop._jit import kernel
from modtop._solve.evaluation import may_serve
from modtop._solve.instance import leg
from modtop._solve.plus.annealing.state import UNVISITED, signed
from modtop._solve.plus.parameters import Parameters
from modtop._solve.rng import below, uniform
from modtop._solve.timed.options import price, run_of, still_holds, update_options
from modtop._solve.timed.parameters import (
    CANDIDATE_CENTRES,
    MOST_RANDOM_INSERTIONS,
    PRIZE_NOISE,
    SPECIMEN_VISITS,
)
from modtop._solve.timed.refresh import insert_and_refresh, refresh
from modtop._solve.timed.state import State, add_candidate, insert, node_before, remove
from modtop._solve.timed.trim import trim


@kernel
def gather_candidates(state: State, parameters: Parameters, seed: int) -> None:
    """Adds unvisited patients around the seed and around the removed ones, passing over poor scores."""
    rng, work, stops = state.rng, state.work[0], state.stops
    removed, least_prize = work.candidates, np.inf
    for slot in range(removed):
        least_prize = min(least_prize, stops[work.candidate[slot]].prize)
    least_prize = least_prize * uniform(rng) ** 0.5 if 0 < least_prize < np.inf else 0.0
    if least_prize >= state.instance.must_prize / 2 > 0:
        least_prize = 0.0
    for turn in range(CANDIDATE_CENTRES):
        centre = seed if turn == 0 or removed == 0 else work.candidate[below(rng, removed)]
        wanted = 1 + int(uniform(rng) * parameters.unvisited_candidates)
        for patient in state.neighbours[centre]:
            stop = stops[patient]
            if (stop.route == UNVISITED) & (not stop.is_candidate) & (stop.prize >= least_prize):
                add_candidate(state, signed(patient))
                wanted -= 1
                if wanted == 0:
                    break


@kernel
def insert_best_first(state: State, thrift: float, visit_minutes: float) -> None:
    """Again and again, makes the insertion with the most prize for its cost, if the prize exceeds that cost.

    Only the share `thrift` of the minutes' cost is counted, so that a cluster of patients can repay a detour that its
    first one alone cannot.
    """
    rng, work, options = state.rng, state.work[0], state.options
    noise, work.insertion_cost = PRIZE_NOISE * uniform(rng) ** 2, thrift * work.minute_cost
    specimen_cost = work.insertion_cost * visit_minutes * SPECIMEN_VISITS * uniform(rng) ** 2
    count = signed(0)
    for slot in range(work.candidates):
        patient = work.candidate[slot]
        stop = state.stops[patient]
        weight = stop.prize * (1 + noise * uniform(rng))
        for row in range(work.opened if stop.route == UNVISITED else 0):
            option = options[count]
            option.patient, option.route, option.weight = patient, work.open[row], weight
            option.base = 1e-30 + specimen_cost * stop.size
            count += may_serve(option.route, stop) and price(state, option)
    while count:
        best, best_ratio = 0, -1.0
        for place in range(count):
            ratio = options[place].weight / (max(0.0, options[place].cost) + options[place].base)
            best, best_ratio = place if ratio > best_ratio else best, max(ratio, best_ratio)
        chosen = options[best]
        patient, index, position = chosen.patient, chosen.route, chosen.position
        if still_holds(state, chosen):
            insert_and_refresh(state, index, position, patient)
            if not state.routes[index].excess:
                count = update_options(state, count, index, position)
                continue
            remove(state, index, position)  # the gaps let it through, though it does not fit
            refresh(state, index)
        elif price(state, chosen):
            continue
        count -= 1
        options[best] = options[count]


@kernel
def best_left_out(state: State) -> int:
    """By a noisy measure, the best of the candidates who are not visited."""
    work = state.work[0]
    best, best_patient = 0.0, work.candidate[0]
    for slot in range(work.candidates):
        stop = state.stops[work.candidate[slot]]
        prize = stop.prize * (1 + uniform(state.rng)) / stop.size
        if stop.route == UNVISITED and prize > best:
            best, best_patient = prize, work.candidate[slot]
    return best_patient


@kernel
def force_in(state: State, patient: int, spared: int) -> None:
    """Inserts a patient where the detour and the clash of windows are least, and trims the route."""
    day, work = state.instance, state.work[0]
    index = work.open[below(state.rng, work.opened)]
    route, run = state.routes[index], run_of(state, patient)
    if state.stops[patient].route != UNVISITED or not may_serve(index, state.stops[patient]):
        return
    best, best_position = math.inf, signed(0)
    for position in range(route.length):
        gap, slot = state.gaps[route.row, position], state.slots[route.row, position]
        leg_in, leg_out = leg(day, node_before(state, index, position), patient), leg(day, patient, slot.node)
        clash = max(0.0, gap.free + leg_in - run.latest) + max(0.0, run.ready + leg_out - gap.rested_by)
        if leg_in + leg_out - slot.leg + clash < best:
            best, best_position = leg_in + leg_out - slot.leg + clash, position
    insert(state, index, best_position, patient)
    trim(state, index, spared)


@kernel
def insert_at_random(state: State) -> None:
    """Inserts some candidates at random. Without the triangle inequality, a few may fit only as a group."""
    rng, work = state.rng, state.work[0]
    for slot in range(1 + below(rng, min(work.candidates, MOST_RANDOM_INSERTIONS)) if work.candidates else 0):
        patient, index = work.candidate[slot], work.open[below(rng, work.opened)]
        if may_serve(index, state.stops[patient]):
            insert(state, index, below(rng, state.routes[index].length), patient)
