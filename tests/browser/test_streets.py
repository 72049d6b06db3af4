"""From a rough day to the streets, on the Plan page."""

import json
import shutil
from dataclasses import replace

from playwright.sync_api import expect

from modtop._paths import BUNDLED_DATA, home
from tests.browser.harness import Server
from tests.geo.fakes import NE, SE, SW, block, day_at, install, mirror, osm_pbf, osm_xml

NAMED = block(highway="residential", name="Rue <b>des</b> Œillets")


def test_one_click_gets_the_streets_for_the_plan_and_the_map(visit, tmp_path):
    city = shutil.copytree(BUNDLED_DATA, tmp_path / "city", ignore=shutil.ignore_patterns("locale", "benchmarks"))
    with mirror(osm_pbf(osm_xml(NAMED))) as source:
        facts = json.loads((city / "city.json").read_bytes()) | {"streets": {"url": source.url, "megabytes": 7}}
        (city / "city.json").write_text(json.dumps(facts))
        with Server(home(), env={"MODTOP_CITY": str(city)}) as server:
            app = visit(server).open(day=day_at(SW, SE, NE))
            app.see("about 7 MB, from 127.0.0.1")
            assert source.starts == []
            source.checksum, right = "0" * 32, source.checksum
            app.click("Get the streets")
            app.see("does not match its checksum")
            source.checksum = right
            app.click("Get the streets")
            app.see("roads of the extract city-latest.osm.pbf. Traffic factor: 1.3.")
            expect(app.button("Get the streets")).to_have_count(0)
            app.tiles.clear()
            app.optimize()
            app.map().get_by_title("Zoom in").click()
            app.map().locator("canvas.street-tile.leaflet-tile-loaded").first.wait_for()
            assert app.tiles == []


def test_a_file_from_a_stick_does_as_well(app):
    app.open(day=day_at(SW, SE))
    app.button("From a file").first.click()
    app.upload(("stick.osm", osm_xml(NAMED)))
    app.see("roads of the extract stick.osm")


def test_streets_are_named_from_near(app):
    install(NAMED)
    app.open(day=day_at((36.8, 10.104), (36.8, 10.106)))
    app.map().get_by_title("Zoom in").click()
    expect(app.map().locator(".street-name").first).to_have_text("Rue <b>des</b> Œillets")


def test_an_existing_day_is_offered_the_streets_and_a_new_one_has_them(app):
    install(NAMED)
    app.open(day=day_at(SW, SE))
    app.see("this day does not use the installed streets")
    assert app.day().scenario.matrix is None
    app.goto("History")
    app.click("New day")
    app.click("Create")
    assert app.day().scenario.travel.source == "osm"
    app.open(day=replace(day_at(SW, SE), name="Old"))
    app.click("Use the streets")
    app.see("roads of the extract streets.osm")


def test_a_click_far_from_any_street_is_questioned_and_the_telephone_is_shown(app):
    install(NAMED)
    day = day_at(SW, (36.805, 10.105))
    app.open("addresses", day=replace(day, patients=(replace(day.patients[0], doubtful=True, phone="71 000 001"),)))
    app.see("71 000 001")
    app.map().locator("#map_div").click(position={"x": 330, "y": 200})
    app.see("from any street")
    assert app.day().scenario.patients[0].doubtful
    app.click("Yes, place it there")
    assert not app.day().scenario.patients[0].doubtful
