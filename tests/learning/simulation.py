"""Crews that drive a plan with known true times, and tap as people do. It shares no code with the estimator."""

import math
from dataclasses import dataclass, replace

import numpy as np

from modtop._geo.travel.usual_travel import USUAL_TRAVEL
from modtop._model.plan import Plan, Route, by_ambulance
from modtop._model.scenario import Depot, Hospital, Patient, Scenario

_CENTRE = np.array([36.8, 10.18])
_DEGREES_PER_KM = np.array([1 / 111.2, 1 / 89.0])


@dataclass(frozen=True, kw_only=True)
class Truth:
    traffic: float = 1.3
    visit_min: float = 10.0  # of a patient planned at the day's usual minutes
    stated_ratio: float = 1.0  # real over stated minutes, for the others
    setup_min: float = 0.0
    leg: float = 0.25
    visit: float = 0.3
    day: float = 0.1
    absent: float = 0.0  # the share of stops
    departure_min: float = 0.0  # the mean of an exponential delay, as are the next two
    laboratory_min: float = 0.0  # from the gate to the handover
    closed_door_min: float = 0.0
    pauses: float = 0.0  # the share of legs with an unreported pause of 20 to 60 minutes


def town_day(rng, visits=100, crews=6, radius_km=8.0, households=0.0, **settings):
    """A day in a round town, and a plan in which each crew takes one sector, always going to the nearest door."""

    def point():
        angle, distance = rng.uniform(0, 2 * math.pi), radius_km * math.sqrt(rng.random())
        lat, lon = _CENTRE + distance * np.array([math.sin(angle), math.cos(angle)]) * _DEGREES_PER_KM
        return {"lat": float(lat), "lon": float(lon)}

    homes, count = [], 0
    while count < visits:
        size, home = min(visits - count, int(rng.integers(2, 5)) if rng.random() < households else 1), point()
        label = f"F{count}" if size > 1 else ""
        homes.append([Patient(id=f"P{count + n}", score=1.0, household=label, **home) for n in range(size)])
        count += size
    depot, hospital = Depot(id="D", ambulances=crews, **point()), Hospital(id="H", capacity=visits, **point())
    everyone = tuple(patient for home in homes for patient in home)
    day = Scenario(tmax_min=600.0, depots=(depot,), hospitals=(hospital,), patients=everyone, travel=USUAL_TRAVEL)
    homes.sort(key=lambda home: math.atan2(home[0].lat - _CENTRE[0], home[0].lon - _CENTRE[1]))
    routes = []
    for crew, sector in enumerate(np.array_split(np.arange(len(homes)), crews), 1):
        left, here, order = [homes[index] for index in sector], depot, []
        while left:
            left.sort(key=lambda home: -math.hypot(home[0].lat - here.lat, 0.8 * (home[0].lon - here.lon)))
            order += left.pop()
            here = order[-1]
        names = tuple(patient.id for patient in order)
        routes.append(Route(ambulance=f"D-{crew}", depot="D", hospital="H", patients=names, duration_min=0.0))
    return replace(day, **settings), Plan(score=0.0, total_min=0.0, routes=tuple(routes), unvisited=())


def driven(day, plan, truth, rng, tapping=None):
    """The day's reports, as `modtop.learn_times` takes them. `tapping` turns one crew's true events into its taps."""
    crews = (_drive(day, routes, truth, rng) for routes in by_ambulance(plan.routes).values())
    return [report for events in crews for report in (tapping(events, rng) if tapping else events)]


