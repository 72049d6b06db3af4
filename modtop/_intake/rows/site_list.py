"""From a list's rows to hospitals or depots. One bad row refuses the file: a lost site would change every route."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from modtop._errors import InputError
from modtop._geo.geocoding.located import Geocoder
from modtop._i18n import _
from modtop._intake.columns.header_words import SITE
from modtop._intake.columns.headers import Matcher
from modtop._intake.columns.layout import ColumnError, Layout, ListKind, require_columns
from modtop._intake.edits.site_editing import AMOUNTS
from modtop._intake.edits.status import anchors_of
from modtop._intake.faults import Finding
from modtop._intake.limits import MAX_SITES
from modtop._intake.rows.positions import position_of
from modtop._intake.rows.records import Record, Records, unused_ids
from modtop._intake.rows.spans import span_of
from modtop._intake.values.cells import is_blank, parse_count
from modtop._intake.values.coordinates import Point
from modtop._intake.values.time_spans import span_text
from modtop._intake.vocabulary import HOURS, SITE_ROLES, position_trust, site_kind
from modtop._model.clock import Window, window_near
from modtop._model.scenario import Depot, Hospital, Scenario

_MATCHER = Matcher(SITE_ROLES, SITE)
HOSPITALS = ListKind(_MATCHER, "capacity")
DEPOTS = ListKind(_MATCHER, "ambulances")
SITES = ListKind(_MATCHER, "capacity", stand_ins=("ambulances",))  # either kind, or both in one file


@dataclass(frozen=True)
class SiteList:
    """None for a kind of site that the file does not hold, or that was not asked for."""

    hospitals: tuple[Hospital, ...] | None
    depots: tuple[Depot, ...] | None
    findings: tuple[Finding, ...]


def read_sites(
    layout: Layout, scenario: Scenario, geocoder: Geocoder, kind: ListKind = SITES, *, add: bool = False
) -> SiteList:
    require_columns(layout, kind)
    records = Records(layout, MAX_SITES)
    anchors = anchors_of(scenario)
    wanted = [name for name, amount in AMOUNTS.items() if amount in (kind.needed, *kind.stand_ins)]
    kinds = [_kinds(record, [name for name in AMOUNTS if AMOUNTS[name] in records.columns]) for record in records.rows]
    fields: dict[str, list[dict[str, Any]]] = {}
    for name in wanted:
        rows = [record for record, its_kinds in zip(records.rows, kinds, strict=True) if name in its_kinds]
        earlier = [site.id for site in (scenario.hospitals if name == "hospital" else scenario.depots) if add]
        ids = _ids(rows, name[0].upper(), earlier)
        fields[name] = [
            {"id": own, **_fields(row, AMOUNTS[name], anchors, geocoder)} for own, row in zip(ids, rows, strict=True)
        ]
        if name == "hospital":
            fields[name] = [site | _hours(row, scenario.shift) for site, row in zip(fields[name], rows, strict=True)]
    faults = [record.finding(fault, None, blocks=True) for record in records.rows for fault in record.faults]
    if faults:
        # The list is of use without its hours, so the planner is shown how to leave a column out.
        only_hours = all(fault.field in HOURS for record in records.rows for fault in record.faults)
        raise (ColumnError if only_hours else InputError)("\n".join(list(dict.fromkeys(map(str, faults)))[:10]))
    if not any(fields.values()):
        raise InputError(_("no row can be used"))
    warnings = [record.finding(fault, None, blocks=False) for record in records.rows for fault in record.warnings]
    return SiteList(
        tuple(Hospital(**site) for site in fields.get("hospital", ())) or None,
        tuple(Depot(**site) for site in fields.get("depot", ())) or None,
        tuple(dict.fromkeys([*records.findings, *warnings])),
    )


def _kinds(record: Record, possible: Sequence[str]) -> Sequence[str]:
    """Whether the row is a hospital, a depot or both: as it states, or else by having a capacity or ambulances."""
    if stated := record.text("kind"):
        if kind := site_kind(stated):
            return [kind]
        if len(possible) > 1 and not record.texts(*AMOUNTS.values()):
            record.fault("kind", "unknown_kind", stated)
    return [kind for kind in possible if not is_blank(record.text(AMOUNTS[kind]))] or possible


def _ids(rows: Sequence[Record], prefix: str, earlier: Sequence[str]) -> list[str]:
    given = [record.identifier("id") for record in rows]
    claim, seen = unused_ids([*earlier, *given]), set(earlier)
    for record, name in zip(rows, given, strict=True):
        if name and name in seen:
            record.fault("id", "repeated_id", name)
        seen.add(name)
    return [name or claim(f"{prefix}{index}") for index, name in enumerate(given, len(earlier) + 1)]


def _fields(record: Record, amount: str, anchors: Sequence[Point], geocoder: Geocoder) -> dict[str, Any]:
    point = position_of(record, anchors)
    trust = position_trust(record.text("trust")) or "known"
    if point is None and not record.faults:
        point, trust = _from_address(record, geocoder), "approximate"
    if is_blank(record.text(amount)):
        record.fault(amount, "missing")
    lat, lon = point or (None, None)
    count = record.read_number(amount, parse_count)
    record.check_width()
    return {"name": record.name(), "lat": lat, "lon": lon, "position": trust, amount: count}


def _hours(record: Record, shift: Window) -> dict[str, Any]:
    opens, closes = span_of(record, HOURS, shift, record.fault)
    if window_near(opens, closes, shift).is_empty:
        record.warn("hours", "ends_before_start", span_text(opens, closes))
    return {"opens": opens, "closes": closes}


def _from_address(record: Record, geocoder: Geocoder) -> Point | None:
    if not (address := record.address()):
        record.fault("position", "no_location")
        return None
    located = geocoder.locate(address)
    if located.best is None:
        record.fault("address", "address_not_found", address)
        return None
    if located.doubtful:
        record.warn("address", "doubtful_address", address)
    return located.best.lat, located.best.lon
