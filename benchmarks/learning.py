"""How often simulated reports give the true traffic factor and visit minutes within 10 %, beside plain least squares.

python benchmarks/learning.py [--seeds 100] [--visits 300] [--day KIND] [--taps HABIT]

Each seed draws a true traffic factor from 1 to 2 and true visit minutes from 7 to 15; the plans assume 1.3 and 10.
A figure that is withheld as too uncertain counts as a miss.
"""

import argparse
import sys
import time
from collections import defaultdict
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import modtop
from modtop._geo.sample_days import sample_day, with_every_rule
from modtop._geo.travel.usual_travel import USUAL_TRAVEL
from modtop._model.plan import by_ambulance
from tests.learning import simulation as sim

PLANS = 12  # of each kind that the solver plans
HABITS = {
    "prompt": None,
    "late": sim.late(0.4, 5),
    "batched": sim.batched(0.4, shuffled=True, seconds=20),
    "all late": sim.late(1.0, 3),
    "evening": sim.left_until(0.4, 180),
    "forgotten": sim.mixed(sim.remembered(0.08), sim.missing(0.08)),
    "typed": sim.typed(0.5),
    "mixed": sim.mixed(
        sim.late(0.15, 12), sim.batched(0.15, shuffled=True), sim.left_until(0.1, 30), sim.typed(0.1), sim.missing(0.03)
    ),
    "in threes": sim.in_groups(3),
    "early or late": sim.mixed(sim.early(0.3), sim.late(0.1, 20)),
}
MISHAPS = {"departure_min": 12.0, "laboratory_min": 4.0, "closed_door_min": 3.0, "absent": 0.06, "pauses": 0.02}


@cache
def city_day(seed, tmax_min, ambulances, has_rules):
    day = sample_day(150, seed=seed, tmax_min=tmax_min, ambulances=ambulances)
    day = replace(day, travel=USUAL_TRAVEL, patients=tuple(replace(p, service_min=10.0) for p in day.patients))
    day = with_every_rule(day, seed) if has_rules else day
    return day, modtop.solve(day, generations=1, threads=1)


def in_the_city(tmax_min, ambulances=None, *, has_rules=False):
    return lambda rng: city_day(int(rng.integers(PLANS)), tmax_min, ambulances, has_rules)


# For each kind of day: how to make one, and what else is true of it.
DAYS = {
    "city": (in_the_city(180), {}),
    "mishaps": (in_the_city(180), MISHAPS),
    "every rule": (in_the_city(480, 6, has_rules=True), {"setup_min": 6.0}),
    "short shifts": (in_the_city(100), {}),
    "long shifts": (in_the_city(480, 4), {}),
    "dense": (lambda rng: sim.town_day(rng, visits=120, crews=5, radius_km=1.5), {}),
}


def simulated(kind, habit, visits, rng):
    """Whole crews' days, until they hold that many planned visits."""
    make, more = DAYS[kind]
    truth = sim.Truth(traffic=rng.uniform(1, 2), visit_min=rng.uniform(7, 15), **more)
    days = []
    while visits > 0:
        day, plan = make(rng)
        routes = []
        for own in by_ambulance(plan.routes).values():
            if visits > 0:
                routes += own
                visits -= sum(len(route.patients) for route in own)
        plan = replace(plan, routes=tuple(routes))
        days.append((day, plan, sim.driven(day, plan, truth, rng, HABITS[habit])))
    return truth, days


def least_squares(days):
    """The minutes between a crew's successive taps, against free-flow driving, visits and stops."""
    rows, minutes = [], []
    for day, _plan, reports in days:
        last = {name: (ambulance.depot, ambulance.start_min) for name, ambulance in day.ambulance_by_id.items()}
        for report in sorted(reports, key=lambda report: report["at"]):
            site = day.patient_by_id.get(report.get("patient")) or day.hospital_by_id[report["hospital"]]
            before, since = last[report["ambulance"]]
            driving = day.times.legs([before.place, site.place])[0] / day.travel.traffic_factor
            rows.append((driving, report["outcome"] == "done", "patient" in report and driving > 0))
            minutes.append(report["at"] - since)
            last[report["ambulance"]] = site, report["at"]
    columns = 3 if days[0][0].setup_min else 2
    return np.linalg.lstsq(np.array(rows)[:, :columns], minutes)[0][:2]


def measure(kind, habit, seeds, visits):
    found = defaultdict(list)
    for seed in range(seeds):
        truth, days = simulated(kind, habit, visits, np.random.default_rng([visits, seed]))
        started = time.process_time()
        learned = modtop.learn_times(days).to_dict()
        found["seconds"].append(time.process_time() - started)
        peer = dict(zip(("traffic", "visit_min"), least_squares(days), strict=True))
        true = {name: getattr(truth, name) for name in ("traffic", "visit_min", "setup_min")}
        true |= {"leg_variation": truth.leg, "visit_variation": truth.visit, "traffic_variation": truth.day}
        for name, value in true.items():
            if (figure := learned[name])["real"] is not None and value:
                found[name].append(figure["real"] / value - 1)
                found[name, "holds"].append(figure["low"] <= value <= figure["high"])
            if name in peer:
                found[name, "peer"].append(peer[name] / value - 1)
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--visits", type=int, default=300)
    parser.add_argument("--day", action="append", choices=DAYS)
    parser.add_argument("--taps", action="append", choices=HABITS)
    arguments = parser.parse_args()

    def share(flags):
        return f"{100 * np.sum(flags) / arguments.seeds:3.0f} %"

    for kind in arguments.day or DAYS:
        for habit in arguments.taps or HABITS:
            found = measure(kind, habit, arguments.seeds, arguments.visits)
            print(f"{kind}; taps {habit}; {np.median(found['seconds']):.2f} s of CPU a fit")
            for name in ("traffic", "visit_min", "setup_min", "leg_variation", "visit_variation", "traffic_variation"):
                errors, peer = np.array(found[name]), np.array(found[name, "peer"])
                line = f"  {name:18} given {share(len(errors))}"
                if errors.size:
                    line += f", within 10 % {share(abs(errors) <= 0.1)}, bias {100 * errors.mean():+5.1f} %"
                    line += f", range holds {100 * np.mean(found[name, 'holds']):3.0f} %"
                if peer.size:
                    line += f"; least squares {share(abs(peer) <= 0.1)}, bias {100 * peer.mean():+5.1f} %"
                if errors.size or peer.size:
                    print(line, flush=True)


if __name__ == "__main__":
    main()
