"""What every page has around it: the bar, its section's tabs, Undo and the guide."""

from dataclasses import replace

from playwright.sync_api import expect

from modtop._planning.office import addresses
from modtop._store import days
from tests.browser.accessibility import assert_accessible
from tests.browser.harness import small_day


def test_undo_takes_back_the_step_that_it_names_and_keeps_the_focus(app):
    app.open("travel").fill("Traffic factor", 2)
    before = app.day().scenario.tmax_min
    days.edit_day(app.day_id, lambda day: replace(day, tmax_min=200), app.browser_id)  # as from another tab
    app.undo("traffic factor")
    assert app.day().scenario == replace(small_day(), tmax_min=200)
    expect(app.button(f"Undo: shift minutes, {before:g} to 200")).to_be_focused()
    app.page.keyboard.press("Enter")
    expect(app.button("Undo")).to_be_disabled()
    assert app.day().scenario == small_day()


def test_undoing_a_position_forgets_it_for_later_lists_too(app):
    day = small_day(1)
    day = replace(day, patients=(replace(day.patients[0], address="Cité Mohamed Ali", doubtful=True),))
    app.open("addresses", day=day).click("Confirm this position")
    assert addresses.is_remembered("Cité Mohamed Ali")
    toast, undo = (app.page.locator(part).bounding_box() for part in ("[data-testid=stToast]", ".st-key-undo"))
    assert toast["y"] > undo["y"] + undo["height"]
    app.undo("position of")
    assert app.day().scenario == day and not addresses.is_remembered("Cité Mohamed Ali")


def test_the_whole_bar_fits_and_the_guide_opens_beside_the_work(app):
    french = app.another("fr").open("call", day=small_day())
    expect(french.page.get_by_test_id("stTopNavLink").filter(visible=True)).to_have_count(8)
    french.fill("Nom", "Zyxa")
    with french.context.expect_page() as opened:
        french.page.get_by_role("link", name="Guide").click()
    with opened.value as guide:
        guide.wait_for_load_state()
        expect(guide.locator("html")).to_have_attribute("lang", "fr")
        assert guide.evaluate("document.images.length && [...document.images].every(image => image.naturalWidth)")
        assert_accessible(guide)
    expect(french.page.get_by_label("Nom", exact=True)).to_have_value("Zyxa")
