"""Turning crews' phones on and off; issuing, opening and withdrawing their links; who has yet to confirm a plan."""

import datetime as dt
import sqlite3
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from modtop._export.formats import PhoneLink
from modtop._geo.servers import server_url
from modtop._model.day_clock import moment_at
from modtop._model.plan import Plan
from modtop._model.scenario import Scenario
from modtop._planning.during_day.route_changes import RouteChange, route_changes
from modtop._planning.office import live
from modtop._server.crew.tokens import token_of
from modtop._store import crew_links, days
from modtop._store.accounts.roles import Act
from modtop._store.crew_links import Link
from modtop._store.database import transaction
from modtop._store.days import Day
from modtop._store.values import office_value, read_office_value, set_office_value

PATH = "/crew"
_ADDRESS_SETTING = "crews.address"
_OVERRUN_MIN = 120  # a crew that ends late still needs its stops
_LAST_CALL = dt.timedelta(hours=48)  # after a link's end: for reports that waited on a phone without a connection


class Access(NamedTuple):
    """A link in good standing, though perhaps past its end, and its day without the reports."""

    link: Link
    scenario: Scenario
    ends: dt.datetime  # from then on it shows nothing

    @property
    def last_call(self) -> dt.datetime:
        return self.ends + _LAST_CALL


def phones_address() -> str | None:
    """The address at which phones reach the server; None while the crews' page is off."""
    return office_value(_ADDRESS_SETTING)


def set_phones_address(address: str | None) -> None:
    """None turns the page off. No link works then, but those that have not ended work again once it is back on."""
    set_office_value(_ADDRESS_SETTING, None if address is None else server_url(address).removesuffix(PATH))


def link_end(scenario: Scenario, ambulance: str) -> dt.datetime:
    return moment_at(scenario, scenario.ambulance_by_id[ambulance].shift_end_min + _OVERRUN_MIN, live.city_now())


def has_ended(scenario: Scenario, ambulance: str) -> bool:
    return link_end(scenario, ambulance) <= live.city_now()


def access_by(db: sqlite3.Connection, name: str) -> Access | None:
    """What the link of this name opens. None if it is void, or past its last call, or the page is off."""
    link = crew_links.named(db, name)
    if link is None or link.withdrawn or not read_office_value(db, _ADDRESS_SETTING):
        return None
    scenario = crew_links.scenario_of(db, link)
    if not _belongs(link, scenario):
        return None
    access = Access(link, scenario, link_end(scenario, link.ambulance))
    return access if live.city_now() < access.last_call else None


def links_of(day: Day) -> dict[str, Link]:
    """By ambulance, the withdrawn and the ended too."""
    with transaction() as db:
        return {name: link for name, link in crew_links.of_day(db, day.day_id).items() if _belongs(link, day.scenario)}


def link_url(address: str, link: Link) -> str:
    """The secret is in the fragment, which a browser sends to no server and puts in no referrer."""
    return f"{address}{PATH}/#{token_of(link.name)}"


def issue_links(day_id: int, renewed: Iterable[str] = ()) -> Day:
    """Gives the day its date, and a link to each ambulance that has had none or is to have a new one."""
    day = days.read_day(day_id)
    day = days.edit_day(day_id, partial(live.dated, ahead=not day.is_under_way))
    assert day.scenario.date
    with transaction(write=True, act=Act.EDIT_LINKS, day=day_id) as db:
        served = {name for name, link in crew_links.of_day(db, day_id).items() if _belongs(link, day.scenario)}
        crew_links.issue(db, day_id, day.scenario.ambulance_by_id.keys() - (served - set(renewed)), day.scenario.date)
    return day


def withdraw_link(day_id: int, ambulance: str) -> None:
    with transaction(write=True, act=Act.EDIT_LINKS, day=day_id) as db:
        crew_links.withdraw(db, day_id, ambulance)


def links_to_print(day_id: int, plan: Plan, only: str | None = None) -> dict[str, PhoneLink]:
    """Each ambulance's link for the sheets of `plan`, or that of `only`. Only the day's present plan has any."""
    address = phones_address()
    if address is None or _course(plan) != _course(live.plan_of(days.read_day(day_id))):
        return {}
    day = issue_links(day_id)
    links = {name: link for name, link in links_of(day).items() if only in (None, name)}
    if day.plan_record and not day.is_under_way:
        with transaction(write=True, act=Act.EDIT_LINKS, day=day_id) as db:
            for link in links.values():
                if link.seen_at is None and link.known_plan != day.plan_record.plan_id:  # it sets out with this sheet
                    crew_links.note_known_plan(db, link, day.plan_record.plan_id)
    urls = {name: link_url(address, link) for name, link in links.items() if _works(link, day.scenario)}
    return {name: PhoneLink(urls.get(name, ""), dt.date.fromisoformat(link.date)) for name, link in links.items()}


def unconfirmed(day: Day) -> list[str]:
    """The ambulances with a working link whose crews have not confirmed a change to their route, in fleet order."""
    if phones_address() is None:
        return []
    working = [link for link in links_of(day).values() if _works(link, day.scenario)]
    changes = changes_to_confirm(day, working)
    return [name for name in day.scenario.ambulance_by_id if name in changes]


def changes_to_confirm(day: Day, links: Iterable[Link]) -> dict[str, RouteChange]:
    """By ambulance: how what lies ahead of its crew differs from the plan that the crew last knew."""
    present = day.plan_record and day.plan_record.plan_id
    behind = [link for link in links if link.known_plan != present]
    changes: dict[str, RouteChange] = {}
    for plan_id in {link.known_plan for link in behind}:
        names = {link.ambulance for link in behind if link.known_plan == plan_id}
        with transaction() as db:
            known = crew_links.stored_plan(db, plan_id)
        before = [route for route in (known.routes if known else ()) if route.ambulance in names]
        after = [route for route in live.plan_of(day).routes if route.ambulance in names]
        changes |= {change.ambulance: change for change in route_changes(live.live_scenario(day), before, after)}
    return changes


def _belongs(link: Link, scenario: Scenario) -> bool:
    return link.date == str(scenario.date) and link.ambulance in scenario.ambulance_by_id


def _works(link: Link, scenario: Scenario) -> bool:
    return not (link.withdrawn or has_ended(scenario, link.ambulance))


def _course(plan: Plan) -> list[tuple[str, tuple[str, ...], str]]:
    return [(route.ambulance, route.patients, route.hospital) for route in plan.routes]
