"""The program of the release gets the answers that the release documented. Results may have gained keys.

The values are worked out in `program.day`. From a timed search, only scores that it proves optimal are expected.
"""

import csv
import io
import json

import pytest

import modtop
from tests.released import program

PLAN_KEYS = "format version score total_min bound search_seconds algorithm travel_source routes unvisited musts_unmet"
COMPARISON_KEYS = "gain gained lost loads baseline_loads plan baseline"
LEFT_OUT = {"D": "laboratories_full", "E": "out_of_reach", "F": "no_location"}


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def has(result, keys):
    return set(keys.split()) <= result.keys()


def values(result, keys):
    return [result[key] for key in keys.split()]


def stops(plan):
    return [patient for route in plan["routes"] for patient in route["patients"]]


def reasons(plan):
    return {entry["patient"]: entry["reason"] for entry in plan["unvisited"]}


def proven_score(plan):
    assert has(plan, PLAN_KEYS)
    assert plan["score"] == plan["bound"]
    return plan["score"]


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def assert_is_best_plan(plan):
    assert proven_score(plan) == 120
    assert values(plan, "format version travel_source musts_unmet") == ["modtop-plan", 1, "estimate", []]
    (route,) = plan["routes"]
    assert values(route, "ambulance depot hospital") == ["D1-1", "D1", "H"]
    assert sorted(route["patients"]) == ["A", "B", "C"]
    assert route["duration_min"] == plan["total_min"] == pytest.approx(45)
    assert reasons(plan) == LEFT_OUT


def assert_explains_best_plan(why):
    assert values(why, "limit musts_unmet") == ["laboratories", []] and why["text"]
    assert reasons(why) == LEFT_OUT and all(entry["text"] for entry in why["unvisited"])
    assert {entry["patient"]: entry["minutes_short"] for entry in why["unvisited"]} == {"D": None, "E": 20, "F": None}
    for groups in values(why["coverage"], "delegations score_bands"):
        assert all(group["name"] for group in groups)
        totals = [sum(group[key] for group in groups) for key in ("patients", "visited", "points", "points_visited")]
        assert totals == [6, 3, 240, 120]


def assert_visits_all_who_have_a_position(answer):
    assert values(answer, "gain lost loads baseline_loads") == [30, [], {"H": 5}, {"H": 3}]
    assert sorted(answer["gained"]) == ["D", "E"]
    assert (proven_score(answer["plan"]), proven_score(answer["baseline"])) == (150, 120)


def assert_more_tests_rank_first(ranking):
    best, *others = ranking["steps"]
    assert values(best, "kind gain more_patients more_musts_met") == ["capacity", 20, 1, 0] and best["text"]
    assert {step["kind"]: step["gain"] for step in others} == {"minutes": 0, "ambulance": 0}
    assert proven_score(ranking["baseline"]) == 120


def assert_one_more_test_is_needed(needs):
    assert values(needs, "above patients beyond_help") == [15, ["A", "B", "C", "D"], ["F"]]
    way = needs["ways"][0]
    assert way["change"] == {"capacities": {"H": 4}} and way["text"]
    assert sorted(stops(way["plan"])) == needs["patients"]


# Python


def test_each_format_is_loaded():
    plans = program.load_each_format()
    assert_is_best_plan(plans["dict"])
    assert_is_best_plan(plans["file"])
    found = {kind: values(plans[kind], "score total_min") for kind in ("matrix", "oplib", "chao")}
    assert found == {"matrix": [50, 21], "oplib": [15, 10], "chao": [10, 10]}


@pytest.mark.parametrize("algorithm", ["ma-plus", "ma", "hga", "exact"])
def test_each_algorithm_solves_the_day(algorithm):
    plan = program.solve_with(algorithm)
    assert has(plan, PLAN_KEYS)
    assert values(plan, "algorithm score") == [algorithm, 120]


def test_rules_are_edits_of_the_scenario():
    seen = program.edit_and_solve_again()
    day = program.day()
    assert values(seen["scenario"], "format version name tmax_min") == values(day, "format version name tmax_min")
    for table in ("depots", "hospitals", "patients"):
        assert all(old.items() <= new.items() for old, new in zip(day[table], seen["scenario"][table], strict=True))
    assert_is_best_plan(seen["start"])
    assert proven_score(seen["plan"]) == 90
    assert reasons(seen["plan"])["A"] == "excluded" and seen["plan"]["musts_unmet"] == ["F"]


