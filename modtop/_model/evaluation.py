"""The one evaluation of an ambulance's day: its times, its chance of ending on time, and the limits that it breaks."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from modtop._model.clock import Window
from modtop._model.households import is_same_stop
from modtop._model.margin import chance_on_time, likely_spans
from modtop._model.plan import Route, by_ambulance
from modtop._model.scenario import Ambulance, Crew, Patient, Scenario
from modtop._model.schedule import Schedule, Step, Terms, TimeLimit, schedules
from modtop._model.segments import NOTHING, fits, join, minutes_to_fit, visit
from modtop._model.trips import Itinerary, itineraries, terms_of

# The limits that one ambulance can break on its own. Capacities are shared between routes: see `laboratory_room`.
Limit = Literal["no_way", "shift", "out_of_service", "unplannable", "tie", "trips", "margin"] | TimeLimit


@dataclass(frozen=True)
class Stop:
    """One visit of a route. Its times are minutes after midnight, or None if the visit is already done."""

    number: int  # through the ambulance's day; the members of a household share it
    patient: Patient
    start_min: float | None = None
    leave_min: float | None = None
    arrive_min: float | None = None  # at the door, before any set-up and waiting
    wait_min: float = 0.0


@dataclass(frozen=True)
class Evaluation:
    """One trip. Its times are minutes after midnight."""

    ambulance: Ambulance
    trip: int
    hospital: str
    stops: tuple[Stop, ...]
    begin_min: float  # the shift's start, or when it may leave the hospital of the trip before
    depart_min: float  # when it leaves the depot, that hospital, or the place where it stands
    arrive_min: float  # at the hospital
    end_min: float  # the handover
    break_at_min: float | None = None
    is_made: bool = False  # already handed over

    @property
    def duration_min(self) -> float:
        return self.end_min - self.begin_min

    @property
    def overrun_min(self) -> float:
        """The minutes by which the trip ends after the shift; negative while there is time to spare."""
        return self.end_min - self.ambulance.shift_end_min

    @property
    def route(self) -> Route:
        crew = self.ambulance.crew
        done_at = dict(zip(crew.done, crew.done_at_min, strict=False))
        return Route(
            ambulance=self.ambulance.id,
            depot=self.ambulance.depot.id,
            hospital=self.hospital,
            patients=tuple(stop.patient.id for stop in self.stops),
            duration_min=self.duration_min,
            trip=self.trip,
            visits_at_min=tuple(done_at.get(stop.patient.id, stop.start_min) for stop in self.stops),
            handover_at_min=self.end_min,
            break_at_min=self.break_at_min,
        )


@dataclass(frozen=True)
class Shift:
    """An ambulance's day: one trip or more, at the earliest times that keep every rule, or else that come closest."""

    ambulance: Ambulance
    trips: tuple[Evaluation, ...]
    broken: frozenset[Limit]
    _scenario: Scenario = field(repr=False)
    _steps: Sequence[Step] = field(repr=False)  # those still to come
    _terms: Terms = field(repr=False)
    _schedule: Schedule = field(repr=False)

    @property
    def end_min(self) -> float:
        return self.trips[-1].end_min

    @property
    def duration_min(self) -> float:
        return self.end_min - self.ambulance.start_min

    @property
    def overrun_min(self) -> float:
        return self.trips[-1].overrun_min

    @property
    def is_late(self) -> bool:
        """Whether it ends after the shift, which is allowed if it only delivers the specimens on board."""
        return not fits(self.overrun_min)

    @property
    def stops(self) -> tuple[Stop, ...]:
        return tuple(stop for trip in self.trips for stop in trip.stops)

    @property
    def routes(self) -> tuple[Route, ...]:
        """Without their chance, which takes longer than all the rest: see `stated_routes`."""
        return tuple(trip.route for trip in self.trips)

    @cached_property
    def on_time(self) -> float:
        """The chance of ending within the shift, and of reaching each laboratory before it closes."""
        if not self._steps or math.isinf(self.end_min):
            return float(not self.is_late)
        variation = self._scenario.variation
        return chance_on_time(variation, self._steps, self._terms, self._schedule, self.ambulance.shift_end_min)

    @cached_property
    def likely_spans(self) -> dict[str, Window]:
        """By patient still to visit: the times between which the visit starts on 8 days in 10."""
        spans = likely_spans(self._scenario.variation, self._steps, self._terms, self._schedule)
        of_visits = (span for span, step in zip(spans, self._steps, strict=True) if not step.is_handover)
        return dict(zip((s.patient.id for s in self.stops if s.start_min is not None), of_visits, strict=True))


