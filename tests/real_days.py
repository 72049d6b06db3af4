"""Small random days with any mix of the timed rules, and of those that a planner sets."""

import random
from dataclasses import replace

from modtop._model.scenario import Break, Crew, Handover
from tests.brute_force import optimum
from tests.days import random_day, with_minutes

START = 8 * 60
RULES = ("windows", "households", "setup", "hours", "on_board", "trips", "break", "margin", "planner", "under_way")


def real_day(seed, patients=5, rules=None):
    """Without `rules`, each is there on about half of the days. The day always has a plan."""
    rng = random.Random(f"real day {seed}")
    if rules is None:
        rules = [rule for rule in RULES if rng.random() < (0.25 if rule in ("margin", "under_way") else 0.5)]
    day = random_day(seed, patients)
    day = replace(
        day,
        name=f"Synthetic day {seed}: {', '.join(rules)}",
        tmax_min=rng.uniform(60, 150),
        hospitals=tuple(replace(h, capacity=h.capacity + rng.choice([0, patients // 2])) for h in day.hospitals),
    )
    for rule in RULES:
        if rule in rules:
            day = _ADD[rule](day, rng)
    return day


def _span(day, rng, least, most):
    first = START + rng.uniform(-0.1, 0.8) * day.tmax_min
    return first, first + rng.uniform(least, most) * day.tmax_min


def _with_windows(day, rng):
    """Now and then a window ends before it begins."""
    patients = []
    for patient in day.patients:
        first, last = _span(day, rng, -0.02, 0.6)
        first, last = rng.choice([(None, None), (first, None), (None, last), (first, last), (first, last)])
        patients.append(replace(patient, not_before=first, not_after=last))
    return replace(day, patients=tuple(patients))


def _with_households(day, rng):
    """Members keep their own windows, and some their own positions."""
    homes, patients, rows = {}, [], list(range(len(day.depots) + len(day.hospitals)))
    for patient in day.patients:
        name = f"F{rng.randrange(max(2, len(day.patients) // 3))}" if rng.random() < 0.6 else ""
        home = homes.setdefault(name, patient) if name and rng.random() < 0.8 else patient
        patients.append(replace(patient, household=name, lat=home.lat, lon=home.lon))
        rows.append(day.places.index(home.place))
    joined = replace(day, patients=tuple(patients))
    return joined if day.matrix is None else with_minutes(joined, day.matrix.minutes[rows][:, rows])


def _with_hours(day, rng):
    hospitals = []
    for hospital in day.hospitals:
        opens, closes = _span(day, rng, 0.1, 0.9)
        opens, closes = rng.choice([(None, None), (opens, None), (None, closes), (opens, closes)])
        hospitals.append(replace(hospital, opens=opens, closes=closes))
    return replace(day, hospitals=tuple(hospitals))


def _with_break(day, rng):
    first, last = _span(day, rng, 0, 0.3)
    return replace(day, rest_break=Break(minutes=rng.choice([5, 15, 30]), not_before=first, not_after=last))


def _with_planners_rules(day, rng):
    """Must-visits, ties, and crews' own hours."""
    fleet = list(day.ambulance_by_id)
    patients = [
        replace(patient, must_visit=rng.random() < 0.25, ambulance=rng.choice(fleet) if rng.random() < 0.15 else None)
        for patient in day.patients
    ]
    crews = [
        Crew(ambulance=name, shift_min=rng.choice([None, rng.uniform(40, 150)]), start=rng.choice([None, "08:20"]))
        for name in fleet
    ]
    return replace(day, patients=tuple(patients), crews=tuple(crews))


def _under_way(day, rng):
    """The first ambulance has tested someone, and may have handed the specimen over."""
    ambulance, patient = next(iter(day.ambulance_by_id.values())), day.patients[0]
    used = rng.uniform(10, 40)
    now = ambulance.start_min + used
    crew = replace(ambulance.crew, done=(patient.id,), at=patient.id, used_min=used, done_at_min=(now - 10,))
    if day.max_trips > 1 and rng.random() < 0.5:
        handover = Handover(after=patient.id, hospital=day.hospitals[0].id, at_min=now)
        crew = replace(crew, at=None, handovers=(handover,))
    begun = replace(day, crews=(crew, *day.crews[1:]))
    return begun if optimum(replace(begun, patients=(patient,))) else day


_ADD = {
    "windows": _with_windows,
    "households": _with_households,
    "setup": lambda day, rng: replace(day, setup_min=rng.choice([2, 6])),
    "hours": _with_hours,
    "on_board": lambda day, rng: replace(day, max_on_board_min=rng.uniform(20, 70)),
    "trips": lambda day, rng: replace(day, max_trips=rng.choice([2, 2, 3]), handover_min=rng.choice([0, 5])),
    "break": _with_break,
    "margin": lambda day, rng: replace(day, on_time=rng.choice([0.8, 0.9, 0.95])),
    "planner": _with_planners_rules,
    "under_way": _under_way,
}
