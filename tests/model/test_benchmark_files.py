import csv

import pytest

import modtop
from modtop._bench.cases import find_cases
from modtop._intake.benchmark_files import read_chao, read_oplib, read_toptw
from tests.days import shared


def oplib(kind, body, limit=12):
    head = f"NAME : t\nDIMENSION : 3\nCOST_LIMIT : {limit}\nEDGE_WEIGHT_TYPE: {kind}\n"
    return read_oplib(f"{head}{body}\nNODE_SCORE_SECTION\n1 5\n2 10\n3 20\nDEPOT_SECTION\n1\n-1\nEOF\n", "t")


POINTS = "NODE_COORD_SECTION\n1 0 0\n2 3 4.2\n3 0 10.5"


@pytest.mark.parametrize(
    ("kind", "body", "from_first"),
    [
        ("EUC_2D", POINTS, [5, 11]),
        ("CEIL_2D", POINTS, [6, 11]),
        ("ATT", POINTS, [2, 4]),
        ("GEO", "NODE_COORD_SECTION\n1 0 0\n2 0.30 0\n3 -1.00 0", [56, 112]),
        ("EXPLICIT", "EDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n7 8\n9", [7, 8]),
        ("EXPLICIT", "EDGE_WEIGHT_FORMAT: LOWER_DIAG_ROW\nEDGE_WEIGHT_SECTION\n0 7 0 8 9 0", [7, 8]),
    ],
)
def test_oplib_distances(kind, body, from_first):
    assert oplib(kind, body).matrix.minutes[0, 2:].tolist() == from_first


def test_an_oplib_plan_starts_and_ends_at_node_1_and_counts_its_score():
    plan = modtop.solve(oplib("EUC_2D", POINTS), generations=1).to_dict()
    assert plan["score"] == 15
    (route,) = plan["routes"]
    assert (route["depot"], route["patients"], route["hospital"], route["duration_min"]) == ("1", ["2"], "1", 10)


def test_a_chao_plan_ends_at_the_last_node():
    plan = modtop.solve(read_chao("n 4\nm 2\ntmax 10\n0 0 0\n3 4 7\n3 9 8\n6 0 0\n", "t"), generations=1).to_dict()
    assert plan["score"] == 7
    assert [(route["depot"], route["patients"], route["hospital"]) for route in plan["routes"]] == [("1", ["2"], "4")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,lat\n", "begins with the lines n, m"),
        ("n 2\nm 1\ntmax 5\n0 0 0\n1 x 0", "line 5"),
        ("n 3\nm 1\ntmax 5\n0 0 0", "found 1"),
    ],
)
def test_a_bad_chao_file_is_refused_with_the_cause(text, message):
    with pytest.raises(modtop.InputError, match=message):
        read_chao(text, "t")


def test_every_public_oplib_file_has_its_tabulated_size_and_limit():
    folder = shared("benchmarks/oplib")
    with (folder / "best_known.csv").open() as file:
        table = {row["instance"]: (int(row["nodes"]), float(row["tmax"])) for row in csv.DictReader(file)}
    problems = {path.stem: modtop.load(path) for path in folder.rglob("*.oplib")}
    assert {name: (len(day.patients) + 1, day.tmax_min) for name, day in problems.items()} == table


TOPTW = "4 10 2 1\n0 200\n 0 0 0 0 0 0 0 0 30\n 1 1 3 5 10 1 1 1 20 21\n 2 -1 3 5 7 1 2 4 8 20 21\n"


def test_a_toptw_file_takes_its_vehicles_from_the_name_that_it_is_asked_by(tmp_path):
    (tmp_path / "t.txt").write_text(TOPTW)
    one, two = modtop.load(tmp_path / "t.txt"), modtop.load(tmp_path / "t_m2.txt")
    assert (one.tmax_min, one.matrix.minutes[0, 2:].tolist()) == (30, [3.1, 3.1])
    plans = [modtop.solve(day, generations=1, threads=1) for day in (one, two)]
    assert [plan.score for plan in plans] == [10, 17]
    assert (plans[0].routes[0].patients, plans[0].routes[0].visits_at_min) == (("1",), (20,))


def test_toptw_distances_keep_two_decimals_where_coordinates_are_not_whole():
    assert read_toptw(TOPTW.replace("-1 3", "-1.5 3"), "t").matrix.minutes[0, 2:].tolist() == [3.16, 3.35]


def test_a_short_toptw_row_is_refused_with_its_line():
    with pytest.raises(modtop.InputError, match="line 4"):
        read_toptw(TOPTW.replace("10 1 1 1 20 21", "10 21"), "t")


def test_a_toptw_file_is_a_case_for_each_fleet_in_its_table(tmp_path):
    (tmp_path / "t.txt").write_text(TOPTW)
    (tmp_path / "best_known.csv").write_text("instance,best_known\nt_m2,17\nt_m1,10\nu_m1,5\n")
    cases = [(case.name, case.best_known, len(modtop.load(case.path).ambulance_by_id)) for case in find_cases(tmp_path)]
    assert cases == [("t_m1", 10, 1), ("t_m2", 17, 2)]
