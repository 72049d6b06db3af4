"""What a traffic factor multiplies. One that was measured against some free-flow times is wrong for others."""

from dataclasses import replace

from modtop._geo.travel.usual_travel import USUAL_TRAVEL
from modtop._model.scenario import Scenario
from modtop._model.travel import Travel

TABLE = "table"
STREETS = "streets"


def basis_of(travel: Travel) -> str:
    """Equal for settings that can share a traffic factor. The usual estimate was fitted to the streets."""
    if travel.source == "matrix":
        return TABLE
    if travel.source != "estimate" or _curve(travel) == _curve(USUAL_TRAVEL):
        return STREETS
    return "estimate " + " ".join(f"{value:g}" for value in _curve(travel).values())


def without_traffic(scenario: Scenario, reference: Travel) -> tuple[Scenario, float]:
    """The day to take driving minutes from, and what to divide them by. An estimate is made anew, as `reference` would.

    An uploaded table is taken as it stands, whatever traffic factor its day states.
    """
    travel = scenario.travel
    if travel.source == "matrix":
        return scenario, 1.0
    if travel.source == "estimate" and basis_of(travel) != basis_of(reference):
        curve = _curve(reference if reference.source == "estimate" else USUAL_TRAVEL)
        scenario = replace(scenario, travel=replace(travel, **curve))  # type: ignore[arg-type]
    return scenario, travel.traffic_factor


def _curve(travel: Travel) -> dict[str, float]:
    return {name: getattr(travel, name) for name in ("speed_kmh", "detour", "local_min", "local_km")}
