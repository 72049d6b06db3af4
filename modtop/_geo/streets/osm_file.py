"""An OpenStreetMap file on this computer, as the osmium library opens it."""

import locale
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any

import osmium

from modtop._errors import InputError
from modtop._i18n import _

# osmium gives the C library its paths as UTF-8. Windows would read them in its code page, and so find no file under
# a user's name with an accent or in Arabic.
if sys.platform == "win32":
    with suppress(locale.Error):  # before Windows 10 of 2018
        locale.setlocale(locale.LC_CTYPE, ".UTF-8")


def is_xml(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(200).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")


def objects(path: Path, kinds: Any) -> Any:
    # By its full path: the library would fetch a name that begins like a web address.
    return osmium.FileProcessor(osmium.io.File(str(path.resolve()), "osm" if is_xml(path) else "pbf"), kinds)


def located(path: Path, kinds: Any, positions: Any, *filters: Any) -> Any:
    """The objects that pass the filters. Nodes go into the index `positions`, from where ways get theirs."""
    items, header = objects(path, kinds), objects(path, osmium.osm.NOTHING).header
    for chosen in filters:
        items.with_filter(chosen)
    if any(header.get(f"pbf_optional_feature_{number}") == "LocationsOnWays" for number in range(4)):
        return items
    locator = osmium.NodeLocationsForWays(positions)
    locator.ignore_errors()
    return items.with_filter(locator)


def stated_date(path: Path) -> date | None:
    """The day up to which the file has OpenStreetMap's edits, if its header says so."""
    header = objects(path, osmium.osm.NOTHING).header
    try:
        return date.fromisoformat((header.get("osmosis_replication_timestamp") or header.get("timestamp"))[:10])
    except ValueError:
        return None


@contextmanager
def refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (RuntimeError, ValueError, IndexError, OverflowError, osmium.InvalidLocationError):
        raise InputError(_("not an OpenStreetMap extract (.osm.pbf or .osm), or a damaged one")) from None


def with_key(kind: Any, *keys: str) -> Any:
    """A filter on objects of one kind. Those of other kinds pass."""
    chosen = osmium.filter.KeyFilter(*keys)
    chosen.enable_for(kind)
    return chosen
