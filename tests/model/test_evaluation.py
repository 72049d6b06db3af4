"""The evaluation of a route: worked examples, and its agreement with the kernels' and with the checker."""

import random
from dataclasses import replace

import numpy as np
import pytest

from modtop._model.checker import broken_rules
from modtop._model.distance import distance_km
from modtop._model.evaluation import after_visit, evaluate, laboratory_loads, laboratory_room, spare_minutes
from modtop._model.plan import Plan, Unvisited
from modtop._model.scenario import Crew, Depot, Hospital, Patient, Scenario
from modtop._model.segments import TIME_TOLERANCE_MIN, Segment, join, minutes_to_fit, stacked
from modtop._model.travel import Travel
from modtop._solve import evaluation as kernels
from modtop._solve.instance import NO_WAY, Tour, legs
from modtop._solve.reduction import reduce_scenario
from tests.days import random_day, street_day


def with_fields(day, name, **fields):
    return replace(day, patients=tuple(replace(p, **fields) if p.id == name else p for p in day.patients))


def test_it_gives_each_stops_times_and_the_load():
    day = street_day([(10, 1), (25, 1)], hospitals=((20, 5), (0, 3)), service=4)
    found = evaluate(day, "D-1", ["P1", "P2"], "H1")
    assert [(stop.start_min, stop.leave_min) for stop in found.stops] == [(490, 494), (509, 513)]
    assert (found.trips[0].depart_min, found.end_min, found.duration_min) == (480, 518, 38)
    assert (len(found.stops), found.overrun_min, found.broken) == (2, -22, set())
    assert laboratory_loads(day, found.routes) == {"H1": 2, "H2": 0}
    assert laboratory_room(day, found.routes) == {"H1": 3, "H2": 3}
    assert [spare_minutes(replace(day, tmax_min=t), "D-1", found.routes) for t in (30, 38, 60, 60.9)] == [0, 0, 22, 22]
    assert spare_minutes(day, "D-1", ()) == 60


@pytest.mark.parametrize(("absent", "done", "used_min"), [(False, ("P1",), 14), (True, (), 10)])
def test_a_visit_moves_the_crew_on(absent, done, used_min):
    day = street_day([(10, 1)], service=4)
    crew = after_visit(day, day.ambulance_by_id["D-1"], day.patients[0], absent=absent)
    assert crew == Crew(ambulance="D-1", done=done, at="P1", used_min=used_min)


def test_a_day_under_way_goes_on_from_where_the_crew_stands():
    crew = Crew(ambulance="D-1", done=("P1",), at="P1", used_min=55)
    day = replace(street_day([(10, 1), (12, 1)]), crews=(crew,))
    further, delivering = evaluate(day, "D-1", ["P1", "P2"], "H1"), evaluate(day, "D-1", ["P1"], "H1")
    assert [stop.start_min for stop in further.stops] == [None, 537]
    assert (further.duration_min, further.broken) == (69, {"shift"})
    assert (delivering.duration_min, delivering.is_late, delivering.broken) == (65, True, set())


def test_it_names_each_limit_that_is_broken():
    day = street_day([(10, 1), (20, 1)], ambulances=2)
    assert evaluate(with_fields(day, "P1", ambulance="D-2"), "D-1", ["P1"], "H1").broken == {"tie"}
    assert evaluate(with_fields(day, "P1", excluded=True), "D-1", ["P1"], "H1").broken == {"unplannable"}
    stopped = replace(day, crews=(Crew(ambulance="D-1", out_of_service=True),))
    assert evaluate(stopped, "D-1", ["P1"], "H1").broken == {"out_of_service"}
    day.matrix.minutes[2, 3] = np.inf
    assert evaluate(day, "D-1", ["P1", "P2"], "H1").broken == {"no_way", "shift"}


@pytest.mark.parametrize(("tolerances", "fits"), [(0, True), (0.9, True), (1.1, False), (4, False)])
def test_the_model_and_the_kernels_have_one_tolerance(tolerances, fits):
    day = street_day([(30, 1)], tmax=60 - tolerances * TIME_TOLERANCE_MIN)
    found = evaluate(day, "D-1", ["P1"], "H1")
    assert found.is_late != fits
    assert bool(kernels.evaluate(reduce_scenario(day).instance, Tour(0, (0,), 0)).overrun) != fits
    assert minutes_to_fit(found.overrun_min) == (0 if fits else 1)


