"""Geocoding accuracy and speed, and the time for a 300 x 300 road matrix.

python benchmarks/geography.py FOLDER    # which holds addresses.csv and roads.osm.pbf
"""

import argparse
import csv
import os
import random
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import numpy as np
from rapidfuzz import fuzz, process, utils
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from modtop._geo.gazetteer import entries
from modtop._geo.locate import locate_patients
from modtop._geo.osm import read_extract
from modtop._geo.sample_days import sample_day
from modtop._geo.sphere import distance_km
from modtop._geo.travel_times import refreshed, with_roads
from modtop._model.scenario import Patient


def ours(addresses):
    found = locate_patients(Patient(id=str(n), address=text, score=1) for n, text in enumerate(addresses))
    return [(None if p.lat is None else (p.lat, p.lon), p.doubtful) for p in found]


def nearest_name(addresses):
    """The baseline: the most similar name in the same gazetteer."""
    points = {name: entry.point for entry in reversed(entries()) for name in entry.names}
    names = list(points)
    best = (process.extractOne(text, names, scorer=fuzz.WRatio, processor=utils.default_process) for text in addresses)
    return [(points[name], score < 90) for name, score, _ in best]


def timed(work, *arguments):
    started = time.perf_counter()
    return work(*arguments), time.perf_counter() - started


def accuracy(title, rows, geocode):
    results = zip(rows, geocode([row["address"] for row in rows]), strict=True)
    placed = [(distance_km(p, (float(row["lat"]), float(row["lon"]))), doubt) for row, (p, doubt) in results if p]
    shares = [len(placed), sum(doubt for _, doubt in placed), sum(km > 5 and not doubt for km, doubt in placed)]
    cells = [f"{100 * count / len(rows):.1f} %" for count in shares]
    print(f"| {title} | {len(rows)} | {' | '.join(cells)} | {median(km for km, _ in placed):.2f} km |")


def distinct_addresses(rows, count):
    """Each with its own house number and a made-up street, so that no cache answers for another."""
    rng = random.Random(1)
    streets = ("".join(rng.choices("aeioubdhklmnrst", k=8)) for _ in range(count))
    return [f"{n} rue {street}, {rng.choice(rows)['address']}" for n, street in enumerate(streets, 1)]


def plain_dijkstra(path, points):
    """The baseline: from node to node, over every node of the extract."""
    roads, number = read_extract(path.read_bytes()).roads, {}
    steps = [(a, b) for road in roads for a, b in zip(road.points, road.points[1:], strict=False)]
    ends = np.array([[number.setdefault(point, len(number)) for point in step] for step in steps])
    graph = coo_array(([distance_km(*step) for step in steps], ends.T), shape=(len(number), len(number)))
    nodes = [number[point] for point in points]
    return dijkstra(graph.tocsr(), directed=False, indices=nodes)[:, nodes]


def matrix_times(path):
    nodes = sorted({point for road in read_extract(path.read_bytes()).roads for point in road.points})
    points, day = random.Random(1).sample(nodes, 301), sample_day(301)
    patients = tuple(replace(p, lat=lat, lon=lon) for p, (lat, lon) in zip(day.patients, points, strict=True))
    routed, seconds = timed(with_roads, replace(day, patients=patients[:300]), path)
    baseline = timed(plain_dijkstra, path, points[:300])[1]
    print(f"| 300 x 300 road matrix, reading the extract included | {seconds:.2f} s | {baseline:.2f} s | 5 s |")
    print(f"| The same with one more patient | {timed(refreshed, replace(routed, patients=patients))[1]:.2f} s | | |")


def main(folder):
    with (folder / "addresses.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    many = distinct_addresses(rows, 1000)
    seconds = timed(ours, many)[1]  # first, so that loading the gazetteer counts
    print(
        "| addresses | rows | placed | marked doubtful | over 5 km off, unmarked | median error |\n" + "|---" * 6 + "|"
    )
    print("| target | | 90 % | | 3 % | 1 km |")
    accuracy("all", rows, ours)
    accuracy("even rows (seen during development)", rows[1::2], ours)
    accuracy("odd rows (held out)", rows[0::2], ours)
    for kind in sorted({row["kind"] for row in rows}):
        accuracy(f"odd rows, {kind}", [row for row in rows[0::2] if row["kind"] == kind], ours)
    accuracy("baseline on the odd rows: the most similar name", rows[0::2], nearest_name)
    print("\n| work | modtop | baseline | target |\n|---|---|---|---|")
    print(f"| 1,000 different addresses | {seconds:.2f} s | {timed(nearest_name, many)[1]:.2f} s | 5 s |")
    matrix_times(folder / "roads.osm.pbf")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    with tempfile.TemporaryDirectory() as home:  # no remembered correction may help
        os.environ["MODTOP_HOME"] = home
        main(parser.parse_args().folder)
