"""What a driver expects: where a home opens, what cannot be passed, and which turns are forbidden."""

import heapq
import random
from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from modtop._geo.streets.preparing import turns
from modtop._geo.streets.preparing.contraction import contracted
from modtop._geo.streets.routing.hierarchy import NO_WAY_MS
from modtop._geo.streets.routing.searches import Ends, quickest_way, table_ms
from modtop._model.distance import distance_km
from modtop._planning.office.travel import route_legs
from modtop._progress import Step
from tests.days import make_route
from tests.geo.fakes import NE, NW, SE, SW, block, day_at, grid

SIDE, ROUND = 1.781, 6.229
MIDDLE = (36.8, 10.105)


def minutes(day):
    return day.times.table(day.places)


def way(day):
    """The line from the depot to the only patient."""
    return list(dict.fromkeys(route_legs(day, make_route(day, "D-1", ["P1"], "H"))[0]))


@pytest.mark.parametrize(
    "tags",
    [
        {"highway": "motorway"},
        {"highway": "motorway_link", "oneway": "yes"},
        {"highway": "trunk", "motorroad": "yes"},
        {"highway": "trunk", "oneway": "yes"},
        {"bridge": "viaduct"},
        {"tunnel": "yes"},
    ],
    ids=str,
)
def test_a_home_opens_on_its_street_though_a_fast_road_is_nearer(on_roads, tags):
    fast = [SW, (36.8006, 10.101), (36.8006, 10.109), SE]
    home, neighbour = (36.8004, 10.105), (36.8001, 10.1045)
    times = minutes(on_roads([*block(), (fast, tags)], day_at(neighbour, home)))
    expected = 0.05 * SIDE + (0.0445 + 0.0111) * 4
    assert (times[0, 2], times[2, 0]) == pytest.approx((expected, expected), abs=0.005)


def test_nobody_crosses_a_motorway_to_reach_a_street(on_roads):
    motorway = ([SW, (36.8003, 10.101), (36.8003, 10.109), SE], {"highway": "motorway"})
    own_side = ([(36.802, 10.1), (36.802, 10.106)], {})
    ways = [([SW, SE], {}), ([SE, NE, NW, (36.802, 10.1), SW], {}), motorway, own_side]
    assert way(on_roads(ways, day_at(NW, (36.8006, 10.105))))[-2] == (36.802, 10.105)


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        *(({"barrier": kind}, ROUND) for kind in ("bollard", "block", "jersey_barrier", "wall")),
        ({"barrier": "gate", "access": "no"}, ROUND),
        ({"barrier": "gate", "locked": "yes"}, ROUND),
        ({"barrier": "gate"}, SIDE),
        ({"barrier": "toll_booth"}, SIDE),
        ({"barrier": "bollard", "emergency": "yes"}, SIDE),
    ],
    ids=str,
)
def test_barriers(on_roads, tags, expected):
    ways = [([SW, MIDDLE, SE], {}), block()[1]]
    times = minutes(on_roads(ways, day_at(SW, SE, (36.8, 10.104)), places=[(MIDDLE, tags)]))
    assert (times[0, 2], times[2, 0], times[0, 3]) == pytest.approx((expected, expected, 0.4 * SIDE), abs=0.005)


def test_a_private_road_serves_its_homes_and_is_no_shortcut(on_roads):
    detour = ([SW, (36.802, 10.105), SE], {})
    ways = [([SW, SE], {"access": "private"}), detour, ([NW, SW], {})]
    assert (36.802, 10.105) in way(on_roads(ways, day_at(NW, SE)))
    assert np.isfinite(minutes(on_roads(ways, day_at(NW, MIDDLE)))).all()


def segments(size):
    return [list(pair) for line in grid(size) for pair in pairwise(line)]


def restriction(ways, path, kind, **tags):
    """Along these points: by a node where they are three, and otherwise by ways."""
    first, *between, last = (1 + ways.index(sorted(pair)) for pair in pairwise(path))
    via = [("via", number) for number in between] or [("via", path[1])]
    return [("from", first), *via, ("to", last)], {"type": "restriction", "restriction": kind, **tags}


