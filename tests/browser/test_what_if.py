import os
from dataclasses import replace

from modtop._planning.assembly import assemble
from tests.browser.harness import small_day
from tests.browser.planning_steps import choose_many

MARKUP = "**x** <b>y</b> {{7*7}}"


def shot(app, name, height=None):
    if folder := os.environ.get("SHOTS"):
        app.shot(f"{folder}/{name}.png", height)


def tight_day():
    """One ambulance and few tests, so that every resource counts."""
    day = small_day(24)
    depots = tuple(replace(depot, ambulances=int(index == 0)) for index, depot in enumerate(day.depots[:2]))
    hospitals = (replace(day.hospitals[0], capacity=3, name=MARKUP), replace(day.hospitals[1], capacity=2))
    return replace(day, depots=depots, hospitals=hospitals)


def planned(app, tab=None):
    app.open("what_if", day=tight_day())
    app.click("Optimize")
    app.see("Try a change")
    app.settle()
    if tab:
        app.page.get_by_role("tab", name=tab).click()
        app.settle()
    return app.day()


def test_variants_are_compared_kept_adopted_and_undone(app):
    before = planned(app)
    shot(app, "form")
    app.fill(before.scenario.depots[0].label, 2)
    app.fill("Name of the variant", MARKUP)
    app.click("Compare")
    app.see("Newly planned: 2")
    app.map(0), app.map(1)

    app.page.get_by_text("New variant").click()
    choose_many(app, "Close hospitals", MARKUP)
    app.page.get_by_text("Add a depot").click()
    app.see("Click the map where")
    app.settle()  # until then the first map is the comparison's
    app.map(0).locator("[data-drawn]").click(position={"x": 300, "y": 150})
    app.page.get_by_text("Click the map where").wait_for(state="hidden")
    app.settle()
    shot(app, "form2", 1100)
    app.click("Compare")
    app.see("No longer planned: 1")
    shot(app, "variants", 1300)

    app.reload()
    app.choose("Variant", MARKUP)
    app.click("Adopt this variant")
    adopted = app.day()
    assert adopted.scenario.depots[0].ambulances == 2 and not adopted.plan_is_stale
    assert adopted.plan_record.plan.score > before.plan_record.plan.score
    app.undo()
    assert app.day().scenario == before.scenario


def test_a_variant_changes_the_rules_that_the_day_uses(app):
    day = tight_day()
    day = replace(day, on_time=0.9, hospitals=(replace(day.hospitals[0], closes="08:01"), day.hospitals[1]))
    app.open("what_if", day=day, plan=assemble(day, []))
    assert not app.page.get_by_text("Time on board").count()
    app.fill("Trips for each ambulance", 2)
    app.choose("Safety margin", "No margin")
    app.click("Compare")
    app.click("Adopt this variant")
    assert app.day().scenario == replace(day, on_time=None, max_trips=2)


def test_the_best_next_step_is_adopted(app):
    before = planned(app, "Best next step")
    app.click("Rank the next steps")
    app.see(f"10 more tests at {MARKUP[:5]}")
    shot(app, "steps", 900)
    app.click("Adopt")
    assert app.day().plan_record.plan.score > before.plan_record.plan.score


def test_a_curve_is_drawn(app):
    planned(app, "Curves")
    app.click("Draw the curve")
    app.see("The dashed line is today.")
    app.settle()
    assert app.page.get_by_test_id("stVegaLiteChart").count() == 2
    labels = app.page.locator(".role-axis-label text")
    labels.get_by_text("130", exact=True).first.wait_for()
    assert not [text for text in labels.all_text_contents() if "e+" in text or ".000" in text]
    shot(app, "curve")


def test_what_it_takes_to_visit_the_urgent(app):
    planned(app, "What it takes")
    app.fill("Visit everyone above a score of", 50)
    app.click("Work out what it takes")
    app.see("Each of these is enough")
    shot(app, "takes")
    app.click("Adopt")
    day = app.day()
    assert day.scenario.must_visit_above == 50 and not day.plan_record.plan.musts_unmet


def test_the_coverage_on_the_plan_page(app):
    app.open(day=tight_day())
    app.optimize()
    app.page.get_by_role("tab", name="Coverage").click()
    app.map(1).get_by_text("0 to 25 % planned").wait_for()
    shot(app, "coverage", 1500)
