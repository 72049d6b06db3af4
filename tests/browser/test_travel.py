import pytest

from tests.geo.fakes import NE, SE, SW, block, day_at, osm_xml, osrm, serving


def test_the_estimate_is_edited_and_a_bad_speed_refused(app):
    app.open("travel", day=day_at(SW, SE))
    app.fill("Speed (km/h)", 45)
    app.see("estimated at 45 km/h")
    app.fill("Speed (km/h)", 0)
    app.see("must be more than 0")
    assert app.day().scenario.travel.speed_kmh == 45


def test_an_extract_gives_road_times_and_flags_who_is_off_it(app):
    app.open("travel", day=day_at(SW, SE, (36.9, 10.3)))
    app.page.get_by_text("Streets", exact=True).click()
    app.settle()
    app.upload(("broken.osm.pbf", b"\0\0\0\x05hello"))
    app.see("not an OpenStreetMap extract")
    app.settle()
    app.upload(("block.osm", osm_xml(block(oneway="yes"))))
    app.see("roads of the extract block.osm")
    app.see("off the road map: 1")
    minutes = app.day().scenario.matrix.minutes
    assert (minutes[0, 2], minutes[2, 0]) == pytest.approx((1.3 * 1.78, 1.3 * 6.23), abs=0.01)
    app.settle()
    app.fill("Traffic factor", 2)
    app.see("Traffic factor: 2.")
    assert app.day().scenario.matrix.minutes[2, 0] == pytest.approx(2 * 6.23, abs=0.01)

    app.page.get_by_text("Estimate", exact=True).click()
    app.click("Use the estimate")
    assert app.day().scenario.matrix is None
    app.page.get_by_text("Streets", exact=True).click()
    app.click("Use the streets")
    app.see("roads of the extract block.osm")


def test_a_message_above_the_map_does_not_make_it_load_again(app):
    app.open("travel", day=day_at(SW, SE))
    app.page.get_by_text("Streets", exact=True).click()
    app.settle()
    frame = app.page.locator('iframe[title*="st_folium"]').element_handle()
    app.upload(("broken.osm.pbf", b"\0\0\0\x05hello"))
    app.see("not an OpenStreetMap extract")
    app.settle()
    assert frame.evaluate("frame => frame.isConnected")


def test_a_downloaded_table_is_edited_and_uploaded(app):
    app.open("travel", day=day_at(SW, SE))
    app.see("Your own table").click()
    app.settle()
    table = app.download("Download the present table")
    app.upload(("bad.csv", table.replace(b"2.31", b"soon")))
    app.see("row 2, column 4")
    app.settle()
    app.upload(("mine.csv", table.replace(b"2.31", b"9", 1)))
    app.see("the table mine.csv")
    assert app.day().scenario.matrix.minutes[0, 2] == 9


def test_a_server_is_asked_only_after_the_planner_agrees(app):
    with serving(osrm) as server:
        app.open("travel", day=day_at(SW, NE))
        app.see("OSRM server").click()
        app.see("are sent to this server")
        app.fill("Address of the OSRM server", server.url)
        assert server.requests == []
        app.click("Send the positions and use this server")
        app.see("from the server")
    assert app.day().scenario.travel.source == "osrm"
