"""The crews' page on a phone, and the planner's tab for it."""

import datetime as dt
import re
from urllib.parse import unquote

import pytest
from playwright.sync_api import expect

from modtop._model.clock import clock_minutes
from modtop._planning.office import live
from modtop._planning.office.addresses import locate_address
from modtop._server.crew import links
from modtop._store import days
from tests.browser.harness import Server
from tests.server.crews import ROUTES, crews_day, linked_day, plan_with, replan, url_of
from tests.store.helpers import with_patient

IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 17_0 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148 Safari/604.1"


def day_that_starts_now():
    now = live.city_now()
    day = crews_day(shift_start=f"{now:%H:%M}", date=now.date(), crew_columns=("Floor",))
    return with_patient(day, "P1", note="<img src=x> Ring twice", other_columns={"Floor": "3"})


class Phone:
    """Its clock is three days slow, and a test may move it on."""

    def __init__(self, browser, **options):
        screen = {"viewport": {"width": 390, "height": 844}, "is_mobile": True, "has_touch": True}
        self.context = browser.new_context(**{"locale": "en", **screen, **options})
        self.context.clock.install(time=dt.datetime.now() - dt.timedelta(days=3))
        self.page, self.requests, self.errors = self.context.new_page(), [], []
        self.context.on("request", lambda request: self.requests.append(request))
        self.context.on("weberror", lambda event: self.errors.append(str(event.error)))
        self.next = self.page.locator(".next")

    def tap(self, name, within="body"):
        self.context.clock.run_for(700)  # buttons rest for a moment after each tap
        self.page.locator(within).get_by_role("button", name=name).first.click()

    def see(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def poll(self):
        self.page.evaluate("exchange(true)")

    def href(self, name):
        return unquote(self.next.get_by_role("link", name=name).get_attribute("href"))

    def texted_span(self):
        return [clock_minutes(time) for time in re.findall(r"\d\d:\d\d", self.href("SMS"))]

    def kept(self):
        return self.page.evaluate("JSON.stringify(localStorage)")


@pytest.fixture
def phones(chromium):
    opened = []
    yield lambda **options: opened.append(Phone(chromium, **options)) or opened[-1]
    for phone in opened:
        phone.context.close()
        assert phone.errors == []
        assert [r.url for r in phone.requests if not re.match(r"http://127\.0\.0\.1:\d+/crew/", r.url)] == []


def outcomes(day_id):
    return [(report.outcome, report.patient or report.hospital) for report in days.read_day(day_id).reports]


def test_a_days_reports_made_offline_arrive_whole_and_once(phones, tmp_path):
    server, phone = Server(tmp_path / "home"), phones()
    with server:
        day_id = linked_day(day_that_starts_now(), server.url)
        url = url_of(day_id, "D-1")
        phone.page.goto(url)
        phone.see("Synthetic 1")
        phone.page.evaluate("navigator.serviceWorker.ready.then(() => true)")
        phone.context.set_offline(True)
        began = live.now_min(days.read_day(day_id).scenario)
        phone.tap("Done")
        phone.tap("Done")
        phone.tap("Take back", "footer")
        phone.tap("Absent")
        phone.page.reload()
        expect(phone.next).to_contain_text("Synthetic 3")
        phone.tap("Refused")
        phone.tap("Synthetic 3", ".reported")
        phone.tap("Done", ".reported")
        expect(phone.next).to_contain_text("Specimens to hand over: 2")
        phone.tap("Handed over at another laboratory")
        phone.tap("H2")
        phone.tap("Broken down")
        phone.see("No connection · Waiting to be sent: 8")
        assert outcomes(day_id) == []

        # The server stores them and is killed, and its answer never reaches the phone.
        phone.context.route("**/reports", lambda route: (route.fetch(), server.process.kill(), route.abort()), times=1)
        with phone.page.expect_event("requestfailed", lambda _request: len(outcomes(day_id)) > 0):
            phone.context.set_offline(False)
        server.process.wait()
    stored = days.read_day(day_id).reports
    phone.page.reload()
    phone.see("Waiting to be sent: 8")
    with server:
        phone.poll()
        phone.see("All sent")
        phone.see("No stop is left.")
    day = days.read_day(day_id)
    assert day.reports == stored
    assert outcomes(day_id) == [
        *[("done", "P1"), ("done", "P2"), ("pending", "P2"), ("absent", "P2"), ("refused", "P3"), ("done", "P3")],
        *[("handed_over", "H2"), ("broken_down", None)],
    ]
    assert all(began - 1 < report.at < live.now_min(day.scenario) for report in stored)
    assert stored[5].at == stored[4].at < stored[5].corrected_at
    crew = live.live_scenario(day).ambulance_by_id["D-1"].crew
    assert (crew.done, crew.on_board, crew.out_of_service) == (("P1", "P3"), (), True)
    assert url[-32:] not in server.log() + str(
        [(r.url.partition("#")[0], r.headers.get("referer")) for r in phone.requests]
    )


def test_a_crew_works_offline_without_a_service_worker_until_its_link_ends(app, phones):
    day_id = linked_day(day_that_starts_now(), app.server.url)
    phone = phones(service_workers="block", user_agent=IPHONE, locale="fr")
    phone.page.goto(url := url_of(day_id, "D-1"))
    phone.see("Prochain arrêt")
    assert (phone.href("Appeler"), phone.href("Itinéraire")) == (
        "tel:20000001",
        "maps://?dirflg=d&daddr=36.80000,10.12000",
    )
    assert phone.href("SMS").startswith("sms:20000001&body=Votre test")
    phone.context.set_offline(True)
    phone.tap("العربية")
    expect(phone.page.locator("html")).to_have_attribute("dir", "rtl")
    assert phone.page.evaluate("document.documentElement.scrollWidth") == 390
    phone.tap("English")

    # The first visit ends an hour late. The second is ten minutes away.
    start = days.read_day(day_id).scenario.shift.earliest
    phone.context.clock.fast_forward("01:20:00")
    phone.tap("Done")
    expect(phone.next).to_contain_text("Synthetic 2")
    first, last = ((minute - start) % 1440 for minute in phone.texted_span())
    assert 75 < first <= 91 < last <= 110  # rounded outwards to five minutes of the clock

    phone.page.goto("about:blank")
    phone.page.goto(url)
    phone.see("Waiting to be sent: 1")
    phone.context.clock.fast_forward("05:00:00")
    phone.see("This link has ended")
    assert not re.search("Synthetic|Marseille|20000|36\\.8", phone.kept()) and "P1" in phone.kept()
    links.withdraw_link(day_id, "D-1")
    phone.context.set_offline(False)
    phone.poll()
    links.issue_links(day_id, ["D-1"])
    phone.page.goto(url_of(day_id, "D-1"))
    phone.see("All sent")
    assert outcomes(day_id) == [("done", "P1")] and url[-32:] not in phone.kept()


def test_the_planner_turns_phones_on_and_a_crew_confirms_a_new_plan(app, phones):
    day = day_that_starts_now()
    app.open("during_day", day, plan=plan_with(day, ROUTES))
    app.page.get_by_role("tab", name="Crews' phones").click()
    app.fill("Address for phones", app.server.url)
    app.click("Turn on crews' phones")
    phone = phones(permissions=["geolocation"], geolocation={"latitude": 36.81, "longitude": 10.15, "accuracy": 9})
    phone.page.goto(app.see(re.compile("/crew/#")).inner_text())
    expect(phone.next).to_contain_text("Synthetic 1 Id P1<img src=x> Ring twiceFloor · 31 rue de Marseille")
    assert phone.href("Navigate").startswith("geo:36.80000,10.12000") and phone.href("SMS").startswith("sms:20000001?")
    phone.tap("I am at the door")
    phone.see("The position is saved")

    replan(app.day_id, D_1=["P7", "P1", "P2"])
    phone.poll()
    phone.see("Your route has changed")
    expect(phone.next).to_contain_text("Synthetic 7")
    assert links.unconfirmed(app.day()) == ["D-1"]
    phone.tap("Confirm the new route")
    phone.see("All sent")
    assert links.unconfirmed(app.day()) == []
    assert locate_address("1 Rue de Marseille Tunis").best.lat == 36.81

    app.click("Withdraw the link")
    phone.poll()
    phone.see("This link has ended")
    assert phone.kept() == "{}"
    expect(phone.page.locator("body")).not_to_contain_text("Synthetic")
