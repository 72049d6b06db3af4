"""Three-way merge of scenarios, by row and by field."""

from dataclasses import fields, is_dataclass, replace
from typing import Any

from modtop._errors import ConflictError
from modtop._i18n import N_, _
from modtop._model.scenario import Crew, Scenario
from modtop._model.travel import Matrix
from modtop._store.snapshots import PROGRESS

_ROW_KEYS = {"depots": "id", "hospitals": "id", "patients": "id", "crews": "ambulance"}
# Fields that are merged as one: a latitude from one edit with a longitude from another would be wrong.
_INSEPARABLE = (("lat", "lon"), ("locked", "hospital"), PROGRESS)
_LABELS = {
    "patients": N_("Patients"),
    "hospitals": N_("Hospitals"),
    "depots": N_("Depots"),
    "crews": N_("Ambulances"),
    "ambulances": N_("Ambulances"),
    "capacity": N_("Capacity (specimens)"),
    "tmax_min": N_("Shift length (Tmax, min)"),
    "shift_min": N_("Shift length (Tmax, min)"),
    "shift_start": N_("Shift start"),
    "start": N_("Shift start"),
    "name": N_("Name"),
    "phone": N_("Telephone"),
    "address": N_("Address"),
    "lat / lon": N_("Position"),
    "score": N_("Score"),
    "note": N_("Note"),
    "not_before": N_("Not before"),
    "not_after": N_("Not after"),
    "household": N_("Household"),
    "opens": N_("Opens"),
    "closes": N_("Closes"),
    "setup_min": N_("Set-up (min)"),
    "max_on_board_min": N_("Longest time on board (min)"),
    "max_trips": N_("Trips"),
    "handover_min": N_("Handover between trips (min)"),
    "rest_break": N_("Break"),
    "variation": N_("Assumed variation"),
    "on_time": N_("Safety margin"),
    "locked / hospital": N_("Locked routes"),
    " / ".join(PROGRESS): N_("Reports"),
    "log": N_("Reports"),
    "date": N_("Date"),
}
_ABSENT: Any = object()

Trail = tuple[str, ...]


def merged(seen: Scenario, mine: Scenario, latest: Scenario) -> Scenario:
    """`latest` with the changes that lead from `seen` to `mine`. Ids must be unique in each."""
    conflicts: list[str] = []
    result = _merge(seen, mine, latest, (), conflicts)
    if conflicts:
        heading = _("Someone else changed the same thing meanwhile, so your change was not saved.")
        raise ConflictError("\n".join([heading, *conflicts[:10]]))
    return result


def _merge(seen: Any, mine: Any, latest: Any, trail: Trail, conflicts: list[str]) -> Any:
    if mine in (seen, latest):
        return latest
    if latest == seen:
        return mine
    versions = (seen, mine, latest)
    if len(trail) == 1 and trail[0] in _ROW_KEYS:
        return _merge_rows(seen, mine, latest, trail, conflicts)
    if all(isinstance(version, dict) for version in versions):
        return _merge_entries(seen, mine, latest, trail, conflicts)
    if all(is_dataclass(version) and not isinstance(version, Matrix) for version in versions):
        return _merge_fields(seen, mine, latest, trail, conflicts)
    if isinstance(mine, Crew) or isinstance(latest, Crew):  # an ambulance without a row has the defaults
        crews = [Crew(ambulance=trail[-1]) if version is _ABSENT else version for version in versions]
        return _merge_fields(crews[0], crews[1], crews[2], trail, conflicts)
    conflicts.append(_describe(trail, seen, mine, latest))
    return latest


def _merge_rows(seen: Any, mine: Any, latest: Any, trail: Trail, conflicts: list[str]) -> tuple[Any, ...]:
    key = _ROW_KEYS[trail[0]]
    seen, mine, latest = ({getattr(row, key): row for row in rows} for rows in (seen, mine, latest))
    return tuple(_merge_entries(seen, mine, latest, trail, conflicts).values())


def _merge_entries(seen: dict, mine: dict, latest: dict, trail: Trail, conflicts: list[str]) -> dict:
    """Merges by key in the order of `mine`, so that Undo puts a row back in place. New keys of `latest` go last."""
    entries = {
        key: _merge(seen.get(key, _ABSENT), mine.get(key, _ABSENT), latest.get(key, _ABSENT), (*trail, key), conflicts)
        for key in {**mine, **latest}
    }
    return {key: value for key, value in entries.items() if value is not _ABSENT}


def _merge_fields(seen: Any, mine: Any, latest: Any, trail: Trail, conflicts: list[str]) -> Any:
    names = [field.name for field in fields(seen)]
    values: dict[str, Any] = {}
    for group in _INSEPARABLE:
        if group[0] in names:
            before, ours, theirs = ([getattr(row, name) for name in group] for row in (seen, mine, latest))
            chosen = _merge(before, ours, theirs, (*trail, " / ".join(group)), conflicts)
            values.update(zip(group, chosen, strict=True))
    for name in names:
        if name not in values:
            before, ours, theirs = (getattr(row, name) for row in (seen, mine, latest))
            values[name] = _merge(before, ours, theirs, (*trail, name), conflicts)
    return replace(latest, **values)


def _describe(trail: Trail, seen: Any, mine: Any, latest: Any) -> str:
    if latest is _ABSENT:
        cause = _("they removed it")
    elif mine is _ABSENT:
        cause = _("they changed it, and you removed it")
    elif seen is _ABSENT and is_dataclass(mine):
        cause = _("they added one with the same id")
    elif trail[-1] != " / ".join(PROGRESS) and all(isinstance(v, str | int | float | list) for v in (mine, latest)):
        cause = _("theirs is {theirs}, yours is {yours}").format(theirs=_shown(latest), yours=_shown(mine))
    else:
        cause = _("you both changed it")
    # The second step is a row's id. A field without a label goes by its name in the scenario format.
    steps = [_(_LABELS[step]) if index != 1 and step in _LABELS else step for index, step in enumerate(trail)]
    return f"{', '.join(steps)}: {cause}"


def _shown(value: Any) -> str:
    if isinstance(value, list | tuple):
        return " / ".join(map(_shown, value))
    return f"{value:.10g}" if isinstance(value, float) else "–" if value in (None, "") else str(value)
