import json
from dataclasses import replace

from playwright.sync_api import expect

from modtop._model.scenario_json import scenario_from_dict, scenario_to_dict
from modtop._model.settings import Settings
from modtop._planning.assembly import assemble
from modtop._store import days, history
from tests.browser.harness import Server, small_day
from tests.days import make_route

MARKUP = "**Lundi** ![x](http://example.invalid/x.png) <b>{{7*7}}</b>"


def names():
    return [day.name for day in history.list_days()]


def is_working_on(app, name):
    expect(app.page.get_by_role("heading", level=3)).to_contain_text(name)
    app.see("You are working on this day")


def start_day(app, name):
    app.click("New day")
    app.fill("Name", name)
    app.click("Create")
    app.page.wait_for_url("**/patients")


def store_plan(day_id, visits):
    day = days.read_day(day_id)
    scenario = day.scenario
    stops = [patient.id for patient in scenario.patients[:visits]]
    route = make_route(scenario, next(iter(scenario.ambulance_by_id)), stops, scenario.hospitals[0].id)
    return days.save_plan(day, assemble(scenario, [route]), Settings(seed=7))


def test_a_day_is_renamed_copied_exported_and_deleted(app):
    app.open("history")
    app.click("Rename")
    app.fill("Name", MARKUP)
    app.click("Save")
    assert app.page.get_by_role("heading", level=3).inner_text().replace("\u2060", "").strip("\u2068\u2069") == MARKUP
    assert scenario_from_dict(json.loads(app.download("Export"))) == replace(small_day(), name=MARKUP)
    app.click("Copy")
    assert names() == [f"{MARKUP} (copy)", MARKUP]
    app.click("Delete")
    app.click("Delete for everyone")
    assert names() == [MARKUP]


def test_days_are_imported_or_taken_from_the_samples(app):
    app.open("history")
    app.click("Import a day")
    app.upload(("broken.json", b"{"))
    app.see("not valid JSON")
    app.upload(("day.json", json.dumps(scenario_to_dict(replace(small_day(3), name="Imported"))).encode()))
    app.page.wait_for_url(f"{app.server.url}/")
    app.goto("History")
    is_working_on(app, "Imported")
    app.click("Sample day")
    app.click("Create")
    app.page.wait_for_url(f"{app.server.url}/")
    stored = [days.read_day(day.day_id).scenario for day in history.list_days()]
    assert [day.on_time for day in stored] == [0.9, None, None]  # only the sample is a new day


def test_an_earlier_plan_is_opened_copied_with_its_inputs_and_deleted(app):
    app.open("history", day=replace(small_day(), tmax_min=500))
    (day,) = history.list_days()
    first = store_plan(day.day_id, 1)
    days.edit_day(day.day_id, lambda scenario: replace(scenario, tmax_min=600))
    store_plan(day.day_id, 2)
    app.reload()
    app.choose("Plans of this day", "1 of 12 planned")
    app.see("seed 7")
    assert json.loads(app.download("Export its inputs"))["tmax_min"] == 500
    app.click("Rename the plan")
    app.fill("Name", "Morning")
    app.click("Save")
    app.click("Make it the day's plan")
    opened = days.read_day(day.day_id)
    assert (opened.plan_record.plan_id, opened.plan_record.name, opened.plan_is_stale) == (first, "Morning", True)
    app.goto("History")
    app.choose("Plans of this day", "Morning")
    app.click("Copy to a new day")
    app.click("Delete the plan")
    app.click("Delete for everyone")
    copy, original = history.list_days()
    assert (copy.plans, original.plans, days.read_day(copy.day_id).scenario.tmax_min) == (0, 2, 500)


def test_each_browser_returns_to_its_day_after_a_refresh_a_closed_tab_and_a_restart(tmp_path, visit):
    with Server(tmp_path / "home") as server:
        planner = visit(server).open("history")
        planner.context.clear_cookies()  # so that the page itself must set the one that it needs
        planner.reload()
        caller = planner.another().open("history")
        start_day(caller, "Tuesday")
        planner.reload()
        is_working_on(planner, "Test day")
        for browser in (planner, caller):
            browser.page.close()
            browser.page = browser.context.new_page()
        server.process.kill()
    with Server(server.home, port=server.port):
        for browser, name in ((planner, "Test day"), (caller, "Tuesday")):
            is_working_on(browser.open("history"), name)
            browser.page.close()


def test_a_click_meant_for_a_deleted_day_lands_on_no_other(app):
    app.open("history")
    start_day(app, "Tuesday")
    assert (app.day().scenario.on_time, app.day().scenario.prefer) == (0.9, "urgent_first")
    app.goto("History")
    history.delete_day(history.list_days()[0].day_id)
    app.click("Copy")
    app.see("was deleted, so another one is shown")
    assert names() == ["Test day"]
