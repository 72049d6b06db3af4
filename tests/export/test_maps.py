import json
from dataclasses import replace
from itertools import combinations
from urllib.parse import parse_qs, urlsplit

import gpxpy
import numpy as np
import pytest

from modtop._export.colours import ambulance_colours
from modtop._export.formats import render
from modtop._export.navigation import navigation_links
from modtop._export.rows import trips
from tests.export.plans import AWKWARD, office_day, office_plan, plan_named, plan_under_way


def test_geojson_has_routes_in_their_colours_and_every_patient():
    scenario, plan = office_plan()
    features = json.loads(render("geojson", scenario, plan))["features"]
    route = features[1]
    assert route["geometry"]["coordinates"] == [[10.155, 36.8023], [10.3247, 36.8781], [10.29, 36.866]]
    assert route["properties"]["stroke"] == ambulance_colours(scenario)["D1-2"]
    patients = {f["properties"]["patient"]: f for f in features if f["properties"]["kind"] == "patient"}
    assert set(patients) == set(scenario.patient_by_id)
    assert (patients["P9"]["geometry"], patients["P9"]["properties"]["reason_code"]) == (None, "no_location")


def test_gpx_has_a_route_for_each_ambulance_and_names_those_left_out():
    document = gpxpy.parse(render("gpx", *office_plan()).decode())
    assert (document.version, [route.name for route in document.routes]) == ("1.1", ["D1-1", "D1-2"])
    assert [point.name for point in document.routes[1].points] == ["SAMU", "1. Sixth Person", "مستشفى 20 مارس"]
    assert "Not visited: Mild Case" in [point.name for point in document.waypoints]
    assert "Lost Address" in document.description


def test_gpx_goes_on_from_where_the_ambulance_stands():
    points = gpxpy.parse(render("gpx", *plan_under_way()).decode()).routes[0].points
    assert [point.name for point in points[:2]] == ["Third Person", "3. ≈ Fourth Person"]


def test_routes_follow_the_roads_when_there_are_some(monkeypatch):
    bends = [(36.8 + step / 100, 10.1 + step % 2 / 100) for step in range(12)]
    monkeypatch.setattr("modtop._export.gpx_file.route_path", lambda *_route: bends)
    track = gpxpy.parse(render("gpx", *office_plan()).decode()).tracks[0]
    assert [(point.latitude, point.longitude) for point in track.segments[0].points] == bends


@pytest.mark.parametrize("text", [*AWKWARD, "]]></name>&amp;", "bell\x07"])
def test_text_stays_text(text):
    scenario, plan = plan_named(text)
    assert gpxpy.parse(render("gpx", scenario, plan).decode()).routes[0].points[1].name == f"1. {text}".replace(
        "\x07", " "
    )
    assert json.loads(render("geojson", scenario, plan))["features"][-1]["properties"]["name"] == text


def with_fourth_stop(**position):
    scenario, plan = office_plan()
    patients = tuple(
        replace(p, **position) if p.id == "P5" else replace(p, precision="exact") for p in scenario.patients
    )
    return replace(scenario, patients=patients), plan


@pytest.mark.parametrize("precision", ["exact", "street"])
def test_navigation_links_keep_to_three_waypoints_and_cover_the_route_in_order(precision):
    links = navigation_links(trips(*with_fourth_stop(precision=precision))[0])
    queries = [parse_qs(urlsplit(link.url).query) for link in links]
    assert [(link.stops, link.ends_at_hospital) for link in links] == [((1, 2, 3, 4), False), ((5,), True)]
    assert [(query["waypoints"], query["destination"]) for query in queries] == [
        (["36.80950,10.13420|36.82000,10.15000|36.83000,10.17000"], ["36.85000,10.16000"]),
        (["36.84120,10.19210"], ["36.80280,10.16140"]),
    ]


@pytest.mark.parametrize("position", [{"precision": "neighbourhood"}, {"precision": "delegation"}, {"doubtful": True}])
def test_no_link_leads_to_a_rough_position_or_past_it(position):
    scenario, plan = with_fourth_stop(**position)
    links = navigation_links(trips(scenario, plan)[0])
    assert [(link.stops, bool(link.url)) for link in links] == [((1, 2, 3), True), ((4,), False), ((5,), True)]
    assert "36.85" not in "".join(link.url for link in links)
    assert gpxpy.parse(render("gpx", scenario, plan).decode()).routes[0].points[4].name == "4. ≈ Fifth Person"


def test_navigation_skips_visits_already_done():
    assert [link.stops for link in navigation_links(trips(*plan_under_way())[0])] == [(3,), (4, 5)]


def fleet_in_xyz(size):
    day = office_day()
    colours = ambulance_colours(replace(day, depots=(replace(day.depots[0], ambulances=size),))).values()
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]) / 255
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return linear @ np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]).T


def test_every_colour_of_a_large_fleet_carries_white_numerals():
    xyz = fleet_in_xyz(400)
    assert (1.05 / (xyz[:, 1] + 0.05)).min() >= 3.5
    assert len(np.unique(xyz[:200], axis=0)) == 200


def test_sixteen_colours_are_clearly_apart():
    x, y, z = np.cbrt(fleet_in_xyz(16) / (0.9505, 1, 1.089)).T
    lab = np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)])
    assert min(np.linalg.norm(one - other) for one, other in combinations(lab, 2)) > 25
