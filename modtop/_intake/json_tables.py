"""GeoJSON features, or a JSON list of objects, as rows under a header."""

from typing import Any

from modtop._errors import InputError
from modtop._i18n import _
from modtop._intake.limits import MAX_ROWS
from modtop._intake.workbooks import too_large
from modtop._model.documents import parse_json

GEOMETRY = "geometry"
_SCENARIO_TABLES = ("patients", "hospitals", "depots")


def json_tables(text: str, max_cells: int) -> dict[str, list[list[Any]]]:
    # Each bracket and comma becomes an object in memory, so they are counted before parsing.
    if text.count("{") + text.count("[") > 10 * MAX_ROWS or text.count(",") > 2 * max_cells:
        raise too_large(max_cells)
    document = parse_json(text)
    if isinstance(document, list):
        return {"": _rows(document, max_cells)}
    if document.get("type") == "Feature":
        return {"": _rows([document], max_cells)}
    if isinstance(document.get("features"), list):
        return {"": _rows(document["features"], max_cells)}
    tables = {name: _rows(document[name], max_cells) for name in _SCENARIO_TABLES if type(document.get(name)) is list}
    if not tables:
        raise InputError(_("this is not a CSV, Excel, OpenDocument or GeoJSON file"))
    return tables


def _rows(items: list[Any], max_cells: int) -> list[list[Any]]:
    records = [_record(item) for item in items]
    header = list(dict.fromkeys(key for record in records for key in record))
    if len(records) > MAX_ROWS or len(header) * len(records) > max_cells:
        raise too_large(max_cells)
    return [header, *([_cell(record.get(key)) for key in header] for record in records)]


def _record(item: Any) -> dict[str, Any]:
    if not isinstance(item, dict):
        return {GEOMETRY: "?"}
    if GEOMETRY not in item and item.get("type") != "Feature":
        return item
    properties = item.get("properties")
    record = dict(properties) if isinstance(properties, dict) else {}
    if "id" in item and not any(key.strip().lower() == "id" for key in record):
        record["feature id"] = item["id"]
    return {**record, GEOMETRY: _point(item.get(GEOMETRY))}


def _point(geometry: Any) -> str:
    """In well-known text. Any other shape gives its name, which is then reported as no position."""
    if not isinstance(geometry, dict):
        return ""
    kind, coordinates = geometry.get("type"), geometry.get("coordinates")
    if kind == "MultiPoint" and isinstance(coordinates, list) and len(coordinates) == 1:
        kind, coordinates = "Point", coordinates[0]
    if str(_cell(kind)).lower() != "point" or not isinstance(coordinates, list):
        return str(_cell(kind)) or "?"
    if None in coordinates[:2]:
        return ""
    return "POINT({})".format(" ".join(str(_cell(value)) for value in coordinates[:2])) if coordinates else ""


def _cell(value: Any) -> str | float:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return ", ".join(str(item) for item in value if isinstance(item, str | int | float))
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value if isinstance(value, str | int | float) else ""
