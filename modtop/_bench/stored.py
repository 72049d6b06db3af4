"""The results that ship with the product: each file in `data/benchmarks/` is a benchmark's `summary.json`."""

import json
from typing import Any, NamedTuple

from modtop._paths import BUNDLED_DATA

FOLDER = BUNDLED_DATA / "benchmarks"


class Stored(NamedTuple):
    name: str
    method: dict[str, Any]
    summary: list[dict[str, Any]]
    tests: list[dict[str, Any]]


def stored_benchmarks() -> list[Stored]:
    paths = sorted(FOLDER.glob("*.json"), key=lambda path: path.stem.lower())
    return [Stored(path.stem.replace("_", " "), **json.loads(path.read_bytes())) for path in paths]
