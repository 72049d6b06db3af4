"""The planner's day, end to end."""

import csv
import io
import math
import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from modtop._model.checker import broken_rules
from modtop._model.plan import visited_ids
from modtop._model.scenario import Patient
from modtop._store import days, values
from tests.browser.harness import PATIENCE_MS, Server, sample_day, small_day
from tests.browser.planning_steps import open_tab
from tests.days import street_day, with_minutes

TMAX = "Shift length (Tmax, min)"
OUT_OF_DATE = "This plan is out of date"


def figures(app):
    return " ".join(app.page.locator(".figures").inner_text().split())


def search_for_long(app):
    """With an algorithm that never stops early."""
    values.set_day_value(app.day_id, "search", {"algorithm": "hga", "seconds": 600})
    app.page.locator(".st-key-optimize button").click()
    expect(app.page.get_by_text("Best score so far")).to_be_visible(timeout=PATIENCE_MS)


def test_upload_edit_optimize_and_download(app):
    rows = "id,name,lat,lon,score\n007,Hédi Test,36.81,10.17,80\n008,سلمى,36.84,10.19,40\n009,Far,36.45,10.73,95\n"
    app.open("patients")
    app.upload(("list.csv", rows.encode()))
    app.click("Replace the list")
    app.goto("Plan")
    app.fill(TMAX, 90)
    app.goto("Hospitals and fleet")
    app.goto("Plan")
    expect(app.page.get_by_label(TMAX)).to_have_value("90")

    app.optimize()
    assert "Patients planned 2 of 3 Score 120 of 215" in figures(app)
    app.see("proven best")
    expect(app.map().locator(".stop")).to_have_count(2)
    expect(app.map().locator("path.waiting")).to_have_count(1)
    open_tab(app, "Routes")
    expect(app.page.locator(".cards")).to_contain_text("Hédi Test")

    cells = {cell for row in csv.reader(io.StringIO(app.download("CSV").decode("utf-8-sig"))) for cell in row}
    assert {"Hédi Test", "سلمى", "Far"} <= cells
    assert "Hédi Test" in "".join(page.extract_text() for page in PdfReader(io.BytesIO(app.download("PDF"))).pages)


def test_stops_have_clock_times_and_an_edit_puts_the_plan_out_of_date(app):
    app.open(day=street_day([(10, 5), (20, 7), (90, 9)], tmax=60, hospitals=((30, 4),), service=5))
    app.optimize()
    rows = ["08:00D", "108:10P1 08:05–08:155", "208:25P2 08:15–08:357", "08:40H1"]
    open_tab(app, "Routes")
    expect(app.page.locator(".cards tbody tr")).to_have_text(rows)
    expect(app.page.locator(".laboratories li")).to_have_text("H1 2 of 4")
    expect(app.page.get_by_text(OUT_OF_DATE)).to_have_count(0)
    app.page.get_by_role("tab", name="Not planned").click()
    expect(app.page.get_by_test_id("stDataFrame")).to_contain_text("P3")
    expect(app.page.get_by_test_id("stDataFrame")).to_be_in_viewport()
    app.page.get_by_role("tab", name="About the search").click()
    expect(app.page.get_by_test_id("stVegaLiteChart")).to_be_visible()

    app.fill(TMAX, 200)
    app.see(OUT_OF_DATE)
    app.reload()
    app.see(OUT_OF_DATE)
    app.optimize()
    expect(app.page.get_by_text(OUT_OF_DATE)).to_have_count(0)
    assert "Score 21 of 21" in figures(app)

    app.fill(TMAX, -5)
    app.see("must be a number of minutes from 0")
    assert app.day().scenario.tmax_min == 200
    expect(app.page.get_by_label(TMAX)).to_have_value("200")


