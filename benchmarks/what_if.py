"""Times the what-if questions on one day, and measures their luck beside that of solving each variant afresh.

python benchmarks/what_if.py FOLDER [--day p300.json] [--repeats 4]
"""

import argparse
import statistics
import time
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import modtop
from modtop._model.clock import clock_minutes, clock_text
from modtop._planning.during_day.entering import due_by
from modtop._planning.during_day.following import with_reports
from modtop._planning.during_day.route_changes import route_changes
from modtop._planning.during_day.whereabouts import whereabouts
from modtop._planning.rules import with_crew


def timed(call, *arguments, **options):
    started = time.perf_counter()
    answer = call(*arguments, **options).to_dict()
    return answer, time.perf_counter() - started


def afresh(day, seed, seconds, **changes):
    return modtop.solve(modtop.load({**modtop.as_dict(day), **changes}), seconds=seconds, seed=seed).to_dict()["score"]


def falls(scores):
    return sum(after < before for before, after in pairwise(scores))


def spread(values):
    return f"{statistics.mean(values):+.0f} (from {min(values):+.0f} to {max(values):+.0f})"


def single_changes(day, plans):
    """The same questions, asked of plans from different seeds."""
    document = modtop.as_dict(day)
    hospital, tmax = document["hospitals"][0], document["tmax_min"]
    larger = [{**hospital, "capacity": hospital["capacity"] + 10}, *document["hospitals"][1:]]
    questions = {
        "a change that cannot matter (Tmax + 0.000001 min)": ({"tmax_min": tmax + 1e-6}, {"tmax_min": tmax + 1e-6}),
        "Tmax + 10 min": ({"tmax_min": tmax + 10}, {"tmax_min": tmax + 10}),
        "10 more tests at one laboratory": (
            {"capacities": {hospital["id"]: hospital["capacity"] + 10}},
            {"hospitals": larger},
        ),
    }
    for name, (change, edit) in questions.items():
        answers = [timed(modtop.what_if, day, plan, **change) for plan in plans]
        plain = [afresh(day, 100 + n, 2, **edit) - plan.to_dict()["score"] for n, plan in enumerate(plans)]
        gains = [answer["gain"] for answer, _seconds in answers]
        yield name, max(seconds for _answer, seconds in answers), 2, f"gain {spread(gains)}", f"gain {spread(plain)}"


def long_questions(day, plan):
    values = [modtop.as_dict(day)["tmax_min"] + step for step in range(-4, 6)]
    answer, seconds = timed(modtop.curve, day, plan, "tmax_min", values=values)
    ours = falls([point["score"] for point in answer["points"]])
    plain = falls([afresh(day, 200 + n, 1.6, tmax_min=value) for n, value in enumerate(values)])
    yield "curve of ten Tmax, 1 min apart", seconds, 20, f"falls {ours} times", f"falls {plain} times"
    answer, seconds = timed(modtop.next_steps, day, plan)
    best = answer["steps"][0]
    yield f"ranking of {len(answer['steps'])} steps", seconds, 20, f"best: {best['text']}, {best['gain']:+.0f}", ""


def replanning(day, plan):
    """Beside a fresh plan for the same crews, free at the same places and times."""
    now = clock_minutes(day.shift_start) + round(day.tmax_min / 3)
    day = with_reports(day, plan, due_by(day, plan, now, day.ambulance_by_id))
    day = with_crew(day, plan.routes[0].ambulance, out_of_service=True)
    answer, seconds = timed(modtop.replan, day, plan, clock_text(now))
    free = tuple(found.free_at for found in whereabouts(day, plan, now).values())
    fresh = modtop.solve(replace(day, crews=free), seconds=3)
    ours = f"score {answer['plan']['score']:.0f}, {len(answer['changes'])} routes changed"
    plain = f"score {fresh.score:.0f}, {len(route_changes(day, plan.routes, fresh.routes))} routes changed"
    yield "re-plan after a breakdown", seconds, "", ours, plain


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds the day")
    parser.add_argument("--day", default="p300.json")
    parser.add_argument("--repeats", type=int, default=4)
    arguments = parser.parse_args()
    day = modtop.load(arguments.folder / arguments.day)
    plans = [modtop.solve(day, seconds=2, seed=seed) for seed in range(1, arguments.repeats + 1)]
    modtop.what_if(day, plans[0], tmax_min=1, seconds=0.1)  # loads the kernels, which no question should be timed with
    print("| question | seconds | target | answer | each variant solved afresh |\n|---|---|---|---|---|")
    for rows in (single_changes(day, plans), long_questions(day, plans[0]), replanning(day, plans[0])):
        for name, seconds, target, ours, plain in rows:
            print(f"| {name} | {seconds:.1f} | {target} | {ours} | {plain} |", flush=True)


if __name__ == "__main__":
    main()
