"""Takes the screenshots that the README and the guides show, of the sample day: python tools/screenshots.py"""

import argparse
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from unittest import mock

from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from modtop._i18n import _, language
from modtop._model.clock import clock_minutes
from modtop._model.reports import Outcome, Report
from modtop._planning.during_day.remaining import visit_times
from modtop._planning.office.live import plan_of
from modtop._store import days
from tests.browser.harness import App, Server, launch_chromium, sample_day
from tests.browser.planning_steps import open_tab, set_now

GUIDES = ("en", "fr")
NOW = "09:30"


def plan(app: App) -> None:
    app.open(as_it_is=True).map()


def routes(app: App) -> None:
    plan(app)
    app.page.get_by_role("tab").nth(0).click()


def unvisited(app: App) -> None:
    plan(app)
    app.page.get_by_role("tab").nth(1).click()


def patients(app: App) -> None:
    app.open("patients", as_it_is=True)


def what_if(app: App) -> None:
    app.open("what_if", as_it_is=True)
    open_tab(app, _("Best next step"))
    app.click(_("Rank the next steps"))
    app.see(_("With more resources"))


def during_day(app: App) -> None:
    app.open("during_day", as_it_is=True)
    with mock.patch.dict(os.environ, MODTOP_HOME=str(app.home)):
        if not (day := app.day()).reports:
            days.add_reports(day.day_id, list(morning_reports(day)))
    set_now(app, NOW, _("Use another time"))


def morning_reports(day: days.Day) -> Iterator[Report]:
    """Most crews keep close to the plan. One is late, one breaks down, and one patient is absent."""
    now_min = clock_minutes(NOW)
    for number, route in enumerate(plan_of(day).routes):
        delay = 20 if number == 2 else number % 3
        for stop, (name, start) in enumerate(visit_times([route]).items()):
            if (end := start + day.scenario.patient_by_id[name].service_min + delay) <= now_min:
                outcome: Outcome = "absent" if (number, stop) == (0, 1) else "done"
                yield Report(ambulance=route.ambulance, outcome=outcome, at=end, patient=name)
        if number == 1:
            yield Report(ambulance=route.ambulance, outcome="broken_down", at=now_min)


def under_way(app: App) -> None:
    during_day(app)
    app.goto(_("Plan"))
    app.map().locator(".mark.broken").wait_for()


def full_shift(app: App) -> None:
    app.open(day=sample_day("full-shift")).optimize()
    app.page.get_by_role("tab").nth(0).click()


# The reports put the day under way, and the full shift becomes the day that new browsers join: so they come last.
SHOTS: dict[str, tuple[Callable[[App], None], tuple[str, ...]]] = {
    "plan": (plan, (*GUIDES, "ar")),
    "routes": (routes, GUIDES),
    "unvisited": (unvisited, GUIDES),
    "patients": (patients, GUIDES),
    "what-if": (what_if, GUIDES),
    "during-day": (during_day, GUIDES),
    "under-way": (under_way, GUIDES),
    "full-shift": (full_shift, GUIDES),
}


def take(app: App, show: Callable[[App], None], path: Path) -> None:
    show(app)
    app.page.mouse.move(0, 767)
    app.settle()
    app.page.screenshot(path=path)
    app.context.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(__file__).resolve().parents[1] / "docs" / "images")
    parser.add_argument("--only", nargs="+", choices=SHOTS, default=list(SHOTS))
    arguments = parser.parse_args()
    out = arguments.out
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder, "home")) as server, sync_playwright() as driver:
        first = App(launch_chromium(driver), server).open(as_it_is=True)
        first.optimize()
        first.page.locator(".quality:not(.working)").wait_for(timeout=600_000)
        for name, (show, codes) in SHOTS.items():
            for code in codes if name in arguments.only else ():
                with language.using(code):
                    take(first.another(code), show, out / f"{name}-{code}.png")


if __name__ == "__main__":
    main()
