"""Small extracts, and servers on loopback that answer as Nominatim and OSRM are documented to."""

import json
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from urllib.parse import parse_qs, urlsplit
from xml.sax.saxutils import quoteattr

from modtop._geo.sphere import distance_km
from modtop._model.scenario import Depot, Hospital, Patient, Scenario

# The corners of a block: 1.112 km from south to north and 0.890 km from west to east.
SW, SE, NE, NW = (36.80, 10.10), (36.80, 10.11), (36.81, 10.11), (36.81, 10.10)


def osm_xml(ways, places=(), sign=1):
    """Ways are (points, tags); places are (point, tags)."""
    points = [point for line, _ in ways for point in line] + [point for point, _ in places]
    ids = {point: sign * number for number, point in enumerate(dict.fromkeys(points), 1)}

    def tags(pairs):
        return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs.items())

    text = "".join(
        f'<node id="{id_}" lat="{lat}" lon="{lon}">{tags(dict(places).get((lat, lon), {}))}</node>'
        for (lat, lon), id_ in ids.items()
    )
    for number, (line, pairs) in enumerate(ways, 1):
        refs = "".join(f'<nd ref="{ids[point]}"/>' for point in line)
        text += f'<way id="{sign * number}">{refs}{tags({"highway": "unclassified", **pairs})}</way>'
    return f'<?xml version="1.0"?><osm version="0.6">{text}</osm>'.encode()


def block(**south_side):
    """Four sides at 30 km/h, of which the southern has these tags."""
    return [([SW, SE], south_side), ([SE, NE, NW, SW], {})]


def day_at(depot, *patients, hospital=None):
    hospital = hospital or depot
    return Scenario(
        tmax_min=120,
        depots=(Depot(id="D", lat=depot[0], lon=depot[1], ambulances=1),),
        hospitals=(Hospital(id="H", lat=hospital[0], lon=hospital[1], capacity=500),),
        patients=tuple(Patient(id=f"P{n}", lat=lat, lon=lon, score=10) for n, (lat, lon) in enumerate(patients, 1)),
    )


@contextmanager
def serving(answer):
    """`answer(path, query)` gives a status and a body. The server has a `url` and a list of `requests`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            parts = urlsplit(self.path)
            query = {key: values[0] for key, values in parse_qs(parts.query).items()}
            agent = self.headers["User-Agent"]
            server.requests.append({"path": parts.path, "query": query, "agent": agent, "at": time.monotonic()})
            status, body = answer(parts.path, query)
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.requests = f"http://127.0.0.1:{server.server_port}", []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def house(lat, lon, rank=30, kind="house"):
    place = {"lat": str(lat), "lon": str(lon), "display_name": "Somewhere, Tunisie"}
    return {**place, "class": "place", "type": kind, "place_rank": rank}


def nominatim(known):
    """`known` maps an address to its results, or to a status by which the server fails."""

    def answer(path, query):
        found = known.get(query["q"], [])
        return (found, b"error") if isinstance(found, int) else (200, found)

    return answer


def osrm(path, query):
    """A kilometre a minute, and a minute more northward. No road north of 37 N, and no way into 10.3 E."""
    service, *_, positions = path.strip("/").split("/")
    points = [tuple(map(float, pair.split(",")))[::-1] for pair in positions.split(";")]
    if len(points) > 100:
        return 400, {"code": "TooBig", "message": "Too many table coordinates"}
    waypoints = [{"location": [lon, lat], "distance": 9000 if lat > 37 else 0} for lat, lon in points]
    if service == "route":
        bends = [[[a[1], a[0]], [b[1], a[0]]] for a, b in pairwise(points)]
        line = [point for bend in bends for point in bend] + [points[-1][::-1]]
        return 200, {"code": "Ok", "routes": [{"geometry": {"coordinates": line}}], "waypoints": waypoints}
    rows, columns = ([int(index) for index in query[side].split(";")] for side in ("sources", "destinations"))

    def seconds(a, b):
        return None if b[1] == 10.3 and a != b else 60 * (distance_km(a, b) + (b[0] > a[0]))

    return 200, {
        "code": "Ok",
        "durations": [[seconds(points[row], points[column]) for column in columns] for row in rows],
        "sources": [waypoints[row] for row in rows],
        "destinations": [waypoints[column] for column in columns],
    }
