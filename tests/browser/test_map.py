from dataclasses import replace
from itertools import combinations

from playwright.sync_api import expect

from modtop._planning.assembly import assemble
from modtop._planning.day_rules import with_dispatch_defaults
from modtop._store import values
from tests.browser.harness import sample_day, small_day
from tests.browser.planning_steps import open_tab
from tests.days import make_route

AWKWARD = (
    "<img src=x onerror=window.ran=1></script>",
    "{{7*7}} {{'a'}} {% raw %} {# x #}",
    "`${window.ran=1}` \\ \" ' &amp;",
    "**bold** ![i](http://a.invalid/i.png) :red[x] :smile: $x$ :material/home: www.a.invalid a@a.invalid -> -- _u_",
)


def planned(app, scenario, *stops):
    """A route for each list of patients, with an ambulance and a laboratory each."""
    crews = zip(scenario.ambulance_by_id, stops, scenario.hospitals, strict=False)
    routes = [make_route(scenario, name, [p.id for p in patients], end.id) for name, patients, end in crews]
    app.open(day=scenario, plan=assemble(scenario, routes))


def two_routes(app):
    day = replace(small_day(), tmax_min=600.0)
    planned(app, day, day.patients[:3], day.patients[3:8])
    return day


def test_with_no_internet_it_draws_the_coast_the_sites_and_directed_routes(app):
    day = two_routes(app)
    frame = app.map()
    expect(frame.locator(".leaflet-water-pane path")).to_be_visible()
    expect(frame.locator(".place").first).to_be_visible()
    expect(frame.locator(".mark.depot")).to_have_count(len(day.depots))
    expect(frame.locator(".mark.hospital").first).to_have_text(f"3/{day.hospitals[0].capacity}")
    expect(frame.locator(".stop")).to_have_text(list("12312345"))
    expect(frame.locator("path.waiting")).to_have_count(4)
    expect(frame.locator(".arrow").first).to_be_visible()
    assert len({line.get_attribute("stroke") for line in frame.locator("path.route").all()}) == 2


def test_a_picked_route_stands_alone_and_stays_picked_through_a_redraw(app):
    day = two_routes(app)
    frame = app.map()
    app.page.locator(".route-list .route").nth(1).click()
    expect(frame.locator(".stop")).to_have_text(list("12345"))
    where = frame.locator(".stop").first.bounding_box()
    app.fill("Shift length (Tmax, min)", day.tmax_min + 1)
    app.see("out of date")
    assert frame.locator(".stop").first.bounding_box() == where
    frame.get_by_title("Back to the first view").click()
    expect(frame.locator(".stop")).to_have_count(8)


def test_stops_at_one_address_do_not_hide_each_other(app):
    day = replace(small_day(8), tmax_min=600.0)
    day = replace(day, patients=tuple(replace(patient, lat=36.82, lon=10.2) for patient in day.patients))
    planned(app, day, day.patients)
    boxes = [stop.bounding_box() for stop in app.map().locator(".stop").all()]
    assert len(boxes) == 8
    assert all(max(abs(a["x"] - b["x"]), abs(a["y"] - b["y"])) >= a["width"] - 1 for a, b in combinations(boxes, 2))


def test_street_tiles_are_asked_for_only_while_they_are_turned_on(app):
    values.set_office_value("street_tiles", False)
    app.open().map()
    app.settle()
    assert app.tiles == []
    values.set_office_value("street_tiles", True)
    with app.page.expect_request("https://tile.openstreetmap.org/**"):
        app.page.reload()


def test_markup_stays_text_on_the_map_and_on_the_page(app):
    day = replace(small_day(5), tmax_min=600.0, name=AWKWARD[0])
    text = " ".join(AWKWARD[:3])
    patients = [replace(p, name=f"\u202e{name}", address=name) for p, name in zip(day.patients, AWKWARD, strict=False)]
    day = replace(
        day,
        patients=(*patients, replace(day.patients[4], id=text, name="", must_visit=True)),
        depots=(replace(day.depots[0], id=AWKWARD[0], name=text),),
        hospitals=(replace(day.hospitals[0], name=text),),
        travel=replace(day.travel, source="matrix", origin=AWKWARD[3]),
    )
    planned(app, day, patients)
    frame = app.map()
    marks = [*frame.locator(".stop").all(), *frame.locator(".mark.site").all(), frame.locator("path.waiting")]
    for mark, name in zip(marks, [*AWKWARD, text, text, text], strict=True):
        mark.hover()
        expect(frame.locator(".tip > :first-child").last).to_contain_text(name)
        assert "\u202e" not in frame.locator(".tip").last.text_content()
        mark.click()
        expect(app.page.locator(".st-key-board_card h3")).to_contain_text(name)
    expect(app.page.locator(".route-list .chip").first).to_have_text(f"{AWKWARD[0]}-1")
    assert frame.locator("body").evaluate("[window.ran, parent.ran]") == [None, None]

    open_tab(app, "Routes")
    main = app.page.get_by_test_id("stMain")
    for name in AWKWARD:
        expect(main.locator(".cards")).to_contain_text(name)
    expect(main.locator(".notice.unmet")).to_contain_text(text)
    source = main.locator(".st-key-plan_side").get_by_test_id("stCaptionContainer")
    assert AWKWARD[3] in source.text_content().replace("\u2060", "")
    expect(main.locator("img, strong, a[href*=invalid]")).to_have_count(0)


def test_the_first_screen_fits_a_laptop_in_both_directions(app):
    app.open(day=with_dispatch_defaults(sample_day()))
    app.optimize()
    for browser, map_is_right in ((app, True), (app.another("ar").open(), False)):
        frame = browser.page.locator("iframe").first.bounding_box()
        side = browser.page.locator(".st-key-plan_side").bounding_box()
        last_button = browser.page.locator(".st-key-plan_side button").filter(visible=True).last.bounding_box()
        assert frame["width"] > 700 and frame["y"] + frame["height"] <= 768
        assert last_button["y"] + last_button["height"] <= 768
        assert (frame["x"] > side["x"]) == map_is_right