def test_moves_by_hand():
    seen = program.move_by_hand()
    assert stops(seen["left out"]) == ["B", "C"] and reasons(seen["left out"])["A"] == "room_left"
    assert stops(seen["second"]) == ["B", "A", "C"] and seen["second"]["total_min"] == pytest.approx(55)
    assert sorted(stops(seen["room made"])) == ["A", "B", "D"]
    assert isinstance(seen["no room"], modtop.InputError)


def test_why_and_the_cost_of_a_visit():
    seen = program.ask_why()
    assert_explains_best_plan(seen["why"])
    assert has(seen["cost"], COMPARISON_KEYS)
    assert values(seen["cost"], "gain gained lost") == [-10, ["D"], ["C"]]
    assert seen["cost's plan"] == seen["cost"]["plan"] and proven_score(seen["cost's plan"]) == 110
    assert [patient["id"] for patient in seen["cost's day"]["patients"] if patient.get("must_visit")] == ["D"]


def test_what_if():
    seen = program.ask_what_if()
    assert_visits_all_who_have_a_position(seen["answer"])
    assert seen["plan"] == seen["answer"]["plan"]
    day = seen["day"]
    assert day["tmax_min"] == 70
    assert [values(depot, "id ambulances") for depot in day["depots"]] == [["D1", 2], ["D2", 1]]
    assert [values(crew, "ambulance shift_min") for crew in day["crews"]] == [["D1-1", 30]]


def test_curves():
    curves = program.draw_curves()
    assert [values(curve, "quantity site today") for curve in curves] == [
        ["capacity", "H", 3],
        ["tmax_min", None, 65],
        ["ambulances", None, 1],
    ]
    assert [[values(point, "value score patients musts_met") for point in curve["points"]] for curve in curves] == [
        [[1, 50, 1, 0], [3, 120, 3, 0], [4, 140, 4, 0]],
        [[20, 50, 1, 0], [65, 120, 3, 0]],
        [[0, 0, 0, 0], [1, 120, 3, 0]],
    ]
    assert {proven_score(curve["baseline"]) for curve in curves} == {120}


def test_a_suggested_change_can_be_passed_to_what_if():
    seen = program.ask_what_would_help()
    assert_more_tests_rank_first(seen["steps"])
    assert_one_more_test_is_needed(seen["needs"])
    assert [proven_score(answer["plan"]) for answer in seen["tried"]] == [140, 140]


def test_replanning_and_the_next_day():
    early, later, tomorrow = values(program.follow_the_day(), "early later tomorrow")
    assert values(early, "now dropped unlocked") == ["08:10", [], []]
    (change,) = early["changes"]
    assert values(change, "ambulance added removed reordered new_hospital") == ["D1-1", ["D"], [], False, None]
    assert sorted(change["stops"]) == ["C", "D"]
    assert proven_score(early["plan"]) == 100 and reasons(early["plan"])["B"] == "absent"
    assert sorted(later["dropped"]) == ["C", "D"] and stops(later["plan"]) == ["A"]
    assert values(tomorrow, "name waiting_bonus") == ["Tuesday", 5]
    # Only A was reported as done, so the planned C and D wait too.
    assert {patient["id"]: patient["days_waited"] for patient in tomorrow["patients"]} == dict.fromkeys("BCDEF", 1)


def test_bad_input_raises_a_value_error_that_names_the_cause():
    errors = program.give_bad_input()
    for case, cause in {"no such file": "missing.json", "bad value": "tmax_min", "no such patient": "Z"}.items():
        assert isinstance(errors[case], ValueError) and cause in str(errors[case])


# Commands


def output(ended):
    assert ended.code == 0, ended.err
    return ended.out


def test_solve_writes_each_kind_of_file():
    seen = program.solve_and_export()
    files = seen["files"]
    assert "120" in output(seen["ended"])
    assert_is_best_plan(json.loads(files["json"]))
    table = rows(files["csv"].decode("utf-8-sig"))
    assert has(table[0], "ambulance stop arrival departure patient name phone address score status reason reason_code")
    assert has(table[0], "depot hospital hospital_name hospital_arrival service_min lat lon note")
    assert {row["patient"]: row["reason_code"] for row in table if row["status"] != "planned"} == LEFT_OUT
    kinds = {feature["properties"]["kind"] for feature in json.loads(files["geojson"])["features"]}
    assert kinds >= {"route", "depot", "hospital", "patient"}
    assert files["xlsx"].startswith(b"PK") and b"<rte>" in files["gpx"]
    assert all(files[ending].startswith(b"%PDF") for ending in ("pdf", "summary.pdf", "laboratories.pdf"))


