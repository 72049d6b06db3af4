"""Times the dashboard in Chromium: first start, redraws, ten browsers at once, and memory over many runs.

    python benchmarks/dashboard.py FOLDER    # FOLDER holds p300.json and p3000.json

The browsers run on the server's own cores, so their drawing counts against it. Linux only.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.relay import counting_relay
from modtop._geo.travel.travel_times import as_new_day
from modtop._intake.problem_files import load_problem
from modtop._model.checker import broken_rules
from modtop._store import values
from tests.browser.harness import MODTOP, App, Server, launch_chromium

Steps = dict[str, Callable[[], object]]
Row = tuple[str, str, str]  # what, target, measured

TMAX = "Shift length (Tmax, min)"
IDLE = '[data-testid="stApp"][data-test-script-state="notRunning"]'


def seconds(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def spread(times: list[float]) -> str:
    return f"{statistics.median(times):.2f} s (worst of {len(times)}: {max(times):.2f} s)"


def first_start(browser: Browser, home: Path, arguments: argparse.Namespace) -> Iterator[Row]:
    """With no compiled kernel on disk."""
    server = Server(home, env={"MODTOP_TEST_LAZY_KERNELS": "", "NUMBA_CACHE_DIR": str(home / "kernels")})
    app, launched = App(browser, server), time.perf_counter()
    with server:
        app.page.goto(server.url)
        app.map()
        yield "First start: page and map shown", "10 s", f"{time.perf_counter() - launched:.1f} s"
        app.see("Preparing the solver").wait_for(state="hidden", timeout=600_000)
        yield "First start: ready to optimize", "60 s", f"{time.perf_counter() - launched:.1f} s"
        while compilers(server) or time.sleep(1) or compilers(server):  # twice, since one follows another
            time.sleep(0.2)
        yield "First start: every algorithm compiled", "60 s", f"{time.perf_counter() - launched - 1:.1f} s"
    app.context.close()


def compilers(server: Server) -> bool:
    return any(task.read_text() for task in Path(f"/proc/{server.process.pid}/task").glob("*/children"))


def solve_overhead(browser: Browser, home: Path, arguments: argparse.Namespace) -> Iterator[Row]:
    plan = home.parent / "plan.json"
    command = [*MODTOP, "solve", arguments.folder / "p300.json", "--seconds", "1", "--out", plan]
    solve = partial(subprocess.run, command, check=True, capture_output=True)
    solve()  # compiles, if need be
    times = [seconds(solve) - json.loads(plan.read_text())["search_seconds"] for _ in range(3)]
    yield "`modtop solve` on 300 patients, outside the search", "3 s", spread(times)


def to_patients(app: App) -> None:
    app.page.get_by_test_id("stTopNavLink").get_by_text("Patients", exact=True).first.click()
    app.page.locator("iframe").first.wait_for(state="detached")
    app.page.locator(f'{IDLE} [data-testid="stDataFrame"] canvas').first.wait_for(state="attached")


def to_plan(app: App) -> None:
    app.page.get_by_test_id("stTopNavLink").get_by_text("Plan", exact=True).first.click()
    app.map()
    app.page.locator(f"{IDLE} .figures").wait_for()


def edit_tmax(app: App, minutes: float, outdates: bool) -> None:
    app.page.get_by_label(TMAX).fill(f"{minutes:g}")
    app.page.keyboard.press("Enter")
    app.page.locator(f"{IDLE} .notice.{'outdated' if outdates else 'limit'}").wait_for()


def open_tab(app: App, name: str, awaited: str) -> None:
    app.page.get_by_role("tab", name=name).click()
    app.page.locator(f"{IDLE} {awaited}").first.wait_for(state="attached")


def plan_steps(app: App, tmax_min: float) -> Steps:
    return {
        "Plan to Patients": partial(to_patients, app),
        "Patients to Plan, with its map": partial(to_plan, app),
        "an edit of Tmax": partial(edit_tmax, app, tmax_min + 15, outdates=True),
        "the edit taken back": partial(edit_tmax, app, tmax_min, outdates=False),
    }


def timed_steps(title: str, target: str, steps: Steps, rounds: int) -> Iterator[Row]:
    """After a round that is not counted, since it loads each page's code."""
    times = [{name: seconds(step) for name, step in steps.items()} for _ in range(1 + rounds)]
    for name in steps:
        yield f"{title}: {name}", target, spread([each[name] for each in times[1:]])


