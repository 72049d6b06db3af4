"""Takes the screenshots that the README and the guides show, of the sample day: python tools/screenshots.py"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from modtop._i18n import _, language
from tests.browser.harness import App, Server, launch_chromium, sample_day
from tests.browser.planning_steps import open_tab, set_time

GUIDES = ("en", "fr")
NOW = "09:00"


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
    set_time(app, _("Current time"), NOW)
    app.click(_("Tick all visits due by {time} as done").format(time=NOW))


def full_shift(app: App) -> None:
    app.open(day=sample_day("full-shift")).optimize()
    app.page.get_by_role("tab").nth(0).click()


# The ticks put the plan out of date, and the full shift becomes the day that new browsers join: so they come last.
SHOTS: dict[str, tuple[Callable[[App], None], tuple[str, ...]]] = {
    "plan": (plan, (*GUIDES, "ar")),
    "routes": (routes, GUIDES),
    "unvisited": (unvisited, GUIDES),
    "patients": (patients, GUIDES),
    "what-if": (what_if, GUIDES),
    "during-day": (during_day, GUIDES),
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
    out = parser.parse_args().out
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder, "home")) as server, sync_playwright() as driver:
        first = App(launch_chromium(driver), server).open(as_it_is=True)
        first.optimize()
        first.page.locator(".quality:not(.working)").wait_for(timeout=600_000)
        for name, (show, codes) in SHOTS.items():
            for code in codes:
                with language.using(code):
                    take(first.another(code), show, out / f"{name}-{code}.png")


if __name__ == "__main__":
    main()
