"""`runs.csv`: a row for each run, written as it ends, so that a benchmark can be resumed."""

import csv
import io
import os
from pathlib import Path
from typing import NamedTuple

from modtop._bench.runs import Result
from modtop._errors import InputError
from modtop._files.errors import noticing_other_programs
from modtop._files.reading import naming_file


class Run(NamedTuple):
    instance: str
    algorithm: str
    seed: int
    patients: int
    score: float
    bound: float  # infinite for a peer
    total_min: float
    seconds: float


class Journal:
    def __init__(self, path: Path) -> None:
        self._path = path
        with naming_file(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            content = path.read_bytes() if path.exists() else b""
            whole = content[: content.rfind(b"\n") + 1]  # a crash may have cut the last row short
            self.runs = _parse(whole.decode("utf-8-sig", errors="replace"))
            if len(whole) < len(content):
                os.truncate(path, len(whole))
        if not whole:
            self._append(Run._fields)

    def add(self, result: Result) -> Run:
        task, plan = result.task, result.plan
        assert plan is not None
        bound = float("inf") if plan.bound is None else plan.bound
        figures = plan.score, bound, round(plan.total_min, 3), round(plan.search_seconds, 3)
        run = Run(task.name, task.contender.label, task.seed, result.patients, *figures)
        self._append(run)
        self.runs.append(run)
        return run

    def _append(self, row: tuple[object, ...]) -> None:
        with (
            naming_file(self._path),
            noticing_other_programs(self._path),
            self._path.open("a", newline="", encoding="utf-8") as file,
        ):
            csv.writer(file, lineterminator="\n").writerow(row)


def _parse(text: str) -> list[Run]:
    rows = [row for row in csv.reader(io.StringIO(text, newline="")) if row]
    if rows and tuple(rows[0]) != Run._fields:
        raise InputError("this is not a record of runs; choose another --out")
    runs = []
    for number, row in enumerate(rows[1:], 2):
        try:
            runs.append(Run(row[0], row[1], int(row[2]), int(row[3]), *map(float, row[4:])))
        except (ValueError, TypeError, IndexError):
            raise InputError(f"row {number} cannot be read; delete it, and that run is made again") from None
    return runs
