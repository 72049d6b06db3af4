"""Which days get the installed streets, the traffic factor, and days too large for a table."""

import json
import random
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import modtop
from modtop._cli.main import main
from modtop._geo.streets import extracts
from modtop._geo.travel import road_matrix
from modtop._geo.travel.travel_times import as_following_day, as_new_day, lacks_streets, with_matrix, with_traffic
from modtop._geo.travel.usual_travel import USUAL_TRAVEL
from modtop._intake.problem_files import default_day
from modtop._model.checker import broken_rules
from modtop._model.travel import MAX_TABLE_PLACES, Matrix, Travel
from modtop._planning.office.travel import refreshed
from modtop._store.days import create_day, read_day
from tests.geo.fakes import NE, SE, SW, block, day_at, grid, install
from tests.store.helpers import as_after_restart

CITY = [(line, {}) for line in grid(46, 0.008, (36.62, 10.0))]


@pytest.fixture
def problem(tmp_path):
    (tmp_path / "days").mkdir()
    (tmp_path / "days" / "day.json").write_text(json.dumps(modtop.as_dict(day_at(SW, SE))))
    return str(tmp_path / "days" / "day.json")


def solved(tmp_path, *arguments):
    assert main(["solve", *arguments, "--generations", "2", "--out", str(tmp_path / "plan.json")]) == 0
    return modtop.load_plan(tmp_path / "plan.json")


def test_a_scenario_file_means_what_it_says_until_the_streets_are_asked_for(problem, tmp_path):
    before = solved(tmp_path, problem).total_min
    install(block(oneway="yes"))
    assert solved(tmp_path, problem).total_min == before and modtop.load(problem).matrix is None
    service = modtop.load(problem).patients[0].service_min
    for flags, factor in (([], 1.3), (["--traffic", "2"], 2)):
        plan = solved(tmp_path, problem, "--roads", "installed", *flags)
        assert plan.total_min == pytest.approx(service + factor * 8.01, abs=0.02)


@pytest.mark.slow
def test_every_command_takes_the_installed_streets(problem, tmp_path, capsys):
    plan, roads = str(tmp_path / "plan.json"), ["--roads", "installed"]
    solved(tmp_path, problem)
    assert main(["check", problem, plan, *roads]) == 2
    assert "modtop roads install" in capsys.readouterr().err
    install(block(oneway="yes"))
    assert (main(["check", problem, plan]), main(["check", problem, plan, *roads])) == (0, 1)  # the streets are slower
    solved(tmp_path, problem, *roads)
    assert main(["check", problem, plan, *roads]) == 0
    assert main(["why", problem, plan, *roads]) == 0
    capsys.readouterr()
    assert main(["what-if", problem, plan, "--tmax", "18", "--seconds", "0.2", "--json", *roads]) == 0
    assert json.loads(capsys.readouterr().out)["plan"]["score"] == 0  # by the estimate, the visit would fit
    assert (
        main(["bench", str(tmp_path / "days"), "--algorithm", "ma-plus:2g", "--out", str(tmp_path / "b"), *roads]) == 0
    )
    assert "day+installed,ma-plus:2g,1,1,10.0,10.0,20.41" in (tmp_path / "b" / "runs.csv").read_text()


@pytest.mark.slow
def test_the_bundled_day_is_solved_on_the_installed_streets(tmp_path):
    install(CITY)
    plan = solved(tmp_path)
    assert broken_rules(modtop.load(modtop.as_dict(default_day()), roads="installed"), plan) == []
    assert broken_rules(default_day(), plan) != []


def test_a_new_day_gets_the_best_times_but_keeps_the_planners_own_choice():
    plain = day_at(SW, SE)
    tuned = replace(plain, travel=Travel(speed_kmh=20))
    tabled = with_matrix(plain, Matrix(plain.places, np.ones((3, 3))), "matrix", "mine.csv")
    assert default_day().travel == as_following_day(plain).travel == USUAL_TRAVEL
    assert as_following_day(tuned) == tuned
    install(block())
    first = as_new_day(plain)
    assert (first.travel.source, lacks_streets(first), as_following_day(tabled)) == ("osm", False, tabled)
    assert not lacks_streets(day_at((34.7, 10.7)))
    install(block(oneway="yes"))
    assert lacks_streets(first) and as_following_day(first).matrix.minutes[2, 0] > 8


def test_one_factor_scales_all_driving_also_of_later_callers():
    install(block(oneway="yes"))
    usual = as_new_day(day_at(SW, SE, (36.9, 10.3)))
    busy = with_traffic(usual, 2.6)
    assert busy.times.table(busy.places) == pytest.approx(2 * usual.times.table(usual.places), abs=1e-3)
    grown = refreshed(replace(busy, patients=day_at(SW, SE, NE).patients))
    assert grown.matrix.minutes[2, 3] == pytest.approx(2.6 * 2.224, abs=0.01)
    for factor in (0, float("nan"), 11):
        with pytest.raises(modtop.InputError, match="traffic"):
            with_traffic(usual, factor)


@pytest.mark.slow
def test_a_day_too_large_for_a_table_is_planned_stored_and_exported_on_the_streets():
    install(CITY)
    rng = random.Random(1)
    homes = [(round(rng.uniform(36.7, 36.9), 5), round(rng.uniform(10.1, 10.3), 5)) for _ in range(MAX_TABLE_PLACES)]
    day, few = as_new_day(day_at(SW, *homes)), as_new_day(day_at(SW, *homes[:9]))
    assert day.times.table(few.places) == pytest.approx(few.times.table(few.places), abs=0.01)
    plan = modtop.solve(day, generations=1)
    day_id, document = create_day(day), modtop.as_dict(day)
    as_after_restart()
    road_matrix._recent.clear()
    assert read_day(day_id).scenario == day
    assert (document["version"], document["travel"]["model"]) == (2, "streets")
    assert plan.score > 0 and broken_rules(modtop.load(document), plan) == []
    document["travel"]["origin"] = "other.osm #0123456789abcdef"
    with pytest.raises(modtop.InputError, match=r"other\.osm, is not set up"):
        modtop.load(document)


def test_a_new_process_routes_and_draws_with_the_kernels_kept_on_disk():
    install(block())
    script = (
        "from modtop._geo.streets.extracts import installed; network = installed().network;"
        f"print(next(network.minutes([{SW}], [{NE}])).tolist(), network.legs([{SW}, {NE}]))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    network = extracts.installed().network
    assert printed.strip() == f"{next(network.minutes([SW], [NE])).tolist()} {network.legs([SW, NE])}"
