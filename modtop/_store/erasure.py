"""Erasing for good: from every version of every day, from plans, travel times, remembered addresses and backups."""

import json
import math
import re
import sqlite3
import time
from collections import defaultdict
from dataclasses import replace
from itertools import count
from typing import Any

from modtop._geo.spelling import address_key
from modtop._model.checker import broken_rules
from modtop._model.evaluation import stated_routes
from modtop._model.plan import Plan
from modtop._model.scenario import Crew, Patient, Scenario
from modtop._model.travel import Place
from modtop._model.trips import locked_trips
from modtop._paths import home
from modtop._store import plans, reports, snapshots
from modtop._store.accounts.roles import Act
from modtop._store.addresses import keep_addresses
from modtop._store.database import backups_folder, opened, transaction
from modtop._store.history import DaySummary, list_days
from modtop._store.people import Person, Trace, all_traces, person_among, stored_patients, trace_of

Member = tuple[str, str]  # a patient's id and household
_MERE_NUMBER = r"([A-Z]?\d{1,4})?"  # a label such as F12 says nothing of anyone


def days_older_than(age_days: float) -> list[DaySummary]:
    """Those that nobody has changed or planned for so long."""
    return [day for day in list_days() if time.time() - day.changed_at > age_days * 86400]


def erase_days(day_ids: list[int]) -> None:
    """Also forgets every remembered address that no remaining day uses."""
    with transaction(write=True, act=Act.ERASE_DAYS, detail=" ".join(f"#{day_id:d}" for day_id in day_ids)) as db:
        db.executemany("DELETE FROM days WHERE id = ?", [(day_id,) for day_id in day_ids])
        snapshots.drop_unused(db)
        in_use = _address_keys(all_traces(db))
        keep_addresses(db, in_use.__contains__)
    _wipe_remains()


def erase_person(person: Person) -> None:
    with transaction(write=True, act=Act.ERASE_PATIENT) as db:
        traces = person_among(all_traces(db), person.traces).traces  # they may have been edited since they were found
        homes, days_with_homes = _named_homes(db, traces)
        for day_id in {trace.day_id for trace in traces} | _days_with_times_of(db, traces) | days_with_homes:
            _erase_from_day(db, day_id, traces, homes)
        snapshots.drop_unused(db)
        theirs = _address_keys(traces)
        keep_addresses(db, lambda key: key not in theirs)
    _wipe_remains()


def _named_homes(db: sqlite3.Connection, traces: frozenset[Trace]) -> tuple[set[Member], set[int]]:
    """The members of this person's households whose label may be a family name, and the days that list any of them."""
    homes: set[Member] = set()
    by_day: dict[int, set[Member]] = defaultdict(set)
    for day_id, digest in snapshots.in_use(db):
        rows = [row for row in stored_patients(db, digest) if not re.fullmatch(_MERE_NUMBER, row.get("household", ""))]
        labels = {row["household"] for row in rows if trace_of(day_id, row) in traces}
        homes |= {(row["id"], row["household"]) for row in rows if row["household"] in labels}
        by_day[day_id] |= {(row["id"], row["household"]) for row in rows}
    return homes, {day_id for day_id, members in by_day.items() if members & homes}


def _erase_from_day(db: sqlite3.Connection, day_id: int, traces: frozenset[Trace], homes: set[Member]) -> None:
    db.execute("DELETE FROM edits WHERE day = ?", (day_id,))
    for row in db.execute("SELECT * FROM plans WHERE day = ?", (day_id,)).fetchall():
        record = plans.record(db, row)
        scenario = _scenario_without(record.scenario, day_id, traces, homes)
        if plan := _plan_for(scenario, record.scenario, record.plan):
            values = (snapshots.put(db, scenario), plans.plan_text(plan), plan.bound, record.plan_id)
            db.execute("UPDATE plans SET snapshot = ?, plan = ?, bound = ? WHERE id = ?", values)
        else:
            plans.delete(db, record.plan_id)
    if day := db.execute("SELECT snapshot FROM days WHERE id = ?", (day_id,)).fetchone():
        scenario = _scenario_without(snapshots.get(db, day["snapshot"]).scenario, day_id, traces, homes)
        theirs = {trace.id for trace in traces if trace.day_id == day_id}
        reports.forget_patients(db, day_id, theirs - scenario.patient_by_id.keys())
        snapshot = snapshots.put(db, scenario)
        query = "UPDATE days SET snapshot = ?, revision = revision + 1, erasures = erasures + 1 WHERE id = ?"
        db.execute(query, (snapshot, day_id))
    _erase_from_values(
        db, day_id, {text for trace in traces for text in trace[1:5] if text} | {label for _id, label in homes}
    )


def _scenario_without(scenario: Scenario, day_id: int, traces: frozenset[Trace], homes: set[Member]) -> Scenario:
    gone = {p.id for p in scenario.patients if Trace(day_id, p.id, p.name, p.phone, p.address, p.lat, p.lon) in traces}
    patients = tuple(patient for patient in scenario.patients if patient.id not in gone)
    unlisted = {trace.id for trace in traces if trace.day_id == day_id} - scenario.patient_by_id.keys()
    labels = {patient.household for patient in scenario.patients if (patient.id, patient.household) in homes}
    places = _places(traces) - {patient.place for patient in patients}
    return replace(
        scenario,
        patients=_without_label(patients, labels),
        crews=tuple(_crew_without(crew, gone) for crew in scenario.crews),
        log=tuple(report for report in scenario.log if report.patient not in gone | unlisted),
        matrix=scenario.matrix and snapshots.without_places(scenario.matrix, places),
    )


