"""Every page against WCAG 2.2 AA, from left to right and from right to left."""

import pytest
from playwright.sync_api import expect

from modtop._model.reports import Report
from modtop._store.accounts.management import add_account
from modtop._store.accounts.roles import PAGES
from modtop._store.days import add_reports
from tests.browser.accessibility import assert_accessible, violations
from tests.browser.test_accounts import PASSWORD
from tests.browser.test_crew import Phone, day_that_starts_now
from tests.export.plans import office_plan
from tests.server.crews import linked_day, url_of


def go_to(app, name):
    """As by the browser's Forward button, which is much quicker than loading the page."""
    forward = "path => { history.pushState({}, '', path); dispatchEvent(new PopStateEvent('popstate')) }"
    app.page.evaluate(forward, "/" if name == "plan" else f"/{name}")
    app.settle()


def faults_of_each_page(app):
    faults, titles = {}, set()
    for name in PAGES:
        go_to(app, name)
        titles.add(app.page.title())
        faults[name] = violations(app.page)
        faults |= faults_of_each_tab(app, app.page, name)
    assert len(titles) == len(PAGES)
    return {place: found for place, found in faults.items() if found}


def faults_of_each_tab(app, parent, place):
    """The tab that is open at first was checked with its parent."""
    tabs, faults = parent.get_by_role("tablist").first.get_by_role("tab"), {}
    was_open = {tab: tab.get_attribute("aria-selected") == "true" for tab in tabs.all()}
    for tab in sorted(was_open, key=was_open.get, reverse=True):
        title = f"{place} > {tab.inner_text()}"
        if not was_open[tab]:
            tab.click()
            app.settle()
        panel = f'[id="{tab.get_attribute("aria-controls")}"]'
        faults[title] = [] if was_open[tab] else violations(app.page, panel)
        faults |= faults_of_each_tab(app, app.page.locator(panel), title)
    return faults


def test_each_page_and_tab_of_a_planned_day(app):
    day, plan = office_plan()
    app.open(day=day, plan=plan).map()
    assert faults_of_each_page(app) == {}


def test_each_page_and_tab_of_a_day_under_way_in_arabic(app):
    day, plan = office_plan()
    arabic = app.another("ar").open("patients", day=day, plan=plan)
    add_reports(arabic.day_id, [Report(ambulance="D1-1", outcome="done", at=495, patient="008")])
    assert faults_of_each_page(arabic) == {}


def test_focus_shows_a_map_has_a_name_and_so_have_the_fields_of_forms_that_open(app):
    app.open("sites").map()
    expect(app.page.locator("iframe")).to_have_accessible_name("Map")
    app.button("Add a hospital").focus()
    app.page.keyboard.press("Shift+Tab")
    app.page.keyboard.press("Tab")
    expect(app.button("Add a hospital")).to_have_css("outline-style", "solid")
    app.click("Add a hospital")
    assert_accessible(app.page, '[data-testid="stPopoverBody"]')

    go_to(app, "patients")
    app.upload(("list.csv", b"id,lat,lon,score\nA,36.8,10.2,7\nB,36.8,10.1,much\n"))
    app.see("Rows to mend: 1")
    assert_accessible(app.page)

    go_to(app, "history")
    app.click("New day")
    assert_accessible(app.page, '[role="dialog"]')


@pytest.mark.parametrize("locale", ["en", "ar"])
def test_the_crews_page_and_the_sign_in_page(app, chromium, locale):
    phone = Phone(chromium, locale=locale)
    with phone.context:
        phone.page.goto(url_of(linked_day(day_that_starts_now(), app.server.url), "D-1"))
        expect(phone.next).to_be_visible()
        phone.context.clock.resume()
        assert_accessible(phone.page)
        add_account("planner-1", "planner", PASSWORD)
        phone.page.goto(app.server.url)
        expect(phone.page.locator("html:has(#password)")).to_have_attribute("lang", locale)
        assert_accessible(phone.page)


def test_the_check_finds_faults_in_a_page_and_in_its_frame(app):
    app.page.set_content(
        '<html lang="en"><title>Faults</title><p style="color: #aaa">Pale</p><p id="sound">Dark</p>'
        '<iframe title="Inner" srcdoc="<html lang=en><title>Inner</title><input>"></iframe>'
    )
    assert [fault.partition(":")[0] for fault in violations(app.page)] == ["color-contrast", "label"]
    assert violations(app.page, "#sound") == []