def redraws(browser: Browser, home: Path, arguments: argparse.Namespace) -> Iterator[Row]:
    with Server(home) as server:
        for size, target in ((300, "1 s"), (3000, "3 s")):
            day = load_problem(arguments.folder / f"p{size}.json")
            app = App(browser, server).open(day=day)
            app.optimize()
            steps = {
                **plan_steps(app, day.tmax_min),
                "the table of those not planned": partial(open_tab, app, "Not planned", "canvas"),
                "the routes' stops": partial(open_tab, app, "Routes", ".cards"),
            }
            yield from timed_steps(f"{size} patients", target, steps, rounds=3)
            app.context.close()


# Runs in the page, so that the driver's own round trips are not timed. It ends once the awaited element is painted.
_TIMER = """([event, awaited]) => {
  window.timed = new Promise((done) => {
    const start = (view, { timeStamp }) => {
      const began = view.performance.timeOrigin + timeStamp;
      const stop = () => done((performance.timeOrigin + performance.now() - began) / 1000);
      const look = () => (eval(awaited) ? setTimeout(stop) : requestAnimationFrame(look));
      requestAnimationFrame(look);
    };
    const options = { capture: true, once: true };
    for (const view of [window, frames[0]]) view.addEventListener(event, (sent) => start(view, sent), options);
  });
}"""


def timed_in_page(app: App, event: str, action: Callable[[], object], awaited: str) -> float:
    """The seconds from the `event` that the action causes until the script `awaited` is true."""
    app.page.evaluate(_TIMER, [event, awaited])
    action()
    taken = app.page.evaluate("timed")
    app.settle()
    return taken


def board_steps(app: App) -> dict[str, float]:
    """One round of clicks and edits, which leaves the day as it was."""
    page, frame = app.page, app.map()
    card = "document.querySelector('.st-key-board_card')"

    def redrawn() -> str:
        """True once the list, the figures and the map all show another plan."""
        before = page.locator("[data-plan]").get_attribute("data-plan")
        frame.locator("body").evaluate("dayMap.day.isOld = true")
        old = f"[data-plan='{before}'], [data-listed='{before}']"
        return f'!document.querySelector("{old}") && !frames[0].dayMap.day.isOld'

    times = {}
    clicks = {
        "a click on a hospital": (frame.locator(".mark.hospital").first, f"{card}?.querySelector('input')"),
        "a click on a patient not planned": (frame.locator("path.waiting").last, f"{card}.querySelector('.unplanned')"),
        "a click on a stop": (frame.locator(".mark.stop").first, f"{card}.querySelector('.fate .chip')"),
    }
    for name, (mark, awaited) in clicks.items():
        times[name] = timed_in_page(app, "click", partial(mark.dispatch_event, "click"), awaited)
    times["Leave out"] = timed_in_page(app, "click", app.button("Leave out").click, redrawn())
    times["Undo"] = timed_in_page(app, "click", page.locator(".st-key-undo button").first.click, redrawn())
    page.get_by_role("tree").press("Space")
    priced = "document.querySelector('.verdict').dataset.allowed"
    times["the price of a place"] = timed_in_page(app, "keydown", partial(page.keyboard.press, "ArrowUp"), priced)
    page.keyboard.press("Home")
    times["a stop dropped"] = timed_in_page(app, "keydown", partial(page.keyboard.press, "Space"), redrawn())
    app.undo()
    return times


def streets(browser: Browser, home: Path, arguments: argparse.Namespace) -> Iterator[Row]:
    """The Plan page on the city's streets. Bytes are counted as they cross the wire, by a relay."""
    subprocess.run([*MODTOP, "roads", "install", arguments.streets], check=True, capture_output=True)
    day = as_new_day(load_problem(arguments.folder / "p300.json"))
    with Server(home) as server:
        app = App(browser, server).open(day=day)
        app.optimize()
        app.page.locator(".quality:not(.working)").wait_for(timeout=600_000)
        yield from timed_steps("On the streets, 300 patients", "1 s", plan_steps(app, day.tmax_min), rounds=5)
        rounds = [board_steps(app) for _ in range(1 + 7)][1:]
        for name in rounds[0]:
            target = "0.3 s" if "click" in name or "price" in name else "1 s"
            yield f"On the streets, 300 patients: {name}", target, spread([each[name] for each in rounds])
        with counting_relay(server.port) as (port, received):
            fresh = app.another()
            fresh.page.goto(f"http://127.0.0.1:{port}")
            fresh.map().locator(".street-tile.leaflet-tile-loaded").first.wait_for()
            fresh.page.wait_for_timeout(3000)
        for kind, size in sorted(received.items()):
            yield f"First load: {kind}", "" if kind == "Streamlit's own" else "1.5 MB in all", f"{size / 1e6:.2f} MB"
        for each in app.others:
            each.context.close()


