import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import modtop
from modtop._cli.main import main
from tests.days import street_day
from tests.planning.ruled_days import solved


@pytest.fixture
def files(tmp_path):
    day = street_day([(-28, 30), (20, 40), (21, 35), (45, 5)])
    (tmp_path / "day.json").write_text(json.dumps(modtop.as_dict(day)))
    (tmp_path / "plan.json").write_text(json.dumps(solved(day).to_dict()))
    return [str(tmp_path / "day.json"), str(tmp_path / "plan.json")]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("why", "P4\t5\tOut of reach even alone: a shift (Tmax) of 90 min would do"),
        ("why --patient P1", "costs 45 points.\nNo longer planned: P2, P3."),
        ("what-if --ambulances D=2 --seconds 0.05", "Score: 105 instead of 75 (+30).\nNewly planned: P1."),
        ("what-if --new-depot 36.8,10.1,1 --seconds 0.05", "Newly planned: P1"),
        ("what-if --curve capacity:H1 --seconds 0.05", "10\t75\t2"),
        ("what-if --next-steps --seconds 0.05", "+30\tOne more ambulance at D"),
        ("what-if --visit-above 20 --seconds 0.05", "Shift: 100 min instead of 60"),
    ],
)
@pytest.mark.usefixtures("untimed")
def test_answers_in_text_and_in_json(files, capsys, command, words):
    name, *flags = command.split()
    assert main([name, *files, *flags]) == 0
    assert words in capsys.readouterr().out
    assert main([name, *files, *flags, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("why --patient X", "no patient X"),
        ("what-if", "either a change"),
        ("what-if --tmax -5", "at least 0"),
        ("what-if --tmax 5 --seconds -1", "seconds"),
        ("what-if --curve ambulances:X", "no depot X"),
        ("what-if --visit-above nan", "number"),
    ],
)
def test_bad_requests_exit_2(files, capsys, command, words):
    name, *flags = command.split()
    assert main([name, *files, *flags]) == 2
    assert words in capsys.readouterr().err


def test_a_plan_of_another_day_is_refused():
    with pytest.raises(modtop.InputError, match="does not fit this day"):
        modtop.why(street_day([(50, 1)]), solved(street_day([(5, 1)])))


def test_importing_modtop_loads_no_heavy_library():
    code = "import sys, modtop; print([m for m in ('numpy', 'numba', 'pydantic', 'streamlit') if m in sys.modules])"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip() == "[]"


def test_the_manual_describes_every_public_name():
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    assert set(re.findall(r"modtop\.(\w+)", manual)) == set(modtop.__all__)
