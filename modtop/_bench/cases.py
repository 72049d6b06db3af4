"""Finds the instances in a folder, with their reference scores from the CSV tables beside them."""

import csv
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from modtop._errors import InputError
from modtop._files.reading import naming_file
from modtop._intake.benchmark_files import FLEET_IN_NAME
from modtop._intake.problem_files import is_toptw, unicode_text

_TABLES = ("best_known.csv", "reference.csv")
_MARKS = {".oplib": rb"COST_LIMIT", ".txt": rb"(?i)^\W*n[\s;]", ".json": rb'"modtop-scenario"'}
_FACTS = {"optimum", "best_known", "bound", "nodes", "patients", "tmax"}


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    collection: str  # the folder of its table
    best_known: float | None = None
    is_proven: bool = False
    listed: dict[str, float] = field(default_factory=dict, hash=False)  # other methods' scores, by column
    roads: str | None = None
    traffic: float | None = None


def with_other_times(cases: list[Case], roads: str | None, traffic: float | None) -> list[Case]:
    """The cases with other travel times. They get new names, since no known score or earlier run applies to them."""
    if roads is None and traffic is None:
        return cases
    marks = [Path(roads).name] if roads else []
    mark = "+".join([*marks, *([] if traffic is None else [f"x{traffic:g}"])])
    return [Case(f"{case.name}+{mark}", case.path, case.collection, roads=roads, traffic=traffic) for case in cases]


def find_cases(folder: Path, patterns: Sequence[str] = (), every: int = 1) -> list[Case]:
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    folder = folder.resolve()
    paths = sorted(filter(_is_instance, folder.rglob("*")), key=_natural_order)
    read_table = cache(_read_table)
    paths = _with_fleets(paths, lambda path: read_table(table) if (table := _table_for(path, folder)) else {})
    stems = Counter(path.stem for path in paths)
    cases = []
    for path in paths:
        name = path.stem if stems[path.stem] == 1 else path.relative_to(folder).as_posix()
        if patterns and not any(fnmatchcase(name, pattern) for pattern in patterns):
            continue
        table = _table_for(path, folder)
        row = read_table(table).get(path.stem, {}) if table else {}
        cases.append(_case(name, path, (table.parent if table else folder).name, row))
    if not cases:
        wanted = f" that matches {' or '.join(patterns)}" if patterns else ""
        raise InputError(f"{folder}: no scenario, .oplib file, or Chao or TOPTW .txt file{wanted}")
    return cases[::every]


def _is_instance(path: Path) -> bool:
    """Whether a file is an instance, by its suffix and its content: plans and notes may lie in the same folder."""
    mark = _MARKS.get(path.suffix.lower())
    if mark is None or not path.is_file():
        return False
    with naming_file(path):
        return re.search(mark, path.read_bytes().replace(b"\0", b"")) is not None or _lacks_fleet(path)


def _lacks_fleet(path: Path) -> bool:
    """Whether it is a TOPTW file, which does not give the number of vehicles."""
    return path.suffix.lower() == ".txt" and is_toptw(path.read_bytes())


def _with_fleets(paths: list[Path], listed_with: Callable[[Path], Iterable[str]]) -> list[Path]:
    """A TOPTW file c101.txt stands for each c101_mN of its table. Smaller fleets come first."""
    found = []
    for path in paths:
        names = map(FLEET_IN_NAME.fullmatch, listed_with(path) if _lacks_fleet(path) else ())
        fleets = [(int(name[2]), path.with_stem(name[0])) for name in names if name and name[1] == path.stem]
        found += fleets or [(0, path)]
    return list(dict.fromkeys(path for _vehicles, path in sorted(found, key=lambda fleet: fleet[0])))


def _natural_order(path: Path) -> list[str | int]:
    return [int(part) if index % 2 else part for index, part in enumerate(re.split("([0-9]+)", path.as_posix()))]


def _table_for(path: Path, folder: Path) -> Path | None:
    """The nearest table of reference scores above an instance, looking no higher than the parent of `folder`."""
    parents = [parent for parent in path.parents if parent.is_relative_to(folder.parent)]
    return next((parent / name for parent in parents for name in _TABLES if (parent / name).is_file()), None)


def _read_table(path: Path) -> dict[str, dict[str, float]]:
    with naming_file(path):
        lines = unicode_text(path.read_bytes()).strip().splitlines() or [""]
        header, *rows = csv.reader(lines, delimiter=max(",;\t", key=lines[0].count))
        columns = [column.strip().lower() for column in header[1:]]
        if not {"optimum", "best_known"} & set(columns):
            raise InputError("it needs a column named optimum or best_known")
        return {row[0].strip(): _figures(columns, row[1:], number) for number, row in enumerate(rows, 2) if row}


def _figures(columns: list[str], cells: list[str], row: int) -> dict[str, float]:
    figures = {}
    for column, cell in zip(columns, cells, strict=False):
        try:
            value = float(cell.replace(",", "."))
        except ValueError:
            value = math.nan
        if math.isfinite(value):
            figures[column] = value
        elif cell.strip() and column in _FACTS:
            raise InputError(f"row {row}, {column}: must be a number (found: {cell!r})")
    return figures


def _case(name: str, path: Path, collection: str, row: dict[str, float]) -> Case:
    best_known = row.get("optimum", row.get("best_known"))
    is_proven = best_known is not None and ("optimum" in row or row.get("bound") == best_known)
    listed = {column: score for column, score in row.items() if column not in _FACTS}
    return Case(name, path, collection, best_known, is_proven, listed)
