import math
import re
from dataclasses import replace
from itertools import permutations

import pytest

from modtop._model.scenario import Patient
from modtop._planning.optimize import plan_of_routes
from modtop._planning.rules import with_crew, with_patient_fields
from modtop._planning.why.coverage import by_delegation, by_score_band
from modtop._planning.why.insertions import laboratory_room
from modtop._planning.why.limits import limit_kind, limit_sentence, musts_sentence
from modtop._planning.why.reach import free_ambulances
from modtop._planning.why.reasons import reason_codes, reason_details
from tests.days import make_route, random_day, street_day, with_minutes
from tests.planning.ruled_days import ruled_day, solved


def reasons(day):
    return {entry.patient: entry.reason for entry in solved(day).unvisited}


def test_each_kind_of_reason():
    day = street_day([(10, 50), (-25, 20), (45, 99), (5, 9), (5, 9)], tmax=60)
    day = with_patient_fields(with_patient_fields(day, ["P4"], excluded=True), ["P5"], ambulance="gone")
    day = replace(day, patients=(*day.patients, Patient(id="P6", score=5)))
    assert reasons(day) == {"P2": "no_time", "P3": "out_of_reach", "P4": "excluded", "P5": "tied", "P6": "no_location"}
    assert "90 min" in reason_details(day, solved(day))["P3"]


def test_a_full_laboratory_is_blamed_when_the_one_with_room_is_too_far():
    day = street_day([(5, 50), (6, 20)], hospitals=((0, 1), (500, 9)))
    assert reasons(day) == {"P2": "laboratories_full"}
    assert limit_kind(day, solved(day)) == "laboratories"


def test_a_patient_whom_a_shortcut_reaches_is_not_out_of_reach():
    day = street_day([(0, 1), (0, 1), (0, 1)], tmax=30)
    far = math.inf
    minutes = [[0, 0, 5, 99, far], [0, 0, far, far, far], [5, 5, 0, 5, far], [5, 5, 5, 0, far], [5, 5, 5, 5, 0]]
    assert reason_codes(with_minutes(day, minutes), []) == {"P1": "room_left", "P2": "no_time", "P3": "no_road"}


def can_be_visited(day, name):
    others = [patient.id for patient in day.patients if patient.id != name and not day.why_unplannable(patient)]
    orders = (o for size in range(1, 5) for o in permutations([name, *others], size) if name in o)
    fleet = [a for a in free_ambulances(day) if day.patient_by_id[name].ambulance in (None, a.id)]
    hospitals = [hospital.id for hospital in day.hospitals if hospital.capacity]
    return any(
        make_route(day, a.id, o, h).duration_min <= a.shift_min for o in orders for a in fleet for h in hospitals
    )


def ways_in(day, plan, name):
    """For each way of adding the patient in time: whether its laboratory has room."""
    for ambulance in free_ambulances(day):
        if day.patient_by_id[name].ambulance in (None, ambulance.id):
            stops = next((route.patients for route in plan.routes if route.ambulance == ambulance.id), ())
            room = laboratory_room(day, [route for route in plan.routes if route.ambulance != ambulance.id])
            for hospital in (hospital for hospital in day.hospitals if hospital.capacity):
                for at in range(len(stops) + 1):
                    route = make_route(day, ambulance.id, [*stops[:at], name, *stops[at:]], hospital.id)
                    if route.duration_min <= ambulance.shift_min:
                        yield room[hospital.id] > len(stops)


@pytest.mark.slow
def test_reasons_are_true_on_random_days():
    seen = set()
    for seed in range(80):
        day = ruled_day(seed, 4 if seed % 4 < 2 else 9)
        plan = solved(day)
        if seed % 3 == 0 and not any(crew.locked for crew in day.crews):
            plan = plan_of_routes(day, plan.routes[1:])
        for entry in plan.unvisited:
            seen.add(entry.reason)
            if entry.reason in ("out_of_reach", "no_road") and len(day.patients) == 4:
                assert not can_be_visited(day, entry.patient), seed
            if entry.reason in ("no_time", "laboratories_full", "room_left", "no_points"):
                ways = list(ways_in(day, plan, entry.patient))
                assert any(ways) == (entry.reason in ("room_left", "no_points")), seed
                assert not (ways and entry.reason == "no_time"), seed
    assert seen >= {"out_of_reach", "no_time", "laboratories_full", "room_left"}


def test_the_tmax_that_is_named_does_and_a_minute_less_does_not():
    tried = 0
    for seed in range(0, 20, 2):
        day = replace(random_day(seed), tmax_min=15)
        for name, text in reason_details(day, plan_of_routes(day, [])).items():
            if match := re.search(r"of (\d+) min would do", text):
                tried += 1
                assert reason_codes(replace(day, tmax_min=int(match[1])), [])[name] in ("room_left", "no_points")
                assert reason_codes(replace(day, tmax_min=int(match[1]) - 1), [])[name] == "out_of_reach"
    assert tried > 20


@pytest.mark.parametrize(
    ("day", "kind", "words"),
    [
        (street_day([]), "neither", "no patients"),
        (street_day([(5, 1)], ambulances=0), "time", "No ambulance"),
        (with_crew(street_day([(5, 1)]), "D-1", out_of_service=True), "time", "No ambulance"),
        (street_day([(5, 1)], hospitals=((0, 0),)), "laboratories", "No laboratory has any capacity"),
        (street_day([(5, 1)], hospitals=()), "laboratories", "No laboratory has any capacity"),
        (street_day([(20, 1), (30, 1)], tmax=33), "time", "needs 7 min more"),
        (street_day([(5, 1), (6, 1)], hospitals=((0, 1),)), "laboratories", "Laboratories limit"),
        (street_day([(25, 1), (-25, 1)]), "time", "Time limits"),
        (street_day([(25, 9), (-25, 1)], hospitals=((25, 1), (-25, 5)), tmax=30), "both", "Full: H1"),
        (street_day([(5, 1)], ambulances=3), "neither", "everyone on the list is planned"),
        (with_patient_fields(street_day([(5, 1)]), ["P1"], excluded=True), "neither", "No patient on the list"),
    ],
)
def test_what_limits_the_day(day, kind, words):
    plan = solved(day)
    assert limit_kind(day, plan) == kind
    assert words in limit_sentence(day, plan)


def test_unmet_musts_are_named():
    day = with_patient_fields(street_day([(5, 1), (99, 1)]), ["P2"], must_visit=True, name="Leila")
    assert "Leila" in musts_sentence(day, solved(day))


def test_coverage_counts_each_waiting_patient_once():
    day = with_patient_fields(street_day([(5, 100), (99, 81), (6, 80), (99, 0), (5, 50)]), ["P5"], excluded=True)
    plan = solved(day)
    bands = [(band.name, band.patients, band.visited) for band in by_score_band(day, plan)]
    assert bands == [("Over 80, up to 100", 2, 1), ("Over 60, up to 80", 1, 1), ("Up to 20", 1, 0)]
    delegations = by_delegation(day, plan)
    assert (delegations[0].visited, delegations[-1].share) == (0, 1)
    assert sum(group.patients for group in delegations) == 4
    assert sum(group.points_visited for group in delegations) == plan.score
