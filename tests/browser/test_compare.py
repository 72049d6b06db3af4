from dataclasses import replace

import pytest

from modtop._bench.stored import stored_benchmarks
from tests.browser.harness import small_day

COMPILING_MS = 600_000


def cell(app, text):
    """A grid is drawn on a canvas, behind which lies a table for screen readers."""
    return app.page.locator("td", has_text=text).first


def test_the_algorithms_race_and_leave_the_day_alone(app):
    app.open("compare", day=replace(small_day(), max_trips=2))
    app.fill("Seconds for each", 1)
    app.click("Start the race")
    app.see("MA, HGA cannot plan with: several trips")
    app.click("Race on a copy without them")
    cell(app, "HGA").wait_for(state="attached", timeout=COMPILING_MS)
    assert app.page.locator("tbody tr").count() == 3
    app.see("Best score")
    app.see("a copy of the day without: several trips")
    assert (app.day().plan_record, app.day().scenario.max_trips) == (None, 2)

    app.reload()
    cell(app, "MA+").wait_for(state="attached")


def test_stop_ends_a_long_race(app):
    app.open("compare")
    app.page.get_by_text("MA+", exact=True).click()
    app.settle()
    app.fill("Seconds for each", 600)
    app.click("Start the race")
    app.see("The race is running")
    app.page.get_by_role("button", name="Stop").click()
    cell(app, "MA (stopped early)").wait_for(state="attached", timeout=COMPILING_MS)
    assert app.page.locator("tbody tr").count() == 1


def test_each_stored_benchmark_shows_its_rows_and_method(app):
    if not stored_benchmarks():
        pytest.skip("no benchmark is stored")
    app.open("compare")
    app.page.get_by_role("tab", name="On test sets").click()
    for stored in stored_benchmarks():
        app.page.get_by_text(stored.name, exact=True).first.click()
        app.settle()
        app.see(stored.method["processor"])
        app.page.locator(f"table[aria-rowcount='{len(stored.summary) + 1}']").first.wait_for(state="attached")
