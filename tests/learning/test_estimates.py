"""What `modtop.learn_times` recovers from simulated days, and what it declines to say."""

import json
from dataclasses import replace

import numpy as np
import pytest

import modtop
from modtop._geo.travel.travel_times import with_matrix, with_traffic
from modtop._model.scenario import Break
from modtop._model.travel import Matrix, Travel
from tests.learning import simulation as sim
from tests.learning.simulation import Truth

SLOW = Truth(traffic=1.8, visit_min=14)
EXACT = replace(SLOW, leg=0.0, visit=0.0, day=0.0)  # so that any error is the estimator's own


def simulated(truth, tapping=None, *, seed=0, days=3, change=lambda day: day, **town):
    rng, found = np.random.default_rng(seed), []
    for _day in range(days):
        day, plan = sim.town_day(rng, **town)
        day = change(day)
        found.append((day, plan, sim.driven(day, plan, truth, rng, tapping)))
    return found


def learned(days):
    return modtop.learn_times(days).to_dict()


def means(found):
    return found["traffic"]["real"], found["visit_min"]["real"]


@pytest.mark.parametrize("tapping", [None, sim.mixed(sim.late(0.2, 8), sim.batched(0.2))], ids=["prompt", "bad"])
@pytest.mark.parametrize("true", [(1.0, 7.0), (1.8, 14.0), (1.1, 15.0), (2.2, 8.0)], ids=str)
def test_300_visits_recover_traffic_and_visit_within_a_tenth(true, tapping):
    truth = Truth(traffic=true[0], visit_min=true[1])
    found = learned(simulated(truth, tapping, crews=12, radius_km=15))
    assert found["reported_visits"] == 300
    assert means(found) == pytest.approx(true, rel=0.1)


def test_skewed_durations_give_their_means_not_their_medians():
    truth = replace(SLOW, leg=0.5, visit=0.6, day=0.2)  # the median visit is 14 % under the mean
    found = learned(simulated(truth, sim.late(0.1, 10), days=25, crews=12))
    assert means(found) == pytest.approx((1.8, 14), rel=0.05)
    spreads = [found[f"{name}_variation"]["real"] for name in ("leg", "visit", "traffic")]
    assert spreads == pytest.approx([0.5, 0.6, 0.2], rel=0.2)


@pytest.mark.parametrize(
    ("truth", "tapping"),
    [
        (EXACT, sim.late(0.15, 15)),
        (EXACT, sim.batched(0.5, shuffled=True)),
        (EXACT, sim.left_until(0.5, 200)),
        (EXACT, sim.missing(0.15)),
        (EXACT, sim.remembered(0.1)),
        (EXACT, sim.typed(0.2)),
        (replace(EXACT, departure_min=20), None),
        (replace(EXACT, laboratory_min=8), None),
        (replace(EXACT, pauses=0.1), None),
        (replace(EXACT, absent=0.15, closed_door_min=5), None),
    ],
    ids=["late", "batched", "evening", "missing", "remembered", "typed", "departure", "laboratory", "pauses", "absent"],
)
def test_no_mishap_skews_the_figures(truth, tapping):
    assert means(learned(simulated(truth, tapping, days=2))) == pytest.approx((1.8, 14), rel=0.025)


def test_late_taps_are_not_taken_for_variation():
    found = learned(simulated(replace(SLOW, visit=0.15), sim.late(1.0, 2), days=8))
    assert found["visit_variation"]["real"] == pytest.approx(0.15, abs=0.04)


def test_short_waits_for_windows_and_a_short_break_are_not_work():
    day, plan, reports = simulated(EXACT, days=1, visits=150)[0]
    waits = {report["patient"]: report["at"] - 14 + 3 for report in reports[2::8] if "patient" in report}
    patients = tuple(replace(p, not_before=waits.get(p.id)) for p in day.patients)
    rest = Break(minutes=10.0, not_before="11:00", not_after="11:30")
    noisy = replace(EXACT, visit=0.1)
    for ruled, routes in [
        (replace(day, patients=patients), plan.routes),
        (replace(day, rest_break=rest), tuple(replace(route, break_at_min=660.0) for route in plan.routes)),
    ]:
        reports = sim.driven(ruled, replace(plan, routes=routes), noisy, np.random.default_rng(1))
        found = learned([(ruled, plan, reports)])
        assert found["visits"] <= 144
        assert means(found) == pytest.approx((1.8, 14), rel=0.04)


def test_the_time_around_a_breakdown_is_left_out():
    day, plan, reports = simulated(EXACT, days=1)[0]
    broken = {"ambulance": "D-1", "outcome": "broken_down", "at": reports[4]["at"] - 11}
    assert learned([(day, plan, reports)])["visits"] == 100
    assert learned([(day, plan, [*reports, broken])])["visits"] == 99


