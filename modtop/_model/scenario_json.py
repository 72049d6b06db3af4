"""A scenario to and from its JSON form, and the validation of any scenario."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from modtop._errors import InputError
from modtop._i18n import _, ngettext, number
from modtop._model.documents import convert, require_format, where
from modtop._model.reports_json import wrong_subject
from modtop._model.scenario import (
    DEFAULT_SERVICE_MIN,
    MAX_AMBULANCES,
    MAX_PATIENTS,
    Crew,
    Depot,
    Hospital,
    Patient,
    Scenario,
    Site,
)
from modtop._model.travel import MAX_TABLE_PLACES, Matrix

FORMAT = "modtop-scenario"
VERSION = 2
_TRAVEL_KEYS_OF_VERSION_2 = {"local_min", "local_km", "traffic", "rough_min"}
_KEYS_OF_VERSION_2 = {
    *("setup_min", "max_on_board_min", "max_trips", "handover_min", "break", "variation", "on_time"),
    *("not_before", "not_after", "household", "opens", "closes", "done_at_min", "handovers", "break_at_min"),
}
_ADAPTER = TypeAdapter(Scenario)


def scenario_from_dict(document: Any) -> Scenario:
    """Reads and validates a scenario. If `names_streets(document)`, the caller must still work out its matrix."""
    require_format(document, FORMAT, VERSION)
    travel = document.get("travel", {})
    model = travel.get("model", "estimate") if isinstance(travel, dict) else None
    if model not in ("estimate", "matrix", "streets"):
        raise InputError(_('travel: "model" must be "estimate", "matrix" or "streets"'))
    travel = {**travel, "source": "osm"} if model == "streets" else {"source": model, **travel}
    scenario = convert(_ADAPTER, {**document, "travel": travel, "matrix": None, "rest_break": document.get("break")})
    _require_size_within_limits(scenario)
    if model == "matrix":
        scenario = replace(scenario, matrix=_read_matrix(scenario, travel))
    else:
        _require_position_keys(document["patients"])
    _require_consistency(scenario)
    return scenario


def names_streets(document: dict[str, Any]) -> bool:
    return document.get("travel", {}).get("model") == "streets"


def scenario_to_dict(scenario: Scenario) -> dict[str, Any]:
    document = _without_matrix(scenario)
    if scenario.rest_break:
        document["break"] = document.pop("rest_break")
    travel = scenario.travel
    model = "estimate" if scenario.matrix is None else "matrix"
    if model == "matrix" and travel.source == "osm" and len(scenario.places) > MAX_TABLE_PLACES:
        model = "streets"
    document["travel"] = {
        "model": model,
        "speed_kmh": travel.speed_kmh,
        "detour": travel.detour,
        **document.get("travel", {}),
    }
    if scenario.matrix is not None and model == "matrix":
        places = scenario.places
        minutes = scenario.times.table(places)
        document["travel"]["minutes"] = np.where(np.isinf(minutes), None, minutes).tolist()  # type: ignore[call-overload]
        if estimated := [row for row, place in enumerate(places) if place not in scenario.matrix.row_of]:
            document["travel"]["estimated"] = estimated
    for row in document["patients"]:
        row.setdefault("lat", None)
        row.setdefault("lon", None)
        row.setdefault("service_min", DEFAULT_SERVICE_MIN)
    # Write the lowest version that can hold this day, so that an earlier release opens the days that it can plan
    # correctly and refuses the others.
    rows = [document, *document["patients"], *document["hospitals"], *document.get("crews", ())]
    has_new_travel = model == "streets" or _TRAVEL_KEYS_OF_VERSION_2 & document["travel"].keys()
    version = 2 if has_new_travel or any(_KEYS_OF_VERSION_2 & row.keys() for row in rows) else 1
    return {"format": FORMAT, "version": version, **document}


def validated(scenario: Scenario) -> Scenario:
    """Returns the scenario if it could be saved and read again, or raises InputError. Call it after every edit."""
    _require_size_within_limits(scenario)
    checked = replace(convert(_ADAPTER, _without_matrix(scenario, "python")), matrix=scenario.matrix)
    _require_consistency(checked)
    return checked


def _without_matrix(scenario: Scenario, mode: Any = "json") -> dict[str, Any]:
    return _ADAPTER.dump_python(scenario, mode=mode, exclude={"matrix"}, exclude_defaults=True, warnings=False)


def _require_size_within_limits(scenario: Scenario) -> None:
    if len(scenario.patients) > MAX_PATIENTS:
        raise InputError(_("a day holds at most {limit} patients").format(limit=number(MAX_PATIENTS)))
    if sum(depot.ambulances for depot in scenario.depots) > MAX_AMBULANCES:
        raise InputError(_("a day holds at most {limit} ambulances").format(limit=number(MAX_AMBULANCES)))


def _require_position_keys(patients: list[dict[str, Any]]) -> None:
    """Requires "lat" and "lon" of every patient. A null means unknown, but a missing key is probably a mistake."""
    for row, patient in enumerate(patients):
        for key in ("lat", "lon"):
            if key not in patient:
                raise InputError(f"{where('patients', row, key)}: {_('is missing')}")


def _read_matrix(scenario: Scenario, travel: dict[str, Any]) -> Matrix:
    rows, size = travel.get("minutes"), len(scenario.places)
    wrong_size = ngettext(
        "needs {count} entry, one for each depot, hospital and patient",
        "needs {count} entries, one for each depot, hospital and patient",
        size,
    ).format(count=size)
    if not isinstance(rows, list) or len(rows) != size:
        raise InputError(f"{where('travel', 'minutes')}: {wrong_size}")
    minutes = np.empty((size, size))
    for index, row in enumerate(rows):
        if not isinstance(row, list) or len(row) != size:
            raise InputError(f"{where('travel', 'minutes', index)}: {wrong_size}")
        for column, cell in enumerate(row):
            if cell is not None and not (type(cell) in (int, float) and 0 <= cell <= 1e12):
                cause = _("column {column} must be a number from 0, or null").format(column=column + 1)
                raise InputError(f"{where('travel', 'minutes', index)}: {cause}")
        minutes[index] = row
    minutes[np.isnan(minutes)] = np.inf
    estimated = travel.get("estimated", [])
    if not isinstance(estimated, list) or not all(type(row) is int for row in estimated):
        raise InputError(f"{where('travel', 'estimated')}: {_('must be a list')}")
    kept = sorted(set(range(size)) - set(estimated))
    return Matrix(tuple(scenario.places[row] for row in kept), minutes[np.ix_(kept, kept)])


def _require_consistency(scenario: Scenario) -> None:
    _require_unique_ids("depots", scenario.depots)
    _require_unique_ids("hospitals", scenario.hospitals)
    _require_unique_ids("patients", scenario.patients)
    tables: dict[str, Sequence[Depot | Hospital]] = {"depots": scenario.depots, "hospitals": scenario.hospitals}
    for table, sites in tables.items():
        for row, site in enumerate(sites):
            if not scenario.is_located(site.place):
                raise InputError(f"{where(table, row, 'lat' if site.lat is None else 'lon')}: {_('is missing')}")
    for row, report in enumerate(scenario.log):
        if cause := wrong_subject(report):
            raise InputError(f"{where('log', row)}: {cause}")
    _require_consistent_crews(scenario)


def _require_unique_ids(table: str, items: Sequence[Site | Patient]) -> None:
    first_row: dict[str, int] = {}
    for row, item in enumerate(items):
        if first_row.setdefault(item.id, row) != row:
            cause = _("the id {id} is already used in row {row}").format(id=item.id, row=first_row[item.id] + 1)
            raise InputError(f"{where(table, row, 'id')}: {cause}")


def _are_handovers_consistent(scenario: Scenario, crew: Crew) -> bool:
    stops, made = [*crew.done, *(crew.locked or ())], crew.made_handovers
    afters = [handover.after for handover in crew.handovers]
    return (
        afters == [name for name in stops if name in afters]
        and made == crew.handovers[: len(made)]
        and all(handover.after in crew.done for handover in made)
        and all(handover.hospital in scenario.hospital_by_id for handover in crew.handovers)
        and len(crew.done_at_min) in (0, len(crew.done))
    )


def _require_consistent_crews(scenario: Scenario) -> None:
    """Refuses crews that contradict the day. One whose ambulance was removed is allowed, unless it has specimens."""
    claimed: set[str] = set()
    described: set[str] = set()
    for crew in scenario.crews:
        stops = [*crew.done, *(crew.locked or ())]
        named = stops if crew.at is None else [*stops, crew.at]
        cause = None
        if crew.ambulance in described:
            cause = _("is described twice")
        elif crew.ambulance not in scenario.ambulance_by_id:
            cause = _("has specimens on board, so it cannot be removed") if crew.done else None
        elif unknown := [name for name in named if name not in scenario.patient_by_id]:
            cause = _("its route holds patient {id}, who is not on the list").format(id=unknown[0])
        elif len(set(stops)) < len(stops) or claimed & set(stops):
            cause = _("its route holds a patient who is already visited")
        elif not _are_handovers_consistent(scenario, crew):
            cause = _("its handovers and times do not match its visits")
        elif (crew.locked or (crew.locked == () and crew.on_board)) and crew.hospital not in scenario.hospital_by_id:
            cause = _("its locked route ends at {id}, which is not a hospital").format(id=crew.hospital)
        if cause:
            raise InputError(_("Ambulance {id}: {cause}").format(id=crew.ambulance, cause=cause))
        described.add(crew.ambulance)
        claimed.update(stops if crew.ambulance in scenario.ambulance_by_id else ())
