"""Scenarios in the database, each stored once under the digest of its content, and their matrices likewise."""

import json
import sqlite3
import threading
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256
from typing import Any
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter

from modtop._errors import InputError
from modtop._i18n import _
from modtop._model.scenario import Scenario
from modtop._model.travel import NO_WAY_TICKS, TICKS_PER_MIN, Matrix, Place, compact

_ADAPTER = TypeAdapter(Scenario)
_CACHED = 24  # a day and its plan's inputs for each of a dozen browsers
_CACHED_BYTES = 2**30  # of their matrices
_IN_USE = """SELECT id, snapshot FROM days UNION SELECT day, snapshot FROM plans
    UNION SELECT day, snapshot_before FROM edits UNION SELECT day, snapshot_after FROM edits"""
# What a plan does not depend on: correcting a phone number must not put the day's routes in doubt.
_SITE_LABELS = {"__all__": {"name", "position"}}
_LABELS = {
    "name": True,
    "date": True,
    "log": True,
    "learned": True,
    "matrix": True,
    "crew_columns": True,
    "depots": _SITE_LABELS,
    "hospitals": _SITE_LABELS,
    "patients": {"__all__": {"name", "phone", "address", "note", "precision", "doubtful", "marks", "other_columns"}},
}
PROGRESS = ("done", "at", "used_min", "done_at_min", "handovers", "break_at_min")  # of a crew


@dataclass(frozen=True, eq=False)
class Snapshot:
    digest: str
    scenario: Scenario

    @cached_property
    def inputs(self) -> str:
        """A digest of what a plan depends on: equal for scenarios that differ only in labels, such as phones."""
        return _digest(json.dumps(self._document(), sort_keys=True), self.scenario.matrix)

    @cached_property
    def inputs_without_progress(self) -> str:
        """As `inputs`, and equal too for scenarios that differ in how far the crews have come."""
        document = self._document()
        crews = ({key: crew[key] for key in crew.keys() - PROGRESS} for crew in document.get("crews", ()))
        document["crews"] = [crew for crew in crews if len(crew) > 1]
        document["patients"] = [{key: row[key] for key in row.keys() - {"absent"}} for row in document["patients"]]
        return _digest(json.dumps(document, sort_keys=True), self.scenario.matrix)

    def _document(self) -> dict[str, Any]:
        document = _ADAPTER.dump_python(self.scenario, mode="json", exclude=_LABELS, exclude_defaults=True)  # type: ignore[arg-type]
        if self.scenario.rough_positions:  # there, an address and its precision do count
            document["rough"] = [self.scenario.times.rough_min.tolist(), self.scenario.times.door.tolist()]
        return document


# Content never changes under its digest, so these hold whatever another process does to the database.
_lock = threading.Lock()
_recent: dict[str, Snapshot] = {}  # the least recently used comes first
_matrices: WeakValueDictionary[str, Matrix] = WeakValueDictionary()
_matrix_digests: WeakKeyDictionary[Matrix, str] = WeakKeyDictionary()


def put(db: sqlite3.Connection, scenario: Scenario) -> str:
    """Stores a validated scenario, and returns its digest."""
    document = _ADAPTER.dump_python(scenario, mode="json", exclude={"matrix"}, exclude_defaults=True)
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":"))
    try:
        digest = _digest(text, scenario.matrix)
    except UnicodeEncodeError:  # JSON can spell half of a character
        raise InputError(_("A text holds a broken character, so it cannot be saved.")) from None
    matrix = _put_matrix(db, scenario.matrix) if scenario.matrix else None
    row = (digest, matrix, scenario.name, len(scenario.patients), text)
    db.execute("INSERT OR IGNORE INTO snapshots VALUES (?, ?, ?, ?, ?)", row)
    _remember(Snapshot(digest, scenario))
    return digest


