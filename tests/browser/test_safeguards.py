"""The pages steer the planner away from losing patients, and from planning or printing from old facts."""

from dataclasses import replace

from playwright.sync_api import expect

from tests.browser.harness import sample_day
from tests.browser.planning_steps import open_tab, press
from tests.days import street_day

LIST = ("list.csv", b"id,lat,lon,score\nA,36.8,10.2,7\n")


def short_day(**last_patient):
    day = street_day([(5, 50), (10, 40), (15, 30)], ambulances=1, hospitals=((20, 9),), service=2)
    return replace(day, patients=(*day.patients[:-1], replace(day.patients[-1], **last_patient)))


def test_an_upload_favours_keeping_those_carried_over(app):
    app.open("patients", day=short_day(days_waited=1)).upload(LIST)
    app.see("Patients carried over from earlier days: 1. Replacing the list drops them.")
    expect(app.page.get_by_test_id("stBaseButton-primary")).to_have_text(["Add to the list"])


def test_optimize_gives_way_to_replanning_once_a_visit_is_reported(app):
    app.open(day=short_day()).optimize()
    app.goto("During the day")
    press(app, "Done")
    app.goto("Plan")
    expect(app.button("Optimize")).to_have_count(0)
    app.click("Re-plan from the current time")
    app.see("Re-plan from this time")


def test_real_patients_are_not_mixed_with_a_sample_unawares(app):
    app.open("call", day=sample_day("p005")).see("Synthetic patients on this day's list: 5.")
    app.goto("Patients")
    app.upload(LIST)
    app.see("Synthetic patients on this day's list: 5.")
    app.click("Replace the list")
    assert "Synthetic" not in app.day().scenario.name


def test_tomorrow_names_those_who_stay_excluded(app):
    app.open(day=short_day(excluded=True)).optimize()
    app.goto("During the day")
    open_tab(app, "End of the day")
    expect(app.see("Still excluded tomorrow")).to_contain_text("P3")


def test_the_files_of_an_outdated_plan_say_so_and_can_still_be_had(app):
    app.open(day=short_day()).optimize()
    expect(app.page.get_by_text("These files are out of date")).to_have_count(0)
    app.fill("Shift length (Tmax, min)", 45)
    app.see("These files are out of date")
    assert b"P1" in app.download("CSV")
