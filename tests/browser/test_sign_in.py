from playwright.sync_api import expect

from modtop._paths import home
from modtop._store.access import set_password
from modtop._store.database import transaction
from modtop._store.days import create_day
from tests.browser.harness import Server, small_day
from tests.browser.open_id_provider import open_id_provider, use_provider, verified

PASSWORD = "clé de l'équipe"


def type_password(app, password):
    app.page.get_by_label("Password").fill(password)
    app.page.get_by_role("button", name="Sign in").click()


def assert_download_is_closed_to(stranger, app):
    with app.page.expect_download() as download:
        app.button("Export").click()
    assert b"Test day" in download.value.path().read_bytes()
    assert stranger.context.request.get(download.value.url).status == 401


def test_a_password_guards_pages_and_downloads_and_outlasts_a_refresh(app):
    create_day(small_day())
    set_password(PASSWORD)
    app.page.goto(f"{app.server.url}/history")
    type_password(app, "a wrong guess")
    app.see("Wrong password.")
    type_password(app, PASSWORD)
    app.see("Test day")
    app.reload()
    assert_download_is_closed_to(app.another(), app)

    set_password(PASSWORD)  # which also ends the sign-in of a page that is open
    app.click("Copy")
    expect(app.page.get_by_text("Test day")).to_have_count(0)
    app.page.get_by_role("link", name="Sign in").click()
    type_password(app, PASSWORD)
    app.page.get_by_test_id("stApp").wait_for()
    app.open("settings")
    app.page.get_by_role("link", name="Sign out").click()
    expect(app.page.get_by_label("Password")).to_be_visible()


def test_open_id_connect_admits_only_those_listed(visit):
    no_proxy = {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
    with open_id_provider() as provider, Server(home(), env=no_proxy) as server:
        create_day(small_day())
        use_provider(provider, "http://127.0.0.1:{port}")
        stranger, planner = visit(server), visit(server)
        for browser, email, shown in ((stranger, "stranger", "stranger@example.org"), (planner, "planner", "Test day")):
            provider.claims = verified(f"{email}@example.org")
            browser.page.goto(f"{server.url}/history")
            browser.page.get_by_role("button", name="Sign in").click()
            browser.see(shown)
        stranger.see("not on the list")
        planner.settle()
        assert_download_is_closed_to(stranger, planner)
        for browser in (stranger, planner):
            browser.page.close()


def test_an_unexpected_error_shows_and_logs_no_patient(visit):
    with Server(home(), env={"MODTOP_LOG_DETAILS": ""}) as server:
        create_day(small_day())
        with transaction(write=True) as db:  # the error that this causes quotes the value
            db.execute("UPDATE snapshots SET scenario = json_set(scenario, '$.patients[0].score', 'Zyxa')")
        app = visit(server)
        app.page.goto(f"{server.url}/history")
        app.page.get_by_test_id("stException").wait_for()
        assert "Zyxa" not in app.page.content()
        app.page.close()
    assert "ValidationError" in server.log() and "Zyxa" not in server.log()
