import json
import subprocess
import sys
from dataclasses import replace

import pytest

import modtop
from modtop._cli.main import main
from modtop._model.plan import plan_from_dict
from modtop._model.scenario_json import scenario_from_dict, scenario_to_dict
from tests.days import random_day


@pytest.fixture
def document():
    return {
        "format": "modtop-scenario",
        "version": 1,
        "tmax_min": 180,
        "travel": {"model": "estimate", "speed_kmh": 30, "detour": 1.3},
        "depots": [{"id": "A", "name": None, "lat": 36.8, "lon": 10.15, "ambulances": 3}],
        "hospitals": [{"id": "A", "lat": 36.8, "lon": 10.16, "capacity": 1}],
        "patients": [
            {"id": "007", "lat": 36.84, "lon": 10.19, "score": 40.5, "service_min": 10},
            {"id": "008", "lat": 36.85, "lon": 10.19, "score": 4, "service_min": 10},
        ],
    }


def saved(path, document):
    path.write_text(json.dumps(document))
    return str(path)


@pytest.mark.parametrize("seed", range(6))
def test_a_scenario_survives_its_json(seed):
    day = random_day(seed)
    assert scenario_from_dict(json.loads(json.dumps(scenario_to_dict(day), allow_nan=False))) == day


def test_a_patient_who_moves_falls_back_on_the_estimate_even_after_saving():
    day = random_day(1, rough=True)
    moved = replace(day, patients=(*day.patients[:-1], replace(day.patients[-1], lat=36.9)))
    read = scenario_from_dict(scenario_to_dict(moved))
    minutes = read.times.table(read.places)
    assert (minutes[:-1, :-1] == day.matrix.minutes[:-1, :-1]).all()
    assert (minutes[-1:] == replace(read, matrix=None).times.table(read.places)[-1:]).all()
    assert read.places[-1] not in read.matrix.row_of


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: d["hospitals"][0].update(capacity=-1), "hospitals, row 1, capacity: must be at least 0"),
        (lambda d: d["depots"][0].update(ambulances=1.5), "depots, row 1, ambulances: must be a whole number"),
        (lambda d: d["depots"][0].update(ambulances=10**6), "at most 2,000 ambulances"),
        (lambda d: d["patients"][1].update(score="high"), "patients, row 2, score: must be a number (found: 'high')"),
        (lambda d: d["patients"][1].update(score=float("nan")), "patients, row 2, score"),
        (lambda d: d["patients"][1].update(id="007"), "patients, row 2, id: the id 007 is already used in row 1"),
        (lambda d: d["patients"][0].update(lat=136), "patients, row 1, lat: must be at most 90"),
        (lambda d: d["patients"][0].update(name="\ud800"), "patients, row 1, name: must be text"),
        (lambda d: d["patients"][0].pop("lon"), "patients, row 1, lon: is missing"),
        (lambda d: d["depots"][0].pop("lat"), "depots, row 1, lat: is missing"),
        (lambda d: d.pop("tmax_min"), "tmax_min: is missing"),
        (lambda d: d.update(version=3), "newer modtop"),
        (lambda d: d.update(format="modtop-plan"), "not a modtop-scenario file"),
        (lambda d: d.update(travel={"model": "matrix", "minutes": [[0]]}), "needs 4 entries"),
        (lambda d: d.update(travel={"model": "matrix", "minutes": [[0, 1, -1, 0]] * 4}), "row 1: column 3"),
        (lambda d: d.update(crews=[{"ambulance": "A-1", "done": ["9"]}]), "patient 9, who is not on the list"),
    ],
)
def test_a_bad_scenario_is_refused_with_file_row_and_cause(tmp_path, document, spoil, message):
    spoil(document)
    with pytest.raises(modtop.InputError) as refusal:
        modtop.load(saved(tmp_path / "day.json", document))
    assert "day.json" in str(refusal.value)
    assert message in str(refusal.value)


def test_a_solved_plan_has_the_documented_form(tmp_path, document):
    plan = modtop.solve(modtop.load(saved(tmp_path / "day.json", document)), generations=1)
    written = plan.to_dict()
    assert written.items() >= {"format": "modtop-plan", "version": 1, "score": 40.5, "bound": 40.5}.items()
    (route,) = written["routes"]
    assert route.items() >= {"depot": "A", "hospital": "A", "patients": ["007"]}.items()
    assert route["duration_min"] == written["total_min"]
    assert written["unvisited"] == [{"patient": "008", "reason": "laboratories_full"}]
    assert plan_from_dict(written) == plan


def test_check_exits_with_0_for_a_valid_plan_1_for_a_broken_one_and_2_for_bad_input(tmp_path, document, capsys):
    day = saved(tmp_path / "day.json", document)
    plan = modtop.solve(modtop.load(day), generations=1).to_dict()
    assert main(["check", day, saved(tmp_path / "plan.json", plan)]) == 0
    assert main(["check", day, saved(tmp_path / "plan.json", {**plan, "score": 3})]) == 1
    assert "The score is 40.5" in capsys.readouterr().out
    assert main(["check", day, str(tmp_path / "absent.json")]) == 2
    assert "absent.json: no such file" in capsys.readouterr().err


def test_importing_modtop_loads_neither_the_solver_nor_the_dashboard():
    script = "import sys, modtop; print({'numba', 'streamlit', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
