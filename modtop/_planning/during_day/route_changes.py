"""What each crew must be told when one plan replaces another."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from modtop._i18n import _, comma_list
from modtop._intake.patient_texts import told_apart
from modtop._model.plan import Plan, Route, by_ambulance
from modtop._model.reports import CALLS, last_words
from modtop._model.scenario import Crew, Scenario
from modtop._planning.during_day.remaining import pending_stops


class RouteChange(NamedTuple):
    ambulance: str
    added: tuple[str, ...]
    removed: tuple[str, ...]
    reordered: bool
    new_hospital: str | None
    stops: tuple[str, ...]  # still to visit, in order
    handovers: tuple[tuple[str, str], ...] = ()  # before the last one: after which patient, and at which hospital

    def to_dict(self) -> dict[str, Any]:
        document = {key: list(value) if isinstance(value, tuple) else value for key, value in self._asdict().items()}
        handovers = [{"after": after, "hospital": hospital} for after, hospital in document.pop("handovers")]
        return document | ({"handovers": handovers} if handovers else {})

    def instructions(self, scenario: Scenario, plan: Plan, show: Callable[[str], str] = str) -> Iterator[str]:
        """The sentences to tell this crew. `plan` is the new plan; `show` formats a name for use in a sentence."""

        def labels(names: Sequence[str]) -> str:
            return comma_list(told_apart(scenario, names, show))

        if self.removed:
            yield _("No longer visits: {names}.").format(names=labels(self.removed))
        if self.added:
            yield _("Now also visits: {names}.").format(names=labels(self.added))
        if len(self.stops) > 1 and (self.reordered or self.added):
            yield _("New order: {names}.").format(names=labels(self.stops))
        for after, hospital in self.handovers:
            message = _("Hands over at {name} after {patient}, then goes on.")
            yield message.format(name=show(scenario.hospital_by_id[hospital].label), patient=labels([after]))
        crew = scenario.ambulance_by_id[self.ambulance].crew if self.ambulance in scenario.ambulance_by_id else None
        if crew and (ahead := by_ambulance(plan.routes).get(self.ambulance, [])[len(crew.made_handovers) :]):
            hospital = show(scenario.hospital_by_id[ahead[-1].hospital].label)
            if crew.out_of_service:
                yield _("Out of service: its specimens must be taken to {name}.").format(name=hospital)
            elif self.new_hospital:
                yield _("Takes its specimens to {name}.").format(name=hospital)


def route_changes(scenario: Scenario, before: Sequence[Route], after: Sequence[Route]) -> list[RouteChange]:
    """The changes to each ambulance's remaining stops and handovers.

    A visit that was reported is not a change. A patient who was taken off the list counts as removed.
    """
    old, new = by_ambulance(before), by_ambulance(after)
    changes = []
    for name in dict.fromkeys([*scenario.ambulance_by_id, *old]):
        was, will = (_ahead(scenario, name, routes.get(name, [])) for routes in (old, new))
        had, has = was.stops, will.stops
        is_diverted = will.hospital is not None and (will.hospital != was.hospital or len(will.ends) < len(was.ends))
        if had != has or is_diverted or was.ends != will.ends:
            added, removed = tuple(n for n in has if n not in had), tuple(n for n in had if n not in has)
            reordered = [n for n in had if n in has] != [n for n in has if n in had]
            hospital = will.hospital if is_diverted or will.ends else None
            changes.append(RouteChange(name, added, removed, reordered, hospital, has, will.ends))
    return changes


def stranded_loads(scenario: Scenario, changes: Sequence[RouteChange]) -> list[RouteChange]:
    """For each broken ambulance with specimens and no other change: they must still be fetched."""
    changed = {change.ambulance for change in changes}
    # On a plain day, a crew that has delivered is locked to its laboratory.
    loaded = (
        crew.ambulance for crew in scenario.crews if crew.out_of_service and crew.on_board and crew.locked is None
    )
    return [RouteChange(name, (), (), False, None, ()) for name in loaded if name not in changed]


def changes_to_tell(scenario: Scenario, before: Sequence[Route], after: Sequence[Route]) -> list[RouteChange]:
    """As `route_changes`, and a crew also learns of its stops that another crew has made."""
    changes = {change.ambulance: change for change in route_changes(scenario, before, after)}
    caller = {name: word.ambulance for name, word in last_words(scenario.log).items() if word.outcome in CALLS}
    new = by_ambulance(after)
    for name, routes in by_ambulance(before).items():
        if taken := tuple(stop for route in routes for stop in route.patients if caller.get(stop, name) != name):
            will = _ahead(scenario, name, new.get(name, []))
            change = changes.get(name, RouteChange(name, (), (), False, None, will.stops, will.ends))
            changes[name] = change._replace(removed=tuple(dict.fromkeys((*change.removed, *taken))))
    return list(changes.values())


class _Ahead(NamedTuple):
    stops: tuple[str, ...]
    ends: tuple[tuple[str, str], ...]  # as `RouteChange.handovers`
    hospital: str | None  # the last


def _ahead(scenario: Scenario, name: str, routes: Sequence[Route]) -> _Ahead:
    """What is left of an ambulance's trips."""
    crew = scenario.ambulance_by_id[name].crew if name in scenario.ambulance_by_id else Crew(ambulance=name)
    stops: list[str] = []
    ends = []
    for route in routes:
        pending = {patient.id for patient in pending_stops(scenario, route)}
        further = [other for other in route.patients if other in pending or other not in scenario.patient_by_id]
        stops += further
        if specimens := [*(other for other in crew.on_board if other in route.patients), *further]:
            ends.append((specimens[-1], route.hospital))
    # A crew whose patients were all absent still knows its laboratory.
    usual = routes[-1].hospital if routes and not crew.made_handovers else None
    return _Ahead(tuple(stops), tuple(ends[:-1]), ends[-1][1] if ends else usual)


def changed_crews(day: Scenario, former: Sequence[Route], routes: Sequence[Route]) -> set[str]:
    return {change.ambulance for change in route_changes(day, former, routes)}
