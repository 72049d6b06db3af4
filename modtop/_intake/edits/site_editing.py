"""Adding, changing and removing one hospital or depot."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from modtop._errors import InputError
from modtop._geo.geocoding.located import Geocoder
from modtop._i18n import _
from modtop._intake.edits.calls import places_for
from modtop._intake.edits.editing import typed_span, with_sites
from modtop._intake.faults import shortened
from modtop._intake.values.coordinates import Point
from modtop._model.scenario import Depot, Hospital, Position, Scenario

AMOUNTS = {"hospital": "capacity", "depot": "ambulances"}


def sites_of(scenario: Scenario, kind: str) -> Sequence[Any]:
    return scenario.hospitals if kind == "hospital" else scenario.depots


def position_of(text: str, geocoder: Geocoder) -> tuple[Point, Position]:
    place = places_for(text, geocoder).best if text.strip() else None
    if place is None:
        message = _("“{text}” was not found. Give coordinates, or place the site on the map.")
        raise InputError(message.format(text=shortened(text)))
    return (place.lat, place.lon), "known" if place.precision == "exact" else "approximate"


def with_new_site(
    scenario: Scenario,
    kind: str,
    point: Point,
    name: str = "",
    amount: int | None = None,
    trust: Position = "known",
    hours: str = "",
) -> Scenario:
    taken = {site.id for site in sites_of(scenario, kind)}
    new_id = next(free for number in count(len(taken) + 1) if (free := f"{kind[0].upper()}{number}") not in taken)
    fields: dict[str, Any] = {"id": new_id, "name": name, "lat": point[0], "lon": point[1], "position": trust}
    if kind == "hospital":
        fields["opens"], fields["closes"] = typed_span(scenario, hours)
        return with_sites(scenario, hospitals=[Hospital(capacity=10 if amount is None else amount, **fields)], add=True)
    return with_sites(scenario, depots=[Depot(ambulances=1 if amount is None else amount, **fields)], add=True)


def with_site_edits(scenario: Scenario, edits: Mapping[str, Mapping[str, Any]], kind: str) -> Scenario:
    """`edits` maps a site's id to its changed fields; "hours" is a text. A position that is set counts as known."""

    def edited(site: Hospital | Depot, changes: Mapping[str, Any]) -> Hospital | Depot:
        texts = {name: (changes[name] or "").strip() for name in ("id", "name") if name in changes}
        if texts.get("name") == site.shown_name:  # a table shows the translation, which must not replace the name
            texts["name"] = site.name
        moved = {"position": "known"} if changes.keys() & {"lat", "lon"} else {}
        fields = {**moved, **changes, **texts}
        if "hours" in fields:
            fields["opens"], fields["closes"] = typed_span(scenario, fields.pop("hours"))
        return replace(site, **fields)

    return _with(scenario, kind, [edited(site, edits.get(site.id, {})) for site in sites_of(scenario, kind)])


def without_site(scenario: Scenario, name: str, kind: str) -> Scenario:
    return _with(scenario, kind, [site for site in sites_of(scenario, kind) if site.id != name])


def _with(scenario: Scenario, kind: str, sites: Sequence[Any]) -> Scenario:
    return with_sites(scenario, hospitals=sites) if kind == "hospital" else with_sites(scenario, depots=sites)