def ten_browsers(browser: Browser, home: Path, arguments: argparse.Namespace, painted: bool = True) -> Iterator[Row]:
    """Each has a day of its own. An eleventh edits its day meanwhile.

    Unpainted, the ten ask as much of the server but take less of its cores, more as in an office.
    """
    day = load_problem(arguments.folder / "p300.json")
    with Server(home) as server:
        editor = App(browser, server).open(day=day)
        editor.optimize()
        apps = [editor.another().open(day=replace(day, tmax_min=day.tmax_min + n)) for n in range(arguments.browsers)]
        for app in () if painted else apps:
            app.page.add_style_tag(content="body { display: none }")
        started, answers = time.time(), []
        for app in apps:
            app.page.locator(".st-key-optimize button").dispatch_event("click")
        while not all(app.day().plan_record for app in apps):
            answers.append(seconds(partial(edit_tmax, editor, day.tmax_min + 15, outdates=True)))
            answers.append(seconds(partial(edit_tmax, editor, day.tmax_min, outdates=False)))
            time.sleep(0.5)
        days = [app.day() for app in apps]
        for app, its_day in zip(apps, days, strict=True):
            app.page.locator(f'[data-plan="{its_day.plan_record.plan_id}"]').wait_for(state="attached")
        own = sum(not (d.plan_is_stale or broken_rules(d.scenario, d.plan_record.plan)) for d in days)
        waits = sorted(d.plan_record.made_at - started for d in days)
        crowd = f"{len(apps)} {'painted' if painted else 'unpainted'} browsers at once"
        yield f"{crowd}: shown their own valid plan", "all", f"{own} of {len(apps)}"
        yield f"{crowd}: first and last plan", "", f"{waits[0]:.1f} s and {waits[-1]:.1f} s"
        yield f"{crowd}: an edit in another, as they all click", "2 s", f"{answers[0]:.2f} s"
        yield f"{crowd}: later edits", "2 s", spread(answers[1:])
        for app in editor.others:
            app.context.close()


def memory(browser: Browser, home: Path, arguments: argparse.Namespace) -> Iterator[Row]:
    with Server(home) as server:
        app = App(browser, server).open(day=load_problem(arguments.folder / "p300.json"))
        values.set_day_value(app.day_id, "search", {"seconds": 0.1, "afresh": True})
        marks, sizes = sorted({max(1, arguments.runs * tenths // 10) for tenths in (1, 4, 7, 10)}), []
        for run in range(1, arguments.runs + 1):
            app.page.locator(".st-key-optimize button").click()
            app.page.locator(f'[data-plan="{run}"]').wait_for(timeout=600_000)
            if run in marks:
                pages = int(Path(f"/proc/{server.process.pid}/statm").read_text().split()[1])
                sizes.append(f"{pages * os.sysconf('SC_PAGE_SIZE') / 2**20:.0f}")
        yield f"Server's memory after {', '.join(map(str, marks))} runs", "flat", f"{', '.join(sizes)} MB"
        app.context.close()


PARTS = {
    "start": first_start,
    "solve": solve_overhead,
    "redraw": redraws,
    "streets": streets,
    "ten": ten_browsers,
    "unpainted": partial(ten_browsers, painted=False),
    "memory": memory,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--streets", type=Path, help="the city's extract (default: the one beside FOLDER)")
    parser.add_argument("--browsers", type=int, default=10)
    parser.add_argument("--runs", type=int, default=100)
    arguments = parser.parse_args()
    arguments.streets = arguments.streets or arguments.folder.resolve().parent / "greater-tunis.osm.pbf"
    print("| what | target | measured |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(folder, "start", "kernels")))
        browser = launch_chromium(playwright)
        for name in arguments.only:
            os.environ["MODTOP_HOME"] = str(Path(folder, name))
            for row in PARTS[name](browser, Path(folder, name), arguments):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
