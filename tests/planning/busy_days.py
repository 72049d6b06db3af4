"""Seeded small days with every mix of timed rules, and plans for them that need no search."""

import random
from dataclasses import replace

from modtop._model.evaluation import evaluate_shift
from modtop._model.scenario import Break
from modtop._model.trips import Itinerary
from modtop._planning.optimize import plan_of_routes
from modtop._solve.reduction import reduce_scenario
from modtop._solve.repair import is_feasible
from modtop._solve.tours import tour_of
from tests.days import random_day

START = 8 * 60


def busy_day(seed, patients=14):
    rng = random.Random(seed)
    day = random_day(seed, patients, rough=seed % 5 == 4)
    has_windows, has_homes, has_hours = (rng.random() < 0.6 for _ in range(3))
    people = []
    for patient in day.patients:
        if has_windows and rng.random() < 0.5:
            first = START + rng.uniform(-30, 150)
            patient = replace(patient, not_before=first, not_after=first + rng.uniform(20, 120))
        if has_homes and people and rng.random() < 0.35:
            host = people[-1] = replace(people[-1], household=people[-1].household or f"Home {len(people)}")
            patient = replace(patient, household=host.household, lat=host.lat, lon=host.lon)
        people.append(patient)
    hospitals = [replace(hospital, capacity=hospital.capacity + 3) for hospital in day.hospitals]
    if has_hours:
        hospitals[0] = replace(hospitals[0], opens=START + rng.uniform(0, 70), closes=START + rng.uniform(90, 220))
    return replace(
        day,
        tmax_min=rng.uniform(130, 240),
        patients=tuple(people),
        hospitals=tuple(hospitals),
        setup_min=rng.choice([0, 4]),
        max_on_board_min=rng.choice([None, 45, 80]),
        max_trips=rng.choice([1, 3]),
        handover_min=rng.choice([0, 6]),
        rest_break=rng.choice([None, Break(minutes=15, not_before="09:00", not_after="09:40")]),
        on_time=rng.choice([None, 0.9]),
    )


def haphazard(day, seed):
    """A reduction and a solution of it: each stop goes to the end of some route, if it fits there."""
    rng, reduction = random.Random(seed), reduce_scenario(day)
    instance, trips = reduction.instance, {}

    def tours(of):
        return [tour_of(instance, vehicle, own) for vehicle, own in of.items()]

    for node in rng.choices(range(instance.patients), k=5 * instance.patients):
        vehicle, hospital = rng.randrange(len(instance.vehicles)), rng.randrange(len(instance.capacity))
        own = trips.get(vehicle, [])
        if not own or (len(own) < day.max_trips and rng.random() < 0.3):
            own = [*own, ([], hospital)]
        longer = trips | {vehicle: [*own[:-1], ([*own[-1][0], node], hospital)]}
        if not any(node in tour.patients for tour in tours(trips)) and is_feasible(instance, tours(longer)):
            trips = longer
    return reduction, tours(trips)


def haphazard_plan(day, seed):
    reduction, solution = haphazard(day, seed)
    return plan_of_routes(day, reduction.routes(solution))


def planned(day, **trips):
    """Each ambulance's trips are texts such as "P1 P2 H1"."""
    routes = []
    for name, own in trips.items():
        listed = [Itinerary(tuple(text.split()[:-1]), text.split()[-1]) for text in own]
        routes += evaluate_shift(day, name.replace("_", "-"), listed).routes
    return plan_of_routes(day, routes)


def told(plan):
    return [f"{route.ambulance}: {' '.join(route.patients)} {route.hospital}" for route in plan.routes]
