import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from modtop._errors import InputError
from modtop._geo.geocoding.placing import locate_patients
from modtop._geo.streets import extracts
from modtop._geo.streets.installing.install import install_content
from modtop._geo.streets.preparing import turns
from modtop._geo.streets.routing.network import StreetNetwork
from modtop._geo.travel import road_matrix
from modtop._geo.travel.travel_times import estimated_places, source_text, with_roads, with_travel
from modtop._model.distance import distance_km
from modtop._model.scenario import Patient
from modtop._model.scenario_json import scenario_from_dict, scenario_to_dict
from modtop._planning.office.addresses import OfficeGeocoder, locate_address
from modtop._planning.office.travel import refreshed, route_legs, route_path
from modtop._progress import Step
from tests.days import make_route, shared
from tests.geo.fakes import NE, NW, SE, SW, block, day_at, grid, install, osm_pbf, osm_xml

SIDE, ROUND = 1.781, 6.229  # minutes from SW to SE: along the southern side, and round the other three


def minutes(day):
    return day.times.table(day.places)


@pytest.mark.parametrize(
    ("tags", "east", "west"),
    [
        ({}, SIDE, SIDE),
        ({"oneway": "yes"}, SIDE, ROUND),
        ({"oneway": "-1"}, ROUND, SIDE),
        ({"junction": "roundabout"}, SIDE, ROUND),
        ({"highway": "motorway"}, SIDE * 30 / 80, ROUND),
        ({"highway": "motorway", "oneway": "no"}, SIDE * 30 / 80, SIDE * 30 / 80),
        ({"highway": "residential"}, SIDE * 30 / 22, SIDE * 30 / 22),
        ({"maxspeed": "15"}, SIDE * 2, SIDE * 2),
        ({"maxspeed": "0"}, SIDE, SIDE),
        ({"highway": "footway"}, ROUND, ROUND),
        ({"access": "no"}, ROUND, ROUND),
        ({"oneway": "reversible"}, ROUND, ROUND),
        ({"smoothness": "impassable"}, ROUND, ROUND),
        ({"access": "no", "emergency": "yes"}, SIDE, SIDE),
    ],
)
def test_tags_set_direction_and_speed(on_roads, tags, east, west):
    times = minutes(on_roads(block(**tags), day_at(SW, SE)))
    assert (times[0, 2], times[2, 0]) == pytest.approx((east, west), abs=0.005)


def test_two_homes_on_one_one_way_street(on_roads):
    times = minutes(on_roads(block(oneway="yes"), day_at(SW, (36.8, 10.1025), (36.8, 10.1075), (36.8, 10.1075))))
    assert (times[2, 3], times[3, 2], times[3, 4]) == pytest.approx((SIDE / 2, ROUND + SIDE / 2, 0), abs=0.005)


def test_a_lone_one_way_street_has_no_way_back(on_roads):
    times = minutes(on_roads([([SW, SE], {"oneway": "yes"})], day_at(SW, SE)))
    assert (times[0, 2], times[2, 0]) == pytest.approx((SIDE, np.inf), abs=0.005)


def test_the_quicker_of_two_parallel_roads_counts(on_roads):
    times = minutes(on_roads([([SW, SE], {}), ([SW, SE], {"highway": "trunk"})], day_at(SW, SE)))
    assert times[0, 2] == pytest.approx(SIDE / 2, abs=0.005)


def test_a_home_beside_an_island_of_road_is_tied_to_the_network(on_roads):
    island = [(36.799, 10.104), (36.799, 10.106)]
    times = minutes(on_roads([*block(), (island, {})], day_at(SW, (36.799, 10.105))))
    assert times[0, 2] == pytest.approx(SIDE / 2 + 0.111 * 4, abs=0.005)


def test_a_far_point_keeps_the_estimate_and_a_straight_line(on_roads):
    plain = day_at(SW, SE, (36.9, 10.3))
    day = on_roads(block(oneway="-1"), plain)
    assert [place.id for place in estimated_places(day)] == ["P2"]
    assert minutes(day)[3].tolist() == minutes(plain)[3].tolist()
    route = make_route(day, "D-1", ["P1", "P2"], "H")
    assert list(dict.fromkeys(route_legs(day, route)[0])) == [SW, NW, NE, SE]
    assert route_path(day, route)[-3:] == [SE, (36.9, 10.3), SW]


def test_times_equal_a_plain_search_on_random_grids(on_roads, monkeypatch):
    monkeypatch.setattr(turns, "RIGHT_ANGLE_MS", 0)
    rng, lines = random.Random(1), grid()
    nodes = [point for row in lines[:4] for point in row]
    for _ in range(5):
        kinds = [rng.choice([("primary", 45), ("service", 15)]) for _ in lines]
        one_way = [n % 4 in (1, 2) and rng.random() < 0.7 for n in range(len(lines))]
        expected = np.where(np.eye(16), 0, np.inf)
        for line, (_, speed), is_one_way in zip(lines, kinds, one_way, strict=True):
            for a, b in [*pairwise(line), *pairwise([] if is_one_way else line[::-1])]:
                expected[nodes.index(a), nodes.index(b)] = distance_km(a, b) / speed * 60
        for via in range(16):
            expected = np.minimum(expected, expected[:, via, None] + expected[via])
        tags = [{"highway": k, "oneway": "yes" if o else "no"} for (k, _), o in zip(kinds, one_way, strict=True)]
        day = on_roads(list(zip(lines, tags, strict=True)), day_at(nodes[0], *nodes))
        assert minutes(day)[2:, 2:] == pytest.approx(expected, abs=0.005)


