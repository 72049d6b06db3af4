"""The road extracts known here: those opened by this process, and those installed from the dashboard.

A scenario names its extract by a digest of the content, never by a path, so a scenario file opens nothing else.
"""

import re
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from threading import Lock

from modtop._geo.gazetteer import Entry, entries_csv
from modtop._geo.router import Router
from modtop._intake.problem_files import naming_file, read_bytes
from modtop._paths import home

MAX_EXTRACT_MB = 200
_KEPT_IN_MEMORY = 3
_ORIGIN = re.compile(r"(.*) #([0-9a-f]{16})", re.DOTALL)


@dataclass(frozen=True)
class Extract:
    digest: str
    network: Router
    names: tuple[Entry, ...]

    def origin(self, file_name: str) -> str:
        return f"{file_name} #{self.digest}"


_opened: dict[str, Extract] = {}
_opening = Lock()


def open_content(content: bytes) -> Extract:
    from modtop._geo.osm import read_extract
    from modtop._geo.roads import RoadNetwork

    digest = sha256(content).hexdigest()[:16]
    with _opening:
        if digest not in _opened:
            survey = read_extract(content)
            _opened[digest] = Extract(digest, RoadNetwork(survey.roads), survey.names)
        if len(_opened) > _KEPT_IN_MEMORY:
            del _opened[next(iter(_opened))]
        return _opened[digest]


def open_file(path: Path) -> Extract:
    with naming_file(path):
        return open_content(read_bytes(path, MAX_EXTRACT_MB))


def install(content: bytes, file_name: str) -> str:
    """Keeps an extract for later days, and its names for the geocoder. Returns its origin."""
    from modtop._store.atomic import write_whole

    with naming_file(file_name):
        extract = open_content(content)
    origin = extract.origin(file_name)
    for folder in (home(), _folder()):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    write_whole(
        {
            _folder() / f"{extract.digest}.osm": content,
            _folder() / "latest.txt": origin.encode(),
            installed_names(): entries_csv(extract.names),
        }
    )
    return origin


def latest_origin() -> str | None:
    note = _folder() / "latest.txt"
    return note.read_text("utf-8") if note.exists() else None


def installed_names() -> Path:
    return _folder() / "names.csv"


def find(origin: str) -> Extract | None:
    named = _ORIGIN.fullmatch(origin)
    if named is None:
        return None
    path = _folder() / f"{named[2]}.osm"
    return _opened.get(named[2]) or (open_file(path) if path.exists() else None)


def file_name(origin: str) -> str:
    named = _ORIGIN.fullmatch(origin)
    return named[1] if named else origin


def _folder() -> Path:
    return home() / "roads"