def test_a_search_survives_a_refresh_others_wait_their_turn_and_stop_keeps_the_best_plan(app):
    app.open(day=sample_day())
    other = app.another().open(day=street_day([(10, 5)]))
    search_for_long(app)
    other.optimize()
    assert "Score 5 of 5" in figures(other)

    app.page.reload()
    so_far = float(re.sub(r"[^\d.]", "", app.see("Best score so far").inner_text().split(":")[1]))
    expect(app.page.locator(".st-key-optimize button")).to_be_disabled()
    app.button("Stop").click()
    expect(app.page.locator("[data-plan]")).to_be_visible()
    day = app.day()
    assert day.plan_record.plan.score >= so_far > 0
    assert day.plan_record.settings.algorithm == "hga"
    assert broken_rules(day.scenario, day.plan_record.plan) == []


def test_ending_the_server_keeps_a_running_searchs_best_plan(visit, tmp_path):
    with Server(tmp_path / "home") as server:
        app = visit(server).open()
        search_for_long(app)
    assert app.day().plan_record.plan.score > 0
    assert server.process.returncode == 0
    assert "Traceback" not in server.log()


def test_an_open_page_tells_of_what_someone_else_does(app):
    app.open(day=street_day([(10, 5), (40, 7)]))
    app.optimize()
    other = app.another().open()
    other.fill(TMAX, 70)
    app.see(OUT_OF_DATE)
    other.page.get_by_label(TMAX).fill("80")  # not confirmed: the click on Optimize must take it along
    other.optimize()
    app.click("Show it")
    assert "Score 12 of 12" in figures(app)


def test_the_folded_settings_steer_the_search_and_are_remembered(app):
    app.open(day=street_day([(10, 5)]))
    app.click("Algorithm")
    app.page.get_by_text("HGA").click()
    app.fill("Generations", 3)
    app.page.get_by_label("Random seed").fill("7")  # not confirmed: the click on Optimize must take it along
    app.optimize()
    settings = app.day().plan_record.settings
    assert (settings.algorithm, settings.generations, settings.seconds, settings.seed) == ("hga", 3, None, 7)
    app.reload()
    app.click("Algorithm")
    expect(app.page.get_by_label("Generations")).to_have_value("3")


def with_each(items, **changes):
    return tuple(replace(item, **changes) for item in items)


def test_odd_days_give_a_plan_and_a_sentence(app):
    day = small_day(3)
    at_a_depot = with_each(small_day(9).patients, lat=day.depots[0].lat, lon=day.depots[0].lon, service_min=1.0)
    unplaced = (Patient(id="a", score=5.0), Patient(id="b", score=None, lat=36.8, lon=10.2))
    no_road = with_minutes(street_day([(10, 5)]), [[0, 1, math.inf], [1, 0, math.inf], [1, 1, 0]])
    cases = [
        (replace(day, patients=()), 0, "There are no patients"),
        (replace(day, depots=with_each(day.depots, ambulances=0)), 0, "No ambulance is available"),
        (replace(day, hospitals=with_each(day.hospitals, capacity=0)), 0, "No laboratory has any capacity"),
        (replace(day, depots=(), hospitals=(), patients=()), 0, "There are no patients"),
        (replace(day, tmax_min=1.0), 0, "The shift is too short"),
        (replace(day, patients=unplaced), 0, "No patient on the list can be planned"),
        (replace(day, patients=with_each(day.patients, must_visit=True), tmax_min=1.0), 0, "must-visit patients"),
        (no_road, 0, "other reasons"),
        (replace(day, patients=at_a_depot), 9, "everyone on the list is planned"),
    ]
    app.open()
    for scenario, visits, sentence in cases:
        days.edit_day(app.day_id, lambda _, scenario=scenario: scenario)
        app.optimize()
        app.see(sentence)
        assert len(visited_ids(app.day().plan_record.plan)) == visits
        expect(app.map().locator(".stop")).to_have_count(visits)


@pytest.mark.parametrize("path", ["", "patients"])
def test_a_store_that_cannot_be_read_gives_a_plain_message(app, path):
    app.open(path)
    (app.home / "modtop.sqlite").write_bytes(b"not a database" * 100)
    app.reload()
    expect(app.page.get_by_test_id("stAlertContentError")).to_contain_text("modtop.sqlite")
