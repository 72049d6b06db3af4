"""Finding one person in all that is stored. Ids alone cannot do it: each day's list may start again at 1."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from modtop._store import snapshots
from modtop._store.database import transaction


class Trace(NamedTuple):
    """A patient as some version of a day holds them."""

    day_id: int
    id: str
    name: str
    phone: str
    address: str
    lat: float | None
    lon: float | None


@dataclass(frozen=True)
class Person:
    traces: frozenset[Trace]

    @property
    def day_ids(self) -> set[int]:
        return {trace.day_id for trace in self.traces}

    @property
    def description(self) -> str:
        fullest = max(self.traces, key=lambda trace: (trace.day_id, trace.name, trace.phone, trace.address, trace.id))
        return " · ".join(filter(None, (fullest.id, fullest.name, fullest.phone, fullest.address)))


def find_people(text: str, *, whole: bool = False, most: int = 20) -> list[Person]:
    """By id, name or phone, or by part of a name unless `whole`. Those since removed from their list count too."""
    with transaction() as db:
        traces = all_traces(db)
    alike, wanted = _by_id_and_name(traces), _folded(text)
    matches = _exact_matches(traces, wanted)
    if not whole:
        matches += _newest_first(trace for trace in traces if wanted in _folded(trace.name))
    found: list[Person] = []
    for trace in matches if wanted else []:
        if len(found) < most and not any(trace in person.traces for person in found):
            found.append(_linked(alike, [trace]))
    return found


def person_among(traces: set[Trace], known: Iterable[Trace]) -> Person:
    return _linked(_by_id_and_name(traces), known)


def _by_id_and_name(traces: set[Trace]) -> dict[str, list[Trace]]:
    alike = defaultdict(list)
    for trace in traces:
        for key in {trace.id, _folded(trace.name)} - {""}:
            alike[key].append(trace)
    return alike


def _linked(alike: dict[str, list[Trace]], known: Iterable[Trace]) -> Person:
    """The person to whom the known traces belong, with all their other traces, across edits and days."""
    linked = set(known)
    waiting = list(linked)
    while waiting:
        trace = waiting.pop()
        for other in (*alike[trace.id], *alike[_folded(trace.name)]):
            if other not in linked and _same_person(trace, other):
                linked.add(other)
                waiting.append(other)
    return Person(frozenset(linked))


def all_traces(db: sqlite3.Connection) -> set[Trace]:
    return {
        trace_of(day_id, patient) for day_id, digest in snapshots.in_use(db) for patient in stored_patients(db, digest)
    }


def stored_patients(db: sqlite3.Connection, digest: str) -> Iterator[dict[str, Any]]:
    (text,) = db.execute("SELECT scenario FROM snapshots WHERE digest = ?", (digest,)).fetchone()
    yield from json.loads(text)["patients"]


def trace_of(day_id: int, row: dict[str, Any]) -> Trace:
    name, phone, address = (row.get(key, "") for key in ("name", "phone", "address"))
    return Trace(day_id, row["id"], name, phone, address, row.get("lat"), row.get("lon"))


def _exact_matches(traces: set[Trace], wanted: str) -> list[Trace]:
    may_be_phone = not any(map(str.isalpha, wanted))
    return _newest_first(
        trace
        for trace in traces
        if wanted in (_folded(trace.id), _folded(trace.name)) or (may_be_phone and _same_phone(trace.phone, wanted))
    )


def _newest_first(traces: Iterable[Trace]) -> list[Trace]:
    return sorted(traces, key=lambda trace: (-trace.day_id, trace.id, trace.name, trace.phone, trace.address))


def _same_person(one: Trace, other: Trace) -> bool:
    same_name = bool(one.name) and _folded(one.name) == _folded(other.name)
    same_phone = _same_phone(one.phone, other.phone)
    same_home = (bool(one.address) and _folded(one.address) == _folded(other.address)) or (
        one.lat is not None and (one.lat, one.lon) == (other.lat, other.lon)
    )
    if one.id != other.id:  # relatives share a phone and a home, but not a name
        return same_name and (same_phone or same_home)
    same_day = one.day_id == other.day_id
    if one.name and other.name and not same_name:  # a corrected name, or the id given to someone else
        return same_day and (same_phone or same_home)
    return same_day or same_name or same_phone or same_home


def _same_phone(one: str, other: str) -> bool:
    """With or without spaces and a country's prefix."""
    short, long = sorted(("".join(filter(str.isdigit, text)).lstrip("0") for text in (one, other)), key=len)
    return len(short) >= 7 and long.endswith(short)


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())
