"""Score and patients against Tmax, the size of the fleet, one laboratory's capacity, or the safety margin."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.plan import Plan
from modtop._model.scenario import MAX_AMBULANCES, Scenario
from modtop._planning.study import Effort, Version, settle, tidy_baseline
from modtop._planning.what_if.changes import Change, apportioned, change_from_dict
from modtop._progress import Monitor

_SECONDS = 16.0  # for ten points, on 300 patients
QUANTITIES = ("tmax_min", "ambulances", "capacity", "on_time")
MARGINS = (0.0, 0.8, 0.9, 0.95)  # 0 is none
_POINTS = 10
_MARGIN_EFFORT = 2  # margins differ by a few points in a hundred, which a shorter search would blur


class Point(NamedTuple):
    value: float
    score: float
    patients: int
    musts_met: int


@dataclass(frozen=True)
class Curve:
    quantity: str
    site: str | None
    today: float
    points: tuple[Point, ...]
    baseline: Plan

    def to_dict(self) -> dict[str, Any]:
        return {
            "quantity": self.quantity,
            "site": self.site,
            "today": self.today,
            "points": [point._asdict() for point in self.points],
            "baseline": self.baseline.to_dict(),
        }


def curve(
    scenario: Scenario,
    plan: Plan,
    quantity: str,
    site: str | None,
    values: Sequence[float] | None,
    monitor: Monitor | None = None,
    seconds: float | None = None,
) -> Curve:
    """Plans the day at each value of one quantity.

    `site` is a hospital for "capacity". For "ambulances" it is a depot, or None for the whole fleet.
    A value is left out if locked routes or specimens on board do not fit it, or if Stop comes before its search.
    """
    today = present_value(scenario, quantity, site)
    wanted = usual_values(quantity, today) if values is None else values
    days = {value: _change(scenario, quantity, site, value).applied_to(scenario) for value in wanted}
    usual_seconds = _SECONDS * len(days) / _POINTS * (_MARGIN_EFFORT if quantity == "on_time" else 1)
    effort = Effort(scenario, usual_seconds, monitor, seconds)
    baseline = Version(scenario, plan.routes)
    versions = {today: baseline}
    for value in days.keys() - {today}:
        with suppress(InputError):
            versions[value] = Version(days[value], plan.routes, baseline)
    searched = _sweep(versions, today, effort)
    settle(list(pairwise(versions[value] for value in sorted(versions))), lambda: tidy_baseline(baseline, plan))
    points = tuple(_point(value, versions[value]) for value in sorted(searched & days.keys()))
    return Curve(quantity, site, today, points, baseline.plan())


def present_value(scenario: Scenario, quantity: str, site: str | None) -> float:
    if quantity not in QUANTITIES:
        raise InputError(_("{name} cannot be {value}.").format(name="quantity", value=quantity))
    if quantity == "tmax_min":
        return scenario.tmax_min
    if quantity == "on_time":
        return scenario.on_time or 0.0
    if quantity == "capacity":
        if site not in scenario.hospital_by_id:
            raise InputError(_("There is no hospital {id}.").format(id=site))
        return scenario.hospital_by_id[site].capacity
    depots = [depot for depot in scenario.depots if site in (None, depot.id)]
    if not depots:
        raise InputError(_("There is no depot {id}.").format(id=site or ""))
    return sum(depot.ambulances for depot in depots)


def usual_values(quantity: str, today: float) -> list[float]:
    """Ten values a round step apart, which include today's and have more above it than below; or the margins."""
    if quantity == "on_time":
        return sorted({*MARGINS, today})
    steps = (5, 10, 15, 30, 60) if quantity == "tmax_min" else (1, 2, 5, 10, 20, 50)
    step = next((step for step in steps if step * 8 >= today), round(today / 8))
    below = min(4, int(today // step))
    return [today + step * count for count in range(-below, _POINTS - below)]


def _change(scenario: Scenario, quantity: str, site: str | None, value: float) -> Change:
    if quantity == "tmax_min":
        return change_from_dict({"tmax_min": value})
    if quantity == "on_time":
        return change_from_dict({"on_time": value})
    if not (isinstance(value, int | float) and 0 <= value <= 10**9 and value == int(value)):
        raise InputError(_("{name} cannot be {value}.").format(name=quantity, value=value))
    if site is None:
        return Change(ambulances=_shared_fleet(scenario, min(int(value), MAX_AMBULANCES + 1)))
    return Change(capacities={site: int(value)}) if quantity == "capacity" else Change(ambulances={site: int(value)})


def _shared_fleet(scenario: Scenario, size: int) -> dict[str, int]:
    counts = apportioned({depot.id: depot.ambulances for depot in scenario.depots}, size)
    return {depot.id: counts[depot.id] for depot in scenario.depots}


def _sweep(versions: dict[float, Version], today: float, effort: Effort) -> set[float]:
    """Searches the values outward from today's, back in, and out again, each starting from its neighbour's plan.

    Returns the values that were searched before Stop.
    """
    values = sorted(versions)
    middle = values.index(today)
    outward = [*pairwise(values[middle:]), *pairwise(values[middle::-1])]
    inward = [(target, source) for source, target in reversed(outward)]
    searched = {today}
    for share, steps in ((0.4, outward), (0.3, inward), (0.27, outward)):
        for source, target in steps:
            if effort.is_stopped:
                return searched
            version, routes = versions[target], versions[source].routes
            version.offer(routes)
            effort.search(version, share / len(steps), start=routes if steps is inward else None)
            searched.add(target)
    return searched


def _point(value: float, version: Version) -> Point:
    musts, points = version.worth
    return Point(value, version.scenario.base_score + points, sum(len(r.patients) for r in version.routes), musts)
