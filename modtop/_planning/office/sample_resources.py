"""Whether a day still has a sample's fleet and capacities, and the office has never said that they are its own."""

import json
from functools import cache
from pathlib import Path

from modtop._intake.problem_files import sample_days
from modtop._model.scenario import Scenario
from modtop._store.values import office_value, update_office_value

_CONFIRMED = "confirmed_resources"


def awaits_confirmation(scenario: Scenario) -> bool:
    """Trying other shifts on a sample does not count as confirming it; changing a fleet or a capacity does."""
    resources = _resources(scenario)
    return resources in map(_sample_resources, sample_days()) and resources not in office_value(_CONFIRMED, [])


def confirm(scenario: Scenario) -> None:
    if awaits_confirmation(scenario):
        update_office_value(_CONFIRMED, lambda earlier: [*earlier, _resources(scenario)], [])


def _resources(scenario: Scenario) -> list[dict[str, int]]:
    return [{d.id: d.ambulances for d in scenario.depots}, {h.id: h.capacity for h in scenario.hospitals}]


@cache
def _sample_resources(path: Path) -> list[dict[str, int]]:
    """Read without checking the sample's patients, which would slow the first page down."""
    day = json.loads(path.read_bytes())
    return [{d["id"]: d["ambulances"] for d in day["depots"]}, {h["id"]: h["capacity"] for h in day["hospitals"]}]
