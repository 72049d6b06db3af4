import re

from playwright.sync_api import expect

from modtop._store.accounts import audit
from modtop._store.accounts.management import add_account, remove_account, set_role
from modtop._store.days import create_day
from tests.browser.harness import small_day
from tests.store.helpers import plan_visiting

PASSWORD = "clé de l'équipe"


def sign_in(app, name, path=""):
    app.page.goto(f"{app.server.url}/{path}")
    app.page.locator("#name").fill(name)
    app.page.locator("#password").fill(PASSWORD)
    app.page.locator("button").click()
    app.page.get_by_test_id("stApp").wait_for()
    app.settle()
    return app


def add_in_settings(app, name):
    app.click("Add an account")
    app.page.get_by_label("Account's name").fill(name)
    for field in app.page.locator("input[type=password]").all():
        field.fill(PASSWORD)
    app.click("Add")


def pages_offered(app):
    return app.page.get_by_test_id("stTopNavLink").filter(visible=True).all_inner_texts()


def test_a_planner_opens_accounts_and_reads_what_a_call_taker_did(app):
    add_in_settings(app.open("settings"), "planner-1")
    app.see("Sign in first")
    add_in_settings(sign_in(app, "planner-1", "settings"), "desk-1")

    desk = sign_in(app.another(), "desk-1")
    assert pages_offered(desk) == ["Patients", "History", "Settings"]
    expect(desk.page.locator(".st-key-page_parts")).to_contain_text(re.compile("Patients.*Call form.*Addresses"))
    desk.fill("Name", "Zyxa")
    desk.click("Add the caller")
    desk.see("was added to the list")
    desk.open("rules")
    desk.see("does not allow this")

    app.see("Who did what").click()
    app.settle()
    log = app.download("Download the log").decode()
    assert '"Call taker","Patients added or changed",,"#1"' in log and "Zyxa" not in log
    assert '"Not allowed: Page viewed",Rules' in log and log.count('"Page viewed","Call form"') == 1
    assert [(event.name, event.detail) for event in audit.events(acts=["EXPORT"])] == [("planner-1", "log")]


def test_a_change_of_role_reaches_a_page_that_is_open(app):
    day = small_day()
    create_day(day, plan_visiting(day))
    add_account("planner-1", "planner", PASSWORD)
    add_account("planner-2", "planner", PASSWORD)
    sign_in(app, "planner-2")
    with app.page.expect_download() as download:
        app.button("CSV").click()

    set_role("planner-2", "read-only")
    assert app.context.request.get(download.value.url).status == 403
    expect(app.page.locator(".st-key-optimize")).to_have_count(0)
    app.settle()
    expect(app.button("CSV")).to_have_count(0)
    for title in pages_offered(app):
        app.goto(title)
        expect(app.page.get_by_text("does not allow this")).to_have_count(0)
        expect(app.page.locator("input[type=file], [data-testid=stDownloadButton]")).to_have_count(0)

    remove_account("planner-2")
    app.see("Sign in first")
