import csv
import io
import subprocess
import sys

import pytest
from openpyxl import load_workbook

from modtop._errors import InputError
from modtop._export.cells import as_text
from modtop._export.formats import kind_of, render
from modtop._i18n import language
from tests.export.plans import AWKWARD, office_plan, plan_named, plan_under_way


def csv_rows(content, separator=","):
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline=""), delimiter=separator))


def workbook(scenario, plan):
    return load_workbook(io.BytesIO(render("xlsx", scenario, plan)))


def test_csv_has_a_row_for_each_stop_then_each_patient_left_out():
    rows = csv_rows(render("csv", *office_plan()))
    assert [(row["ambulance"], row["stop"], row["patient"], row["status"]) for row in rows] == [
        ("D1-1", "1", "008", "planned"),
        ("D1-1", "2", "P3", "planned"),
        ("D1-1", "3", "P4", "planned"),
        ("D1-1", "4", "P5", "planned"),
        ("D1-1", "5", "007", "planned"),
        ("D1-2", "1", "P6", "planned"),
        ("", "", "P8", "unvisited"),
        ("", "", "P7", "unvisited"),
        ("", "", "P9", "unplannable"),
        ("", "", "P10", "unplannable"),
    ]
    # 2.02 km at 2.6 min a kilometre, then ten minutes at the door.
    assert (rows[0]["arrival"], rows[0]["departure"], rows[0]["name"]) == ("08:05", "08:15", "محمد بن علي")
    assert (rows[8]["reason_code"], rows[8]["reason"], rows[8]["lat"]) == ("no_location", "No location", "")


def test_csv_keeps_leading_zeros_for_programs_and_for_excel():
    row = csv_rows(render("csv", *office_plan()))[4]
    assert (row["patient"], row["phone"], row["as_typed"]) == ("007", "071000001", "№ 007 / 071000001")


def test_csv_marks_visits_already_done():
    rows = csv_rows(render("csv", *plan_under_way()))
    assert [(row["status"], row["arrival"]) for row in rows[:3]] == [("done", ""), ("done", ""), ("planned", "09:05")]


@pytest.mark.parametrize(("code", "score", "latitude"), [("fr", "Score", "Latitude"), ("ar", "النقاط", "خط العرض")])
def test_csv_for_french_and_arabic_excel_has_semicolons_and_decimal_commas(code, score, latitude):
    with language.using(code):
        row = csv_rows(render("csv", *office_plan()), ";")[0]
    assert (row[score], row[latitude]) == ("35,5", "36,8095")


@pytest.mark.parametrize("text", [*AWKWARD, "two\nlines", "\u202egnp.exe"])
def test_csv_keeps_text_as_text(text):
    rows = csv_rows(render("csv", *plan_named(text)))
    assert {row["name"].removeprefix("'") for row in rows} == {text}
    assert not [cell for row in rows for cell in row.values() if cell.startswith(("=", "+", "-", "@"))]


@pytest.mark.parametrize("text", ["=1", "+1", "-1", "@a", " =1", "\t1", "\r1", "\u200f=1", "＝1"])
def test_whatever_a_spreadsheet_would_run_gets_an_apostrophe(text):
    assert as_text(text) == f"'{text}"


def test_workbook_keeps_zeros_and_numbers_and_lists_everyone():
    book = workbook(*office_plan())
    visits = {row[4]: row for row in book["Visits"].iter_rows(min_row=2, values_only=True)}
    assert (visits["007"][6], visits["008"][6], visits["008"][8]) == ("071000001", "+216 71 000 002", 35.5)
    assert [cell.value for cell in book["Not visited"]["A"]][1:] == ["P8", "P7", "P9", "P10"]
    assert [cell.value for cell in book["Laboratories"][2]] == [
        "Charles Nicolle",
        "09:33",
        "D1-1",
        "008",
        "محمد بن علي",
    ]
    assert any("estimated at 30 km/h" in str(cell.value) for cell in book["Summary"]["A"])


@pytest.mark.parametrize("text", ["=1+1", "<b>{{7*7}}</b>", "#N/A", "bell\x07"])
def test_workbook_holds_no_formula(text):
    book = workbook(*plan_named(text))
    assert book["Visits"]["F2"].value == text.replace("\x07", " ")
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}


def test_arabic_workbook_runs_from_right_to_left():
    with language.using("ar"):
        assert all(sheet.sheet_view.rightToLeft for sheet in workbook(*office_plan()))


@pytest.mark.parametrize(
    ("name", "kind"),
    [("a/plan.CSV", "csv"), ("x.geojson", "geojson"), ("summary.pdf", "pdf"), ("monday.summary.pdf", "summary")],
)
def test_the_suffix_chooses_the_kind(name, kind):
    assert kind_of(name) == kind


@pytest.mark.parametrize("name", ["plan.docx", "pdf"])
def test_an_unknown_suffix_is_refused_with_the_choices(name):
    with pytest.raises(InputError, match=r"\.csv"):
        kind_of(name)


def test_json_and_csv_do_not_load_the_drawing_libraries():
    script = (
        "import sys; from modtop._export.formats import render; from tests.export.plans import office_plan\n"
        "render('json', *office_plan()); render('csv', *office_plan())\n"
        "print(sorted({'matplotlib', 'fpdf', 'openpyxl', 'streamlit'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
