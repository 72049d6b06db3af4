"""Days for tests: worked by hand, seeded at random, or read from the shared test data."""

import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from modtop._model.evaluation import evaluate
from modtop._model.scenario import Depot, Hospital, Patient, Scenario
from modtop._model.travel import Matrix, Travel

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared(relative):
    """A path in the shared test data; skips the test where that is absent."""
    if not (SHARED / relative).exists():
        pytest.skip("the shared test data is absent")
    return SHARED / relative


def evaluate_route(scenario, route):
    """The times of an ambulance's only trip."""
    return evaluate(scenario, route.ambulance, route.patients, route.hospital).trips[0]


def make_route(scenario, ambulance, patients, hospital):
    return evaluate(scenario, ambulance, patients, hospital).routes[0]


def with_minutes(scenario, minutes):
    matrix = Matrix(scenario.places, np.array(minutes, dtype=float))
    return replace(scenario, travel=Travel(source="matrix"), matrix=matrix)


def street_day(patients, *, tmax=60, ambulances=1, hospitals=((0, 10),), service=0):
    """Everyone on one street, with the depot at 0. Patients are (minute, score), hospitals (minute, capacity)."""
    scenario = Scenario(
        tmax_min=tmax,
        depots=(Depot(id="D", lat=36.8, lon=10.1, ambulances=ambulances),),
        hospitals=tuple(
            Hospital(id=f"H{n}", lat=36.8, lon=10.1 + x / 500, capacity=capacity)
            for n, (x, capacity) in enumerate(hospitals, 1)
        ),
        patients=tuple(
            Patient(id=f"P{n}", lat=36.8, lon=10.1 + x / 500, score=score, service_min=service)
            for n, (x, score) in enumerate(patients, 1)
        ),
    )
    positions = np.array([0, *(x for x, _ in hospitals), *(x for x, _ in patients)], dtype=float)
    return with_minutes(scenario, abs(positions[:, None] - positions))


def random_day(seed, patients=7, *, rough=None):
    """A rough day has asymmetric times that break the triangle inequality, and legs with no way through."""
    rng = random.Random(seed)

    def somewhere():
        return {"lat": rng.uniform(36.75, 36.87), "lon": rng.uniform(10.1, 10.25)}

    scale = max(1, patients // 8)
    scenario = Scenario(
        name=f"Synthetic day {seed}",
        tmax_min=rng.uniform(30, 90),
        depots=tuple(
            Depot(id=f"D{n}", ambulances=rng.randint(1, 1 + scale), **somewhere()) for n in range(rng.randint(1, 2))
        ),
        hospitals=tuple(
            Hospital(id=f"H{n}", capacity=rng.randint(0, 5) * scale, **somewhere()) for n in range(rng.randint(1, 3))
        ),
        patients=tuple(
            Patient(
                id=f"P{n}",
                score=rng.choice([0, rng.randint(1, 100), rng.randint(1, 100), round(rng.uniform(0, 50), 2)]),
                service_min=rng.choice([0, 5, 10]),
                **somewhere(),
            )
            for n in range(patients)
        ),
    )
    if not (seed % 2 if rough is None else rough):
        return scenario
    size = len(scenario.places)
    minutes = [[np.inf if rng.random() < 0.15 else rng.uniform(0, 40) for _ in range(size)] for _ in range(size)]
    return with_minutes(scenario, minutes)
