"""Small random days with every rule that a planner can set."""

import random
from dataclasses import replace

from modtop._model.scenario import Crew
from tests.brute_force import optimum
from tests.days import random_day, with_minutes


def ruled_day(seed, patients=7):
    """Must-visits, ties, own shifts, specimens on board and breakdowns. The day always has a plan."""
    rng = random.Random(seed)
    day = random_day(seed, patients)
    fleet = list(day.ambulance_by_id)
    people = tuple(
        replace(patient, must_visit=rng.random() < 0.25, ambulance=rng.choice(fleet) if rng.random() < 0.2 else None)
        for patient in day.patients
    )
    crews = []
    for ambulance, patient in zip(fleet, people, strict=False):
        crew = Crew(ambulance=ambulance, shift_min=rng.choice([None, rng.uniform(10, 120)]))
        if rng.random() < 0.3:
            crew = replace(crew, done=(patient.id,), at=patient.id, used_min=rng.uniform(0, 50))
        crews.append(replace(crew, out_of_service=rng.random() < 0.1))
    day = replace(day, patients=people)
    ruled = replace(day, crews=tuple(crews))
    return ruled if optimum(ruled) else day


def crowded_day(seed, patients=7):
    """Legs and visits that take no time at all, so that a walk could circle for ever."""
    rng = random.Random(seed)
    day = random_day(seed, patients)
    size = len(day.places)
    minutes = [[rng.choice([0, 0, 1, 15, 25, 40]) for _ in range(size)] for _ in range(size)]
    people = tuple(replace(patient, service_min=rng.choice([0, 0, 0, 10])) for patient in day.patients)
    return with_minutes(replace(day, patients=people, tmax_min=rng.choice([0, 1, 15, 30])), minutes)


def roomy_day(seed, patients=7):
    """Time, not the laboratories, is what runs out."""
    day = random_day(seed, patients)
    return replace(day, hospitals=tuple(replace(h, capacity=h.capacity + 3) for h in day.hospitals))


def alone(day):
    """With its first ambulance only."""
    depots = tuple(replace(depot, ambulances=int(not index)) for index, depot in enumerate(day.depots))
    return replace(day, depots=depots, crews=day.crews[:1])


KINDS = (random_day, ruled_day, crowded_day, roomy_day)
