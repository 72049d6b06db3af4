"""The Plan page's board. Its day lies along one street, so that every figure can be worked out by hand."""

from dataclasses import replace

from playwright.sync_api import expect

from modtop._planning.rules import with_patient_fields
from tests.browser.accessibility import assert_accessible
from tests.browser.harness import small_day
from tests.days import street_day
from tests.export.plans import planned
from tests.planning.ruled_days import stops

FIRST = {"D-1": ["P1", "P2"], "D-2": ["P3"]}


def opened(app, capacity=9, **fields):
    """D-1 goes out to minute 20 and back, D-2 to minute -25. P4 lies on D-1's way, and P5 is out of reach."""
    day = street_day([(10, 50), (20, 40), (-25, 30), (15, 20), (45, 99)], ambulances=2, hospitals=((0, capacity),))
    day = with_patient_fields(day, ["P1"], **fields)
    day, plan = planned(day, [(name, patients, "H1") for name, patients in FIRST.items()])
    return app.open(day=day, plan=plan).map()


def routes(app):
    return stops(app.day().plan_record.plan)


def card(app):
    return app.page.locator(".st-key-board_card")


def line(app, text):
    return app.page.get_by_role("treeitem").filter(has=app.page.get_by_text(text, exact=True)).first


def find(app, patient):
    app.page.get_by_label("Find a patient", exact=True).fill(patient)
    app.page.keyboard.press("Enter")
    expect(card(app).locator("h3")).to_have_text(patient)
    app.page.get_by_label("Find a patient", exact=True).fill("")
    app.settle()


def hold_over(app, dragged, target, share=0.5):
    line(app, dragged).hover()
    app.page.mouse.down()
    box = line(app, target).bounding_box()
    app.page.mouse.move(box["x"] + 100, box["y"] + share * box["height"], steps=2)
    return app.page.locator(".verdict")


def await_search(app):
    app.page.locator(".figures[data-plan]:not(.stale)").wait_for()
    app.page.get_by_test_id("stProgress").wait_for(state="hidden")
    app.settle()


def test_a_click_on_the_map_opens_the_patients_card_and_their_route(app):
    answers = {"fever": True, "age": 67}
    frame = opened(app, name="Synthetic A", phone="71 000 001", address="Rue A", answers=answers, triaged=True)
    frame.locator(".stop").first.click()
    for text in ("Synthetic A", "Id P1 · 67 years", "71 000 001", "Rue A", "Fever (", "Stop 1, planned for 08:10"):
        expect(card(app)).to_contain_text(text)
    expect(line(app, "Synthetic A")).to_have_attribute("aria-selected", "true")
    assert_accessible(app.page, ".st-key-plan_main")

    line(app, "P2").click()
    expect(frame.locator(".stop.selected")).to_have_text("2")
    find(app, "P5")
    expect(card(app)).to_contain_text("Out of reach even alone: a shift (Tmax) of 90 min would do")
    expect(frame.locator(".ring")).to_be_visible()
    app.click("Close")
    expect(frame.locator(".selected")).to_have_count(0)
    frame.locator("path.route").last.dispatch_event("click")
    expect(line(app, "P3")).to_be_visible()


def test_a_dragged_stop_shows_its_cost_or_the_broken_rule_before_it_is_dropped(app):
    frame = opened(app)
    line(app, "D-1").click()
    expect(hold_over(app, "P1", "D-2")).to_contain_text("its route takes 70 min, over the limit of 60 min")
    app.page.mouse.up()
    expect(card(app)).to_contain_text("over the limit of 60 min")
    assert routes(app) == FIRST
    card(app).get_by_text("leave out that route's least urgent stops").click()
    expect(card(app)).to_contain_text("Score: -30. Routes: -30 min. No longer planned: P3.")
    app.click("Cancel")

    view = frame.locator("body").evaluate("dayMap.map.getBounds().toBBoxString().split(',')[0]")
    expect(hold_over(app, "P1", "P2", 0.9)).to_contain_text("D-1, stop 2, at 08:30. Same score. Same time in all.")
    app.page.mouse.up()
    expect(line(app, "P1")).to_contain_text("08:30")
    assert routes(app)["D-1"] == ["P2", "P1"] and not app.day().plan_is_stale
    assert frame.locator("body").evaluate("dayMap.map.getBounds().toBBoxString().split(',')[0]") == view
    app.undo()
    assert routes(app) == FIRST


