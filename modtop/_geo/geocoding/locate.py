"""Geocoding without a network: by the planner's corrections, a plus code, earlier online answers or the gazetteer."""

import os
from functools import lru_cache
from pathlib import Path

from modtop._geo.gazetteer import Entry, entries, read_entries
from modtop._geo.geocoding.address_book import AddressBook
from modtop._geo.geocoding.located import FINEST_FIRST, Candidate, Located
from modtop._geo.geocoding.offline import OfflineGeocoder
from modtop._geo.geocoding.plus_codes import locate_plus_code
from modtop._geo.spelling import address_key
from modtop._geo.streets import extracts
from modtop._model.distance import distance_km
from modtop._model.names import without_repeats

_AGREEMENT_KM = 4.0


class LocalGeocoder:
    """Sends nothing. Street names come from the extract at `roads`, or else from the installed one."""

    def __init__(self, book: AddressBook, roads: str | os.PathLike[str] | None = None) -> None:
        self._book = book
        self._offline = _offline(entries(), _extract_names(roads))

    def locate(self, address: str) -> Located:
        key = address_key(address)
        if key in self._book.corrections:
            chosen = Candidate(without_repeats(address), *self._book.corrections[key])
            return Located(chosen, (chosen,), doubtful=False)
        if coded := locate_plus_code(address, self._offline.locate):
            return coded
        online = [Candidate(without_repeats(label), *rest) for label, *rest in self._book.online_answers.get(key, [])]
        return _combined(self._offline.locate(address), online)


def _combined(offline: Located, online: list[Candidate]) -> Located:
    """Prefers an online answer if the gazetteer's is missing or doubtful, or if it is finer and lies near that."""
    if not online:
        return offline
    everything = (*online, *offline.candidates)
    if offline.best is None or offline.doubtful:
        is_sure = online[0].precision != "delegation" and all(_agree(online[0], other) for other in online)
        return Located(online[0], everything, doubtful=not is_sure)
    agreeing = [candidate for candidate in online if _agree(candidate, offline.best)]
    best = min([offline.best, *agreeing], key=lambda candidate: FINEST_FIRST.index(candidate.precision))
    return Located(best, tuple(dict.fromkeys([best, *everything])), doubtful=False)


def _agree(a: Candidate, b: Candidate) -> bool:
    return distance_km((a.lat, a.lon), (b.lat, b.lon)) <= _AGREEMENT_KM


def _extract_names(roads: str | os.PathLike[str] | None) -> tuple[Entry, ...]:
    if roads is not None:
        return extracts.open_file(Path(roads)).names
    path = extracts.installed_names()
    return _read_names(path, path.stat().st_mtime_ns) if path.exists() else ()


@lru_cache(maxsize=1)
def _read_names(path: Path, changed_at: int) -> tuple[Entry, ...]:
    return read_entries(path)


@lru_cache(maxsize=2)
def _offline(gazetteer: tuple[Entry, ...], surveyed: tuple[Entry, ...]) -> OfflineGeocoder:
    return OfflineGeocoder(gazetteer + surveyed)
