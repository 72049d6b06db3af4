"""A copy of the day without the rules that an algorithm cannot plan."""

from collections.abc import Collection
from dataclasses import replace

from modtop._model.evaluation import evaluate_shift
from modtop._model.scenario import Crew, Scenario
from modtop._model.trips import locked_trips
from modtop._solve.algorithms import supported_rules
from modtop._solve.reduction import open_part
from modtop._solve.rules import Rule
from modtop._solve.timing import binding_rules, timing_of


def unsupported_rules(scenario: Scenario, algorithm: str) -> list[Rule]:
    """The rules that the day must lose for this algorithm to plan it. Nothing is compiled."""
    unsupported = set(Rule) - supported_rules(algorithm)
    dropped: set[Rule] = set()
    # Without one rule another may begin to bind, as the window of a household's member does once they are alone.
    while unsupported and (further := _timed_rules(scenario) & unsupported - dropped):
        dropped |= further
        scenario = without_rules(scenario, further)
    return [rule for rule in Rule if rule in dropped]


def without_rules(scenario: Scenario, rules: Collection[Rule]) -> Scenario:
    """What has already happened stays, specimens on board included. A locked route that no longer fits is freed."""
    for rule in rules:
        scenario = _without(scenario, rule)
    return replace(scenario, crews=tuple(_freed_if_broken(scenario, crew) for crew in scenario.crews))


def _timed_rules(scenario: Scenario) -> set[Rule]:
    """Those that can bind. Every algorithm supports the rules that are not timed."""
    stops, fleet, _locked_routes, _settled = open_part(scenario)
    timing = timing_of(scenario, stops, fleet, len(stops) + len(scenario.hospitals))
    if timing is None or not (stops and scenario.hospitals):
        return set()
    return {Rule[name] for name, binds in binding_rules(timing, len(stops)).items() if binds}


def _without(day: Scenario, rule: Rule) -> Scenario:
    match rule:
        case Rule.MUST_VISITS:
            patients = tuple(replace(p, must_visit=False) for p in day.patients)
            return replace(day, patients=patients, must_visit_above=None)
        case Rule.TIES:
            return replace(day, patients=tuple(replace(p, ambulance=None) for p in day.patients))
        case Rule.WINDOWS:
            return replace(day, patients=tuple(replace(p, not_before=None, not_after=None) for p in day.patients))
        case Rule.HOUSEHOLDS:
            return replace(day, patients=tuple(replace(p, household="") for p in day.patients))
        case Rule.HOURS:
            return replace(day, hospitals=tuple(replace(h, opens=None, closes=None) for h in day.hospitals))
        case Rule.TIME_ON_BOARD:
            return replace(day, max_on_board_min=None)
        case Rule.TRIPS:
            return replace(day, max_trips=1)
        case Rule.BREAK:
            return replace(day, rest_break=None)
        case Rule.MARGIN:
            return replace(day, on_time=None)
        case Rule.SPECIMENS_ON_BOARD:
            return day


def _freed_if_broken(scenario: Scenario, crew: Crew) -> Crew:
    trips = locked_trips(crew) if crew.locked is not None and not crew.out_of_service else []
    if not trips or not evaluate_shift(scenario, crew.ambulance, trips).broken:
        return crew
    return replace(crew, locked=None, hospital=None, handovers=crew.made_handovers)