def _drive(day, routes, truth, rng):
    def varied(minutes, spread):
        sigma = math.sqrt(math.log(1 + spread**2))
        return minutes * rng.lognormal(-(sigma**2) / 2, sigma)

    ambulance = day.ambulance_by_id[routes[0].ambulance]
    traffic = varied(truth.traffic, truth.day) / (1.0 if day.travel.source == "matrix" else day.travel.traffic_factor)
    now, here, events = ambulance.start_min + rng.exponential(truth.departure_min), ambulance.depot, []
    owes_break = any(route.break_at_min is not None for route in routes)

    def drive_to(site):
        nonlocal now, here, owes_break
        now += varied(traffic * day.times.legs([here.place, site.place])[0], truth.leg)
        now += rng.uniform(20, 60) * (rng.random() < truth.pauses)
        if owes_break and now >= day.break_window.earliest:
            now, owes_break = now + day.rest_break.minutes, False
        here = site

    for route in routes:
        household = None
        for patient in map(day.patient_by_id.get, route.patients):
            if not household or household != patient.household:
                drive_to(patient)
                is_absent = rng.random() < truth.absent
                now += truth.setup_min + rng.exponential(truth.closed_door_min) * is_absent
            household, now = patient.household, max(now, day.availability(patient).earliest)
            is_usual = patient.service_min == day.usual_visit_min
            minutes = truth.visit_min if is_usual else truth.stated_ratio * patient.service_min
            now += 0.0 if is_absent else varied(minutes, truth.visit)
            events.append({"patient": patient.id, "outcome": "absent" if is_absent else "done", "at": now})
        hospital = day.hospital_by_id[route.hospital]
        drive_to(hospital)
        now = max(now, day.hours(hospital).earliest) + rng.exponential(truth.laboratory_min)
        events.append({"hospital": hospital.id, "outcome": "handed_over", "at": now})
        now += day.handover_min
    return [{"ambulance": ambulance.id, **event, "at": float(event["at"])} for event in events]


def late(share, mean_min):
    """That share of the taps is late, by an exponential delay. A late tap may overtake the next."""
    return lambda events, rng: [
        {**e, "at": e["at"] + rng.exponential(mean_min) * (rng.random() < share)} for e in events
    ]


def batched(share, *, shuffled=False, seconds=8.0):
    """That share of the taps is put off, and made together with the next one that is not."""

    def tapping(events, rng):
        taps, waiting = [], []
        for event in events:
            waiting.append(event)
            if event is events[-1] or rng.random() >= share:
                taps += _together(rng.permutation(waiting).tolist() if shuffled else waiting, event["at"], seconds)
                waiting = []
        return taps

    return tapping


def in_groups(size):
    """Every tap waits for the last of its group."""

    def tapping(events, _rng):
        groups = (events[first : first + size] for first in range(0, len(events), size))
        return [tap for group in groups for tap in _together(group, group[-1]["at"], 15.0)]

    return tapping


def early(share):
    """That share of the visits is tapped up to five minutes before its end."""
    return lambda events, rng: [
        {**e, "at": e["at"] - rng.uniform(0, 5) * (e["outcome"] == "done" and rng.random() < share)} for e in events
    ]


def left_until(share, delay_min):
    """That share of the crews stops tapping at some point, and taps the rest `delay_min` after its last handover."""

    def tapping(events, rng):
        first = int(rng.integers(len(events))) if rng.random() < share else len(events)
        return [*events[:first], *_together(events[first:], events[-1]["at"] + delay_min, 8.0)]

    return tapping


def missing(share):
    return lambda events, rng: [event for event in events if rng.random() >= share]


def remembered(share):
    """That share of the taps is forgotten, and made just after that of a stop two to four further on."""

    def tapping(events, rng):
        later = (events[min(index + int(rng.integers(2, 5)), len(events) - 1)] for index in range(len(events)))
        return [
            {**e, "at": then["at"] + 0.2} if rng.random() < share else e for e, then in zip(events, later, strict=True)
        ]

    return tapping


def typed(share):
    """That share is told by telephone some minutes later, and typed by the planner to the nearest five."""

    def by_planner(event, rng):
        return {**event, "source": "planner", "at": 5.0 * round((event["at"] + rng.uniform(0, 6)) / 5)}

    return lambda events, rng: [by_planner(event, rng) if rng.random() < share else event for event in events]


def mixed(*habits):
    def tapping(events, rng):
        for habit in habits:
            events = habit(events, rng)
        return events

    return tapping


def _together(events, at, seconds):
    return [{**event, "at": at + index * seconds / 60} for index, event in enumerate(events)]
