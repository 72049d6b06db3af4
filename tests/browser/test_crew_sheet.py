"""One crew's sheet, on paper and on the phone."""

from dataclasses import replace
from io import BytesIO

from playwright.sync_api import expect
from pypdf import PdfReader

from tests.browser.test_crew import day_that_starts_now, phones  # noqa: F401
from tests.server.crews import ROUTES, crews_day, linked_day, plan_with, url_of
from tests.store.helpers import with_patient


def test_one_crew_s_sheet_is_downloaded_alone(app):
    day = crews_day()
    app.open("", day, plan=plan_with(day, ROUTES))
    app.click("More files")
    app.page.get_by_test_id("stPopoverBody").get_by_role("combobox").click()
    app.page.get_by_role("option", name="D-2").click()
    app.settle()
    [page] = PdfReader(BytesIO(app.download("One crew's sheet (PDF)"))).pages
    assert [n for n in range(1, 8) if f"Synthetic {n}" in page.extract_text()] == [4, 5]


def test_a_phone_has_arabic_names_and_ages_and_tells_namesakes_apart(app, phones):  # noqa: F811
    day = with_patient(with_patient(day_that_starts_now(), "P1", answers={"age": 67}), "P3", name="Synthetic 2")
    day = replace(day, hospitals=(replace(day.hospitals[0], name="Hôpital Mongi Slim"),))
    phone = phones(locale="ar")
    phone.page.goto(url_of(linked_day(day, app.server.url), "D-1"))
    expect(phone.next).to_contain_text("مريض وهمي 1 المعرّف P1 · العمر 67 سنة")
    for text in ("مريض وهمي 2 (المعرّف P2)", "مريض وهمي 2 (المعرّف P3)", "مستشفى المنجي سليم"):
        phone.see(text)
    phone.tap("Français")
    phone.see("Hôpital Mongi Slim")
