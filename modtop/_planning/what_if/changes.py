"""A change of resources or rules, which can be applied to a day, described, and stored."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from heapq import nsmallest
from itertools import count
from typing import Any, TypeVar

from pydantic import TypeAdapter

from modtop._errors import InputError
from modtop._i18n import _, ngettext, number
from modtop._model.clock import clock_text, window_near
from modtop._model.documents import convert
from modtop._model.fields import Amount, Chance, Count, Time
from modtop._model.scenario import Break, Depot, Hospital, Patient, Scenario
from modtop._model.scenario_json import validated
from modtop._planning.office.travel import refreshed
from modtop._planning.rules import with_crew

Timed = TypeVar("Timed", Patient, Hospital, Break)


@dataclass(frozen=True, kw_only=True)
class Change:
    """New shifts, capacities and fleet sizes, keyed by id; new depots; and new rules of the day.

    A capacity of 0 closes a hospital.
    """

    tmax_min: Amount | None = None
    capacities: Mapping[str, Count] = field(default_factory=dict)
    ambulances: Mapping[str, Count] = field(default_factory=dict)
    shifts: Mapping[str, Amount] = field(default_factory=dict)  # each ambulance's own shift, in minutes
    new_depots: tuple[Depot, ...] = ()
    closes: Mapping[str, Time | None] = field(default_factory=dict)  # by hospital; None stays open
    max_trips: Count | None = None
    max_on_board_min: Amount | None = None
    break_min: Amount | None = None  # 0 is no break
    on_time: Chance | None = None  # 0 is no margin

    def applied_to(self, scenario: Scenario) -> Scenario:
        for name in (self.capacities.keys() | self.closes.keys()) - scenario.hospital_by_id.keys():
            raise InputError(_("There is no hospital {id}.").format(id=name))
        for name in self.ambulances.keys() - {depot.id for depot in scenario.depots}:
            raise InputError(_("There is no depot {id}.").format(id=name))
        depots = [replace(d, ambulances=self.ambulances.get(d.id, d.ambulances)) for d in scenario.depots]
        hospitals = tuple(
            replace(h, capacity=self.capacities.get(h.id, h.capacity), closes=self.closes.get(h.id, h.closes))
            for h in scenario.hospitals
        )
        changed = replace(self._with_rules(scenario), hospitals=hospitals, depots=(*depots, *self.new_depots))
        if self.tmax_min is not None:
            changed = with_tmax(changed, self.tmax_min)
        for name, minutes in self.shifts.items():
            changed = with_crew(changed, name, shift_min=minutes)
        return refreshed(validated(changed)) if self.new_depots else validated(changed)

    def _with_rules(self, scenario: Scenario) -> Scenario:
        rest = scenario.rest_break
        if self.break_min and rest is None:
            raise InputError(_("The day has no break whose length could change."))
        if self.break_min is not None:
            rest = replace(rest, minutes=self.break_min) if rest and self.break_min else None
        return replace(
            scenario,
            max_trips=scenario.max_trips if self.max_trips is None else self.max_trips,
            max_on_board_min=scenario.max_on_board_min if self.max_on_board_min is None else self.max_on_board_min,
            rest_break=rest,
            on_time=scenario.on_time if self.on_time is None else self.on_time or None,
        )

    def describe(self, scenario: Scenario) -> str:
        return " · ".join(self.parts(scenario)) or _("No change")

    def parts(self, scenario: Scenario) -> Iterator[str]:
        if self.tmax_min not in (None, scenario.tmax_min):
            text = _("Shift: {after} min instead of {before}")
            yield text.format(after=number(self.tmax_min or 0), before=number(scenario.tmax_min))
        for name, minutes in self.shifts.items():
            yield _("Shift of ambulance {id}: {minutes} min").format(id=name, minutes=number(minutes))
        for depot in scenario.depots:
            if (after := self.ambulances.get(depot.id, depot.ambulances)) != depot.ambulances:
                text = _("Ambulances at {name}: {after} instead of {before}")
                yield text.format(name=depot.label, after=number(after), before=number(depot.ambulances))
        for hospital in scenario.hospitals:
            if (after := self.capacities.get(hospital.id, hospital.capacity)) != hospital.capacity:
                text = _("Tests at {name}: {after} instead of {before}") if after else _("{name} closed")
                yield text.format(name=hospital.label, after=number(after), before=number(hospital.capacity))
        for depot in self.new_depots:
            yield _("New depot {name}, ambulances: {count}").format(name=depot.label, count=number(depot.ambulances))
        yield from self._rule_parts(scenario)

    def _rule_parts(self, scenario: Scenario) -> Iterator[str]:
        for hospital in scenario.hospitals:
            if (closes := self.closes.get(hospital.id, hospital.closes)) != hospital.closes:
                text = _("{name} stays open") if closes is None else _("{name} closes at {time}")
                yield text.format(
                    name=hospital.label, time=clock_text(closes) if isinstance(closes, float | int) else closes
                )
        if self.max_trips not in (None, scenario.max_trips):
            text = _("Trips for each ambulance: {after} instead of {before}")
            yield text.format(after=number(self.max_trips or 0), before=number(scenario.max_trips))
        if self.max_on_board_min not in (None, scenario.max_on_board_min):
            yield _("Time on board: at most {minutes} min").format(minutes=number(self.max_on_board_min or 0))
        if self.break_min not in (None, scenario.rest_break.minutes if scenario.rest_break else 0):
            text = _("A break of {minutes} min") if self.break_min else _("Without the break")
            yield text.format(minutes=number(self.break_min or 0))
        if self.on_time not in (None, scenario.on_time or 0):
            text = _("Safety margin: {days}") if self.on_time else _("Without the safety margin")
            yield text.format(days=margin_text(self.on_time or 0))

    def to_dict(self) -> dict[str, Any]:
        """The fields that this change sets, under the keywords that `modtop.what_if` takes."""
        document = {
            "tmax_min": self.tmax_min,
            "capacities": dict(self.capacities) or None,
            "ambulances": dict(self.ambulances) or None,
            "shifts": dict(self.shifts) or None,
            "new_depots": [asdict(depot) for depot in self.new_depots] or None,
            "closes": dict(self.closes) or None,
            "max_trips": self.max_trips,
            "max_on_board_min": self.max_on_board_min,
            "break_min": self.break_min,
            "on_time": self.on_time,
        }
        return {key: value for key, value in document.items() if value is not None}


def margin_text(on_time: float) -> str:
    days = ngettext("{count} day in 10", "{count} days in 10", 10 * on_time).format(count=number(10 * on_time, 4))
    return days if on_time else _("No margin")


def with_tmax(scenario: Scenario, tmax_min: float) -> Scenario:
    """The day with another Tmax, in which every time is the same moment as before.

    A clock time is read near the shift, so 22:00 could turn into the evening before. Such a time becomes a number.
    """
    changed = replace(scenario, tmax_min=tmax_min)

    def kept(item: Timed, *names: str) -> Timed:
        first, last = (getattr(item, name) for name in names)
        before = window_near(first, last, scenario.shift)
        if window_near(first, last, changed.shift) == before:
            return item
        times: dict[str, Any] = {
            n: float(t) for n, t in zip(names, before, strict=True) if getattr(item, n) is not None
        }
        return replace(item, **times)

    return replace(
        changed,
        patients=tuple(kept(patient, "not_before", "not_after") for patient in scenario.patients),
        hospitals=tuple(kept(hospital, "opens", "closes") for hospital in scenario.hospitals),
        rest_break=scenario.rest_break and kept(scenario.rest_break, "not_before", "not_after"),
    )


def later_closing(scenario: Scenario, hospital: Hospital, minutes: float) -> Change:
    """The change that keeps a laboratory open for `minutes` more; as a clock time, if that reads as the same moment."""
    closes = scenario.hours(hospital).latest + minutes
    is_same = scenario.hours(replace(hospital, closes=clock_text(closes))).latest == closes
    return Change(closes={hospital.id: clock_text(closes) if is_same else closes})


def longer_shifts(scenario: Scenario, minutes: float) -> Change:
    """The change that lengthens every shift by `minutes`: Tmax, and each ambulance's own shift."""
    if not minutes:
        return Change()
    own = [ambulance for ambulance in scenario.ambulance_by_id.values() if ambulance.crew.shift_min is not None]
    return Change(tmax_min=scenario.tmax_min + minutes, shifts={a.id: a.shift_min + minutes for a in own})


def apportioned(weights: Mapping[str, int], total: int) -> Counter[str]:
    """Whole shares of `total`, in proportion to `weights`, and such that no share shrinks as the total grows."""
    seats = (((n + 0.5) / (weight or 1e-9), name) for name, weight in weights.items() for n in range(total))
    return Counter(name for _rank, name in nsmallest(total, seats))


def change_from_dict(document: Mapping[str, Any]) -> Change:
    return convert(TypeAdapter(Change), document)


def free_depot_ids(scenario: Scenario) -> Iterator[str]:
    taken = {depot.id for depot in scenario.depots}
    return (name for suffix in count(1) if (name := f"D{suffix}") not in taken)
