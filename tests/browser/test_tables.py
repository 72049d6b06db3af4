"""Tables, charts and the timeline follow the page's language, and fit a laptop or a phone."""

from itertools import pairwise

from playwright.sync_api import expect

from modtop._planning.rules import with_patient_fields
from modtop._store.accounts.management import add_account, set_role
from tests.browser.grids import table
from tests.browser.test_accounts import PASSWORD, sign_in
from tests.browser.test_language import switch
from tests.export.plans import office_day, office_plan, planned

ADDRESS = "Résidence Les Jasmins, bloc C, 14 avenue Habib Bourguiba, El Menzah 6"
# A table is painted on a canvas, so this notes each text that is painted, with its left and right edges.
_NOTE_PAINTING = """() => {
  window.painted = {};
  const paint = CanvasRenderingContext2D.prototype.fillText;
  CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
    const { actualBoundingBoxLeft, actualBoundingBoxRight } = this.measureText(text);
    painted[text] = [x - actualBoundingBoxLeft, x + actualBoundingBoxRight];
    paint.call(this, text, x, y);
  };
}"""


def painted(app, *texts):
    app.page.wait_for_function("texts => texts.every(text => text in painted)", arg=texts)
    laptop = app.page.viewport_size
    for width in (laptop["width"] - 40, laptop["width"]):  # scrolling shifts the picture, and only resizing repaints it
        app.page.set_viewport_size(laptop | {"width": width})
        app.settle()
    return app.page.evaluate("texts => texts.map(text => painted[text])", texts)


def are_whole_and_in_order(app, edges):
    width = table(app).bounding_box()["width"]
    return all(left < right for left, right in pairwise([0, *(edge for pair in edges for edge in pair), width]))


def test_the_patient_table_follows_the_page_s_language_and_not_the_browser_s(app):
    day = with_patient_fields(office_day(), ["P3"], score=1920.5, address=ADDRESS)
    day, plan = planned(day, [("D1-1", ["P3"], "O1")])
    app.open("patients", day=day, plan=plan).page.evaluate(_NOTE_PAINTING)

    switch(app, "Français")
    assert are_whole_and_in_order(app, painted(app, "P3", "Third Person", "1\u202f920,5", "D1-1", ADDRESS))
    assert "None" not in app.page.evaluate("painted")

    switch(app, "العربية")
    headers = painted(app, "العنوان", "الساعة المبرمجة", "سيارة الإسعاف", "النقاط", "الاسم", "المعرّف")
    assert are_whole_and_in_order(app, headers)
    cells = painted(app, ADDRESS, "D1-1", "1\u202f920,5", "Third Person", "P3")
    assert are_whole_and_in_order(app, cells)

    selected = table(app).locator('td[aria-selected="true"]')
    for _ in range(10):  # a table that is still drawing itself misses a click
        if not selected.count():
            table(app).click(position={"x": cells[2][1], "y": 50}, delay=100)
            app.settle()
    expect(selected).to_have_text("80")
    app.page.keyboard.press("Enter")
    editor = app.page.locator(".gdg-clip-region input")
    editor.fill("81")
    app.settle()
    editor.press("Enter")
    app.settle()
    assert app.day().scenario.patient_by_id["007"].score == 81
    assert are_whole_and_in_order(app, painted(app, "(D1-1)", "81", "007"))


def test_a_table_is_downloaded_only_by_a_role_that_may_export(app):
    for name in ("planner-1", "planner-2"):
        add_account(name, "planner", PASSWORD)
    sign_in(app, "planner-2", "addresses").page.get_by_text("Show every patient").click()
    download = app.page.get_by_label("Download as CSV")
    table(app).hover()
    expect(download).to_be_visible()
    set_role("planner-2", "call-taker")
    app.reload()
    app.page.get_by_text("Show every patient").click()
    table(app).hover()
    expect(download).to_be_hidden()


def test_the_timeline_fits_a_phone_in_both_directions(app):
    day, plan = office_plan()
    app.open(day=day, plan=plan)
    laptop = app.page.viewport_size
    app.page.set_viewport_size({"width": 390, "height": 844})
    try:
        for name, order in (("English", 1), ("العربية", -1)):
            switch(app, name)
            track = app.page.locator(".timeline [role=img]").first.bounding_box()
            assert track["width"] > 300 and 0 < track["x"] < 390 - track["width"]
            ticks = [tick.bounding_box() for tick in app.page.locator(".tick b").filter(visible=True).all()][::order]
            edges = [edge for tick in ticks for edge in (tick["x"], tick["x"] + tick["width"])]
            assert len(ticks) > 2 and all(left < right for left, right in pairwise([0, *edges, 390]))
    finally:
        app.page.set_viewport_size(laptop)
