import ssl
import sys
from dataclasses import replace

import numpy as np
import pytest
import trustme

from modtop._errors import InputError
from modtop._geo.geocoding import online
from modtop._geo.geocoding.placing import locate_patients
from modtop._geo.servers import ServerError, server_url
from modtop._geo.travel.travel_times import estimated_places
from modtop._model.distance import distance_km
from modtop._model.scenario import Patient
from modtop._model.scenario_json import scenario_from_dict, scenario_to_dict
from modtop._planning.office.addresses import (
    OfficeGeocoder,
    ask_online,
    locate_address,
    not_yet_asked,
    set_online_server,
)
from modtop._planning.office.travel import osrm_server, refreshed, route_legs, set_osrm_server, with_server
from modtop._progress import Monitor
from tests.days import make_route
from tests.geo.fakes import NE, NW, SE, SW, day_at, house, nominatim, osrm, serving


@pytest.fixture
def unhurried(monkeypatch):
    monkeypatch.setattr(online, "SECONDS_BETWEEN_REQUESTS", 0.0)


def ask(server, *addresses):
    set_online_server(server.url)
    return ask_online(addresses, Monitor())


def test_nothing_is_sent_until_online_search_is_on_nor_by_an_import():
    with serving(nominatim({})) as server:
        with pytest.raises(InputError, match="turned off"):
            ask_online(["1 rue Xq"], Monitor())
        set_online_server(server.url)
        locate_patients([Patient(id="1", address="1 rue Xq", score=1)], OfficeGeocoder())
    assert server.requests == []


def test_nominatims_rules_are_kept():
    with serving(nominatim({"1 rue Xq": [house(36.85, 10.2)]})) as server:
        ask(server, "1 rue Xq", "1, RUE XQ", "2 rue Xq")
        ask_online(["1 rue Xq", "2 rue Xq"], Monitor())
    first, second = server.requests
    assert second["at"] - first["at"] > 0.5
    assert first["agent"].startswith("modtop")
    assert (first["query"]["bounded"], first["query"]["viewbox"]) == ("1", "9.85,36.55,10.45,37.05")


@pytest.mark.parametrize("failure", [404, 429, 403, 200, [{"lat": "north", "lon": "1"}], [7]])
def test_a_failure_midway_keeps_what_was_found_and_is_not_retried(unhurried, failure):
    with serving(nominatim({"1 rue Xq": [house(36.85, 10.2)], "2 rue Xq": failure})) as server:
        with pytest.raises(ServerError) as raised:
            ask(server, "1 rue Xq", "2 rue Xq", "3 rue Xq")
        assert "Xq" not in str(raised.value)
    assert len(server.requests) == 2
    assert (locate_address("1 rue Xq").best.lat, locate_address("1 rue Xq").precision) == (36.85, "exact")
    assert not_yet_asked(["1 rue Xq", "2 rue Xq", "3 rue Xq"]) == ["2 rue Xq", "3 rue Xq"]


@pytest.mark.parametrize("status", [400, 500, 503, 504])
def test_an_address_that_the_server_fails_on_is_skipped(unhurried, status):
    with serving(nominatim({"1 rue Xq": status, "2 rue Xq": [house(36.85, 10.2)]})) as server:
        assert ask(server, "1 rue Xq", "2 rue Xq") == 1
        assert not_yet_asked(["1 rue Xq", "2 rue Xq"]) == ["1 rue Xq"]
        with pytest.raises(ServerError, match="no usable answer"):
            ask(server, "1 rue Xq", "2 rue Xq")


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_a_redirect_never_carries_an_address_to_another_server(unhurried, status):
    with (
        serving(nominatim({})) as other,
        serving(lambda path, query: (status, f"{other.url}/search?q=Xq")) as server,
        pytest.raises(ServerError, match="passes requests on") as raised,
    ):
        ask(server, "1 rue Xq")
    assert other.requests == [] and "Xq" not in str(raised.value)


def test_a_redirect_within_the_server_is_followed(unhurried):
    with serving(lambda path, query: (301, "/new") if path == "/search" else (200, [house(36.85, 10.2)])) as server:
        ask(server, "1 rue Xq")
    assert locate_address("1 rue Xq").precision == "exact"


@pytest.mark.parametrize(
    ("rank", "kind", "precision"),
    [(18, "town", "delegation"), (18, "administrative", "delegation"), (19, "suburb", "neighbourhood")],
)
def test_a_town_is_not_a_neighbourhood(unhurried, rank, kind, precision):
    with serving(nominatim({"Xq": [house(36.85, 10.2, rank, kind)]})) as server:
        ask(server, "Xq")
    assert locate_address("Xq").precision == precision