def get(db: sqlite3.Connection, digest: str) -> Snapshot:
    if known := _recent.get(digest):
        return _remember(known)
    text, matrix = db.execute("SELECT scenario, matrix FROM snapshots WHERE digest = ?", (digest,)).fetchone()
    scenario = _ADAPTER.validate_json(text)
    return _remember(Snapshot(digest, replace(scenario, matrix=_get_matrix(db, matrix) if matrix else None)))


def in_use(db: sqlite3.Connection) -> list[sqlite3.Row]:
    """Pairs of a day's id and the digest of one of its versions."""
    return db.execute(_IN_USE).fetchall()


def drop_unused(db: sqlite3.Connection) -> None:
    db.execute(f"DELETE FROM snapshots WHERE digest NOT IN (SELECT snapshot FROM ({_IN_USE}))")
    db.execute("DELETE FROM matrices WHERE digest NOT IN (SELECT matrix FROM snapshots WHERE matrix IS NOT NULL)")


def without_places(matrix: Matrix, places: set[Place]) -> Matrix:
    kept = [place for place in matrix.places if place not in places]
    return matrix if len(kept) == len(matrix.places) else matrix.among(kept)


def forget_cached() -> None:
    with _lock:
        _recent.clear()


def _remember(snapshot: Snapshot) -> Snapshot:
    with _lock:
        kept = _recent[snapshot.digest] = _recent.pop(snapshot.digest, snapshot)
        while len(_recent) > _CACHED or (len(_recent) > 2 and _cached_bytes() > _CACHED_BYTES):
            del _recent[next(iter(_recent))]
        return kept


def _cached_bytes() -> int:
    matrices = (snapshot.scenario.matrix for snapshot in _recent.values())
    return sum({id(matrix): matrix.minutes.nbytes for matrix in matrices if matrix}.values())


def _digest(text: str, matrix: Matrix | None) -> str:
    return sha256((text + (_matrix_digest(matrix) if matrix else "")).encode()).hexdigest()


def _matrix_digest(matrix: Matrix) -> str:
    if (known := _matrix_digests.get(matrix)) is None:
        digest = sha256(json.dumps(matrix.places).encode())
        digest.update(_raw_minutes(matrix))
        known = _matrix_digests[matrix] = digest.hexdigest()
    return known


def _is_in_ticks(matrix: Matrix) -> bool:
    return matrix.minutes.dtype == np.float32


def _raw_minutes(matrix: Matrix) -> memoryview:
    if not _is_in_ticks(matrix):
        return np.ascontiguousarray(matrix.minutes, dtype="<f8").data
    ticks = np.empty(matrix.minutes.shape, "<u2")
    for row, minutes in enumerate(matrix.minutes):
        ticks[row] = np.minimum(minutes * TICKS_PER_MIN, NO_WAY_TICKS)
    return ticks.data


def _put_matrix(db: sqlite3.Connection, matrix: Matrix) -> str:
    digest = _matrix_digest(matrix)
    if not db.execute("SELECT 1 FROM matrices WHERE digest = ?", (digest,)).fetchone():
        row = digest, json.dumps(matrix.places, ensure_ascii=False), _raw_minutes(matrix), _is_in_ticks(matrix)
        db.execute("INSERT INTO matrices VALUES (?, ?, ?, ?)", row)
    _matrices[digest] = matrix
    return digest


def _get_matrix(db: sqlite3.Connection, digest: str) -> Matrix:
    if (matrix := _matrices.get(digest)) is None:
        query = "SELECT places, minutes, in_ticks FROM matrices WHERE digest = ?"
        text, raw, in_ticks = db.execute(query, (digest,)).fetchone()
        places = tuple(Place(*place) for place in json.loads(text))
        minutes = _from_ticks(raw) if in_ticks else np.frombuffer(raw, dtype="<f8").copy()
        matrix = _matrices[digest] = Matrix(places, minutes.reshape(len(places), len(places)))
    return matrix


def _from_ticks(raw: bytes) -> NDArray[np.floating]:
    return compact(np.divide(np.frombuffer(raw, dtype="<u2"), TICKS_PER_MIN, dtype=np.float32))
