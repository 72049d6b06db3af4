"""A day with timed rules: stating them, seeing them in a plan, and the algorithms that cannot keep them."""

from dataclasses import replace

from playwright.sync_api import expect

from modtop._model.evaluation import evaluate_shift
from modtop._model.scenario import Break
from modtop._model.trips import Itinerary
from modtop._planning.assembly import assemble
from modtop._planning.rules import with_patient_fields
from modtop._store import days, values
from tests.browser.harness import PATIENCE_MS
from tests.browser.planning_steps import open_tab, set_time
from tests.days import street_day


def two_trips():
    """P1 and P2 are a household, and P3 is free only after the break."""
    day = street_day([(10, 5), (10, 6), (30, 7)], tmax=240, hospitals=((20, 2), (40, 2)), service=10)
    day = with_patient_fields(with_patient_fields(day, ["P1", "P2"], household="F"), ["P3"], not_before="10:00")
    rest = Break(minutes=30, not_before="09:00", not_after="09:10")
    hospitals = (replace(day.hospitals[0], closes="09:30"), day.hospitals[1])
    day = replace(day, hospitals=hospitals, setup_min=5, max_trips=2, handover_min=10, rest_break=rest, on_time=0.85)
    trips = [Itinerary(("P1", "P2"), "H1"), Itinerary(("P3",), "H2")]
    return day, assemble(day, evaluate_shift(day, "D-1", trips).routes)


def test_trips_households_and_the_break_are_shown_and_hga_is_offered_a_copy(app):
    day, plan = two_trips()
    frame = app.open(day=day, plan=plan).map()
    expect(app.page.locator(".st-key-on_time input")).to_have_value("8.5 days in 10")
    expect(app.page.locator(".figures > div").last).to_contain_text("1 of 1")
    expect(app.page.locator(".route-list .route")).to_have_text("D-1Stops: 2 · 140 min")
    expect(frame.locator(".stop")).to_have_text(["1", "2"])
    for mark, text in ((".stop >> nth=0", "P2 · Score: 6"), (".stop >> nth=1", "Available: from 10:00")):
        frame.locator(mark).hover()
        expect(frame.locator(".tip").last).to_contain_text(text)
    legs = frame.locator("body").evaluate("dayMap.day.routes[0].legs")
    assert [[lon for _lat, lon in leg] for leg in legs] == [
        [10.1, 10.12],
        [10.12, 10.14],
        [10.14, 10.16],
        [10.16, 10.18],
    ]
    hints = app.page.locator(".timeline [title]").evaluate_all("blocks => blocks.map(block => block.title)")
    assert sorted(hints) == [
        *("08:10 Set-up", "08:15 P1, P2", "08:45 H1", "09:00 Break"),
        *("09:35 Set-up", "09:40 Waiting", "10:00 P3"),
    ]
    open_tab(app, "Routes")
    expect(app.page.locator(".cards td:nth-child(2)")).to_have_text(
        ["08:00", "08:15", "08:25", "08:45", "09:00", "10:00", "10:20"]
    )

    values.set_day_value(app.day_id, "search", {"algorithm": "hga", "generations": 1, "population": 4})
    app.click("Optimize")
    app.see("HGA cannot plan with: patients' availability, households")
    app.click("Optimize a copy without them")
    app.see("(copy for HGA)")
    app.page.locator("[data-plan]").wait_for(timeout=PATIENCE_MS)
    copy = app.day()
    assert (copy.plan_record.plan.algorithm, copy.scenario.on_time, copy.scenario.max_trips) == ("hga", 0.85, 1)
    original = days.read_day(app.day_id)
    assert (original.scenario, original.plan_record.plan) == (day, plan)


def test_the_first_day_has_a_margin_and_takes_the_rules_of_a_working_day(app):
    app.open(as_it_is=True)
    assert (app.day().scenario.on_time, app.day().scenario.prefer) == (0.9, "urgent_first")
    app.choose("Safety margin", "No margin")
    app.page.get_by_role("link", name="Set the break").click()
    app.fill("Longest time on board (min)", 90)
    app.fill("Each drive (%)", 40)
    app.page.get_by_text("Crews take a break").click()
    set_time(app, "Latest start", "08:30")
    app.see("would be after its latest start, 08:30")
    day = app.day().scenario
    assert (day.on_time, day.max_on_board_min, day.variation.leg) == (None, 90, 0.4)
    assert day.rest_break == Break(minutes=30, not_before="09:00", not_after="09:15")
