"""A benchmark's results: tables for the terminal, CSV files, charts, and the summary that the dashboard shows."""

import json
import platform
from datetime import date
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from modtop._bench.benchmark import Benchmark, missing_tasks
from modtop._bench.charts import gap_charts
from modtop._bench.contenders import PEERS
from modtop._bench.journal import Journal
from modtop._bench.statistics import by_instance, paired_tests, summary
from modtop._files.atomic import write_whole
from modtop._model.settings import all_cores
from modtop._version import VERSION

_SUMMARY_HEADINGS = {
    "collection": "set",
    "algorithm": "algorithm",
    "instances": "instances",
    "runs": "runs",
    "reached": "at best known",
    "beaten": "above it",
    "best_gap": "gap of best %",
    "mean_gap": "gap of mean %",
    "proven_gap": "proven gap %",
    "seconds": "s a run",
}
_TEST_HEADINGS = {"collection": "set", "difference": "lead %", "t_p": "p (t)", "wilcoxon_p": "p (Wilcoxon)"}


def write_report(benchmark: Benchmark, journal: Journal) -> str:
    """Writes the tables, charts and summary into the output folder, and returns the text for the terminal."""
    runs = benchmark.own(journal.runs)
    if not runs:
        return "No run has ended yet."
    rows = by_instance(benchmark.cases, runs)
    totals, tests = summary(rows), paired_tests(rows)
    method = _method(benchmark, journal)
    stored = {"method": method, "summary": _records(totals), "tests": _records(tests)}
    tables = {"instances.csv": rows, "summary.csv": totals, "tests.csv": tests}
    files = {name: table.to_csv(index=False, float_format="%.10g").encode() for name, table in tables.items()}
    files |= {"gaps.png": gap_charts(rows), "summary.json": json.dumps(stored, indent=1).encode() + b"\n"}
    write_whole({benchmark.out / name: content for name, content in files.items()})

    named = totals.assign(algorithm=totals["algorithm"].where(totals["measured"], totals["algorithm"] + " (listed)"))
    parts = [markdown(named[list(_SUMMARY_HEADINGS)].rename(columns=_SUMMARY_HEADINGS))]
    if len(tests):
        parts += ["One-sided paired tests on the gap of the best run:", markdown(tests.rename(columns=_TEST_HEADINGS))]
    if method["runs_missing"]:
        parts.append(f"Up to {method['runs_missing']} runs are missing. The same command resumes them.")
    return "\n\n".join([*parts, f"Tables and charts are in {benchmark.out}"])


def markdown(table: pd.DataFrame) -> str:
    cells = [list(table.columns), *([_cell(value) for value in row] for row in table.itertuples(index=False))]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells)


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return "" if pd.isna(value) else f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    return json.loads(table.to_json(orient="records", double_precision=6))


def _method(benchmark: Benchmark, journal: Journal) -> dict[str, Any]:
    missing = list(missing_tasks(benchmark, journal))
    peers = sorted({contender.algorithm for contender in benchmark.contenders} & set(PEERS))
    return {
        "date": date.today().isoformat(),
        "processor": _processor(),
        "cores": all_cores(),
        "versions": {"modtop": VERSION} | {name: version(name) for name in peers},
        "seeds": benchmark.seeds,
        "seeds_complete": missing[0].seed - 1 if missing else benchmark.seeds,
        "runs_missing": len(missing),
        "skips_solved": benchmark.skips_solved,
    }


def _processor() -> str:
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor() or platform.machine()