def _without_label(patients: tuple[Patient, ...], labels: set[str]) -> tuple[Patient, ...]:
    """Gives these households a number for a label."""
    taken = {patient.household.casefold() for patient in patients} | {label.casefold() for label in labels}
    free = (label for label in map("F{}".format, count(1)) if label.casefold() not in taken)
    renamed = dict(zip(sorted(labels), free, strict=False))
    return tuple(replace(p, household=renamed[p.household]) if p.household in renamed else p for p in patients)


def _crew_without(crew: Crew, gone: set[str]) -> Crew:
    """A handover follows the last patient who is left of its trip, and goes with the trip if none is."""
    done = tuple(name for name in crew.done if name not in gone)
    times = tuple(at for name, at in zip(crew.done, crew.done_at_min, strict=False) if name not in gone)
    locked = crew.locked and tuple(name for name in crew.locked if name not in gone)
    handovers = []
    for handover, trip in zip(crew.handovers, locked_trips(crew), strict=False):
        if left := [name for name in trip.patients if name not in gone]:
            handovers.append(replace(handover, after=left[-1]))
    hospital = crew.hospital
    if handovers and handovers[-1].at_min is None and handovers[-1].after == (*done, *(locked or ()))[-1]:
        hospital = handovers.pop().hospital
    found = replace(crew, done=done, done_at_min=times, locked=locked, hospital=hospital, handovers=tuple(handovers))
    return replace(found, at=next(reversed(found.on_board), None)) if crew.at in gone else found


def _plan_for(scenario: Scenario, earlier: Scenario, plan: Plan) -> Plan | None:
    """The plan without those who left the scenario; None if its routes then break a rule."""
    remaining = scenario.patient_by_id
    gone = [patient for patient in earlier.patients if patient.id not in remaining]
    if not gone:
        return plan
    stops = [(route, [name for name in route.patients if name in remaining]) for route in plan.routes]
    routes = stated_routes(scenario, (replace(route, patients=tuple(names)) for route, names in stops if names))
    score = scenario.base_score + math.fsum(scenario.points(remaining[name]) for r in routes for name in r.patients)
    unvisited = tuple(entry for entry in plan.unvisited if entry.patient in remaining)
    was_bystander = len(plan.unvisited) - len(unvisited) == len(gone) and not any(map(earlier.is_must, gone))
    plan = replace(
        plan,
        routes=routes,
        score=score,
        total_min=math.fsum(route.duration_min for route in routes),
        bound=plan.bound if was_bystander else None,
        unvisited=unvisited,
        musts_unmet=tuple(name for name in plan.musts_unmet if name in remaining),
    )
    return None if broken_rules(scenario, plan) else plan


def _places(traces: frozenset[Trace]) -> set[Place]:
    return {Place("patient", trace.id, trace.lat, trace.lon) for trace in traces}


def _days_with_times_of(db: sqlite3.Connection, traces: frozenset[Trace]) -> set[int]:
    """The days whose travel matrix has a row for this person, which outlasts their removal from the list."""
    places = {place for place in _places(traces) if place.lat is not None}
    digests = [
        digest
        for digest, text in db.execute("SELECT digest, places FROM matrices")
        if not places.isdisjoint(map(tuple, json.loads(text)))
    ]
    query = "SELECT digest FROM snapshots WHERE matrix = ?"
    holders = {row["digest"] for digest in digests for row in db.execute(query, (digest,))}
    return {day_id for day_id, snapshot in snapshots.in_use(db) if snapshot in holders}


def _erase_from_values(db: sqlite3.Connection, day_id: int, texts: set[str]) -> None:
    """Deletes the day's stored values that name the person. Of a list, only the entries that do so are deleted."""
    for key, text in db.execute("SELECT key, value FROM day_values WHERE day = ?", (day_id,)).fetchall():
        value = json.loads(text)
        if isinstance(value, list):
            kept = json.dumps([entry for entry in value if not _mentions(entry, texts)], ensure_ascii=False)
            db.execute("UPDATE day_values SET value = ? WHERE day = ? AND key = ?", (kept, day_id, key))
        elif _mentions(value, texts):
            db.execute("DELETE FROM day_values WHERE day = ? AND key = ?", (day_id, key))


def _mentions(value: Any, texts: set[str]) -> bool:
    if isinstance(value, dict | list):
        parts = [*value, *value.values()] if isinstance(value, dict) else value
        return any(_mentions(part, texts) for part in parts)
    # A short id such as "7" occurs by chance within other texts.
    return isinstance(value, str) and any(text == value or (len(text) > 4 and text in value) for text in texts)


def _address_keys(traces: set[Trace] | frozenset[Trace]) -> set[str]:
    return {address_key(address) for address in {trace.address for trace in traces} if address}


def _wipe_remains() -> None:
    snapshots.forget_cached()
    plans.parsed.cache_clear()
    with opened() as db:
        for copy in (*backups_folder().glob("*"), *home().glob(".modtop-*")):
            copy.unlink(missing_ok=True)
        db.execute("VACUUM")  # deleted rows are zeroed already, but not every copy made when a page was split
