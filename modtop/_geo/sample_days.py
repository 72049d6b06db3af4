"""Seeded synthetic days on the city's sites, with patients where people live."""

import csv
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from modtop._geo.basemap import water_geojson
from modtop._geo.city import per_city
from modtop._geo.gazetteer import entries
from modtop._geo.sphere import KM_PER_DEGREE
from modtop._model.scenario import Break, Depot, Hospital, Patient, Scenario
from modtop._model.travel import Matrix, Travel

# The city's own fleet and laboratories serve lists up to this size; beyond it they grow with the list.
_PATIENTS_PER_FLEET = 300
_SERVICE_MIN = (8.0, 10.0, 12.0, 15.0)
_MINUTES_PER_VISIT = 16  # with the drive to it, on a well-planned route
_AVAILABILITIES = ((None, "10:00"), (None, "12:00"), ("09:00", "11:00"), ("12:00", None), ("14:00", None))
_HOURS = ((None, None), ("08:00", "14:00"), ("08:00", "17:00"), ("09:00", "15:00"), ("08:00", "13:00"))


def sample_day(
    patients: int,
    *,
    seed: int = 1,
    tmax_min: float | None = None,
    ambulances: int | None = None,
    capacity: int | None = None,
    tight_labs: bool = False,
    long_routes: bool = False,
    one_way: bool = False,
) -> Scenario:
    """`ambulances` and `capacity` are totals, shared among the sites in the city's own proportions."""
    rng = np.random.default_rng([seed, patients])
    depots, hospitals = _sites()
    growth = max(1.0, patients / _PATIENTS_PER_FLEET)
    usual_tmax = _usual_tmax(patients)
    if tmax_min is None:
        tmax_min = usual_tmax * (2.5 if long_routes else 1.0)
    if ambulances is None:
        ambulances = round(sum(depot.ambulances for depot in depots) * growth)
    if capacity is None:
        capacity = round(sum(hospital.capacity for hospital in hospitals) * growth * max(1.0, tmax_min / 120))
        if tight_labs:
            capacity = round(0.7 * min(capacity, patients, ambulances * tmax_min / _MINUTES_PER_VISIT))
    fleets = _share(ambulances, [depot.ambulances for depot in depots])
    rooms = _share(capacity, [hospital.capacity for hospital in hospitals])
    day = Scenario(
        name=f"Synthetic day, {patients} patients",
        tmax_min=float(tmax_min),
        depots=tuple(replace(depot, ambulances=n) for depot, n in zip(depots, fleets, strict=True)),
        hospitals=tuple(replace(hospital, capacity=n) for hospital, n in zip(hospitals, rooms, strict=True)),
        patients=_patients(patients, rng),
    )
    return _with_one_way_times(day, rng) if one_way else day


def with_every_rule(day: Scenario, seed: int = 1) -> Scenario:
    """Gives an eight-hour day from 08:00 households, availability, laboratories' hours, trips, a break and a margin."""
    rng = np.random.default_rng(seed)
    patients: list[Patient] = []
    while rest := day.patients[len(patients) :]:
        members = rest[: rng.choice([1, 2, 3, 4], p=[0.8, 0.1, 0.07, 0.03])]
        first, last = _AVAILABILITIES[rng.integers(len(_AVAILABILITIES))] if rng.random() < 0.35 else (None, None)
        home, household = members[0], f"F{len(patients) + 1:03}" if len(members) > 1 else ""
        patients += (
            replace(member, lat=home.lat, lon=home.lon, household=household, not_before=first, not_after=last)
            for member in members
        )
    return replace(
        day,
        patients=tuple(patients),
        hospitals=tuple(replace(h, opens=a, closes=b) for h, (a, b) in zip(day.hospitals, cycle(_HOURS))),
        setup_min=4.0,
        max_on_board_min=180.0,
        max_trips=3,
        handover_min=10.0,
        rest_break=Break(minutes=30.0, not_before="11:30", not_after="13:00"),
        on_time=0.9,
        prefer="urgent_first",
    )


def _usual_tmax(patients: int) -> float:
    """Short lists get short shifts, or there would be nothing to choose."""
    return 60.0 if patients <= 25 else 75.0 if patients <= 50 else 100.0 if patients <= 100 else 120.0


def _share(total: int, weights: list[int]) -> list[int]:
    return np.diff(np.round(np.cumsum([0, *weights]) * total / sum(weights))).astype(int).tolist()


@per_city
def _sites(folder: Path) -> tuple[list[Depot], list[Hospital]]:
    depots, hospitals = [], []
    with (folder / "sites.csv").open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            site: dict[str, Any] = {key: row[key] for key in ("id", "name", "position")}
            site |= {"lat": float(row["lat"]), "lon": float(row["lon"])}
            if row["kind"] == "depot":
                depots.append(Depot(ambulances=int(row["ambulances"]), **site))
            else:
                hospitals.append(Hospital(capacity=int(row["capacity"]), **site))
    return depots, hospitals


def _patients(count: int, rng: np.random.Generator) -> tuple[Patient, ...]:
    ids = [f"{number:0{max(3, len(str(count)))}}" for number in range(1, count + 1)]
    scores, services = rng.integers(10, 101, count).tolist(), rng.choice(_SERVICE_MIN, count).tolist()
    return tuple(
        Patient(id=f"P{id_}", name=f"Synthetic {id_}", lat=lat, lon=lon, score=float(score), service_min=service)
        for id_, (lat, lon), score, service in zip(ids, _homes(count, rng).tolist(), scores, services, strict=True)
    )


def _homes(count: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """Random points on land around sectors' centres. Very wide sectors (farmland) and tiny ones get fewer."""
    import shapely
    from shapely.geometry import shape

    sectors = np.array([(entry.lat, entry.lon, entry.radius_km) for entry in entries() if entry.kind == "sector"])
    radius = sectors[:, 2]
    weights = np.minimum(radius / 0.6, 1.0) * np.minimum(1.5 / radius, 1.0) ** 4
    water = shape(water_geojson()).buffer(0.001)
    homes = np.empty((0, 2))
    while len(homes) < count:
        chosen = sectors[rng.choice(len(sectors), count, p=weights / weights.sum())]
        spread_deg = np.minimum(chosen[:, 2:], 0.8) / 2 / KM_PER_DEGREE
        points = np.round(chosen[:, :2] + rng.normal(size=(count, 2)) * spread_deg, 5)
        homes = np.vstack([homes, points[~shapely.contains_xy(water, points[:, 1], points[:, 0])]])
    return homes[:count]


def _with_one_way_times(day: Scenario, rng: np.random.Generator) -> Scenario:
    minutes = day.times.table(day.places)
    minutes = np.round(minutes * rng.uniform(0.8, 1.4, minutes.shape), 2)
    return replace(day, travel=Travel(source="matrix"), matrix=Matrix(day.places, minutes))