def test_only_new_places_are_routed_again(on_roads, monkeypatch):
    day = on_roads(block(oneway="yes"), day_at(SW, NW, NE, (36.9, 10.3)))
    asked, real = [], StreetNetwork.minutes
    monkeypatch.setattr(
        StreetNetwork, "minutes", lambda self, a, b: asked.append(min(a, b, key=len)) or real(self, a, b)
    )
    assert refreshed(day) is day
    assert asked == []
    grown = refreshed(replace(day, patients=(*day.patients, Patient(id="new", lat=SE[0], lon=SE[1], score=1))))
    assert asked == [[SE], [SE]]
    assert (minutes(grown)[0, 5], minutes(grown)[5, 0]) == pytest.approx((SIDE, ROUND), abs=0.005)


def test_an_installed_extract_serves_a_saved_day_after_a_restart():
    install(block(oneway="yes"), "block.osm")
    day = with_roads(day_at(SW, NE), "installed")
    extracts._opened.clear()
    road_matrix._recent.clear()
    saved = scenario_from_dict(scenario_to_dict(day))
    moved = refreshed(replace(saved, patients=day_at(SW, SE).patients))
    assert minutes(moved)[2, 0] == pytest.approx(1.3 * ROUND, abs=0.01)
    assert source_text(moved.travel) == "Travel times: roads of the extract block.osm. Traffic factor: 1.3."


def test_a_scenario_cannot_name_a_file_to_open(tmp_path):
    path = tmp_path / "roads.osm"
    path.write_bytes(osm_xml(block()))
    document = scenario_to_dict(day_at(SW, SE))
    document["travel"] |= {"source": "osm", "origin": str(path)}
    day = refreshed(scenario_from_dict(document))
    assert day.matrix is None
    assert len(estimated_places(day)) == 3


def test_pbf_and_an_editors_negative_ids_read_alike(on_roads, tmp_path):
    edited = on_roads(block(oneway="yes"), day_at(SW, SE), sign=-1)
    (tmp_path / "roads.osm.pbf").write_bytes(osm_pbf(osm_xml(block(oneway="yes"))))
    assert with_travel(day_at(SW, SE), tmp_path / "roads.osm.pbf", 1).matrix == edited.matrix


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"id,name\n1,x",
        bytes(range(256)) * 9,
        osm_xml(block())[:-40],
        osm_xml(block()).replace(b'lat="36.8"', b'lat="north"'),
        osm_xml([([SW, SE], {"highway": "footway"})]),
        osm_xml([([SW, SW], {})]),
        b'<!DOCTYPE osm [<!ENTITY a "b">]><osm version="0.6"/>',
    ],
    ids=range(8),
)
def test_a_bad_extract_is_refused_by_name(tmp_path, content):
    (tmp_path / "bad.osm.pbf").write_bytes(content)
    with pytest.raises(InputError, match=r"bad\.osm\.pbf: .*extract"):
        with_roads(day_at(SW, SE), tmp_path / "bad.osm.pbf")


def test_an_extracts_names_feed_the_geocoder(tmp_path):
    ways = [([SW, (36.8, 10.105), SE], {"name": "نهج القرنفل", "name:fr": "Rue des Œillets Rouges"})]
    content = osm_xml(ways, places=[(NE, {"place": "neighbourhood", "name": "Cité Zarbouta"})])
    assert locate_address("Zarbouta").best is None
    (tmp_path / "a.osm").write_bytes(content)
    (found,) = locate_patients([Patient(id="1", address="Zarbouta", score=1)], OfficeGeocoder(tmp_path / "a.osm"))
    assert (found.lat, found.lon) == NE
    install_content(content, "a.osm", Step())
    for address in ("4 rue des oeillets rouges, Manouba", "4 نهج القرنفل"):
        found = locate_address(address)
        assert (found.best.lat, found.precision, found.doubtful) == (36.8, "street", False)
        assert SW[1] < found.best.lon < SE[1]


@pytest.mark.slow
def test_real_roads_are_a_little_longer_than_straight_lines():
    rng = random.Random(2)
    plain = day_at((36.8, 10.18), *((rng.uniform(36.8, 36.835), rng.uniform(10.14, 10.185)) for _ in range(25)))
    day = with_travel(plain, shared("tunis/roads.osm.pbf"), 1)
    apart = minutes(plain) > 2
    detours = minutes(day)[apart] / minutes(plain)[apart] * plain.travel.detour
    assert detours.min() >= 1
    assert 1.15 < np.median(detours) < 1.6
