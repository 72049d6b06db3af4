"""Simulated days in the office's database."""

import numpy as np

from modtop._model.reports_json import read_reports
from modtop._store import days
from tests.learning import simulation as sim

TRUTH = sim.Truth(traffic=1.8, visit_min=14, leg=0.0, visit=0.0, day=0.0)


def store_reported_day(seed=0, truth=TRUTH, tapping=None, **town):
    rng = np.random.default_rng(seed)
    day, plan = sim.town_day(rng, **town)
    day_id = days.create_day(day, plan)
    days.add_reports(day_id, read_reports(day, sim.driven(day, plan, truth, rng, tapping)))
    return day_id
