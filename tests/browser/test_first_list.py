"""A first list: the sample's resources are confirmed once, and the headline accounts for everyone."""

from dataclasses import replace

from playwright.sync_api import expect

from modtop._model.plan import visited_ids
from tests.browser.harness import small_day
from tests.browser.planning_steps import set_time

ASKED = "Check the shift, fleet and capacities"
LIST = (
    "calls.csv",
    b"id,name,lat,lon,fever,cough\nA,Test A,36.81,10.17,yes,yes\nB,Test B,36.82,10.18,no,yes\nC,Test C,,,yes,yes\n",
)


def test_a_first_list_is_confirmed_counted_and_filled_up(app):
    app.open("patients")
    app.upload(LIST)
    app.see(ASKED)
    app.see("example weights")
    set_time(app, "Shift start", "22:00")
    set_time(app, "Shift end", "06:00")
    app.fill("Hôpital Mongi Slim", 7)
    assert app.day().scenario == small_day()
    app.click("Replace the list and optimize")
    app.see("Patients not planned: 2. The cause is in")
    scenario = app.day().scenario
    assert (scenario.shift_start, scenario.tmax_min, scenario.hospital_by_id["O3"].capacity) == ("22:00", 480, 7)
    app.see("Unplaced: 1")

    app.click("Visit them too")
    app.see("Admitted under the threshold: 1")
    assert visited_ids(app.day().plan_record.plan) == {"A", "B"}
    app.page.locator(".st-key-undo button").first.click()
    app.see("Under the threshold: 1").click()
    expect(app.page.locator(".st-key-only_group")).to_contain_text("Under the threshold: 1")
    expect(app.page.locator("canvas td", has_text="Test B")).to_be_attached()
    expect(app.page.locator("canvas td", has_text="Test A")).to_have_count(0)
    assert visited_ids(app.day().plan_record.plan) == {"A"}


def test_a_list_from_the_call_form_is_confirmed_on_the_plan_page_and_never_again(app):
    day = small_day(2)
    app.open(day=replace(day, patients=(replace(day.patients[0], name="Test A"),)))
    app.click("Check them")
    app.click("Confirm")
    expect(app.page.get_by_text("still the sample's")).to_have_count(0)
    app.goto("Patients")
    app.upload(LIST)
    app.see("Patients read: 3")
    expect(app.page.get_by_text(ASKED)).to_have_count(0)