def evaluate_shift(scenario: Scenario, ambulance_id: str, trips: Sequence[Itinerary]) -> Shift:
    """Times an ambulance's trips, and finds the limits that they break. They begin with the patients already tested."""
    ambulance = scenario.ambulance_by_id[ambulance_id]
    crew, terms = ambulance.crew, terms_of(scenario, ambulance)
    further = [scenario.patient_by_id[name] for trip in trips for name in trip.patients][len(crew.done) :]
    steps = _steps(scenario, ambulance, trips)
    broken = {limit for patient in further for limit in broken_by_visit(scenario, ambulance, patient)}
    if len(trips) > max(scenario.max_trips, len(crew.made_handovers) + bool(crew.on_board)):
        broken.add("trips")

    def shift_of(schedule: Schedule) -> Shift:
        timed = _timed_trips(scenario, ambulance, trips, steps, terms, schedule)
        own: set[Limit] = {"no_way"} if math.isinf(timed[-1].end_min) else set()
        if further:  # specimens on board must reach a laboratory however late it is
            own.update(limit for limit, _step in schedule.excess)
            own.update(() if fits(timed[-1].overrun_min) else ("shift",))
        return Shift(ambulance, timed, frozenset(broken | own), scenario, steps, terms, schedule)

    options = schedules(steps, terms) if steps else [Schedule([], None, None, {})]
    best = shift_of(options[0])
    if (
        not scenario.on_time
        or not further
        or crew.locked is not None
        or best.broken
        or best.on_time >= scenario.on_time
    ):
        return best
    others = (shift for shift in map(shift_of, options[1:]) if not shift.broken)  # with the break elsewhere
    safe = next((shift for shift in others if shift.on_time >= scenario.on_time), None)
    return safe or replace(best, broken=frozenset({"margin"}))


def _steps(scenario: Scenario, ambulance: Ambulance, trips: Sequence[Itinerary]) -> list[Step]:
    crew = ambulance.crew
    ahead, tested = trips[len(crew.made_handovers) :], len(crew.on_board)
    steps, path = [], [scenario.standing_place(ambulance)]
    previous = None if crew.at is None else scenario.patient_by_id[crew.at]
    for number, trip in enumerate(ahead, 1):
        for patient in map(scenario.patient_by_id.__getitem__, trip.patients[tested:]):
            continues = is_same_stop(previous, patient)
            setup = 0.0 if continues else scenario.setup_min
            steps.append(Step(0.0, setup, patient.service_min, scenario.availability(patient), False, continues))
            path.append(patient.place)
            previous = patient
        hospital = scenario.hospital_by_id[trip.hospital]
        steps.append(Step(0.0, 0.0, scenario.handover_min * (number < len(ahead)), scenario.hours(hospital), True))
        path.append(hospital.place)
        previous, tested = None, 0
    legs = scenario.times.legs(path)
    return [step if step.continues_stop else Step(leg, *step[1:]) for step, leg in zip(steps, legs, strict=True)]


def _timed_trips(
    scenario: Scenario,
    ambulance: Ambulance,
    trips: Sequence[Itinerary],
    steps: Sequence[Step],
    terms: Terms,
    schedule: Schedule,
) -> tuple[Evaluation, ...]:
    crew, made = ambulance.crew, ambulance.crew.made_handovers
    found: list[Evaluation] = []
    begin, visits, number, index, taken = ambulance.start_min, 0, 0, 0, crew.break_at_min
    for trip in trips:
        stops, previous, first = [], None, index
        for patient in map(scenario.patient_by_id.__getitem__, trip.patients):
            number, visits, previous = number + (not is_same_stop(previous, patient)), visits + 1, patient
            if visits <= len(crew.done) or len(found) < len(made):
                stops.append(Stop(number, patient))
                continue
            arrive, start, leave, _not_before = schedule.times[index]
            wait = start - arrive - steps[index].setup_min
            stops.append(Stop(number, patient, start, leave, arrive, wait if wait > 1e-6 else 0.0))
            index += 1
        if is_made := len(found) < len(made):
            arrive = end = made[len(found)].at_min or 0.0
            depart = begin = min(begin, end)  # a real handover may have been quicker than planned
            break_at = None
        else:
            depart = schedule.times[first - 1].end_min if first else terms.depart_min
            arrive, end = schedule.times[index][:2]
            index += 1
            break_at = schedule.break_at_min if schedule.break_before in range(first, index) else None
        if taken is not None and taken <= end:
            break_at, taken = taken, None
        where = (ambulance, len(found) + 1, trip.hospital, tuple(stops))
        found.append(Evaluation(*where, begin, depart, arrive, end, break_at, is_made))
        begin = end + scenario.handover_min
    return tuple(found)


