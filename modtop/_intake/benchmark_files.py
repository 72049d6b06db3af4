"""Public benchmark instances as scenarios: OPLib (TSPLIB with scores), Chao's team instances, and TOPTW."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from modtop._errors import InputError
from modtop._i18n import _, ngettext
from modtop._model.scenario import Depot, Hospital, Patient, Scenario
from modtop._model.scenario_json import validated
from modtop._model.travel import Matrix, Travel

Floats = NDArray[np.float64]

# A file with time windows (TOPTW) begins with a line of four numbers and a line of two.
TOPTW_HEAD = r"\A\W*?(?:[0-9]+[ \t]+){3}[0-9]+\s*\n\s*[0-9.]+[ \t]+[0-9.]+\s*\n"
# Such a file does not give the vehicles, so its name does: c101_m2 is c101 with two.
FLEET_IN_NAME = re.compile(r"(.+)_m([0-9]{1,4})")

_MAX_NODES = 8_000  # their distances are held as a full matrix
_TRIANGLES = {
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
}


def read_chao(text: str, name: str) -> Scenario:
    lines = [(row, line.replace(";", " ").split()) for row, line in enumerate(text.splitlines(), 1)]
    lines = [(row, words) for row, words in lines if words]
    if [words[0].lower() for _row, words in lines[:3]] != ["n", "m", "tmax"]:
        raise InputError(_("a Chao file begins with the lines n, m and tmax"))
    nodes, vehicles, tmax = (_numbers(row, words[1:], 1)[0] for row, words in lines[:3])
    table = np.array([_numbers(row, words, 3) for row, words in lines[3:]])
    _require_count("n", len(table), _node_count(nodes, least=2))
    distances = _euclidean(table[:, :2])
    return _scenario(name, distances, table[:, 2], int(vehicles), tmax, end=len(table) - 1)


def read_toptw(text: str, name: str) -> Scenario:
    """Rows are `i x y service score ... open close`. Row 0 is the start and the end, and its close is Tmax."""
    lines = [(row, line.split()) for row, line in enumerate(text.splitlines(), 1) if line.strip()]
    nodes = _node_count(_numbers(*lines[0], 4)[2] + 1, least=1)
    table = np.array([_numbers(row, [*words[1:5], *words[5:][-2:]], 6) for row, words in lines[2:]])
    _require_count("n", len(table), nodes)
    points, (service, scores, opens, closes) = table[:, :2], table[:, 2:].T.tolist()
    # Published scores round distances down: to one decimal on Solomon's whole coordinates, and to two on Cordeau's.
    scale = 10 if (points % 1 == 0).all() else 100
    distances = np.floor(_euclidean(points) * scale + 1e-9) / scale
    fleet = FLEET_IN_NAME.fullmatch(name)
    plain = _scenario(name, distances, np.array(scores), int(fleet[2]) if fleet else 1, closes[0], end=0, first_id=0)
    patients = tuple(
        replace(patient, service_min=service[node], not_before=opens[node], not_after=closes[node])
        for node, patient in enumerate(plain.patients, 1)
    )
    return validated(replace(plain, shift_start="00:00", patients=patients))


def read_oplib(text: str, name: str) -> Scenario:
    header, sections = _split_tsplib(text)
    for key in ("DIMENSION", "COST_LIMIT", "EDGE_WEIGHT_TYPE"):
        if key not in header:
            raise InputError(f"{key}: {_('is missing')}")
    size, tmax = (_numbers(header[key][0], [header[key][1]], 1)[0] for key in ("DIMENSION", "COST_LIMIT"))
    nodes = _node_count(size, least=1)
    kind = header["EDGE_WEIGHT_TYPE"][1]
    if kind == "EXPLICIT":
        layout = header.get("EDGE_WEIGHT_FORMAT", (0, "FULL_MATRIX"))[1]
        distances = _listed_distances(sections.get("EDGE_WEIGHT_SECTION", []), layout, nodes)
    else:
        distances = _tsplib_distances(kind, _by_node(sections, "NODE_COORD_SECTION", nodes, 2))
    np.fill_diagonal(distances, 0)
    scores = _by_node(sections, "NODE_SCORE_SECTION", nodes, 1)[:, 0]
    return validated(replace(_scenario(name, distances, scores, 1, tmax, end=0), base_score=float(scores[0])))


def _scenario(
    name: str, distances: Floats, scores: Floats, vehicles: int, tmax: float, end: int, first_id: int = 1
) -> Scenario:
    visitable = [node for node in range(1, len(scores)) if node != end]
    scenario = Scenario(
        name=name,
        tmax_min=tmax,
        travel=Travel(source="matrix"),
        depots=(Depot(id=str(first_id), ambulances=vehicles),),
        hospitals=(Hospital(id=str(end + first_id), capacity=len(scores)),),
        patients=tuple(
            Patient(id=str(node + first_id), score=float(scores[node]), service_min=0) for node in visitable
        ),
    )
    if (distances < 0).any():
        raise InputError(_("a distance is negative"))
    order = [0, end, *visitable]
    return validated(replace(scenario, matrix=Matrix(scenario.places, distances[np.ix_(order, order)])))


def _numbers(row: int, words: Sequence[str], count: int | None = None) -> list[float]:
    try:
        values = [float(word) for word in words]
    except ValueError:
        values = [np.nan]
    if not all(abs(value) <= 1e12 for value in values) or count not in (None, len(values)):
        raise InputError(_("line {line}: cannot read its numbers").format(line=row))
    return values


def _node_count(value: float, least: int) -> int:
    if not least <= value <= _MAX_NODES:
        raise InputError(_("the number of nodes must be from {least} to {most}").format(least=least, most=_MAX_NODES))
    return int(value)


def _require_count(part: str, found: int, expected: int) -> None:
    if found != expected:
        message = ngettext(
            "{part}: expected {count} value, found {found}", "{part}: expected {count} values, found {found}", expected
        )
        raise InputError(message.format(part=part, count=expected, found=found))


def _split_tsplib(text: str) -> tuple[dict[str, tuple[int, str]], dict[str, list[float]]]:
    header: dict[str, tuple[int, str]] = {}
    sections: dict[str, list[float]] = {}
    values: list[float] = []
    for row, line in enumerate(text.splitlines(), 1):
        if keyword := re.fullmatch(r"([A-Za-z][A-Za-z_]+)\s*(?::\s*(.*))?", line.strip()):
            key = keyword[1].upper()
            if key.endswith("_SECTION"):
                values = sections.setdefault(key, [])
            else:
                header[key] = (row, keyword[2] or "")
        else:
            values += _numbers(row, line.split())
    return header, sections


def _by_node(sections: dict[str, list[float]], name: str, nodes: int, columns: int) -> Floats:
    values = sections.get(name, [])
    _require_count(name, len(values), nodes * (columns + 1))
    table = np.array(values).reshape(nodes, columns + 1)
    return table[np.argsort(table[:, 0], kind="stable"), 1:]


def _listed_distances(values: list[float], layout: str, nodes: int) -> Floats:
    if layout == "FULL_MATRIX":
        _require_count("EDGE_WEIGHT_SECTION", len(values), nodes * nodes)
        return np.array(values).reshape(nodes, nodes)
    if layout not in _TRIANGLES:
        raise InputError(_("{key} {value} is not supported").format(key="EDGE_WEIGHT_FORMAT", value=layout))
    indices, offset = _TRIANGLES[layout]
    rows, columns = indices(nodes, offset)
    _require_count("EDGE_WEIGHT_SECTION", len(values), len(rows))
    distances = np.zeros((nodes, nodes))
    distances[rows, columns] = distances[columns, rows] = values
    return distances


def _euclidean(points: Floats) -> Floats:
    x, y = points.T
    return np.sqrt((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2)


def _tsplib_distances(kind: str, points: Floats) -> Floats:
    match kind:
        case "EUC_2D":
            return np.floor(_euclidean(points) + 0.5)
        case "CEIL_2D":
            return np.ceil(_euclidean(points))
        case "ATT":
            x, y = points.T
            return np.ceil(np.sqrt(((x[:, None] - x) ** 2 + (y[:, None] - y) ** 2) / 10))
        case "GEO":
            return _tsplib_geo(points)
    raise InputError(_("{key} {value} is not supported").format(key="EDGE_WEIGHT_TYPE", value=kind))


def _tsplib_geo(points: Floats) -> Floats:
    """TSPLIB fixes its own pi and earth radius, and published optima depend on them."""
    degrees = np.trunc(points)
    lat, lon = (3.141592 * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(lon[:, None] - lon)
    cosine = ((1 + across) * np.cos(lat[:, None] - lat) - (1 - across) * np.cos(lat[:, None] + lat)) / 2
    return np.floor(6378.388 * np.arccos(np.clip(cosine, -1, 1)) + 1)
