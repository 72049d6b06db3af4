from dataclasses import replace

import numpy as np
import pytest

from modtop._model.checker import broken_rules
from modtop._model.clock import clock_text
from modtop._model.plan import Plan, Route, Unvisited
from modtop._model.scenario import Crew, Depot, Hospital, Patient, Scenario
from tests.days import evaluate_route, make_route, street_day, with_minutes

# Out to minute 10, on to minute 20, then to the hospital at minute 25: 25 minutes' drive and 10 of visits.
DAY = street_day([(10, 40), (20, 2.5), (90, 7)], tmax=35, ambulances=2, hospitals=[(25, 2)], service=5)
ROUTE = Route(ambulance="D-1", depot="D", hospital="H1", patients=("P1", "P2"), duration_min=35)
PLAN = Plan(score=42.5, total_min=35, bound=42.5, routes=(ROUTE,), unvisited=(Unvisited(patient="P3"),))


def with_route(**changes):
    return replace(PLAN, routes=(replace(ROUTE, **changes),))


def with_patient(index, **changes):
    patients = list(DAY.patients)
    patients[index] = replace(patients[index], **changes)
    return replace(DAY, patients=tuple(patients))


def with_crew(ambulance="D-1", **fields):
    return replace(DAY, crews=(Crew(ambulance=ambulance, **fields),))


def test_a_route_of_exactly_tmax_that_fills_its_laboratory_is_valid():
    assert broken_rules(DAY, PLAN) == []


@pytest.mark.parametrize(
    ("day", "plan", "complaint"),
    [
        (replace(DAY, tmax_min=34.999), PLAN, "over the limit of 34.999 min"),
        (DAY, with_route(patients=("P2", "P1")), "takes 55 min"),
        (DAY, with_route(patients=("P1", "P2", "P3")), "gets 3 specimens, over its capacity of 2"),
        (DAY, with_route(patients=("P1", "P1")), "P1 appears more than once"),
        (DAY, with_route(patients=("P1", "P9")), "no patient P9"),
        (DAY, with_route(ambulance="D-3"), "no ambulance D-3"),
        (DAY, with_route(hospital="H2"), "no hospital H2"),
        (DAY, with_route(duration_min=30), "not the 30 min stated"),
        (DAY, replace(PLAN, routes=(ROUTE, replace(ROUTE, patients=()))), "more than one route"),
        (DAY, replace(PLAN, unvisited=()), "P3 is neither on a route nor listed"),
        (DAY, replace(PLAN, score=43), "The score is 42.5"),
        (DAY, replace(PLAN, total_min=20), "35 min in all"),
        (DAY, replace(PLAN, bound=42), "below the plan's own score"),
        (with_patient(0, excluded=True), PLAN, "P1 cannot be planned"),
        (with_patient(0, ambulance="D-2"), PLAN, "tied to ambulance D-2"),
        (with_patient(2, must_visit=True), PLAN, "P3 must be visited"),
        (replace(DAY, must_visit_above=5), PLAN, "P3 must be visited"),
        (with_crew(shift_min=30), PLAN, "over the limit of 30 min"),
        (with_crew(out_of_service=True), PLAN, "out of service"),
        (with_crew(locked=("P1",), hospital="H1"), PLAN, "locked route was changed"),
        (with_crew(done=("P2",), at="P2"), PLAN, "must begin with the visits already done"),
        (with_crew("D-2", done=("P3",), at="P3"), PLAN, "D-2 has specimens on board"),
    ],
)
def test_each_broken_rule_is_named(day, plan, complaint):
    assert complaint in "\n".join(broken_rules(day, plan))


def test_routes_that_end_at_one_hospital_share_its_capacity():
    day = street_day([(1, 1), (2, 1)], ambulances=2, hospitals=[(0, 1)])
    routes = (make_route(day, "D-1", ["P1"], "H1"), make_route(day, "D-2", ["P2"], "H1"))
    plan = Plan(score=2, total_min=6, routes=routes, unvisited=())
    assert broken_rules(day, plan) == ["Hospital H1 gets 2 specimens, over its capacity of 1."]


def test_a_leg_with_no_way_through_is_refused_in_its_direction_only():
    minutes = DAY.matrix.minutes.copy()
    minutes[3, 2] = np.inf
    assert broken_rules(with_minutes(DAY, minutes), PLAN) == []
    assert "no way through" in broken_rules(with_minutes(DAY, minutes.T), PLAN)[0]


def test_specimens_on_board_may_arrive_after_the_shift():
    day = with_crew(done=("P1", "P2"), at="P2", used_min=34)
    assert broken_rules(day, replace(with_route(duration_min=39), total_min=39)) == []


def test_a_degree_of_latitude_takes_what_the_estimate_says():
    day = Scenario(
        tmax_min=999,
        depots=(Depot(id="D", lat=36, lon=10, ambulances=1),),
        hospitals=(Hospital(id="H", lat=37, lon=10, capacity=1),),
        patients=(Patient(id="P", lat=37, lon=10, score=1, service_min=10),),
    )
    route = make_route(day, "D-1", ["P"], "H")
    assert route.duration_min == pytest.approx(111.195080 * 1.3 / 30 * 60 + 10, abs=1e-4)
    assert broken_rules(day, Plan(score=1, total_min=route.duration_min, routes=(route,), unvisited=())) == []


def test_clock_times_run_from_the_crew_s_own_start():
    timed = evaluate_route(with_crew(start="23:45"), ROUTE)
    assert [clock_text(stop.start_min) for stop in timed.stops] == ["23:55", "00:10"]
    assert clock_text(timed.end_min) == "00:20"
