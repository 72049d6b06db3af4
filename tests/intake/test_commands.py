import csv
import io
import json
import re
import signal
import subprocess
import sys
import threading

import pytest
from pypdf import PdfReader

from modtop._cli.main import main
from modtop._model.scenario_json import scenario_to_dict
from tests.days import random_day

LIST = "id;nom;lat;lon;score\n007;=1+1;36,8412;10,1921;80\n008;B;36,8095;10,1342;lots\n009;C;10,2234;36,7531;60\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.csv").write_text(LIST)
    (tmp_path / "day.json").write_text(json.dumps(scenario_to_dict(random_day(2, patients=12))))
    return tmp_path


def test_patients_prints_a_row_for_each_row_and_warns_of_the_bad_one(capsys):
    assert main(["patients", "list.csv"]) == 0
    out, err = capsys.readouterr()
    assert [
        (row["id"], row["name"], row["lat"], row["score"], row["status"]) for row in csv.DictReader(io.StringIO(out))
    ] == [
        ("007", "=1+1", "36.8412", "80", "ok"),
        ("008", "B", "36.8095", "", "not_a_number"),
        ("009", "C", "36.7531", "60", "swapped"),
    ]
    assert "list.csv: row 3, column “score”: “lots” is not a number" in err


def test_flags_replace_parts_of_the_day_and_each_out_is_written(folder):
    (folder / "sites.csv").write_text("id,lat,lon,capacity,ambulances\nS,36.8,10.2,1,2")
    flags = ["--patients", "list.csv", "--hospitals", "sites.csv", "--depots", "sites.csv", "--tmax", "300"]
    assert main(["solve", *flags, "--generations", "2", "--out", "plan.json", "--out", "plan.csv"]) == 0
    plan = json.loads((folder / "plan.json").read_text())
    assert [(route["depot"], route["patients"], route["hospital"]) for route in plan["routes"]] == [("S", ["007"], "S")]
    assert plan["unvisited"][0] == {"patient": "008", "reason": "bad_row"}
    assert "Score: “lots” is not a number" in (folder / "plan.csv").read_text(encoding="utf-8")


def printed(capsys, *arguments):
    assert main(["patients", *arguments]) == 0
    return list(csv.DictReader(io.StringIO(capsys.readouterr().out)))


def test_a_doubt_is_refused_with_the_flag_that_settles_it_and_the_answer_can_be_remembered(folder, capsys):
    (folder / "ranks.csv").write_text("GPS;Priorité\n36.8 10.2;1\n36.8 10.3;2", encoding="utf-8")
    assert main(["solve", "--patients", "ranks.csv"]) == main(["patients", "ranks.csv"]) == 2
    [flag] = set(re.findall(r'--column "([^"]*=rank)"', capsys.readouterr().err))
    rows = printed(capsys, "ranks.csv", "--column", flag, "--explain")
    assert [(row["score"], row["score_parts"]) for row in rows] == [("100", "Priorité: 1"), ("50", "Priorité: 2")]
    assert main(["patients", "ranks.csv"]) == 2
    printed(capsys, "ranks.csv", "--column", "2=rank", "--level", "2=70", "--remember")
    assert [row["score"] for row in printed(capsys, "ranks.csv")] == ["100", "70"]


def test_codes_are_settled_and_a_score_is_explained(folder, capsys):
    (folder / "codes.csv").write_text("GPS;age;fever;cough\n36.8 10.2;70;1;2")
    [guessed], [told] = (printed(capsys, "codes.csv", "--explain", *flags) for flags in ([], ["--code", "2=yes"]))
    assert (guessed["status"], guessed["score_parts"]) == ("read_as_no", "Fever (15) + Aged 65 or over (12)")
    assert (told["status"], told["score"]) == ("ok", "37")


