"""When a re-plan holds a crew to its former route, and when it can no longer keep a lock."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from modtop._errors import InputError
from modtop._model.evaluation import Shift, evaluate_shift, laboratory_room
from modtop._model.households import open_stops
from modtop._model.plan import Route, by_ambulance
from modtop._model.scenario import Crew, Scenario
from modtop._model.segments import fits
from modtop._model.trips import itineraries, locked_trips, made_trips, terms_of
from modtop._planning.during_day.remaining import follows_timetable, locked_to_rest
from modtop._planning.during_day.route_changes import changed_crews
from modtop._planning.during_day.whereabouts import Whereabouts
from modtop._planning.optimize import checked_reduction
from modtop._planning.rules import with_crews

_MARGIN_ERROR = 0.1  # as a share of the risk allowed: two standard errors of a simulated chance of 9 in 10


def _shift_of(day: Scenario, crew: Crew) -> Shift | None:
    """The day of `crew`'s locked trips; None if it stays put, splits a household or has no hospital."""
    trips, further = locked_trips(crew), set(crew.locked or ())
    stops = ({patient.id for patient in stop} for stop in open_stops(day))
    is_split = any(stop & further and not stop <= further for stop in stops)
    if not trips or is_split or any(trip.hospital not in day.hospital_by_id for trip in trips):
        return None
    return evaluate_shift(day, crew.ambulance, trips)


def delivers_late(day: Scenario, shift: Shift, found: Whereabouts | None = None, former: Sequence[Route] = ()) -> bool:
    """Whether specimens on board arrive after the shift, after the laboratory closes, or too old.

    On a timed day, so does a crew that is turned from its laboratory on the way there: the rules cannot judge that
    drive, which they time from its last stop.
    """
    ambulance = shift.ambulance
    if shift.is_late or not ambulance.crew.on_board or not follows_timetable(day):
        return shift.is_late
    trip = shift.trips[len(ambulance.crew.made_handovers)]
    due = min(day.hours(day.hospital_by_id[trip.hospital]).latest, terms_of(day, ambulance).first_handover_by_min)
    is_diverted = any(ambulance.crew.done[-1] in r.patients and r.hospital != trip.hospital for r in former)
    is_on_its_way = found is not None and found.state == "to_laboratory" and trip.stops[-1].start_min is None
    return not fits(trip.end_min - due) or (is_on_its_way and is_diverted)


def hold_to_route(
    scenario: Scenario, crews: dict[str, Whereabouts], former: Sequence[Route], proposed: Sequence[Route]
) -> bool:
    """Locks a crew to the rest of its former route, or else just to its laboratory, if it is then on time.

    Updates `crews`, and returns whether it locked the crew.
    """
    name = former[0].ambulance
    found = crews[name]
    is_known = all(route.hospital in scenario.hospital_by_id for route in former)
    if found.free_at.locked is not None or found.crew.out_of_service or not is_known:
        return False
    # A crew that is driving to its laboratory is on time, though the search restarts it from its last stop.
    is_on_its_way = found.state == "to_laboratory"
    crew = found.crew if found.bound_for else found.free_at
    for visits in (True, False):
        locked = locked_to_rest(scenario, crew, former, visits=visits)
        if is_on_its_way and locked_trips(locked) == itineraries(proposed):
            return False
        held = {name: found._replace(free_at=locked)}
        day = with_crews(scenario, (each.free_at for each in (crews | held).values()))
        # A lock would excuse the margin.
        shift = _shift_of(with_crews(scenario, [crew]), locked)
        with suppress(InputError):
            checked_reduction(day)
            if shift and not shift.broken and (is_on_its_way or not delivers_late(day, shift)):
                crews |= held
                return True
    return False


def hold_stranded(scenario: Scenario, crews: dict[str, Whereabouts], former: Sequence[Route]) -> None:
    """Locks to its route each loaded crew from whose place no leg leads to its laboratory. This updates `crews`."""
    day = with_crews(scenario, (found.crew for found in crews.values()))
    for name, own in by_ambulance(former).items():
        crew = crews[name].crew if name in crews else None
        if crew and crew.on_board and crew.locked is None:
            straight = _shift_of(day, locked_to_rest(day, crew, own, visits=False))
            shift = _shift_of(day, locked := locked_to_rest(day, crew, own))
            if straight and "no_way" in straight.broken and shift and not shift.broken:
                crews[name] = crews[name]._replace(free_at=locked)


def broken_locks(scenario: Scenario, crews: dict[str, Whereabouts]) -> tuple[str, ...]:
    """The ambulances whose locked routes can no longer be kept, and would otherwise block the whole re-plan."""
    day = with_crews(scenario, (found.crew for found in crews.values()))
    locked = [found.crew for found in crews.values() if found.crew.locked is not None and found.crew.hospital]
    settled = (locked_trips(f.crew) if f.crew in locked else made_trips(f.crew) for f in crews.values())
    booked = Counter(trip.hospital for trips in settled for trip in trips for _stop in trip.patients)

    def is_broken(crew: Crew) -> bool:
        ends = [crew.hospital or "", *(handover.hospital for handover in crew.handovers if handover.at_min is None)]
        if any(name not in day.hospital_by_id or booked[name] > day.hospital_by_id[name].capacity for name in ends):
            return True
        if crew.out_of_service or not crew.locked:
            return crew.out_of_service
        # A patient tied to another ambulance does not unlock the route: that is refused later, with a message.
        shift = _shift_of(day, crew)
        return shift is None or bool(shift.broken - {"tie"})

    return tuple(c.ambulance for c in locked if crews[c.ambulance].state != "delivered" and is_broken(c))


def with_narrow_misses(day: Scenario, former: Sequence[Route], routes: Sequence[Route]) -> tuple[Route, ...]:
    """Gives a crew its former route back where it misses the margin by no more than the simulation's own error."""
    wanted, found = day.on_time or 0.0, by_ambulance(routes)

    def worth(own: Sequence[Route]) -> tuple[int, float]:
        patients = [day.patient_by_id[name] for route in own for name in route.patients]
        return sum(map(day.is_must, patients)), round(sum(map(day.points, patients)), 6)

    for name in sorted(changed_crews(day, former, routes) & day.ambulance_by_id.keys()):
        shift = _shift_of(day, locked_to_rest(day, day.ambulance_by_id[name].crew, by_ambulance(former).get(name, [])))
        if shift is None or shift.broken - {"margin"} or shift.on_time < wanted - _MARGIN_ERROR * (1 - wanted):
            continue
        trial = [route for own in (found | {name: list(shift.routes)}).values() for route in own]
        names = [patient for route in trial for patient in route.patients]
        fits_all = len(set(names)) == len(names) and min(laboratory_room(day, trial).values()) >= 0
        if fits_all and worth(shift.routes) >= worth(found.get(name, ())):
            found[name] = list(shift.routes)
    return tuple(route for name in day.ambulance_by_id for route in found.get(name, ()))
