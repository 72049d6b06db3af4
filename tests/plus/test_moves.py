"""Each move's predicted change is the real one, recomputed here from the routes alone."""

import numba
import numpy as np
import pytest

from modtop._jit.numba_internals import by_reference
from modtop._solve.evaluation import tour_minutes
from modtop._solve.instance import Tour
from modtop._solve.plus import genome
from modtop._solve.plus.annealing import journal, reorder, state, trim
from modtop._solve.plus.annealing.anneal import step
from modtop._solve.plus.engines import copy_of
from modtop._solve.plus.parameters import Parameters
from modtop._solve.plus.preparation import first_state
from modtop._solve.reduction import reduce_scenario
from modtop._solve.rng import new_rng
from tests.days import random_day

pytestmark = pytest.mark.slow  # `make_move` is compiled on each run

PATIENTS = 40
TWO_OPT, OR_OPT, HOSPITAL, DROP, STEP, UNDONE_STEP = range(6)


@numba.njit
def make_move(whole, parameters, move, patient):
    """Returns the gain that the move predicts, and the gain that the journal books."""
    working = by_reference(whole)
    index = np.int64(working.stops[patient].route)
    state.open_route(working, index)
    predicted = np.nan
    if move == TWO_OPT:
        predicted = reorder.two_opt(working, patient)
    elif move == OR_OPT:
        predicted = reorder.or_opt(working, patient)
    elif move == HOSPITAL:
        predicted = trim.choose_hospital(working, index)
    elif move == DROP:
        predicted = trim.cost_of_visit(working, patient) - working.stops[patient].prize
        state.remove(working, patient)
    else:
        step(working, by_reference(parameters), 10.0, patient, patient % len(working.routes))
    booked = journal.step_gain(working)
    if move == UNDONE_STEP:
        journal.undo(working)
    else:
        journal.keep(working)
    return predicted, booked


def messy_state(seed):
    instance = reduce_scenario(random_day(seed, PATIENTS)).instance
    working = copy_of(first_state(instance), new_rng(seed))
    random, vehicles = np.random.default_rng(seed), len(instance.vehicles)
    counts = random.multinomial(30, np.ones(vehicles) / vehicles)
    hospitals = random.integers(len(instance.capacity), size=vehicles)
    genome.load(working, genome.Genome(random.permutation(PATIENTS)[:30], counts, hospitals))
    working.routes["minute_cost"], working.routes["time_penalty"], working.labs["capacity_penalty"] = 0.3, 0.7, 11
    return working


def measured(working):
    """The minutes and the priced value of the routes."""
    instance, current = working.instance, genome.unload(working, best=False)
    tours = [Tour(v, tuple(route), current.hospitals[v]) for v, route in enumerate(current.routes()) if route]
    minutes = np.array([tour_minutes(instance, tour) for tour in tours])
    late = np.maximum(0, minutes - working.routes["limit"][[tour.vehicle for tour in tours]])
    overflow = np.maximum(0, np.bincount(current.hospitals, current.counts, len(instance.capacity)) - instance.capacity)
    prize = instance.nodes["prize"][current.patients].sum()
    return minutes.sum(), prize - 0.3 * minutes.sum() - 0.7 * late.sum() - 11 * overflow.sum()


@pytest.mark.parametrize("move", [TWO_OPT, OR_OPT, HOSPITAL, DROP, STEP])
def test_the_predicted_change_is_the_real_one(move):
    changes = 0
    for seed in range(12):
        working = messy_state(seed)
        for patient in range(PATIENTS):
            if working.stops["route"][patient] < 0:
                continue
            minutes, value = measured(working)
            predicted, booked = make_move(working, Parameters(), move, patient)
            new_minutes, new_value = measured(working)
            assert booked == pytest.approx(new_value - value, abs=1e-6)
            if move != STEP:
                real = minutes - new_minutes if move in (TWO_OPT, OR_OPT) else new_value - value
                assert predicted == pytest.approx(real, abs=1e-6)
            changes += new_value != value
    assert changes >= 5


@pytest.mark.parametrize("seed", range(6))
def test_an_undone_step_leaves_no_trace(seed):
    working = messy_state(seed)
    routes, minutes = genome.unload(working, best=False).routes(), working.routes["minutes"].tolist()
    for patient in np.flatnonzero(working.stops["route"][:PATIENTS] >= 0):
        make_move(working, Parameters(), UNDONE_STEP, patient)
    assert genome.unload(working, best=False).routes() == routes
    assert working.routes["minutes"].tolist() == minutes
