"""Quickest ways through a road network, in this process."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from shapely.ops import substring

from modtop._geo.osm import Road
from modtop._geo.router import ACCESS_MIN_PER_KM, FAR_FROM_ROAD_KM, Minutes
from modtop._geo.sphere import KM_PER_DEGREE, Point

_CELLS_AT_ONCE = 4_000_000  # Dijkstra answers with every node's time, so origins go in batches
_AT_JUNCTION_KM = 0.001

# An arc runs along a link (a road between two junctions) from one share of its length to another.
_ARC = np.dtype([("tail", "i4"), ("head", "i4"), ("link", "i4"), ("start", "f8"), ("end", "f8")])


class _Link(NamedTuple):
    first: int
    last: int
    points: list[Point]
    road: Road


class _Graph(NamedTuple):
    """The network with a node for each point, numbered after the junctions."""

    minutes: Any
    arcs: NDArray[Any]  # in the order of the matrix's entries
    access_km: NDArray[np.float64]  # from each point to its road; NaN if that is too far


class RoadNetwork:
    def __init__(self, roads: Sequence[Road]) -> None:
        links = list(_links(roads))
        self._km_per_degree = KM_PER_DEGREE * np.array([1.0, math.cos(math.radians(links[0].points[0][0]))])
        junctions, ends = np.unique([(link.first, link.last) for link in links], return_inverse=True)
        self._junctions, self._ends = len(junctions), ends.reshape(-1, 2)
        self._ways = np.array([(link.road.forward, link.road.backward) for link in links])
        self._lines = shapely.linestrings(
            np.array([point for link in links for point in link.points]) * self._km_per_degree,
            indices=np.repeat(np.arange(len(links)), [len(link.points) for link in links]),
        )
        self._km = shapely.length(self._lines)
        self._link_minutes = self._km / [link.road.speed_kmh for link in links] * 60
        forward, backward = (np.flatnonzero(allowed) for allowed in self._ways.T)
        self._arcs = np.concatenate([self._whole_arcs(forward, 0), self._whole_arcs(backward, 1)])
        self._usable = self._main_links()
        self._nearest = shapely.STRtree(self._lines[self._usable])

    def minutes(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Minutes:
        number = {point: n for n, point in enumerate(dict.fromkeys([*origins, *destinations]))}
        graph = self._graph(list(number))
        rows, columns = (np.array([number[point] for point in points]) for points in (origins, destinations))
        if len(rows) <= len(columns):
            driving = _quickest(graph.minutes, rows + self._junctions, columns + self._junctions)
        else:
            driving = _quickest(graph.minutes.T.tocsr(), columns + self._junctions, rows + self._junctions).T
        access = graph.access_km * ACCESS_MIN_PER_KM
        return driving + access[rows, None] + access[columns]

    def legs(self, stops: Sequence[Point]) -> list[list[Point]]:
        graph, lines = self._graph(stops), []
        for number, (origin, destination) in enumerate(pairwise(stops)):
            node = self._junctions + number
            before = dijkstra(graph.minutes, indices=node, return_predecessors=True)[1]
            lines.append([origin, *self._line_to(graph, before, node + 1), destination])
        return lines

    def _line_to(self, graph: _Graph, before: NDArray[np.int32], node: int) -> list[Point]:
        pieces: list[NDArray[np.float64]] = []
        while (tail := before[node]) >= 0:
            leaving = graph.arcs[graph.minutes.indptr[tail] : graph.minutes.indptr[tail + 1]]
            arc = leaving[leaving["head"] == node][0]
            piece = substring(self._lines[arc["link"]], arc["start"], arc["end"], normalized=True)
            pieces.insert(0, shapely.get_coordinates(piece))
            node = tail
        if not pieces:
            return []
        # To within 3 m, which halves what a poor connection must carry.
        line = shapely.simplify(shapely.linestrings(np.vstack([*pieces, pieces[-1][-1:]])), 0.003)
        return [(lat, lon) for lat, lon in np.round(shapely.get_coordinates(line) / self._km_per_degree, 6).tolist()]

    def _whole_arcs(self, links: NDArray[np.intp], start: int) -> NDArray[Any]:
        arcs = np.empty(len(links), _ARC)
        arcs["tail"], arcs["head"] = self._ends[links, start], self._ends[links, 1 - start]
        arcs["link"], arcs["start"], arcs["end"] = links, start, 1 - start
        return arcs

    def _main_links(self) -> NDArray[np.intp]:
        """Cutting an extract leaves islands and one-way stubs. A point tied to one could reach nothing."""
        matrix = self._matrix(self._arcs, self._junctions)[0]
        for connection in ("strong", "weak"):
            part = connected_components(matrix, connection=connection)[1][self._ends]
            km_inside = np.bincount(part[:, 0], self._km * (part[:, 0] == part[:, 1]))
            if km_inside.max() > self._km.sum() / 2:
                break
        return np.flatnonzero((part == km_inside.argmax()).all(axis=1) & (self._km > 0))

    def _graph(self, points: Sequence[Point]) -> _Graph:
        spots = shapely.points(np.array(points) * self._km_per_degree)
        (near, found), km = self._nearest.query_nearest(
            spots, max_distance=FAR_FROM_ROAD_KM, return_distance=True, all_matches=False
        )
        access_km = np.full(len(points), np.nan)
        access_km[near] = km
        links = self._usable[found]
        shares = shapely.line_locate_point(self._lines[links], spots[near], normalized=True)
        on_link: dict[int, list[tuple[float, int]]] = {}
        for link, share, node in zip(links.tolist(), shares.tolist(), (near + self._junctions).tolist(), strict=True):
            on_link.setdefault(link, []).append((share, node))
        added = np.array([arc for link, stops in on_link.items() for arc in self._split(link, stops)], _ARC)
        return _Graph(*self._matrix(np.concatenate([self._arcs, added]), self._junctions + len(points)), access_km)

    def _split(self, link: int, stops: list[tuple[float, int]]) -> Iterator[tuple[int, int, int, float, float]]:
        (first, last), (forward, backward) = self._ends[link], self._ways[link]
        for (start, tail), (end, head) in pairwise([(0.0, first), *sorted(stops), (1.0, last)]):
            is_same_spot = (end - start) * self._km[link] < _AT_JUNCTION_KM
            if forward or is_same_spot:
                yield tail, head, link, start, end
            if backward or is_same_spot:
                yield head, tail, link, end, start

    def _matrix(self, arcs: NDArray[Any], nodes: int) -> tuple[Any, NDArray[Any]]:
        """Keeps the quickest of parallel arcs, which a sparse matrix would add up."""
        minutes = self._link_minutes[arcs["link"]] * abs(arcs["end"] - arcs["start"]) + 1e-12
        pair = arcs["tail"].astype(np.int64) * nodes + arcs["head"]
        order = np.lexsort((minutes, pair))
        kept = order[np.diff(pair[order], prepend=-1) != 0]
        starts = np.searchsorted(arcs["tail"][kept], np.arange(nodes + 1)).astype(np.int32)
        return csr_array((minutes[kept], arcs["head"][kept], starts), shape=(nodes, nodes)), arcs[kept]


def _links(roads: Sequence[Road]) -> Iterator[_Link]:
    uses = Counter(node for road in roads for node in road.nodes)
    for road in roads:
        last = len(road.nodes) - 1
        cuts = [index for index, node in enumerate(road.nodes) if index in (0, last) or uses[node] > 1]
        for start, end in pairwise(cuts):
            yield _Link(road.nodes[start], road.nodes[end], road.points[start : end + 1], road)


def _quickest(matrix: Any, origins: NDArray[np.intp], destinations: NDArray[np.intp]) -> Minutes:
    batch = max(1, _CELLS_AT_ONCE // matrix.shape[0])
    starts = range(0, len(origins), batch)
    return np.vstack([dijkstra(matrix, indices=origins[start : start + batch])[:, destinations] for start in starts])