@pytest.mark.skipif(sys.platform != "linux", reason="only OpenSSL's store can be set for one process")
def test_servers_work_with_a_certificate_that_the_system_trusts(unhurried, tmp_path, monkeypatch):
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "ministry.pem")
    with serving(osrm, tls) as router, serving(nominatim({"Xq": [house(36.85, 10.2)]}), tls) as geocoder:
        with pytest.raises(ServerError, match="does not trust the certificate"):
            with_server(day_at(SW, NE), router.url)
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ministry.pem"))
        assert with_server(day_at(SW, NE), router.url).matrix.minutes[0, 2] > 0
        assert ask(geocoder, "Xq") == 0


def test_an_online_answer_refines_the_gazetteer_but_does_not_overrule_it(unhurried):
    known = {
        "1 rue Xq, La Marsa": [house(36.881, 10.33)],
        "2 rue Xq, La Marsa": [house(36.7, 10.2)],
        "3 rue Xq": [house(36.8, 10.18, rank=16, kind="city")],
        "4 rue Xq": [house(48.8, 2.3)],
    }
    with serving(nominatim(known)) as server:
        ask(server, *known)
    near, far, vague, abroad = map(locate_address, known)
    assert (near.best.lat, near.precision, near.doubtful) == (36.881, "exact", False)
    assert far.precision == "delegation"
    assert vague.doubtful
    assert abroad.best is None


@pytest.mark.parametrize(
    "text", ["", "osrm.example", "file:///x", "http://a:b@c", "http://a?b", "http://[", "http://a:x"]
)
def test_a_servers_address_is_checked(text):
    with pytest.raises(InputError, match="http://"):
        server_url(text)


def test_osrm_tables_come_in_chunks():
    homes = [(round(36.7 + n / 1000, 3), 10.2) for n in range(130)]
    with serving(osrm) as server:
        day = with_server(day_at(SW, *homes), server.url)
        asked = len(server.requests)
        with_server(day_at(SW, *homes[:40]), server.url)
    assert len(server.requests) == asked == 9
    expected = [[distance_km(a, b) + (b[0] > a[0]) for b in homes] for a in homes]
    assert day.matrix.minutes[2:, 2:] == pytest.approx(1.3 * np.array(expected), abs=1e-3)


def test_osrm_null_is_no_way_and_a_far_snap_keeps_the_estimate():
    with serving(osrm) as server:
        day = with_server(day_at(SW, (36.8, 10.3), (37.02, 10.1)), server.url)
    assert day.matrix.minutes[0, 2] == np.inf
    assert [place.id for place in estimated_places(day)] == ["P2"]


def test_routes_follow_the_servers_roads_and_are_straight_once_it_is_off():
    with serving(osrm) as server:
        day = with_server(day_at(SW, NE), server.url)
        route = make_route(day, "D-1", ["P1"], "H")
        assert [list(dict.fromkeys(leg)) for leg in route_legs(day, route)] == [[SW, SE, NE], [NE, NW, SW]]
        set_osrm_server(None)
        assert route_legs(day, route) == [[SW, NE], [NE, SW]]


@pytest.mark.parametrize(
    "answer",
    [
        (500, b"<html>"),
        (302, b""),
        (400, {"code": "TooBig"}),
        (200, []),
        (200, {"code": "Ok", "durations": [[1]], "sources": [{"distance": 0}], "destinations": [{"distance": 0}]}),
    ],
)
def test_a_bad_osrm_answer_is_our_own_error_and_turns_nothing_on(answer):
    with serving(lambda path, query: answer) as server, pytest.raises(ServerError, match="no usable answer"):
        with_server(day_at(SW, NE), server.url)
    assert (len(server.requests), osrm_server()) == (1, None)


def test_a_server_that_goes_down_leaves_new_patients_on_the_estimate():
    failing = []
    with serving(lambda path, query: (503, b"") if failing else osrm(path, query)) as server:
        day = with_server(day_at(SW, NE), server.url)
        failing.append(True)
        grown = refreshed(replace(day, patients=day_at(SW, NE, (36.75, 10.15)).patients))
    assert [place.id for place in estimated_places(grown)] == ["P2"]


def test_an_imported_scenario_cannot_turn_a_server_on():
    with serving(osrm) as server:
        document = scenario_to_dict(day_at(SW, NE, SE))
        times = {"model": "matrix", "minutes": np.ones((4, 4)).tolist(), "estimated": [3]}
        document["travel"] |= {"source": "osrm", "origin": server.url, **times}
        day = refreshed(scenario_from_dict(document))
        route_legs(day, make_route(day, "D-1", ["P1"], "H"))
    assert server.requests == []
