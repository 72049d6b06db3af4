"""What follows from a route: when each stop is reached, and how full each laboratory gets."""

from collections.abc import Sequence
from dataclasses import dataclass

from modtop._model.plan import Plan, Route
from modtop._model.scenario import Ambulance, Patient, Scenario


@dataclass(frozen=True)
class Stop:
    """Times are minutes after midnight, and None for a visit that is already done."""

    number: int
    patient: Patient
    arrive_min: float | None
    leave_min: float | None


@dataclass(frozen=True)
class Schedule:
    ambulance: Ambulance
    depart_min: float  # from the depot, or from where the ambulance stands
    stops: tuple[Stop, ...]
    end_min: float  # at the hospital

    @property
    def duration_min(self) -> float:
        return self.end_min - self.ambulance.start_min


def schedule(scenario: Scenario, route: Route) -> Schedule:
    return _schedule(scenario, route.ambulance, route.patients, route.hospital)


def make_route(scenario: Scenario, ambulance_id: str, patients: Sequence[str], hospital_id: str) -> Route:
    """A route with its duration worked out. `patients` begins with those already tested."""
    timed = _schedule(scenario, ambulance_id, patients, hospital_id)
    return Route(
        ambulance=ambulance_id,
        depot=timed.ambulance.depot.id,
        hospital=hospital_id,
        patients=tuple(patients),
        duration_min=timed.duration_min,
    )


def laboratory_loads(scenario: Scenario, plan: Plan) -> dict[str, int]:
    loads = dict.fromkeys(scenario.hospital_by_id, 0)
    for route in plan.routes:
        loads[route.hospital] += len(route.patients)
    return loads


def clock_text(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    return f"{hours % 24:02d}:{rest:02d}"


def _schedule(scenario: Scenario, ambulance_id: str, patient_ids: Sequence[str], hospital_id: str) -> Schedule:
    ambulance = scenario.ambulance_by_id[ambulance_id]
    patients = [scenario.patient_by_id[name] for name in patient_ids]
    done = len(ambulance.crew.done)
    path = [
        scenario.standing_place(ambulance),
        *(patient.place for patient in patients[done:]),
        scenario.hospital_by_id[hospital_id].place,
    ]
    legs = scenario.times.legs(path)
    stops = [Stop(index + 1, patient, None, None) for index, patient in enumerate(patients[:done])]
    now = depart = ambulance.start_min + ambulance.crew.used_min
    for patient, leg in zip(patients[done:], legs, strict=False):
        stops.append(Stop(len(stops) + 1, patient, now + leg, now + leg + patient.service_min))
        now += leg + patient.service_min
    return Schedule(ambulance, depart, tuple(stops), now + legs[-1])
