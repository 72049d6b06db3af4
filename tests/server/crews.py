"""A day whose crews have links, and a phone's requests."""

import datetime as dt
from dataclasses import replace
from itertools import count
from zoneinfo import ZoneInfo

from modtop._planning.assembly import assemble
from modtop._server.crew import links
from modtop._store import days
from tests.days import make_route, street_day

DATE = dt.date(2026, 3, 2)
ROUTES = {"D-1": ["P1", "P2", "P3"], "D-2": ["P4", "P5"], "D-3": ["P6"]}


def at(clock, days_later=0):
    return dt.datetime.combine(DATE + dt.timedelta(days_later), dt.time.fromisoformat(clock), ZoneInfo("Africa/Tunis"))


def crews_day(**changes):
    """Seven patients ten minutes apart, with visits of ten minutes, from 08:00 to 12:00. P7 is on no route."""
    day = street_day(
        [(10 * n, 10) for n in range(1, 8)], tmax=240, ambulances=4, hospitals=((0, 9), (5, 9)), service=10
    )
    patients = tuple(
        replace(p, name=f"Synthetic {n}", phone=f"20 000 00{n}", address=f"{n} rue de Marseille, Tunis")
        for n, p in enumerate(day.patients, 1)
    )
    return replace(day, patients=patients, **changes)


def plan_with(scenario, routes):
    return assemble(scenario, [make_route(scenario, name, stops, "H1") for name, stops in routes.items()], None)


def linked_day(scenario, address="https://crews.example.org", plan=None):
    day_id = days.create_day(scenario, plan or plan_with(scenario, ROUTES))
    links.set_phones_address(address)
    links.issue_links(day_id)
    return day_id


def url_of(day_id, ambulance):
    return links.link_url(links.phones_address(), links.links_of(days.read_day(day_id))[ambulance])


def replan(day_id, **routes):
    """`routes` has keys such as D_1, and replaces those of `ROUTES`."""
    day = days.read_day(day_id)
    changed = ROUTES | {name.replace("_", "-"): stops for name, stops in routes.items()}
    return days.save_plan(day, plan_with(day.scenario, {name: stops for name, stops in changed.items() if stops}))


_ids = count()


def tap(outcome, moment, name=None, **more):
    about = {"hospital" if name.startswith("H") else "patient": name} if name else {}
    fields = {"id": f"tap{next(_ids)}", "outcome": outcome, "time": moment.timestamp(), "age": 0}
    return {"kind": "report", **fields, **about, **more}