def test_households_tell_set_up_from_the_visit():
    found = learned(simulated(replace(SLOW, setup_min=6), households=0.25, crews=12))
    assert found["setup_min"]["real"] == pytest.approx(6, abs=1.5)
    assert found["visit_min"]["real"] == pytest.approx(14, rel=0.1)


def test_without_households_the_visit_takes_up_the_unplanned_set_up():
    found = learned(simulated(replace(EXACT, setup_min=6), days=1, change=lambda day: replace(day, setup_min=2.0)))
    assert (found["setup_min"]["status"], found["setup_min"]["real"]) == ("not_separable", None)
    assert found["visit_min"]["real"] == pytest.approx(14 + 6 - 2, rel=0.01)


def test_visits_with_minutes_of_their_own_are_a_figure_apart():
    def some_stated(day):
        patients = (replace(p, service_min=(10.0, 20.0, 40.0)[row % 3]) for row, p in enumerate(day.patients))
        return replace(day, patients=tuple(patients))

    found = learned(simulated(replace(EXACT, stated_ratio=0.9), days=1, visits=120, change=some_stated))
    assert (found["visit_min"]["visits"], found["visit_min"]["real"]) == (40, pytest.approx(14, rel=0.01))
    stated = found["stated_visit_min"]
    assert (stated["visits"], stated["planned"], stated["real"]) == (80, 30, pytest.approx(27, rel=0.01))


def as_table(day, source, factor=1.0):
    return with_matrix(day, Matrix(day.places, factor * day.times.table(day.places)), source, "")


def test_days_planned_with_other_factors_and_sources_pool():
    first, second, third, last = simulated(EXACT, days=4, visits=40)
    days = [
        (replace(first[0], travel=Travel()), *first[1:]),  # another estimate altogether
        (with_traffic(as_table(second[0], "osm"), 2.5), *second[1:]),
        (as_table(third[0], "matrix", 2.0), *third[1:]),  # planned at 2.6 times free flow, whatever the day says
        (with_traffic(last[0], 1.0), *last[1:]),
    ]
    found = learned(days)
    assert means(found) == pytest.approx((1.8, 14), rel=0.01)
    assert found["table"]["real"] == pytest.approx(1.8 / 2.6, rel=0.01)
    assert [found[name]["visits"] for name in ("traffic", "table", "visit_min")] == [120, 40, 160]


def test_a_source_that_disagrees_does_not_pull_the_factor():
    first, last = simulated(EXACT, days=2)
    found = learned([(as_table(first[0], "osrm", 0.6), *first[1:]), last])
    assert means(found) == pytest.approx((1.8, 14), rel=0.01)


@pytest.mark.parametrize(
    "days",
    [
        lambda: simulated(SLOW, days=1, visits=20),
        lambda: simulated(SLOW, days=1, crews=1),
        lambda: simulated(SLOW, sim.batched(1.0), days=1),
        lambda: simulated(SLOW, sim.missing(1.0), days=1),
        lambda: simulated(SLOW, lambda events, _rng: [{**e, "source": "assumed"} for e in events], days=1),
        lambda: simulated(SLOW, lambda events, rng: [{**e, "at": rng.uniform(-1e9, 1e9)} for e in events], days=1),
    ],
    ids=["few visits", "one crew", "all at the laboratory", "no reports", "assumed times", "absurd times"],
)
def test_no_figure_is_invented(days):
    found = json.loads(json.dumps(learned(days()), allow_nan=False))
    figures = [figure for figure in found.values() if isinstance(figure, dict)]
    assert len(figures) == 6
    assert {(figure["status"], figure["real"]) for figure in figures} == {("too_few_reports", None)}


def test_legs_too_short_to_see_give_no_traffic_factor():
    found = learned(simulated(SLOW, days=1, radius_km=0.1))
    assert (found["traffic"]["status"], found["visit_min"]["status"]) == ("too_few_reports", "measured")


def test_reports_count_once_in_whatever_order_and_form_they_come():
    ((day, plan, reports),) = simulated(SLOW, days=1)
    taken_in = modtop._api._reported(day, plan, reports[::2])
    assert learned([(taken_in, plan, reports[::-1] * 2)]) == learned([(day, plan, reports)])


def test_bad_days_are_named():
    ((day, plan, reports),) = simulated(SLOW, days=1, visits=6)
    for days, message in [
        ([], "days: must not be empty"),
        (day, "days: must be a list"),
        ((day, plan, reports), "days, row 1: must be a problem, its plan and its reports"),
        ([(day, plan, []), (day, plan, [{**reports[0], "patient": "X"}])], "days, row 2: reports, row 1: .* patient X"),
    ]:
        with pytest.raises(modtop.InputError, match=message):
            modtop.learn_times(days)
