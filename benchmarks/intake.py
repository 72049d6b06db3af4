"""Times the reading of lists, the refusal of oversized ones, and `modtop solve` outside its search."""

import argparse
import csv
import io
import json
import os
import random
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

from openpyxl import Workbook
from processes import MODTOP, measure

PANDAS = [sys.executable, "-c", "import sys, pandas; getattr(pandas, sys.argv[1])(sys.argv[2])"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds tunis/days/p300.json")
    parser.add_argument("--patients", type=int, default=10_000)
    arguments = parser.parse_args()
    day = arguments.data / "tunis" / "days" / "p300.json"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["MODTOP_HOME"] = str(folder / "home")
        print("| work | wall (s) | CPU (s) | peak memory (MB) |\n|---|---:|---:|---:|")
        for row in (*solving(day, folder), *reading(day, arguments.patients, folder), *refusing(folder)):
            print("| {} | {:.2f} | {:.2f} | {:.0f} |".format(*row), flush=True)


def solving(day: Path, folder: Path) -> Iterator[tuple[str, float, float, float]]:
    plan = folder / "plan.json"
    command = [*MODTOP, "solve", day, "--seconds", "0.1", "--threads", "1", "--out", plan]
    measure(command)  # compiles, if that is still to do
    for title, more in (("JSON", []), ("JSON, CSV and PDF", ["--out", folder / "p.csv", "--out", folder / "p.pdf"])):
        wall, cpu, memory = measure([*command, *more])
        search = json.loads(plan.read_bytes())["search_seconds"]
        yield f"`solve` outside the search, 300 patients, to {title}", wall - search, cpu - search, memory


def reading(day: Path, count: int, folder: Path) -> Iterator[tuple[str, float, float, float]]:
    known = json.loads(day.read_bytes())["patients"]
    rows = [["N°", "Nom", "Téléphone", "Latitude", "Longitude", "Score"]]
    for index in range(count):
        patient = known[index % len(known)]
        rows.append(
            [f"{index:05d}", f"Synthétique {index}", f"{index:08d}", patient["lat"], patient["lon"], patient["score"]]
        )
    for name, table in (("list.csv", rows), ("calls.csv", with_symptoms(rows))):
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(table)
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet()
    for row in rows:
        sheet.append(row)
    workbook.save(folder / "list.xlsx")
    for name, loader in (("list.csv", "read_csv"), ("list.xlsx", "read_excel"), ("calls.csv", "read_csv")):
        yield f"`patients`, {count:,} rows of {name}", *measure([*MODTOP, "patients", folder / name])
        yield f"baseline: pandas `{loader}` of the same, unchecked", *measure([*PANDAS, loader, folder / name])


def with_symptoms(rows: list[list]) -> list[list]:
    """An age and a sentence of symptoms in place of each score. Most sentences occur once."""
    rng = random.Random(1)
    said = ["fièvre", "toux sèche", "dyspnée", "pas de fièvre", "maux de tête", "fatigue", "diarrhée", "sans toux"]
    return [[*rows[0][:-1], "Âge", "Symptômes"]] + [
        [*row[:-1], rng.randint(1, 95), f"{', '.join(rng.sample(said, 3))} depuis {rng.randint(1, 30)} jours"]
        for row in rows[1:]
    ]


def refusing(folder: Path) -> Iterator[tuple[str, float, float, float]]:
    workbook, sparse, bomb = Workbook(), io.BytesIO(), io.BytesIO()
    workbook.worksheets[0]["A1"] = workbook.worksheets[0]["CA1000000"] = 1
    workbook.save(sparse)
    with (
        zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w", force_zip64=True) as sheet,
    ):
        for _ in range(2048):
            sheet.write(b" " * 2**20)
    files = {
        "a workbook that unpacks to 2 GB": bomb.getvalue(),
        "two cells a million rows apart": sparse.getvalue(),
        "JSON nested 100,000 deep": b"[" * 100_000,
        "a million rows": b"lat,lon,score\n" + b"36.8,10.2,1\n" * 10**6,
    }
    for title, content in files.items():
        (folder / "refused").write_bytes(content)
        yield f"refusing {title}", *measure([*MODTOP, "patients", folder / "refused"], exit_code=2)


if __name__ == "__main__":
    main()
