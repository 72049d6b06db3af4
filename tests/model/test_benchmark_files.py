import csv

import pytest

import modtop
from modtop._intake.benchmark_files import read_chao, read_oplib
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
