"""A new plan for the rest of the day, which changes the crews' routes as little as the score allows."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from modtop._errors import InputError
from modtop._i18n import _, ngettext, number
from modtop._model.clock import clock_text
from modtop._model.evaluation import evaluate, make_route
from modtop._model.plan import Plan, Route, visited_ids
from modtop._model.scenario import Crew, Scenario
from modtop._planning.during_day.route_changes import RouteChange, route_changes
from modtop._planning.during_day.ticks import pending_stops
from modtop._planning.during_day.whereabouts import Whereabouts, standing_now, whereabouts
from modtop._planning.optimize import checked_reduction, plan_of_routes
from modtop._planning.rules import without_lock
from modtop._planning.study import Effort, Version
from modtop._progress import Monitor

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

    @property
    def dropped(self) -> list[str]:
        """The patients whom the old plan visited and the new one does not, apart from those found absent."""
        lost = visited_ids(self.before) - visited_ids(self.plan)
        return [patient.id for patient in self.problem.patients if patient.id in lost and not patient.absent]

    def to_dict(self) -> dict[str, Any]:
        changes = [
            {key: list(value) if isinstance(value, tuple) else value for key, value in change._asdict().items()}
            for change in self.changes
        ]
        return {
            "now": clock_text(self.now_min),
            "changes": changes,
            "dropped": self.dropped,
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
    """Plans the rest of the day from `now_min`. `scenario` holds the ticks and all else that happened since `plan`.

    A crew's route that still fits changes only if that gains more than `least_gain` points.
    """
    if not (isinstance(least_gain, int | float) and least_gain >= 0):
        raise InputError(_("{name} cannot be {value}.").format(name="least_gain", value=least_gain))
    effort = Effort(scenario, _SECONDS, monitor, seconds)
    unlocked = _broken_locks(scenario, whereabouts(scenario, plan, now_min))
    scenario = reduce(without_lock, unlocked, scenario)
    crews = whereabouts(scenario, plan, now_min)
    _require_room_for_deliveries(scenario, crews.values())
    while True:
        free_day = _free_day(scenario, crews, now_min)
        routes = _steady_routes(free_day, plan.routes, effort, least_gain)
        late = {route.ambulance: route for route in routes if _is_late(free_day, route)}
        # The search may make a loaded crew deliver late merely to free a laboratory for others. Lock such a crew to its
        # former route, and search again.
        held = [_hold_to_route(scenario, crews, r, late[r.ambulance]) for r in plan.routes if r.ambulance in late]
        if any(held):
            continue
        # A crew that would still end late after the visit that it has set out for must turn back after all.
        turned = [name for name in late if _is_heading(crews[name])]
        if not turned:
            break
        crews |= {name: standing_now(scenario.ambulance_by_id[name], now_min) for name in turned}
    changes = route_changes(scenario, plan.routes, routes)
    # A crew that drives on to the same laboratory has lost no time.
    undisturbed = {name for name, found in crews.items() if found.state == "to_laboratory"}
    undisturbed -= {change.ambulance for change in changes}
    record = [scenario.ambulance_by_id[n].crew if n in undisturbed else found.crew for n, found in crews.items()]
    day = _with_crews(scenario, record)
    timed = [make_route(day, route.ambulance, route.patients, route.hospital) for route in routes]
    after = replace(plan_of_routes(day, timed), algorithm="ma-plus")
    return Replan(day, after, plan, now_min, tuple(changes), unlocked)


def _is_late(day: Scenario, route: Route) -> bool:
    return evaluate(day, route.ambulance, route.patients, route.hospital).is_late


def _with_crews(scenario: Scenario, crews: Iterable[Crew]) -> Scenario:
    return replace(scenario, crews=tuple(crew for crew in crews if crew != Crew(ambulance=crew.ambulance)))


def _is_heading(found: Whereabouts) -> bool:
    return found.free_at.done != found.crew.done


def _hold_to_route(scenario: Scenario, crews: dict[str, Whereabouts], former: Route, proposed: Route) -> bool:
    """Locks a crew to the rest of its former route, or else just to its laboratory, if it is then on time.

    Updates `crews`, and returns whether it locked the crew.
    """
    found = crews[former.ambulance]
    crew = found.free_at
    if crew.locked is not None or crew.out_of_service or former.hospital not in scenario.hospital_by_id:
        return False
    # A crew that is driving to its laboratory is on time, though the search restarts it from its last stop.
    is_on_its_way = found.state == "to_laboratory"
    if is_on_its_way and proposed.hospital == former.hospital:
        return False
    for rest in (tuple(stop.id for stop in pending_stops(scenario, former) if stop.id not in crew.done), ()):
        held = {former.ambulance: found._replace(free_at=replace(crew, locked=rest, hospital=former.hospital))}
        day = _with_crews(scenario, (each.free_at for each in (crews | held).values()))
        with suppress(InputError):
            own = [route for route in checked_reduction(day).locked_routes if route.ambulance in held]
            if is_on_its_way or not any(_is_late(day, route) for route in own):
                crews |= held
                return True
    return False


def _broken_locks(scenario: Scenario, crews: dict[str, Whereabouts]) -> tuple[str, ...]:
    """The ambulances whose locked routes can no longer be kept, and would otherwise block the whole re-plan."""
    day = _with_crews(scenario, (found.crew for found in crews.values()))
    locked = [found.crew for found in crews.values() if found.crew.locked is not None and found.crew.hospital]
    booked = Counter(crew.hospital for crew in locked for _stop in (*crew.done, *(crew.locked or ())))

    def is_broken(crew: Crew) -> bool:
        hospital, stops = day.hospital_by_id.get(crew.hospital or ""), crew.locked or ()
        if hospital is None or crew.out_of_service or booked[hospital.id] > hospital.capacity:
            return True
        # A patient tied to another ambulance does not unlock the route: that is refused later, with a message.
        broken = evaluate(day, crew.ambulance, [*crew.done, *stops], hospital.id).broken - {"tie"}
        return bool(stops and broken)

    return tuple(c.ambulance for c in locked if crews[c.ambulance].state != "delivered" and is_broken(c))


def _require_room_for_deliveries(scenario: Scenario, crews: Iterable[Whereabouts]) -> None:
    received = Counter(f.crew.hospital for f in crews if f.state == "delivered" for _specimen in f.crew.done)
    for hospital in scenario.hospitals:
        if received[hospital.id] > hospital.capacity:
            message = ngettext(
                "{name} has already received {count} specimen. Its capacity for the day cannot be lower.",
                "{name} has already received {count} specimens. Its capacity for the day cannot be lower.",
                received[hospital.id],
            )
            raise InputError(message.format(name=hospital.label, count=number(received[hospital.id])))


def _free_day(scenario: Scenario, crews: dict[str, Whereabouts], now_min: float) -> Scenario:
    """The day as it stands once each crew has finished the visit that it has set out for.

    While the specimens cannot all be delivered, crews are turned back from those visits, the least urgent first. This
    updates `crews`.
    """
    heading = [name for name, found in crews.items() if _is_heading(found)]
    heading.sort(key=lambda name: -scenario.points(scenario.patient_by_id[crews[name].free_at.done[-1]]))
    while True:
        day = _with_crews(scenario, (found.free_at for found in crews.values()))
        try:
            checked_reduction(day)
        except InputError:
            if not heading:
                raise
            name = heading.pop()
            crews[name] = standing_now(scenario.ambulance_by_id[name], now_min)
        else:
            return day


def _steady_routes(day: Scenario, former: Sequence[Route], effort: Effort, least_gain: float) -> tuple[Route, ...]:
    """Searches for the best score, then gives each changed crew its route back if the others can make up for it."""
    best = Version(day, former)
    kept = best.routes  # the former routes, with only what no longer fits taken out
    effort.search(best, 0.4)
    best.draw_toward(former)
    musts, points = best.worth
    fitting = {name for name, ambulance in day.ambulance_by_id.items() if ambulance.crew.locked is None}
    fitting -= _changed(day, former, kept) | {crew.ambulance for crew in day.crews if crew.out_of_service}

    def restore(names: set[str], share: float) -> None:
        nonlocal best, points
        changed = _changed(day, former, best.routes)
        trial = Version(_locked(day, kept, (fitting - changed) | names), best.routes, best)
        trial.offer(kept)
        if trial.worth < (musts, points):
            effort.search(trial, share)
        trial.draw_toward(former)
        spared = len(changed) - len(_changed(day, former, trial.routes))
        if spared > 0 and trial.worth >= (musts, points - least_gain * spared):
            best, points = trial, trial.worth[1]

    sizes = {c.ambulance: len(c.added) + len(c.removed) for c in route_changes(day, former, best.routes)}
    candidates = sorted(fitting & sizes.keys(), key=lambda name: (sizes[name], name))[:_MOST_RESTORED]
    if len(candidates) > 1:
        restore(fitting, 0.1)
    for name in candidates:
        if name in _changed(day, former, best.routes) and not effort.is_stopped:
            restore({name}, 0.45 / len(candidates))
    return best.routes


def _changed(day: Scenario, former: Sequence[Route], routes: Sequence[Route]) -> set[str]:
    return {change.ambulance for change in route_changes(day, former, routes)}


def _locked(day: Scenario, routes: Sequence[Route], names: set[str]) -> Scenario:
    route_of = {route.ambulance: route for route in routes}
    crews = {name: ambulance.crew for name, ambulance in day.ambulance_by_id.items()}
    for name in names:
        route = route_of.get(name)
        further = route.patients[len(crews[name].done) :] if route else ()
        crews[name] = replace(crews[name], locked=further, hospital=route.hospital if route else None)
    return _with_crews(day, crews.values())
