"""The day's reports. They lie apart from its scenario, so that storing one is quick and puts no plan out of date."""

import sqlite3
import time
from collections.abc import Sequence
from dataclasses import fields, replace
from operator import attrgetter

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.reports import Report, journeys
from modtop._model.scenario import Patient, Scenario

_FIELDS = [field.name for field in fields(Report)]
_COLUMNS = ", ".join(_FIELDS)
_values_of = attrgetter(*_FIELDS)


def of_day(db: sqlite3.Connection, day_id: int) -> tuple[Report, ...]:
    """In the order of their arrival."""
    return _selected(db, "day", day_id)


def of_step(db: sqlite3.Connection, step: int) -> tuple[Report, ...]:
    """Those that one step of Undo entered."""
    return _selected(db, "step", step)


def _selected(db: sqlite3.Connection, column: str, value: int) -> tuple[Report, ...]:
    rows = db.execute(f"SELECT {_COLUMNS} FROM reports WHERE {column} = ? ORDER BY number", (value,))
    return tuple(Report(**dict(zip(_FIELDS, row, strict=True))) for row in rows)


def put(db: sqlite3.Connection, day_id: int, reports: Sequence[Report], step: int | None) -> int:
    """Returns how many were new. One whose ambulance has already sent that id is not stored again."""
    query = f"INSERT OR IGNORE INTO reports (day, step, {_COLUMNS}) VALUES (?, ?{', ?' * len(_FIELDS)})"
    return db.executemany(query, [(day_id, step, *_values_of(report)) for report in reports]).rowcount


def add(db: sqlite3.Connection, day_id: int, reports: Sequence[Report], step: int | None = None) -> int:
    """As `put`, and the day counts as changed."""
    if reports:
        db.execute("UPDATE days SET changed_at = ? WHERE id = ?", (time.time(), day_id))
    return put(db, day_id, reports, step)


def times_by_id(db: sqlite3.Connection, day_id: int, ambulance: str) -> dict[str, float]:
    return dict(db.execute("SELECT id, at FROM reports WHERE day = ? AND ambulance = ?", (day_id, ambulance)))


def copy(db: sqlite3.Connection, day_id: int, copy_id: int) -> None:
    put(db, copy_id, of_day(db, day_id), None)


def follow_edit(db: sqlite3.Connection, day_id: int, before: Scenario, after: Scenario) -> None:
    """Keeps the reports true to an edited day. Refuses an edit that would lose a specimen or give it to another."""
    if not (log := of_day(db, day_id)):
        return
    old, new = before.patient_by_id, after.patient_by_id
    added = [patient for patient in after.patients if patient.id not in old]
    gone = set()
    for name in {report.patient for report in log if report.patient} & old.keys():
        if name in new and not _is_someone_else(old[name], new[name]):
            continue
        if renamed := next((p for p in added if replace(p, id=name, faults=old[name].faults) == old[name]), None):
            db.execute("UPDATE reports SET patient = ? WHERE day = ? AND patient = ?", (renamed.id, day_id, name))
        else:
            gone.add(name)
    for event in (event for events in journeys([*before.log, *log]).values() for event in events):
        if event.outcome == "done" and event.patient in gone:
            message = _(
                "Patient {id} has been tested, so must stay on this day's list. For a new list, start a new day."
            )
            raise InputError(message.format(id=event.patient))
        if event.outcome == "done" and event.ambulance in before.ambulance_by_id.keys() - after.ambulance_by_id.keys():
            cause = _("has specimens on board, so it cannot be removed")
            raise InputError(_("Ambulance {id}: {cause}").format(id=event.ambulance, cause=cause))
        if event.hospital in before.hospital_by_id.keys() - after.hospital_by_id.keys():
            raise InputError(
                _("Hospital {id} has received specimens, so it cannot be removed.").format(id=event.hospital)
            )
    # Whoever takes one of these ids must not inherit its reports.
    forget_patients(db, day_id, gone & new.keys())


def forget_patients(db: sqlite3.Connection, day_id: int, names: set[str]) -> None:
    db.executemany("DELETE FROM reports WHERE day = ? AND patient = ?", [(day_id, name) for name in names])


def _is_someone_else(one: Patient, other: Patient) -> bool:
    """Each day's list may number its patients from 1 again."""
    details = [(one.name, other.name), (one.phone, other.phone), (one.address, other.address), (one.lat, other.lat)]
    known = [ours == theirs for ours, theirs in details if ours or theirs]
    return not any(known) and (len(known) > 1 or (len(known) == 1 and one.score != other.score))