def test_segments_join_in_any_grouping_and_by_the_array():
    start, one, other = Segment(480.0, 1, 540.0), Segment(5.0, 1), Segment(7.0, 2)
    assert join(join(start, 3, one), 4, other) == join(start, 3, join(one, 4, other)) == (499, 4, 540)
    assert join(start, np.array([3, 60]), stacked([one, other])).overrun_min.tolist() == [-52, 7]


def day_under_way(seed):
    """With ties, a crew's own hours, and one crew that is out with a specimen. The laboratories have room."""
    rng, day = random.Random(seed), random_day(seed, 9)
    fleet = list(day.ambulance_by_id)
    crew = Crew(ambulance=fleet[0], done=("P0",), at="P0", used_min=rng.uniform(0, 90), start="09:30", shift_min=80.0)
    if day.matrix:
        day.matrix.minutes[day.matrix.row_of[day.patients[0].place], len(day.depots)] = 5.0
    return replace(
        day,
        crews=(crew,),
        hospitals=tuple(replace(hospital, capacity=9) for hospital in day.hospitals),
        patients=tuple(replace(p, ambulance=rng.choice(fleet) if rng.random() < 0.2 else None) for p in day.patients),
    )


def random_tours():
    for seed in range(30):
        rng, reduction = random.Random(seed), reduce_scenario(day_under_way(seed))
        for _ in range(15):
            vehicle = rng.randrange(len(reduction.ambulances))
            nodes = tuple(rng.sample(range(len(reduction.patients)), rng.randint(bool(vehicle), 4)))
            tour = Tour(vehicle, nodes, rng.randrange(len(reduction.scenario.hospitals)))
            (route,) = reduction.routes([tour])
            yield reduction, tour, evaluate(reduction.scenario, route.ambulance, route.patients, route.hospital)


def test_the_kernels_agree_with_the_model():
    seen = set()
    for reduction, tour, expected in random_tours():
        found = kernels.evaluate(reduction.instance, tour)
        assert found.specimens == len(expected.stops)
        assert found.keeps_ties == ("tie" not in expected.broken)
        assert (found.overrun > 0) == bool(expected.broken & {"shift", "no_way"})
        assert (found.minutes >= NO_WAY) == ("no_way" in expected.broken)
        if "no_way" not in expected.broken:
            assert found.minutes == pytest.approx(expected.end_min - expected.trips[0].depart_min, abs=1e-9)
        if expected.broken & {"shift", "no_way"} == {"shift"}:
            assert found.overrun == pytest.approx(expected.overrun_min, abs=1e-6)
        seen |= expected.broken or {"late delivery" if expected.is_late else "nothing"}
    assert seen == {"shift", "no_way", "tie", "late delivery", "nothing"}


def test_the_checker_agrees_with_the_model():
    for reduction, _tour, found in random_tours():
        day, route = reduction.scenario, found.routes[0]
        left_out = tuple(Unvisited(patient=p.id) for p in day.patients if p.id not in route.patients)
        plan = Plan(score=0, total_min=0, routes=(route,), unvisited=left_out)
        complaints = [text for text in broken_rules(day, plan) if text.startswith(f"Ambulance {route.ambulance}:")]
        assert bool(complaints) == bool(found.broken)


@pytest.mark.parametrize("degrees", [0.001, 0.3, 1.7, 40, -185])
def test_one_distance_serves_points_tables_and_kernels(degrees):
    here, there = (36.8, 10.1), (36.8 + degrees / 2, 10.1 + degrees)
    day = Scenario(
        tmax_min=60,
        travel=Travel(speed_kmh=60, detour=1),  # a minute for each kilometre
        depots=(Depot(id="D", lat=here[0], lon=here[1], ambulances=1),),
        hospitals=(Hospital(id="H", lat=here[0], lon=here[1], capacity=1),),
        patients=(Patient(id="P", lat=there[0], lon=there[1], score=1.0),),
    )
    without_matrix = reduce_scenario(day).instance._replace(matrix=np.empty((0, 0)))
    assert day.times.table(day.places)[0, 2] == pytest.approx(distance_km(here, there), rel=1e-9)
    assert legs(without_matrix, np.array([0]), np.array([1]))[0, 0] == pytest.approx(distance_km(here, there), rel=1e-9)


def test_a_quarter_of_the_equator():
    assert distance_km((0, 0), (0, 90)) == pytest.approx(10_007.56, abs=0.01)
