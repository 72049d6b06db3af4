import re
from dataclasses import replace

from playwright.sync_api import expect

from modtop._model.reports import Report
from modtop._store.days import add_reports, edit_day
from tests.browser.planning_steps import open_tab, press, set_now, set_time
from tests.browser.test_what_if import shot
from tests.days import street_day
from tests.export.plans import office_day, planned
from tests.planning.ruled_days import stops


def test_reports_a_breakdown_a_cut_a_new_caller_and_tomorrow(app):
    day = street_day([(5, 50), (10, 40), (15, 30), (90, 20)], ambulances=2, hospitals=((20, 9), (25, 9)), service=2)
    day, plan = planned(replace(day, name="Today"), [("D-1", ["P1", "P2", "P3"], "H1")])
    app.open("during_day", day=day, plan=plan)

    set_now(app, "08:12")
    app.click("Enter its due visits as done")
    press(app, "Absent", 1)
    set_time(app, "Time of the report", "08:08")
    app.click("Broken down")
    app.see("Broken down. Visits left: 1. Specimens on board: 1.")
    said = [(report.patient, report.outcome, report.at) for report in app.day().reports]
    assert said == [("P1", "done", 487), ("P2", "absent", 492), ("P1", "done", 488), (None, "broken_down", 492)]
    shot(app, "reports")

    edit_day(
        app.day_id,
        lambda d: replace(d, patients=(*d.patients[:2], replace(d.patients[2], name="ليلى *x*"), d.patients[3])),
    )
    open_tab(app, "Cuts and new callers")
    app.fill("H1", 0)
    app.click("Re-plan from this time")
    app.see(re.compile("No longer visits: .*its specimens must be taken to .?H2"))
    app.see(re.compile(r"Now also visits: .*ليلى \*x\*"))
    app.map().locator(".mark.broken").wait_for()
    shot(app, "proposal")
    app.reload()
    app.click("Accept")
    app.see("New plan from 08:12")
    assert stops(app.day().plan_record.plan) == {"D-1": ["P1"], "D-2": ["P3"]} and not app.day().plan_is_stale
    app.click("Close")

    open_tab(app, "End of the day")
    assert b'P1,,,50,done,D-1,"08:07","08:08",1,no' in app.download("The day's report (CSV)")
    app.page.get_by_text("Count unreported planned visits as done").click()
    app.settle()
    app.fill("Bonus for each day waited (points)", 5)
    shot(app, "tomorrow")
    app.click("Start tomorrow")
    tomorrow = app.day().scenario
    assert [(patient.id, tomorrow.points(patient)) for patient in tomorrow.patients] == [("P2", 45), ("P4", 25)]


def test_reports_show_without_a_click_and_disturb_nothing(app):
    day, plan = planned(office_day(), [("D1-1", ["008", "P3", "P5"], "O1"), ("D1-2", ["P6"], "O2")])
    app.open("during_day", day=day, plan=plan)
    set_now(app, "08:20")
    app.page.locator('[data-crew="D1-2"]').click()
    app.see("Sixth Person")
    app.click("Another report")
    box = app.page.get_by_placeholder("Type an id or a name")
    box.press_sequentially("Mild")

    add_reports(app.day_id, [Report(ambulance="D1-1", outcome="done", at=495, patient="008")])
    expect(app.page.locator('[data-crew="D1-1"]')).to_contain_text("1/3")
    expect(box).to_have_value("Mild")
    app.page.get_by_role("option", name="Mild Case").click()
    app.click("Enter the report")
    app.see("Not on its route")
    assert [(r.ambulance, r.patient, r.at) for r in app.day().reports[1:]] == [("D1-2", "P7", 500)]

    app.goto("Plan")
    drawn = app.map()
    expect(drawn.locator(".legend .states")).to_have_text("1To doDone")
    app.page.locator(".route-list .route").first.click()
    expect(drawn.locator(".mark.stop")).to_have_count(3)
    line = drawn.locator("path.route")
    path = line.get_attribute("d")
    line.evaluate("line => line.dataset.mine = 'kept'")
    absent = Report(ambulance="D1-1", outcome="absent", at=499, patient="P3")
    add_reports(app.day_id, [absent, Report(ambulance="D1-1", outcome="broken_down", at=500)])
    app.see("D1-1: Broken down. Visits left: 1. Specimens on board: 1.")
    for state in ("stop.done", "stop.absent", "stop.pending", "broken"):
        expect(drawn.locator(f".mark.{state}")).to_have_count(1)
    expect(app.page.locator(".route-list .row.patient .time")).to_contain_text(["Done", "Absent"])
    assert (line.get_attribute("d"), line.get_attribute("data-mine")) == (path, "kept")
    shot(app, "live_map")