def evaluate(scenario: Scenario, ambulance_id: str, patient_ids: Sequence[str], hospital_id: str) -> Shift:
    """`evaluate_shift`, for a day of one trip."""
    return evaluate_shift(scenario, ambulance_id, [Itinerary(tuple(patient_ids), hospital_id)])


def evaluate_routes(scenario: Scenario, routes: Iterable[Route]) -> dict[str, Shift]:
    """The day of each ambulance that has a route."""
    return {name: evaluate_shift(scenario, name, itineraries(own)) for name, own in by_ambulance(routes).items()}


def stated_routes(scenario: Scenario, routes: Iterable[Route]) -> tuple[Route, ...]:
    """The routes as a plan states them: timed afresh, numbered, and with their chance of ending on time."""
    shifts = evaluate_routes(scenario, routes).values()
    return tuple(replace(route, on_time=round(shift.on_time, 4)) for shift in shifts for route in shift.routes)


def broken_by_visit(scenario: Scenario, ambulance: Ambulance, patient: Patient) -> set[Limit]:
    """The limits that this visit breaks wherever it stands in the route."""
    is_broken: dict[Limit, bool] = {
        "out_of_service": ambulance.crew.out_of_service,
        "unplannable": scenario.why_unplannable(patient) is not None,
        "tie": patient.ambulance not in (None, ambulance.id),
    }
    return {limit for limit, broken in is_broken.items() if broken}


def spare_minutes(scenario: Scenario, ambulance_id: str, routes: Sequence[Route]) -> int:
    """The whole minutes of an ambulance's shift that are left after its routes among these, if it has any."""
    ambulance = scenario.ambulance_by_id[ambulance_id]
    own = evaluate_routes(scenario, (route for route in routes if route.ambulance == ambulance_id))
    end = own[ambulance_id].end_min if own else terms_of(scenario, ambulance).depart_min
    return max(0, -minutes_to_fit(end - ambulance.shift_end_min))


def after_visit(scenario: Scenario, ambulance: Ambulance, patient: Patient, *, absent: bool = False) -> Crew:
    """The crew once it has driven to a patient, set up, waited for them and, unless they are absent, tested them.

    If the travel times know of no way, the drive counts as 0: a crew that reports a visit did get there.
    """
    crew, lead = ambulance.crew, 0.0
    if not is_same_stop(scenario.patient_by_id.get(crew.at or ""), patient):
        (leg,) = scenario.times.legs([scenario.standing_place(ambulance), patient.place])
        lead = (leg if math.isfinite(leg) else 0.0) + scenario.setup_min
    pause = terms_of(scenario, ambulance).depart_min - (ambulance.start_min + crew.used_min)
    lead = max(pause + lead, scenario.availability(patient).earliest - ambulance.start_min - crew.used_min)
    taken = join(NOTHING, lead, NOTHING if absent else visit(patient)).minutes
    found = replace(crew, at=patient.id, used_min=crew.used_min + taken)
    if absent:
        return found
    has_times = bool(crew.done_at_min) or (scenario.has_timed_rules and not crew.done)
    start = ambulance.start_min + crew.used_min + lead
    return replace(found, done=(*crew.done, patient.id), done_at_min=(*crew.done_at_min, start) if has_times else ())


def laboratory_loads(scenario: Scenario, routes: Iterable[Route]) -> dict[str, int]:
    """The specimens that each hospital gets."""
    loads = dict.fromkeys(scenario.hospital_by_id, 0)
    for route in routes:
        loads[route.hospital] += len(route.patients)
    return loads


def laboratory_room(scenario: Scenario, routes: Iterable[Route]) -> dict[str, int]:
    """The specimens that each hospital could still take; negative where it is over its capacity."""
    loads = laboratory_loads(scenario, routes)
    return {hospital.id: hospital.capacity - loads[hospital.id] for hospital in scenario.hospitals}