@pytest.mark.parametrize(
    ("kind", "onward", "tags", "is_allowed"),
    [
        ("no_left_turn", (36.805, 10.105), {}, False),
        ("only_straight_on", SE, {}, False),
        ("only_left_turn", (36.805, 10.105), {}, True),
        ("no_left_turn", (36.805, 10.105), {"except": "psv;emergency"}, True),
        ("no_left_turn", (36.805, 10.105), {"restriction": None, "restriction:hgv": "no_left_turn"}, True),
    ],
)
def test_a_left_turn(on_roads, kind, onward, tags, is_allowed):
    ways, start, home = segments(3), (36.8, 10.104), (36.801, 10.105)
    rule = restriction(ways, [SW, MIDDLE, onward], kind, **tags)
    day = on_roads([(line, {}) for line in ways], day_at(start, home), relations=[rule])
    direct = (0.089 + 0.111) * 2 + 5 / 60
    assert (minutes(day)[0, 2] == pytest.approx(direct, abs=0.005)) == is_allowed
    assert (way(day) == [start, MIDDLE, home]) == is_allowed
    assert minutes(day)[2, 0] == pytest.approx(direct, abs=0.005)


def plain_search(ways, forbidden, start):
    """Minutes to each point, remembering the last three. A driver turns round only where nothing else is allowed."""
    near = {}
    for a, b in ways:
        near.setdefault(a, []).append(b)
        near.setdefault(b, []).append(a)
    queue, seen, least = [(0.0, (start,))], set(), {}
    while queue:
        time, path = heapq.heappop(queue)
        if path in seen:
            continue
        seen.add(path)
        least.setdefault(path[-1], time)
        allowed = [p for p in near[path[-1]] if forbidden.isdisjoint({(*path[-2:], p), (*path, p)})]
        for point in [p for p in allowed if path[-2:-1] != (p,)] or allowed:
            heapq.heappush(queue, (time + 2 * distance_km(path[-1], point), (*path[-2:], point)))
    return least


@pytest.mark.parametrize("seed", range(6))
def test_restrictions_by_nodes_and_by_ways_equal_a_plain_search(on_roads, monkeypatch, seed):
    monkeypatch.setattr(turns, "RIGHT_ANGLE_MS", 0)
    monkeypatch.setattr(turns, "U_TURN_MS", 0)
    rng, ways = random.Random(seed), segments(4)
    nodes, forbidden = sorted({point for line in ways for point in line}), set()
    while len(forbidden) < 25:
        path, length = [rng.choice(nodes)], rng.choice([3, 4])
        while len(path) < length:
            path.append(rng.choice([p for p in nodes if sorted([path[-1], p]) in ways and p not in path]))
        forbidden.add(tuple(path))
    relations = [restriction(ways, path, "no_entry") for path in sorted(forbidden)]
    day = on_roads([(line, {}) for line in ways], day_at(SW, *nodes), relations=relations)
    expected = [[plain_search(ways, forbidden, a).get(b, np.inf) for b in nodes] for a in nodes]
    assert minutes(day)[2:, 2:] == pytest.approx(np.array(expected), abs=0.005)


def test_a_drawn_line_takes_as_long_as_its_leg(on_roads, monkeypatch):
    monkeypatch.setattr(turns, "RIGHT_ANGLE_MS", 0)
    rng, lines = random.Random(3), grid(7)
    ways = [(line, {"oneway": rng.choice(["yes", "-1", "no"]) if n % 7 % 6 else "no"}) for n, line in enumerate(lines)]
    homes = [(rng.choice(lines[:7])[0][0], round(rng.uniform(10.1, 10.13), 5)) for _ in range(40)]
    day = on_roads(ways, day_at(SW, *homes))
    route = make_route(day, "D-1", list(day.patient_by_id), "H")
    drawn = [2 * sum(distance_km(*step) for step in pairwise(leg)) for leg in route_legs(day, route)]
    assert drawn == pytest.approx(day.times.legs([day.places[0], *day.places[2:], day.places[1]]), abs=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_the_hierarchy_equals_dijkstra_on_any_graph(seed):
    rng, count = np.random.default_rng(seed), 150
    tail, head = np.unique(rng.integers(count, size=(100 + 150 * seed, 2)), axis=0).T
    ms = rng.integers(1, 20, len(tail))
    hierarchy, number = contracted(count, tail, head, ms, Step())
    graph = coo_array((ms, (number[tail], number[head])), shape=(count, count)).tocsr()
    expected = np.minimum(dijkstra(graph), NO_WAY_MS)
    every = Ends(np.arange(count), np.arange(count), np.zeros(count, np.int64))
    table = np.full((count, count), NO_WAY_MS, np.int32)
    table_ms(hierarchy, every, every, table)
    assert table.tolist() == expected.tolist()
    for a, b in rng.integers(count, size=(50, 2)):
        least, path = quickest_way(hierarchy, *(Ends(*(part[end : end + 1] for part in every)) for end in (a, b)))
        assert least == expected[a, b]
        if least < NO_WAY_MS:
            assert (path[0], path[-1], sum(graph[step] for step in pairwise(path))) == (a, b, least)