def test_a_stop_is_found_and_moved_by_keyboard(app):
    opened(app)
    keys, verdict = app.page.keyboard, app.page.locator(".verdict")
    app.page.get_by_label("Find a patient", exact=True).fill("p4")
    for key in ("ArrowDown", "Space", "End"):
        keys.press(key)
    expect(verdict).to_contain_text("Not possible.")
    for key in ("ArrowUp", "ArrowRight", "ArrowDown", "ArrowDown"):
        keys.press(key)
    expect(verdict).to_contain_text("D-1, stop 2, at 08:15. Score: +20.")
    assert_accessible(app.page, ".st-key-board_side")
    keys.press("Escape")
    expect(verdict).to_be_empty()
    for key in ("Space", "ArrowDown", "ArrowDown", "ArrowDown", "Space"):
        keys.press(key)
    expect(card(app)).to_contain_text("Stop 2, planned for 08:15")
    assert routes(app)["D-1"] == ["P1", "P4", "P2"]
    expect(app.page.get_by_role("tree")).to_be_focused()


def test_leave_out_must_visit_and_the_cost_of_a_visit(app):
    opened(app, capacity=3)
    find(app, "P2")
    app.click("Leave out")
    assert routes(app) == {"D-1": ["P1"], "D-2": ["P3"]} and app.day().scenario.patient_by_id["P2"].excluded
    app.undo()

    find(app, "P4")
    app.click("What would a visit cost?")
    expect(card(app)).to_contain_text("Visiting this patient costs 10 points.")
    app.click("Visit this patient")
    assert app.day().plan_record.plan.score == 110
    app.undo()
    assert routes(app) == FIRST

    app.click("Must visit")
    await_search(app)
    assert app.day().plan_record.plan.score == 110
    app.undo()
    assert routes(app) == FIRST and not app.day().scenario.patient_by_id["P4"].must_visit


def test_three_clicks_ask_about_a_capacity_and_a_fleet_is_changed_for_good(app):
    frame = opened(app, capacity=3)
    frame.locator(".mark.hospital").click()
    card(app).get_by_test_id("stNumberInputStepUp").click()
    app.click("What if?")
    expect(card(app)).to_contain_text("With 4: score 140 (+20), patients planned 4 (+1).")
    assert app.day().scenario.hospitals[0].capacity == 3
    app.click("Make it the plan")
    assert (app.day().scenario.hospitals[0].capacity, app.day().plan_record.plan.score) == (4, 140)

    frame.locator(".mark.depot").click()
    expect(card(app)).to_contain_text("Ambulances used: 2 of 2")
    card(app).get_by_test_id("stNumberInputStepDown").click()
    app.click("Save and optimize")
    await_search(app)
    assert (app.day().scenario.depots[0].ambulances, app.day().plan_record.plan.score) == (1, 110)


def test_a_position_is_corrected_on_the_map_or_by_typing(app):
    day = small_day(3)
    frame = app.open(day=day).map()
    line(app, day.patients[0].label).click()
    app.click("Correct the position")
    frame.locator(".mark.depot").first.click()  # while placing, a mark is only a spot on the map
    expect(frame.locator(".pin")).to_be_visible()
    app.click("Confirm this position")
    moved = app.day().scenario.patients[0]
    assert abs(moved.lat - day.depots[0].lat) + abs(moved.lon - day.depots[0].lon) < 0.03

    app.click("Correct the position")
    app.fill("Click the map, or type a place or its coordinates", "36.85, 10.17")
    app.click("Confirm this position")
    assert app.day().scenario.patients[0] == replace(day.patients[0], lat=36.85, lon=10.17, precision="exact")