def test_solve_replaces_parts_of_the_day():
    seen = program.solve_from_lists()
    assert all(map(output, seen["ended"]))
    assert proven_score(seen["lists"]) == 57
    assert values(seen["lists"]["routes"][0], "ambulance hospital") == ["D1-1", "H"]
    assert proven_score(seen["shorter"]) == 90


def test_solve_takes_its_times_from_an_extract():
    seen = program.solve_on_roads()
    assert output(seen["ended"])
    assert values(seen["plan"], "score travel_source") == [120, "osm"]
    assert seen["plan"]["total_min"] < 40  # a main road is faster than the day's estimate


def test_check_exits_1_and_names_what_is_broken():
    seen = program.check_plans()
    assert "120" in output(seen["valid"])
    assert seen["too long"].code == 1 and "D1-1" in seen["too long"].out


def test_patients_prints_the_list_as_csv():
    keys = "id name phone address lat lon precision score service_min status"
    for ended, name in zip(program.print_lists(), ("محمد", "Tuesday"), strict=True):
        (row,) = rows(output(ended))
        assert values(row, keys) == ["007", name, "", "", "36.8", "10.2", "exact", "40", "10", "ok"]


def test_why_and_what_if_print_the_same_answers_as_python_gives():
    seen = {question: output(ended) for question, ended in program.question_a_plan().items()}
    assert "85" in seen.pop("why in words") and seen.pop("change in words")
    answers = {question: json.loads(text) for question, text in seen.items()}
    assert_explains_best_plan(answers["why"])
    assert has(answers["cost"], COMPARISON_KEYS) and proven_score(answers["cost"]["baseline"]) == 120
    assert_visits_all_who_have_a_position(answers["change"])
    assert [point["score"] for point in answers["curve"]["points"]] == [0, 50, 90, 120, *[140] * 6]
    assert_more_tests_rank_first(answers["steps"])
    assert_one_more_test_is_needed(answers["needs"])


@pytest.mark.slow
def test_bench_runs_what_it_is_asked_and_writes_its_report():
    seen = program.benchmark()
    assert all("ma-plus:3g" in output(ended) for ended in seen["ended"])
    files = {path.name for path in seen["folder"].iterdir()}
    assert files >= {"runs.csv", "instances.csv", "summary.csv", "tests.csv", "gaps.png", "summary.json"}
    runs = rows((seen["folder"] / "runs.csv").read_text(encoding="utf-8"))
    assert sorted(values(run, "instance algorithm seed") for run in runs) == [
        [instance, algorithm, "1"] for instance in ("a1", "a3") for algorithm in ("ma-plus:3g", "ma-plus:60s")
    ]
    assert {float(run[key]) for run in runs for key in ("score", "bound")} == {120}


@pytest.mark.slow
def test_tune_races_the_grid_and_the_defaults():
    seen = program.tune()
    assert all(setting in output(seen["ended"]) for setting in ("population=10", "population=20"))
    runs = rows((seen["folder"] / "runs.csv").read_text(encoding="utf-8"))
    assert [run["patients"] for run in runs] == ["5"] * 3


def test_backup_restore_and_erase():
    seen = program.look_after_the_store()
    refused = {step: ended.code for step, ended in seen.items() if ended.code}
    assert refused == {"nothing stored": 2, "unconfirmed": 2, "erase again": 2}
    assert seen["backup"].out.strip() == "copy.sqlite"


def test_app_asks_for_the_password_until_it_is_removed(monkeypatch):
    monkeypatch.setenv("MODTOP_TEST_LAZY_KERNELS", "1")
    seen = program.serve_behind_a_password()
    assert output(seen["set"]) and output(seen["removed"]) and seen["announced"]
    assert seen["locked"] == {"/": 401, "/history": 401, "/sign-out": 303, "/_stcore/health": 200}
    assert seen["open"] == {"/": 200, "/history": 200}


def test_misuse_exits_2_and_touches_no_output():
    seen = program.misuse_commands()
    assert output(seen["version"]).startswith("modtop ") and "what-if" in output(seen["help"])
    assert seen["unknown flag"].code == seen["bad input"].code == 2
    assert "day.json" in seen["bad input"].err and "tmax_min" in seen["bad input"].err
    assert seen["output"] == "as it was"
