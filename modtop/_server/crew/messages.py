"""What a phone sends, and its storing. Each message is judged alone, so a bad one holds up none behind it."""

import datetime as dt
import math
import sqlite3
from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, Field, TypeAdapter, ValidationError

from modtop._errors import InputError
from modtop._model.clock import DAY_MIN
from modtop._model.day_clock import minute_at, moment_at
from modtop._model.fields import Latitude, Longitude
from modtop._model.reports import Report
from modtop._model.reports_json import read_report
from modtop._planning.office import live
from modtop._planning.office.addresses import save_door
from modtop._server.crew.links import Access, access_by
from modtop._store import crew_links, reports
from modtop._store.database import transaction

MOST_REPORTS = 2000  # of one ambulance on one day
_CLOCK_SLACK_SECONDS = 60
_MOMENT_MIN = 1e-5  # keeps two taps in order

_Name = Annotated[str, Field(min_length=1, max_length=1000)]
_MessageId = Annotated[str, Field(pattern=r"^[\w-]{1,40}$")]
_Number = Annotated[float, Field(allow_inf_nan=False, strict=True)]


class _Tap(BaseModel):
    kind: Literal["report"]
    id: _MessageId
    outcome: Literal["done", "absent", "refused", "pending", "handed_over", "broken_down", "repaired"]
    patient: _Name | None = None
    hospital: _Name | None = None
    # Its time, told in two ways: see `_time_of`.
    time: _Number  # seconds since 1970
    age: _Number  # seconds from the tap to the sending
    # A correction names the report that it replaces: by its minute if the phone was told that, or else by its id.
    corrects_min: _Number | None = None
    corrects: _MessageId | None = None


class _Door(BaseModel):
    kind: Literal["door"]
    patient: _Name
    lat: Latitude
    lon: Longitude
    accuracy: Annotated[_Number, Field(ge=0)]  # metres


class _Confirmation(BaseModel):
    kind: Literal["confirm"]
    plan: Annotated[int, Field(ge=0, lt=2**53)]


_ADAPTER: TypeAdapter[_Tap | _Door | _Confirmation] = TypeAdapter(
    Annotated[_Tap | _Door | _Confirmation, Field(discriminator="kind")]
)


class Delivery(NamedTuple):
    link_name: str
    messages: Sequence[Any]  # in the order of their taps. Without any, it only notes a contact
    received: dt.datetime


def store(deliveries: Sequence[Delivery]) -> list[list[bool] | None]:
    """For each delivery: whether each message was accepted, or None if its link is void. All is on disk on return.

    They share one transaction, since waiting for the disk takes longer than all the rest.
    """
    with transaction(write=True) as db:
        return [_store_delivery(db, delivery) for delivery in deliveries]


def _store_delivery(db: sqlite3.Connection, delivery: Delivery) -> list[bool] | None:
    if (access := access_by(db, delivery.link_name)) is None:
        return None
    crew_links.note_contact(db, access.link, delivery.received.timestamp())
    messages = [_parsed(document) for document in delivery.messages]
    named = {message.patient for message in messages if isinstance(message, _Tap | _Door) and message.patient}
    own = crew_links.ever_routed(db, access.link, named & access.scenario.patient_by_id.keys())
    known = reports.times_by_id(db, access.link.day, access.link.ambulance)
    accepted, new, previous_min = [], [], -math.inf
    for message in messages:
        try:
            match message:
                case _Tap() if message.id in known:
                    pass
                case _Tap() if message.patient in (None, *own) and len(known) < MOST_REPORTS:
                    tap_min = max(_time_of(message, access, delivery.received), previous_min + _MOMENT_MIN)
                    new.append(_report(message, access, tap_min, known))
                    known[message.id], previous_min = new[-1].at, tap_min
                case _Door() if message.patient in own:
                    patient = access.scenario.patient_by_id[message.patient]
                    if not save_door(db, patient, message.lat, message.lon, message.accuracy):
                        raise _Refused
                case _Confirmation():
                    crew_links.note_known_plan(db, access.link, message.plan)
                case _:
                    raise _Refused
            accepted.append(True)
        except (InputError, _Refused):
            accepted.append(False)
    reports.add(db, access.link.day, new)
    return accepted


class _Refused(Exception):
    """The phone is not told why, which would tell it whether a patient is on the day's list."""


def _parsed(document: Any) -> _Tap | _Door | _Confirmation | None:
    try:
        return _ADAPTER.validate_python(document)
    except ValidationError:
        return None


def _time_of(tap: _Tap, access: Access, received: dt.datetime) -> float:
    """The minute of a tap, whatever the phone's clock shows.

    `time` is by the server's clock as the phone last saw it, so it is wrong only if the phone's clock was set between
    that contact and the tap. `age` is wrong only if the clock was set after the tap. The first that is possible counts.
    """
    now = received.timestamp()
    earliest = min(now, moment_at(access.scenario, 0, received).timestamp()) - DAY_MIN * 60
    possible = (time for time in (tap.time, now - tap.age) if earliest <= time <= now + _CLOCK_SLACK_SECONDS)
    moment = dt.datetime.fromtimestamp(min(now, next(possible, now)), live.city_now().tzinfo)
    if moment > access.ends:
        raise _Refused
    return minute_at(access.scenario, moment)


def _report(tap: _Tap, access: Access, tap_min: float, known: dict[str, float]) -> Report:
    document = {**tap.model_dump(include={"id", "outcome", "patient", "hospital"}), "at": tap_min}
    if tap.corrects or tap.corrects_min is not None:
        original_min = known.get(tap.corrects or "", tap.corrects_min)
        if original_min is None or not -3 * DAY_MIN <= original_min <= minute_at(access.scenario, access.ends):
            raise _Refused
        document |= {"at": original_min, "corrected_at": max(tap_min, original_min + _MOMENT_MIN)}
    return read_report(access.scenario, {**document, "ambulance": access.link.ambulance})
