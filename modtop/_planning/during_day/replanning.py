"""A new plan for the rest of the day, which changes the crews' routes as little as the score allows."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from modtop._errors import InputError, NoRoomError
from modtop._i18n import _, ngettext, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import evaluate_routes
from modtop._model.plan import Plan, Route, by_ambulance, musts_lost, visited_ids
from modtop._model.reports_json import journeys_of
from modtop._model.scenario import Scenario
from modtop._model.trips import itineraries, locked_trips, made_trips
from modtop._planning.during_day.free_day import free_day_of, is_heading, released_crew
from modtop._planning.during_day.holds import (
    broken_locks,
    delivers_late,
    hold_stranded,
    hold_to_route,
    with_narrow_misses,
)
from modtop._planning.during_day.remaining import follows_timetable, pending_stops
from modtop._planning.during_day.route_changes import RouteChange, changed_crews, changes_to_tell, route_changes
from modtop._planning.during_day.whereabouts import Whereabouts, standing_now, whereabouts
from modtop._planning.optimize import plan_of_routes
from modtop._planning.rules import locked_to, with_crews, without_lock
from modtop._planning.study import Effort, Version
from modtop._progress import Monitor
from modtop._solve.loads import raise_advice

_SECONDS = 3.0  # on 300 patients
_MOST_RESTORED = 16


@dataclass(frozen=True)
class Replan:
    problem: Scenario  # with each crew's place and time brought up to now
    plan: Plan
    before: Plan
    now_min: float
    changes: tuple[RouteChange, ...]
    unlocked: tuple[str, ...]  # ambulances whose locked routes could no longer be kept
    overdue: tuple[str, ...]  # ambulances that are taken to be still at their last reported stop

    @property
    def dropped(self) -> list[str]:
        """The patients whom the old plan visited and the new one does not, apart from those found absent."""
        lost = visited_ids(self.before) - visited_ids(self.plan)
        return [patient.id for patient in self.problem.patients if patient.id in lost and not patient.absent]

    @property
    def musts_lost(self) -> list[str]:
        """Those of `dropped` who must be visited."""
        return musts_lost(self.before, self.plan)

    def to_dict(self) -> dict[str, Any]:
        return {
            "now": clock_text(self.now_min),
            "changes": [change.to_dict() for change in self.changes],
            "dropped": self.dropped,
            "musts_lost": self.musts_lost,
            "unlocked": list(self.unlocked),
            "plan": self.plan.to_dict(),
        }


def replan(
    scenario: Scenario,
    plan: Plan,
    now_min: float,
    least_gain: float = 0.0,
    monitor: Monitor | None = None,
    seconds: float | None = None,
) -> Replan:
    """Plans the rest of the day from `now_min`. `scenario` has taken in the reports, and all edits since `plan`.

    A crew's route that still fits changes only if that gains more than `least_gain` points.
    """
    if not (isinstance(least_gain, int | float) and least_gain >= 0):
        raise InputError(_("{name} cannot be {value}.").format(name="least_gain", value=least_gain))
    _require_no_later_report(scenario, now_min)
    effort = Effort(scenario, _SECONDS, monitor, seconds)
    crews = whereabouts(scenario, plan, now_min)
    overdue = tuple(name for name, found in crews.items() if found.state == "late")
    if unlocked := broken_locks(scenario, crews):
        scenario = reduce(without_lock, unlocked, scenario)
        crews = whereabouts(scenario, plan, now_min)
    _require_room_for_deliveries(scenario, crews.values())
    is_timed = follows_timetable(scenario)
    former = [route for route in plan.routes if not is_timed or not _is_void(scenario, route)]
    if is_timed and scenario.matrix is not None:
        hold_stranded(scenario, crews, former)
    while True:
        free_day = free_day_of(scenario, crews, now_min)
        routes = _steady_routes(free_day, former, effort, least_gain)
        shifts = evaluate_routes(free_day, routes)
        late = [name for name, shift in shifts.items() if delivers_late(free_day, shift, crews[name], former)]
        # The search may make a loaded crew deliver late merely to free a laboratory for others. Lock such a crew to its
        # former route, and search again.
        own = by_ambulance(former)
        held = [hold_to_route(scenario, crews, own[name], shifts[name].routes) for name in own if name in late]
        if any(held):
            continue
        # A crew that would still end late after the visit that it has set out for must turn back after all.
        turned = [name for name in late if is_heading(crews[name])]
        crews |= {name: standing_now(scenario.ambulance_by_id[name], now_min) for name in turned}
        visited = {name for route in routes for name in route.patients}
        released = [name for name, found in crews.items() if not visited >= dict(found.bound_for).keys()]
        crews |= {name: released_crew(scenario.ambulance_by_id[name], crews[name], now_min) for name in released}
        if not turned and not released:
            break
    day = with_crews(scenario, (found.crew for found in crews.values()))
    routes = with_narrow_misses(day, plan.routes, routes) if day.on_time else routes
    changes = changes_to_tell(day, plan.routes, routes)
    # A crew that drives on to the same laboratory, and no further, has lost no time.
    undisturbed = {name for name, found in crews.items() if found.state == "to_laboratory" and found.crew.on_board}
    undisturbed -= {change.ambulance for change in changes} | {r.ambulance for r in routes if pending_stops(day, r)}
    record = [scenario.ambulance_by_id[n].crew if n in undisturbed else found.crew for n, found in crews.items()]
    day = with_crews(scenario, record)
    after = replace(plan_of_routes(day, routes), algorithm="ma-plus")
    return Replan(day, after, plan, now_min, tuple(changes), unlocked, overdue)


def _require_no_later_report(scenario: Scenario, now_min: float) -> None:
    for event in (event for events in journeys_of(scenario, scenario.log).values() for event in events):
        if event.source != "assumed" and event.at > now_min + 1:  # the current time is given in whole minutes
            message = _("Ambulance {id} has a report of {time}, which is after the current time, {now}.")
            raise InputError(message.format(id=event.ambulance, time=clock_text(event.minute), now=clock_text(now_min)))


def _is_void(scenario: Scenario, route: Route) -> bool:
    """Whether a trip has lost all its patients, and so has no handover."""
    return all(name not in scenario.patient_by_id or scenario.patient_by_id[name].absent for name in route.patients)


def _require_room_for_deliveries(scenario: Scenario, crews: Iterable[Whereabouts]) -> None:
    trips = (locked_trips(f.crew) if f.state == "delivered" else made_trips(f.crew) for f in crews)
    received = Counter(trip.hospital for own in trips for trip in own for _specimen in trip.patients)
    overfull = [hospital for hospital in scenario.hospitals if received[hospital.id] > hospital.capacity]
    sentences = []
    for hospital in overfull:
        message = ngettext(
            "{name} has already received {count} specimen.",
            "{name} has already received {count} specimens.",
            received[hospital.id],
        )
        sentences.append(message.format(name=hospital.label, count=number(received[hospital.id])))
        sentences.append(raise_advice(hospital, received[hospital.id] - hospital.capacity))
    if overfull:
        raise NoRoomError(" ".join(sentences), {hospital.id: received[hospital.id] for hospital in overfull})


def _steady_routes(day: Scenario, former: Sequence[Route], effort: Effort, least_gain: float) -> tuple[Route, ...]:
    """Searches for the best score, then gives each changed crew its route back if the others can make up for it."""
    best = Version(day, former)
    kept = best.routes  # the former routes, with only what no longer fits taken out
    effort.search(best, 0.4)
    best.draw_toward(former)
    musts, points = best.worth
    fitting = {name for name, ambulance in day.ambulance_by_id.items() if ambulance.crew.locked is None}
    fitting -= changed_crews(day, former, kept) | {crew.ambulance for crew in day.crews if crew.out_of_service}

    def restore(names: set[str], share: float) -> None:
        nonlocal best, points
        changed = changed_crews(day, former, best.routes)
        trial = Version(_locked(day, kept, (fitting - changed) | names), best.routes, best)
        trial.offer(kept)
        if trial.worth < (musts, points):
            effort.search(trial, share)
        trial.draw_toward(former)
        spared = len(changed) - len(changed_crews(day, former, trial.routes))
        if spared > 0 and trial.worth >= (musts, points - least_gain * spared):
            best, points = trial, trial.worth[1]

    sizes = {c.ambulance: len(c.added) + len(c.removed) for c in route_changes(day, former, best.routes)}
    candidates = sorted(fitting & sizes.keys(), key=lambda name: (sizes[name], name))[:_MOST_RESTORED]
    if len(candidates) > 1:
        restore(fitting, 0.1)
    for name in candidates:
        if name in changed_crews(day, former, best.routes) and not effort.is_stopped:
            restore({name}, 0.45 / len(candidates))
    return best.routes


def _locked(day: Scenario, routes: Sequence[Route], names: set[str]) -> Scenario:
    own = by_ambulance(routes)
    crews = (ambulance.crew for ambulance in day.ambulance_by_id.values())
    return with_crews(
        day, (locked_to(c, itineraries(own.get(c.ambulance, ()))) if c.ambulance in names else c for c in crews)
    )
