"""Times crews' reports against `modtop app`: until each is on disk, and until the planner's page shows it.

    python benchmarks/crews.py [--crews 130] [--patients 3000] [--seconds 120]

The synthetic day is half over. Every phone polls as the page does, and a planner has During the day open in Chromium.
The peer is a bare SQLite insert with the same durability, behind the same server and under the same load.
Phones and browser run on the server's own cores.
"""

import argparse
import asyncio
import datetime as dt
import json
import math
import os
import random
import sqlite3
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import Receive, Scope, Send

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from modtop._geo.sample_days import sample_day
from modtop._model.evaluation import evaluate
from modtop._model.plan import Plan
from modtop._model.reports import Report
from modtop._model.scenario import Scenario
from modtop._paths import home
from modtop._planning.assembly import assemble
from modtop._planning.office import live
from modtop._server.crew import links
from modtop._server.crew.routes import CrewPages
from modtop._store import browsers, days

POLL_SECONDS = 10  # as in the page's main.js
SHIFT_MIN = 720
PEER_PATH = "/crew/peer"
# Notes the time at which the planner's page first shows each count of visits done.
WATCHER = """() => {
  window.shown = [];
  new MutationObserver(() => {
    const done = document.querySelector(".totals")?.textContent.match(/Done: ([\\d,]+)/);
    if (done) shown.push([Date.now() / 1000, Number(done[1].replaceAll(",", ""))]);
  }).observe(document.body, { childList: true, characterData: true, subtree: true });
}"""


class WithPeer(CrewPages):
    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("path") != PEER_PATH:
            return await super().__call__(scope, receive, send)
        await asyncio.to_thread(bare_insert, await Request(scope, receive).body())
        return await JSONResponse({"accepted": [True]})(scope, receive, send)


def bare_insert(body: bytes) -> None:
    with closing(sqlite3.connect(home() / "peer.sqlite", timeout=60, isolation_level=None)) as db:
        db.execute("PRAGMA synchronous = EXTRA")
        db.execute("INSERT INTO reports VALUES (?)", (body,))


def serve_with_peer() -> int:
    from modtop._cli.main import main
    from modtop._server import application

    application.CrewPages = WithPeer
    with closing(sqlite3.connect(home() / "peer.sqlite")) as db:
        db.execute("CREATE TABLE reports (body)")
    return main()


def planned_day(patients: int, crews: int) -> tuple[Scenario, Plan]:
    """Routes are neighbouring patients from west to east. Their quality does not matter here, and takes no search."""
    start = live.city_now() - dt.timedelta(minutes=SHIFT_MIN / 3)
    day = sample_day(patients, tmax_min=SHIFT_MIN, ambulances=crews, capacity=100 * patients)
    day = replace(day, shift_start=f"{start:%H:%M}", date=start.date())
    band = {
        p.id: rank * math.isqrt(crews) // patients for rank, p in enumerate(sorted(day.patients, key=lambda p: p.lat))
    }
    order = [p.id for p in sorted(day.patients, key=lambda p: (band[p.id], p.lon * (-1) ** band[p.id]))]
    routes = []
    for name, share in zip(day.ambulance_by_id, np.array_split(order, crews), strict=True):
        stops = share.tolist()
        while (shift := evaluate(day, name, stops, day.hospitals[0].id)).is_late:
            stops.pop()
        routes += shift.routes
    return day, assemble(day, routes)


