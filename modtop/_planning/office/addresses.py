"""Geocoding with the stored corrections and cache, and with the Nominatim server that the planner turned on."""

import os
import sqlite3
from collections.abc import Callable, Iterable
from dataclasses import astuple, replace
from functools import cached_property, partial

from modtop._errors import InputError
from modtop._geo.city import city
from modtop._geo.geocoding.address_book import AddressBook, correction
from modtop._geo.geocoding.doors import door_key
from modtop._geo.geocoding.locate import LocalGeocoder
from modtop._geo.geocoding.located import Candidate, Located
from modtop._geo.geocoding.online import OnlineGeocoder
from modtop._geo.geocoding.placing import placed_by
from modtop._geo.servers import QueryFailed, server_url
from modtop._geo.spelling import address_key
from modtop._i18n import _
from modtop._model.scenario import Patient, Scenario
from modtop._progress import Monitor
from modtop._store.addresses import CORRECTIONS, ONLINE_ANSWERS, set_entry
from modtop._store.values import office_value, read_office_value, set_office_value, write_office_value

WORST_FIX_METRES = 50  # a rougher position may be that of another street
_SERVER_SETTING = "geocoding.online"


class OfficeGeocoder:
    """A `LocalGeocoder` with the stored address book. Make one for each task: it does not see later corrections.

    The store and the gazetteer are read at the first address, so a list that has coordinates costs neither.
    """

    def __init__(self, roads: str | os.PathLike[str] | None = None) -> None:
        self._roads = roads

    def locate(self, address: str) -> Located:
        return self._local.locate(address)

    def door_of(self, patient: Patient) -> Located | None:
        if not self._book.corrections or (entry := self._book.corrections.get(door_key(patient) or "")) is None:
            return None
        door = Candidate(patient.address, *entry)
        return Located(door, (door,), doubtful=False)

    @cached_property
    def _book(self) -> AddressBook:
        return _address_book()

    @cached_property
    def _local(self) -> LocalGeocoder:
        return LocalGeocoder(self._book, self._roads)


def locate_address(address: str) -> Located:
    return OfficeGeocoder().locate(address)


def remember(address: str, chosen: Candidate) -> None:
    """Stores a correction, so that later lists put this address at the chosen place."""
    if address.strip():
        set_entry(CORRECTIONS, address, correction(address, chosen))


def save_door(db: sqlite3.Connection, patient: Patient, lat: float, lon: float, accuracy_metres: float) -> bool:
    """Stores the position that a crew took at this door, for later lists. Returns whether it was fit to store."""
    key = door_key(patient)
    if key is None or accuracy_metres > WORST_FIX_METRES or not city().contains(lat, lon):
        return False
    entry = [round(lat, 6), round(lon, 6), "exact"]
    write_office_value(db, CORRECTIONS, read_office_value(db, CORRECTIONS, {}) | {key: entry})
    return True


def with_saved_doors(scenario: Scenario) -> Scenario:
    """Moves each roughly placed patient to their door, if a crew has saved it."""
    geocoder = OfficeGeocoder()
    patients = (placed_by(geocoder, p) if not p.is_at_door and geocoder.door_of(p) else p for p in scenario.patients)
    return replace(scenario, patients=tuple(patients))


def forget(address: str) -> None:
    set_entry(CORRECTIONS, address, None)


def correction_restorer(address: str) -> Callable[[], None]:
    """A function that puts this address's correction back as it is now, or removes it if there is none."""
    return partial(set_entry, CORRECTIONS, address, office_value(CORRECTIONS, {}).get(address_key(address)))


def is_remembered(address: str) -> bool:
    return address_key(address) in office_value(CORRECTIONS, {})


def online_server() -> str | None:
    return (office_value(_SERVER_SETTING) or {}).get("url")


def set_online_server(url: str | None) -> None:
    """Stores the Nominatim server's address. None turns online geocoding off."""
    setting = None if url is None else {"url": server_url(url)}
    if setting is not None:  # forget the empty answers: this server may find what another did not
        set_office_value(ONLINE_ANSWERS, {key: rows for key, rows in office_value(ONLINE_ANSWERS, {}).items() if rows})
    set_office_value(_SERVER_SETTING, setting)


def not_yet_asked(addresses: Iterable[str]) -> list[str]:
    return _address_book().unknown(addresses)


def ask_online(addresses: Iterable[str], monitor: Monitor) -> int:
    """Asks the server for each unknown address, and caches each answer as it comes, so a failure midway loses none.

    Returns how many addresses the server failed on. They are asked again the next time.
    """
    url = online_server()
    if url is None:
        raise InputError(_("Online search is turned off."))
    geocoder, waiting, skipped = OnlineGeocoder(url), not_yet_asked(addresses), 0
    for done, address in enumerate(waiting, 1):
        if monitor.stop.is_set() or online_server() != url:
            break
        try:
            set_entry(ONLINE_ANSWERS, address, [astuple(found) for found in geocoder.locate(address).candidates])
        except QueryFailed:
            skipped += 1
            if skipped == len(waiting):
                raise
        monitor.progress = done / len(waiting)
    return skipped


def _address_book() -> AddressBook:
    return AddressBook(office_value(CORRECTIONS, {}), office_value(ONLINE_ANSWERS, {}))
