"""A real OSRM for benchmarks/streets.py. It runs in a Python of its own, with `osrm-bindings` and numpy installed.

python osrm_peer.py prepare city.osm.pbf
python osrm_peer.py table city.osrm points.npy answer.npz
"""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import osrm


def prepare(extract):
    profile = Path(osrm.__file__).parent / "share" / "profiles" / "car.lua"
    for step in (["extract", "-p", profile, extract], ["contract", extract.replace(".osm.pbf", ".osrm")]):
        subprocess.run([sys.executable, "-m", "osrm", *step], check=True, capture_output=True)


def table(prepared, points, answer):
    engine = osrm.OSRM(storage_config=prepared, algorithm="CH", use_shared_memory=False)
    coordinates = [(lon, lat) for lat, lon in np.load(points).tolist()]
    started = time.perf_counter()
    result = engine.Table(osrm.TableParameters(coordinates=coordinates, generate_hints=False))
    seconds = time.perf_counter() - started
    minutes = np.array([list(row) for row in result["durations"]], dtype=float) / 60
    access_km = [source["distance"] / 1000 for source in result["sources"]]
    np.savez(answer, minutes=minutes, access_km=access_km, seconds=seconds)


if __name__ == "__main__":
    {"prepare": prepare, "table": table}[sys.argv[1]](*sys.argv[2:])
