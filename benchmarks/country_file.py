"""Makes an extract of a country's size from a city's: the city, copies of it further south, and houses everywhere.

    python benchmarks/country_file.py CITY.osm.pbf COUNTRY.osm.pbf

Ids are spread as widely as OpenStreetMap's own, since a reader's memory may grow with the largest.
"""

import random
import sys

import osmium
from osmium.osm.mutable import Node, Way

COPIES = 9
HOUSES = 230_000  # in each copy
NODE_ID_STEP, WAY_ID_STEP = 1100, 550


def write_country(city, country):
    nodes = [(n.id, n.location.lon, n.location.lat, dict(n.tags)) for n in osmium.FileProcessor(city, osmium.osm.NODE)]
    ways = [([node.ref for node in way.nodes], dict(way.tags)) for way in osmium.FileProcessor(city, osmium.osm.WAY)]
    row_of, per_copy = {node[0]: row for row, node in enumerate(nodes)}, len(nodes) + 4 * HOUSES
    rng = random.Random(1)

    def node_id(copy, row):
        number = copy * per_copy + row + 1
        return number * NODE_ID_STEP + hash((number,)) % NODE_ID_STEP

    def edit():
        return {
            "version": rng.randint(1, 9),
            "timestamp": f"20{rng.randint(10, 20)}-{rng.randint(1, 12):02}-01T00:00:00Z",
        }

    with osmium.SimpleWriter(country, overwrite=True) as writer:
        for copy in range(COPIES):
            south = 0.9 * copy
            for row, (_id, lon, lat, tags) in enumerate(nodes):
                writer.add_node(Node(id=node_id(copy, row), location=(lon, lat - south), tags=tags, **edit()))
            for house in range(HOUSES):
                _id, lon, lat, _tags = rng.choice(nodes)
                for corner in range(4):
                    location = lon + rng.uniform(0, 2e-4), lat - south + rng.uniform(0, 2e-4)
                    writer.add_node(Node(id=node_id(copy, len(nodes) + 4 * house + corner), location=location))
        way_id = 0
        for copy in range(COPIES):
            rings = ([len(nodes) + 4 * house + corner % 4 for corner in range(5)] for house in range(HOUSES))
            roads = (([row_of[ref] for ref in refs], tags) for refs, tags in ways)
            for rows, tags in (*roads, *((ring, {"building": "yes"}) for ring in rings)):
                way_id += WAY_ID_STEP
                writer.add_way(Way(id=way_id, nodes=[node_id(copy, row) for row in rows], tags=tags, **edit()))


if __name__ == "__main__":
    write_country(*sys.argv[1:])
