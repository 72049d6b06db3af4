"""Times every export of one large day, in each language. Target: the PDF for 3,000 patients in under 30 s."""

import argparse
import random
import time
from dataclasses import replace
from pathlib import Path

import modtop
from modtop._export.formats import KINDS, render
from modtop._i18n import LANGUAGES, language

_WORDS = {
    "latin": ("Hélène Amine Salma Karim Noël Yasmine", "Trabelsi Gharbi Aïssa Mejri Béji", "rue d'Égypte, Cité"),
    "arabic": ("محمد أمين سلمى كريم فاطمة ياسمين", "الطرابلسي الغربي عيسى الماجري الباجي", "نهج مصر، حي"),
}


def with_synthetic_details(scenario):
    """Names and addresses cost most of a PDF's time, and Arabic ones most of all; half are Arabic."""
    rng, patients = random.Random(1), []
    for number, patient in enumerate(scenario.patients):
        given, family, street = _WORDS["arabic" if number % 2 else "latin"]
        name = " ".join([*rng.sample(given.split(), 2), rng.choice(family.split())])
        address = f"{rng.randint(1, 200)} {street} {rng.choice(family.split())} {rng.randint(1, 9)}"
        patients.append(replace(patient, name=name, address=address, phone=f"00 {number:06d}"))
    return replace(scenario, patients=tuple(patients))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", type=Path, help="the folder of scenario files")
    parser.add_argument("--day", default="p3000.json")
    parser.add_argument("--seconds", type=float, default=3, help="of search, for the plan to export")
    parser.add_argument("--languages", nargs="+", default=list(LANGUAGES), choices=LANGUAGES)
    parser.add_argument("--roads", help="installed, or an extract")
    arguments = parser.parse_args()
    scenario = with_synthetic_details(modtop.load(arguments.days / arguments.day, roads=arguments.roads))
    plan = modtop.solve(scenario, seconds=arguments.seconds, seed=1)
    visited = len(scenario.patients) - len(plan.unvisited)
    print(f"{arguments.day}: {len(scenario.patients)} patients, {visited} visited, {len(plan.routes)} routes\n")
    print("| file | language | wall s | CPU s | MB |\n|---|---|---:|---:|---:|")
    for kind in KINDS:
        for code in arguments.languages if kind == "pdf" else arguments.languages[:1]:
            wall, cpu = time.perf_counter(), time.process_time()
            with language.using(code):
                size = len(render(kind, scenario, plan))
            wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
            print(f"| {kind} | {code} | {wall:.2f} | {cpu:.2f} | {size / 1e6:.2f} |", flush=True)


if __name__ == "__main__":
    main()
