import re
from dataclasses import replace

from modtop._store.days import edit_day
from tests.browser.harness import sample_day
from tests.browser.planning_steps import choose_many, open_tab, optimize_here, press, set_time
from tests.browser.test_what_if import shot
from tests.days import street_day
from tests.planning.ruled_days import stops


def test_ticks_a_breakdown_a_cut_and_tomorrow(app):
    day = street_day([(5, 50), (10, 40), (15, 30), (90, 20)], ambulances=2, hospitals=((20, 9), (25, 9)), service=2)
    app.open("during_day", day=replace(day, name="Today"))
    ((first, route),) = stops(optimize_here(app)).items()
    assert route == ["P1", "P2", "P3"]
    (second,) = {"D-1", "D-2"} - {first}

    set_time(app, "Current time", "08:12")
    app.click("Tick all visits due by 08:12 as done")
    press(app, "Absent", 1)
    crew = app.day().scenario.ambulance_by_id[first].crew
    assert (crew.done, crew.at, crew.used_min) == (("P1",), "P2", 12)
    shot(app, "ticks")

    open_tab(app, "Breakdowns, cuts and new callers")
    choose_many(app, "Ambulances out of service", first)
    app.fill("H1", 0)
    shot(app, "events")
    app.click("Re-plan from this time")
    app.see(re.compile("No longer visits: .?P3.*its specimens must be taken to .?H2"))
    app.see(re.compile("Now also visits: .?P3"))
    app.map()
    shot(app, "proposal")
    app.reload()
    app.click("Accept")
    app.see("New plan from 08:12")
    assert stops(app.day().plan_record.plan) == {first: ["P1"], second: ["P3"]} and not app.day().plan_is_stale
    app.click("Close")

    open_tab(app, "Tomorrow")
    app.page.get_by_text("Count planned visits that are not ticked off as done").click()
    app.settle()
    app.fill("Bonus for each day waited (points)", 5)
    shot(app, "tomorrow")
    app.click("Start tomorrow")
    tomorrow = app.day().scenario
    assert [(patient.id, tomorrow.points(patient)) for patient in tomorrow.patients] == [("P2", 45), ("P4", 25)]


def test_a_new_caller_joins_a_route_at_the_next_replan(app, monkeypatch):
    day = sample_day("p025")
    app.open("during_day", day=replace(day, tmax_min=240))
    plan = optimize_here(app)
    set_time(app, "Current time", "08:40")
    app.click("Tick all visits due by 08:40 as done")
    shot(app, "real_ticks")

    neighbour = day.patient_by_id[max(plan.routes, key=lambda route: route.duration_min).patients[-1]]
    caller = replace(neighbour, id="new", name="ليلى *x*", score=100.0)
    monkeypatch.setenv("MODTOP_HOME", str(app.home))
    edit_day(app.day_id, lambda latest: replace(latest, patients=(*latest.patients, caller)))
    open_tab(app, "Breakdowns, cuts and new callers")
    app.see("New callers since the plan was made: 1")
    app.click("Re-plan from this time")
    app.see(re.compile(r"Now also visits: .*ليلى \*x\*"))
    app.click("Accept")
    app.map()
    shot(app, "real_accepted")
    assert any("new" in route for route in stops(app.day().plan_record.plan).values())