def test_a_chosen_column_is_printed_on_the_crews_sheet(folder):
    (folder / "doors.csv").write_text("GPS;score;Digicode;Mutuelle\n36.8 10.2;5;K4711;Zenith")
    flags = ["--patients", "doors.csv", "--crew-column", "Digicode", "--generations", "1", "--out", "plan.pdf"]
    assert main(["solve", *flags]) == 0
    text = "".join(page.extract_text() for page in PdfReader(folder / "plan.pdf").pages)
    assert ("K4711" in text, "Zenith" in text) == (True, False)


def test_a_plan_passes_check_and_is_gone_on_from(folder, capsys):
    assert main(["solve", "day.json", "--generations", "3", "--out", "plan.json"]) == 0
    score = json.loads((folder / "plan.json").read_text())["score"]
    assert main(["solve", "day.json", "--from", "plan.json", "--seconds", "0", "--out", "plan.json"]) == 0
    assert json.loads((folder / "plan.json").read_text())["score"] >= score > 0
    assert main(["check", "day.json", "plan.json"]) == 0
    assert "Patients planned:" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--hospitals", "list.csv"], "list.csv: row 1: the column “capacity” is missing"),
        (["--patients", "absent.csv"], "absent.csv: no such file"),
        (["--from", "day.json"], "day.json: not a modtop-plan file"),
        (["--roads", "list.csv"], "list.csv"),
        (["--out", "plan.doc"], "plan.doc"),
        (["--out", "absent/plan.csv"], "cannot write there"),
        (["--patients", "list.csv", "--out", "list.csv"], "would overwrite"),
        (["--patients", "list.csv", "--column", "rang=rank"], "there is no column “rang”: id, nom"),
        (["--patients", "list.csv", "--column", "nom=colour"], "“colour” is nothing that a column can hold"),
        (["--patients", "list.csv", "--crew-column", "étage"], "“étage” is none of the list's other columns"),
        (["--threads", "0"], "threads cannot be 0"),
    ],
)
def test_bad_input_exits_2_before_any_search_and_touches_no_file(flags, cause, folder, capsys):
    (folder / "plan.json").write_text("earlier")
    assert main(["solve", "day.json", "--seconds", "3600", "--out", "plan.json", *flags]) == 2
    assert cause in capsys.readouterr().err
    assert ((folder / "plan.json").read_text(), (folder / "list.csv").read_text()) == ("earlier", LIST)


def test_ctrl_c_keeps_the_best_plan(folder, monkeypatch):
    from modtop._solve.control import Clock

    report, once = Clock.report, threading.Lock()

    def interrupt(clock, prize, progress):
        report(clock, prize, progress)
        if prize > 0 and once.acquire(blocking=False):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Clock, "report", interrupt)
    assert main(["solve", "--seconds", "3600", "--out", "plan.json"]) == 0
    assert json.loads((folder / "plan.json").read_text())["score"] > 0


def modules_loaded_by(*arguments):
    script = "import sys; from modtop._cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, *arguments]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())


def test_a_plain_solve_loads_no_heavy_library():
    loaded = modules_loaded_by("solve", "--patients", "list.csv", "--generations", "1", "--out", "p.json")
    assert "numba" in loaded
    assert not loaded & {"pandas", "streamlit", "matplotlib", "sklearn"}


def test_reading_a_list_loads_no_compiler():
    loaded = modules_loaded_by("patients", "list.csv")
    assert "modtop._geo.travel.travel_times" in loaded
    assert "numba" not in loaded


def test_households_are_proposed_and_made_only_if_accepted(folder, capsys):
    rows = "a;Sami Gharbi;3 rue de Rome;36.8 10.2;5;après 9h\nb;Rim Gharbi;3 Rue de Rome;36.8 10.2;5;"
    (folder / "homes.csv").write_text(f"id;nom;adresse;GPS;score;dispo\n{rows}", encoding="utf-8")
    assert main(["patients", "homes.csv"]) == 0
    out, err = capsys.readouterr()
    assert ("one household: a, b" in err, "F1" in out) == (True, False)
    rows = printed(capsys, "homes.csv", "--accept-households")
    assert [(row["not_before"], row["household"]) for row in rows] == [("09:00", "F1"), ("", "F1")]