def morning_reports(day: Scenario, plan: Plan) -> Iterator[Report]:
    """The first half of each route, spread evenly over the hours gone by."""
    for route in plan.routes:
        made = route.patients[: len(route.patients) // 2]
        for number, name in enumerate(made, 1):
            at = day.shift.earliest + number * SHIFT_MIN / 3 / (len(made) + 1)
            yield Report(ambulance=route.ambulance, outcome="done", at=at, patient=name)


@dataclass
class Phone:
    port: int
    token: str
    ahead: list[str]
    tag: str = ""
    polls: list[tuple[int, float]] = field(default_factory=list)  # status and seconds

    async def ask(self, path: str, body: bytes = b"") -> tuple[int, str, bytes]:
        """By hand, since an HTTP library's own work for 130 requests at once would be most of what is measured."""
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
        head = [f"{'POST' if body else 'GET'} {path} HTTP/1.1", "Host: crews.example.org", "Connection: close"]
        head += [f"Authorization: Bearer {self.token}", f"If-None-Match: {self.tag}", "Accept-Encoding: gzip"]
        writer.write("\r\n".join([*head, f"Content-Length: {len(body)}", "", ""]).encode() + body)
        headers, _blank, content = (await reader.read()).partition(b"\r\n\r\n")
        writer.close()
        return int(headers[9:12]), headers.decode().partition("etag: ")[2].partition("\r")[0], content

    async def poll(self) -> None:
        started = time.time()
        status, self.tag, _content = await self.ask("/crew/day")
        assert status in (200, 304), status
        self.polls.append((status, time.time() - started))

    async def keep_polling(self, first_seconds: float) -> None:
        await asyncio.sleep(first_seconds)
        while True:
            await asyncio.gather(self.poll(), asyncio.sleep(POLL_SECONDS))

    async def report(self, path: str, after_seconds: float) -> tuple[float, float]:
        """When it was sent, and when it was acknowledged."""
        await asyncio.sleep(after_seconds)
        patient, sent = self.ahead[0] if path == PEER_PATH else self.ahead.pop(0), time.time()
        tap = {"kind": "report", "id": patient, "outcome": "done", "patient": patient, "time": sent, "age": 0}
        _status, _tag, content = await self.ask(path, json.dumps([tap]).encode())
        assert json.loads(content) == {"accepted": [True]}, content
        return sent, time.time()


async def run_phones(phones: list[Phone], seconds: float) -> dict[tuple[str, str], list[tuple[float, float]]]:
    rng, times = random.Random(1), {}
    for phone in phones:
        await phone.poll()
        phone.polls.clear()
    polling = [asyncio.create_task(phone.keep_polling(rng.uniform(0, POLL_SECONDS))) for phone in phones]

    async def phase(name: str, path: str, spread_seconds: float) -> None:
        reporting = (phone.report(path, rng.uniform(0, spread_seconds)) for phone in phones if phone.ahead)
        times[name, path] = await asyncio.gather(*reporting)

    steady = f"Each crew once in {seconds:g} s"
    await asyncio.gather(phase(steady, "/crew/reports", seconds), phase(steady, PEER_PATH, seconds))
    for path in ("/crew/reports", PEER_PATH):
        await asyncio.sleep(1.5 * POLL_SECONDS)  # until every phone has its new view
        await phase("All crews at once", path, 0)
    for task in polling:
        if task.done():
            task.result()
        task.cancel()
    return times


def row(what: str, target: str, seconds: list[float]) -> str:
    figures = " | ".join(f"{value:.3f} s" for value in np.percentile(seconds, [50, 95, 100]))
    return f"| {what} | {len(seconds)} | {target} | {figures} |"


def measure(folder: Path, arguments: argparse.Namespace) -> Iterator[str]:
    from playwright.sync_api import sync_playwright

    from tests.browser.harness import App, Server, launch_chromium

    os.environ["MODTOP_HOME"] = str(folder / "home")
    scenario, plan = planned_day(arguments.patients, arguments.crews)
    day_id = days.create_day(scenario, plan)
    done = days.add_reports(day_id, list(morning_reports(scenario, plan)))
    with Server(home(), command=(sys.executable, __file__)) as server, sync_playwright() as playwright:
        links.set_phones_address(server.url)
        urls = links.links_to_print(day_id, plan)
        phones = [
            Phone(server.port, urls[r.ambulance].url.partition("#")[2], list(r.patients[len(r.patients) // 2 :]))
            for r in plan.routes
        ]
        app = App(launch_chromium(playwright), server)
        browsers.open_day(app.browser_id, day_id)
        app.open("during_day", as_it_is=True).see("Done: ")
        app.page.evaluate(WATCHER)
        with ThreadPoolExecutor(1) as thread:  # Playwright has this thread's event loop
            running = thread.submit(asyncio.run, run_phones(phones, arguments.seconds))
            while not running.done():
                app.page.wait_for_timeout(500)
        shown = app.page.evaluate("shown")
    yield f"{len(phones)} crews, {sum(len(route.patients) for route in plan.routes)} visits, {done} already reported\n"
    yield "| what | count | target | median | 95th percentile | worst |\n|---|---|---|---|---|---|"
    for (name, path), times in sorted(running.result().items(), key=lambda item: min(item[1])):
        what, target = ("peer, stored", "") if path == PEER_PATH else ("stored", "0.2 s")
        yield row(f"{name}: {what}", target, [stored - sent for sent, stored in times])
        if path != PEER_PATH:
            in_order = enumerate(sorted(times, key=lambda pair: pair[1]), done + 1)
            waits = [
                min((at for at, n in shown if n >= count), default=math.inf) - sent for count, (sent, _) in in_order
            ]
            yield row(f"{name}: shown to the planner", "10 s", waits)
            done += len(times)
    polls = [poll for phone in phones for poll in phone.polls]
    for status in sorted({status for status, _seconds in polls}):
        what = "Poll, nothing new" if status == 304 else "Poll, with a new view"
        yield row(what, "", [seconds for other, seconds in polls if other == status])
    stored = len(days.read_day(day_id).reports)
    assert stored == done, f"{done} reports were sent, and {stored} are stored"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--crews", type=int, default=130)
    parser.add_argument("--patients", type=int, default=3000)
    parser.add_argument("--seconds", type=float, default=120, help="in which each crew reports once; on the road, 1200")
    with tempfile.TemporaryDirectory() as folder:
        print(*measure(Path(folder), parser.parse_args()), sep="\n")


if __name__ == "__main__":
    sys.exit(serve_with_peer() if sys.argv[1:2] == ["app"] else main())
