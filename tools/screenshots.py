"""Takes the screenshots that the README and the guides show, of the sample day: python tools/screenshots.py"""

import argparse
import csv
import io
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from unittest import mock

import numpy as np
from PIL import Image, ImageOps
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from modtop._errors import InputError
from modtop._i18n import _, language
from modtop._model.clock import clock_minutes
from modtop._model.evaluation import laboratory_loads
from modtop._model.reports import Outcome, Report
from modtop._planning.during_day.remaining import visit_times
from modtop._planning.hand_edits import Move, tried
from modtop._planning.office.live import plan_of
from modtop._store import days
from tests.browser.harness import App, Server, launch_chromium, sample_day
from tests.browser.planning_steps import open_tab, set_now
from tests.compile_kernels import share_kernel_cache

LANGUAGES = ("en", "fr", "ar")
LONG_GUIDES = ("en", "fr")
NOW = "09:30"
MORE_TESTS = 10
EXACT_COLOURS = 32


def upload(app: App) -> None:
    app.open("patients", as_it_is=True)
    app.upload(("patients.csv", sample_list()))
    app.button(_("Replace the list and optimize")).wait_for()


def sample_list() -> bytes:
    """The sample's patients, as a planner's file would have them."""
    fields = ("id", "shown_name", "score", "address", "lat", "lon")
    rows = [[getattr(patient, name) for name in fields] for patient in sample_day().patients]
    text = io.StringIO()
    csv.writer(text).writerows([("id", "name", *fields[2:]), *rows])
    return text.getvalue().encode()


def plan(app: App) -> None:
    app.open(as_it_is=True).map().locator(".stop").last.dispatch_event("click")
    app.button(_("Correct the position")).wait_for()


def drag(app: App) -> None:
    """Holds a stop just after the next one of its route."""
    app.open(as_it_is=True).map()
    ambulance, at = next(allowed_swaps(app.day()))
    app.page.get_by_role("treeitem").filter(has_text=ambulance).click()
    app.settle()
    stops = app.page.locator("[role=treeitem].movable")
    stops.nth(at).hover()
    app.page.mouse.down()
    box = stops.nth(at + 1).bounding_box()
    assert box
    app.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 0.9 * box["height"], steps=2)
    app.page.locator('.verdict[data-allowed="true"]').wait_for()


def allowed_swaps(day: days.Day) -> Iterator[tuple[str, int]]:
    for route in plan_of(day).routes:
        for at, patient in enumerate(route.patients[:-1]):
            with suppress(InputError):
                tried(day.scenario, plan_of(day), Move(patient, route.ambulance, at + 2))
                yield route.ambulance, at


def hospital(app: App) -> None:
    """Asks about more tests at the fullest laboratory."""
    app.open(as_it_is=True).map()
    day = app.day()
    loads = laboratory_loads(day.scenario, plan_of(day).routes)
    fullest = max(day.scenario.hospitals, key=lambda site: loads.get(site.id, 0) / site.capacity)
    app.page.get_by_role("treeitem").filter(has_text=_("Hospitals and depots")).click()
    app.page.locator("[role=treeitem].hospital").filter(has_text=fullest.label).click()
    app.fill(_("Capacity"), fullest.capacity + MORE_TESTS)
    app.click(_("What if?"))
    app.button(_("Make it the plan")).wait_for()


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


def full_shift(app: App) -> None:
    app.open(day=sample_day("full-shift")).optimize()
    open_tab(app, _("Timeline"))


# The reports put the day under way, and the full shift becomes the day that new browsers join: so they come last.
SHOTS: dict[str, tuple[Callable[[App], None], tuple[str, ...]]] = {
    "plan": (plan, LANGUAGES),
    "drag": (drag, LANGUAGES),
    "hospital": (hospital, LANGUAGES),
    "upload": (upload, LANGUAGES),
    "what-if": (what_if, LONG_GUIDES),
    "during-day": (during_day, LANGUAGES),
    "full-shift": (full_shift, LONG_GUIDES),
}


def take(app: App, show: Callable[[App], None], path: Path) -> None:
    show(app)
    if show is not drag:
        app.page.mouse.move(0, 767)  # away from any tooltip
    app.settle()
    picture = Image.open(io.BytesIO(app.page.screenshot())).convert("RGB")
    with_palette(without_blank_foot(picture)).save(path, optimize=True)
    app.page.keyboard.press("Escape")  # so that a stop still held is not dropped
    app.page.mouse.up()
    app.leave()


def without_blank_foot(picture: Image.Image) -> Image.Image:
    *_others, bottom = ImageOps.invert(picture).getbbox() or (picture.height,)
    return picture.crop((0, 0, picture.width, min(picture.height, bottom + 16)))


def with_palette(picture: Image.Image) -> Image.Image:
    """In 256 colours, for a small file. The commonest stay exact, or the pale backgrounds would merge into white."""
    rough = picture.quantize(256 - EXACT_COLOURS, Image.Quantize.FASTOCTREE)
    pixels, indices = np.asarray(picture), np.array(rough)
    palette = (rough.getpalette() or [])[: 3 * (256 - EXACT_COLOURS)]
    for _count, colour in sorted(picture.getcolors(pixels.size) or [], reverse=True)[:EXACT_COLOURS]:
        indices[(pixels == colour).all(axis=2)] = len(palette) // 3
        palette.extend(np.ravel(colour).tolist())
    small = Image.fromarray(indices)
    small.putpalette(palette)
    return small


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(__file__).resolve().parents[1] / "docs" / "images")
    parser.add_argument("--only", nargs="+", choices=SHOTS, default=list(SHOTS))
    arguments = parser.parse_args()
    out = arguments.out
    out.mkdir(parents=True, exist_ok=True)
    share_kernel_cache()
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder, "home")) as server, sync_playwright() as driver:
        first = App(launch_chromium(driver), server).open(as_it_is=True)
        first.optimize()
        first.page.locator(".quality:not(.working)").wait_for(timeout=600_000)
        first.leave()
        for name, (show, codes) in SHOTS.items():
            for code in codes if name in arguments.only else ():
                with language.using(code):
                    take(first.another(code), show, out / f"{name}-{code}.png")


if __name__ == "__main__":
    main()
