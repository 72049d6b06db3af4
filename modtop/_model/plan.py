"""A plan, and its JSON form."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated, Any

from pydantic import Field, TypeAdapter

from modtop._model.documents import convert, require_format

FORMAT = "modtop-plan"
VERSION = 1

Finite = Annotated[float, Field(allow_inf_nan=False)]


@dataclass(frozen=True, kw_only=True)
class Route:
    """One trip. Its times are minutes after midnight; a plan of a day without timed rules may lack them."""

    ambulance: str
    depot: str
    hospital: str
    patients: tuple[str, ...]  # during the day, those already tested come first
    duration_min: Finite  # from the shift's start, or from leaving the last hospital, to the handover
    # What follows is worked out from the above and the day, so two routes are equal without it.
    trip: Annotated[int, Field(ge=1)] = field(default=1, compare=False)
    visits_at_min: tuple[Finite | None, ...] | None = field(default=None, compare=False)  # None: done, time unknown
    handover_at_min: Finite | None = field(default=None, compare=False)
    break_at_min: Finite | None = field(default=None, compare=False)  # on the trip before whose handover it falls
    on_time: Finite | None = field(default=None, compare=False)  # the chance that the ambulance's day ends in time


@dataclass(frozen=True, kw_only=True)
class Unvisited:
    patient: str
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class Plan:
    score: Finite
    total_min: Finite
    bound: Finite | None = None  # no plan that meets as many must-visits scores more
    search_seconds: Finite = 0.0
    algorithm: str = ""
    travel_source: str = "estimate"
    routes: tuple[Route, ...]
    unvisited: tuple[Unvisited, ...]
    musts_unmet: tuple[str, ...] = ()
    musts_proven: bool = field(default=False, compare=False)  # no plan meets more must-visits

    @property
    def may_meet_more_musts(self) -> bool:
        return bool(self.musts_unmet) and not self.musts_proven

    @property
    def proven_best(self) -> bool:
        return not proven_gap(self) and not self.may_meet_more_musts

    def to_dict(self) -> dict[str, Any]:
        """The plan format, ready for `json.dump`."""
        return {"format": FORMAT, "version": VERSION, **_ADAPTER.dump_python(self, mode="json")}


_ADAPTER = TypeAdapter(Plan)


def plan_from_dict(document: Any) -> Plan:
    require_format(document, FORMAT, VERSION)
    return convert(_ADAPTER, document)


def proven_gap(plan: Plan) -> float:
    """The largest share of the best possible score that the plan can be missing, for as many must-visits."""
    if plan.bound is None:
        return 1.0
    missed = plan.bound - plan.score
    return missed / plan.bound if missed > 1e-9 * max(1.0, plan.bound) else 0.0


def by_ambulance(routes: Iterable[Route]) -> dict[str, list[Route]]:
    """Each ambulance's trips, in the order in which it drives them."""
    trips: dict[str, list[Route]] = {}
    for route in routes:
        trips.setdefault(route.ambulance, []).append(route)
    return {name: sorted(own, key=lambda route: route.trip) for name, own in trips.items()}


def visited_ids(plan: Plan) -> set[str]:
    return {patient for route in plan.routes for patient in route.patients}


def musts_lost(before: Plan, after: Plan) -> list[str]:
    """The must-visit patients whom `after` leaves out, though `before` has them."""
    planned = visited_ids(before)
    return [name for name in after.musts_unmet if name in planned]
