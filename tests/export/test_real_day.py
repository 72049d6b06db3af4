"""The exports and the command line on a day with trips, households, availability, hours and a break."""

import csv
import io
import json
import math
import re
from dataclasses import replace

import gpxpy
import pytest

import modtop
from modtop._cli.main import main
from modtop._export.formats import render
from modtop._export.navigation import navigation_links
from modtop._export.rows import trips
from modtop._export.wording import availability_text, chance_figure, chance_text, findings, span_text, variation_note
from modtop._i18n import language
from modtop._model.clock import Window
from modtop._model.scenario import Break, Variation
from tests.days import street_day
from tests.export.plans import office_plan, planned, real_day, real_plan, real_plan_under_way
from tests.export.test_pdf import pages, text_of
from tests.export.test_tables import csv_rows, workbook

RELEASED_HEADER = (
    "ambulance stop arrival departure patient name phone address score status reason depot hospital hospital_name "
    "hospital_arrival service_min lat lon note reason_code travel_source as_typed"
)


@pytest.mark.parametrize(
    ("chance", "text", "figure"),
    [
        (0.09, "under 1 day in 10", 0.09),
        (0.1, "1 day in 10", 0.1),
        (0.58, "5.5 days in 10", 0.58),
        (0.8999, "8.5 days in 10", 0.89),
        (0.9, "9 days in 10", 0.9),
        (0.989, "9.5 days in 10", 0.98),
        (1, "9.9 days in 10", 0.99),
    ],
)
def test_a_chance_is_never_rounded_up_nor_certain(chance, text, figure):
    assert (chance_text(chance), chance_figure(chance)) == (text, figure)


@pytest.mark.parametrize(
    ("span", "text"), [((544.9, 560.1), "09:00–09:25"), ((839.9999, 840.0001), "14:00"), ((1436, 1441), "23:55–00:05")]
)
def test_a_span_is_rounded_outwards(span, text):
    assert span_text(Window(*span)) == text


def test_availability_is_worded_by_its_ends():
    windows = [Window(), Window(840), Window(-math.inf, 660), Window(540, 660)]
    assert list(map(availability_text, windows)) == ["", "from 14:00", "until 11:00", "09:00–11:00"]


def test_the_notes_give_the_days_own_variation_and_say_what_the_bound_covers():
    scenario, plan = real_plan(on_time=0.9, variation=Variation(leg=0.125))
    assert "assumed, not measured: 12.5 % for each drive, 30 % for each visit, and 10 %" in variation_note(scenario)
    assert "price of the margin" in " ".join(findings(scenario, plan))
    assert "margin" not in " ".join(findings(*real_plan()))


def test_a_rules_columns_come_last_and_only_on_a_day_that_uses_it():
    plain, real = (" ".join(csv_rows(render("csv", *case))[0]) for case in (office_plan(), real_plan()))
    assert plain == f"{RELEASED_HEADER} likely_span on_time"
    assert real == f"{plain} trip wait_min break_at not_before not_after household"


def test_csv_has_each_trip_and_one_stop_for_a_household():
    keys = ("patient", "trip", "stop", "arrival", "wait_min", "hospital_arrival", "break_at", "not_before", "household")
    rows = csv_rows(render("csv", *real_plan()))
    assert [",".join(row[key] for key in keys) for row in rows] == [
        "P1,1,1,08:15,0,09:30,,,",
        "P2,1,2,08:40,0,09:30,,,F1",
        "P3,1,2,08:50,0,09:30,,,F1",
        "P4,2,3,10:30,35,11:45,10:40,10:30,",
        "P5,2,4,11:25,0,11:45,10:40,,",
        "P6,1,1,08:10,0,09:30,,,",
        "P7,,,,,,,07:00,",
    ]
    assert (rows[0]["likely_span"], rows[3]["likely_span"], rows[0]["on_time"]) == ("08:10–08:20", "10:30", "0.99")


def test_the_workbook_counts_an_ambulance_once_and_lists_its_trips():
    book = workbook(*real_plan())

    def rows(title):
        return list(book[title].iter_rows(min_row=2, values_only=True))

    assert ("Ambulances used", 2, 3) in rows("Summary")
    assert rows("Ambulances") == [
        ("D-1", "D", "08:00", "H2", "11:45", 5, 150, 225, "9.9 days in 10", 2, "10:40"),
        ("D-2", "D", "08:00", "H1", "09:30", 1, 60, 90, "9.9 days in 10", 1, None),
    ]
    assert rows("Trips")[1] == ("D-1", 2, "H1", "09:40", "H2", "11:45", 2, 30)
    assert rows("Laboratories")[0] == ("H1", "09:30", "D-1", "P1", "Name1", 1, "09:30–14:00")
    assert len({cell.fill.fgColor.rgb for cell in book["Visits"]["A"][1:6]}) == 1
    assert "Trips" not in workbook(*office_plan())


def test_a_later_trip_starts_at_the_hospital_before_in_the_same_colour():
    features = json.loads(render("geojson", *real_plan()))["features"]
    first, second = features[:2]
    assert second["geometry"]["coordinates"][0] == first["geometry"]["coordinates"][-1]
    assert second["properties"]["stroke"] == first["properties"]["stroke"]
    assert (second["properties"]["trip"], second["properties"]["break_at"]) == (2, "10:40")
    assert [f["properties"].get("opens") for f in features if f["properties"]["kind"] == "hospital"] == ["09:30", None]


def gpx_routes(case):
    return {r.name: [point.name for point in r.points] for r in gpxpy.parse(render("gpx", *case).decode()).routes}


def test_navigation_goes_trip_by_trip_and_once_to_a_household():
    assert gpx_routes(real_plan()) == {
        "D-1, trip 1": ["D", "1. Name1", "2. Name2, Name3", "H1"],
        "D-1, trip 2": ["H1", "3. Name4", "4. Name5", "H2"],
        "D-2": ["D", "1. Name6", "H1"],
    }
    assert [[link.stops for link in navigation_links(trip)] for trip in trips(*real_plan())[:2]] == [[(1, 2)], [(3, 4)]]


def test_navigation_leaves_out_a_trip_that_is_made():
    case = real_plan_under_way()
    assert gpx_routes(case) == {"D-1, trip 2": ["Name4", "4. Name5", "H2"], "D-2": ["D", "1. Name6", "H1"]}
    assert [[link.stops for link in navigation_links(trip)] for trip in trips(*case)[:2]] == [[], [(4,)]]


def sheet_of(report, title):
    return text_of(*(page for page in report if title in text_of(page)[:200]))


def is_in_order(text, *parts):
    return re.search(".*".join(map(re.escape, parts)), text) is not None


def test_the_report_has_one_sheet_for_an_ambulance_with_its_day_in_order():
    report = pages("pdf", *real_plan())
    sheet = sheet_of(report, "Ambulance D-1")
    assert sheet.count("Last handover") == 1
    assert is_in_order(
        sheet,
        *(
            "Ends on time 9.9 days in 10",
            "Trip 1 of 2",
            "1 08:15 08:10–08:20 Name1",
            "2 08:40",
            "Household: 2 patients",
        ),
        *("08:50", "Name3", "Same household, stop 2", "09:10 Wait 20 min. The laboratory", "Hand over 3 specimens"),
        *("Trip 2 of 2", "09:40 Departure H1", "09:50 Wait 35 min. The patient", "3 10:30", "Available: from 10:30"),
        *("10:40 Break until 11:10", "4 11:25", "11:45 Laboratory", "5 min before", "assumed, not measured"),
    )
    assert is_in_order(text_of(report[0]), "Ambulances used 2 of 3", "H1 09:30–14:00 4 9")
    assert is_in_order(sheet_of(report, "Laboratory: H1"), "hours 09:30–14:00", "D-1 1 3/3 P3", "D-2 1 1/1 P6")
    assert "Available: 07:00–07:30" in text_of(report[-1])


def test_a_break_at_the_laboratory_comes_before_the_departure():
    scenario = replace(real_day(), rest_break=Break(minutes=30, not_before="09:35", not_after="09:45"))
    sheet = sheet_of(pages("pdf", *planned(scenario, [("D-1", ["P1"], "H1"), ("D-1", ["P5"], "H2")])), "Ambulance D-1")
    assert "Trip 2 of 2 09:40 Break until 10:10 ■ 10:10 Departure H1" in sheet


def test_a_break_already_taken_keeps_its_place_on_the_sheet():
    sheet = sheet_of(pages("pdf", *real_plan_under_way()), "Ambulance D-1")
    assert is_in_order(sheet, "– Name3", "09:30 Laboratory", "10:40 Break until 11:10", "– Name4", "11:45")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write(path, scenario):
    path.write_text(json.dumps(modtop.as_dict(scenario)))


@pytest.mark.parametrize("code", ["en", "fr", "ar"])
def test_the_csv_reads_back_as_a_list_with_its_availability_and_households(folder, capsys, code):
    with language.using(code):
        (folder / "plan.csv").write_bytes(render("csv", *real_plan()))
    assert main(["patients", "plan.csv"]) == 0
    rows = csv.DictReader(io.StringIO(capsys.readouterr().out.removeprefix("\ufeff")))
    read = [" ".join(filter(None, (row["not_before"], row["not_after"], row["household"]))) for row in rows]
    assert read == ["", "F1", "F1", "10:30", "", "", "07:00 07:30"]


def test_solve_and_check_take_the_days_rules_as_flags(folder, capsys):
    # The limit on board rules out one trip for both.
    write(folder / "day.json", street_day([(20, 30), (-20, 40)], service=10))
    rules = "--tmax 200 --shift-start 09:00 --max-trips 2 --handover 10 --setup 5 --max-on-board 35 --on-time 0.9"
    rules += " --break 15@09:50-10:10 --prefer urgent_first"
    assert main(f"solve day.json --generations 2 --threads 1 --out plan.json {rules}".split()) == 0
    out = capsys.readouterr().out
    assert is_in_order(
        " ".join(out.split()),
        *("Score 70.", "Ambulances used: 1 of 1", "D-1, trip 1, to H1 at 09:55: P2", "D-1, trip 2, to H1 at 11:15: P1"),
        *("Break at 10:05. Ends on time: 9.9 days in 10.", "assumed, not measured"),
    )
    assert main(f"check day.json plan.json {rules}".split()) == 0
    assert main(["check", "day.json", "plan.json"]) == 1


def test_solve_warns_of_a_rule_that_cannot_be_met_and_plans_the_rest(folder, capsys):
    day = street_day([(5, 30), (9, 40)])
    inverted = replace(day.patients[1], must_visit=True, not_before="08:40", not_after="08:20")
    write(folder / "day.json", replace(day, patients=(day.patients[0], inverted)))
    assert main(["solve", "day.json", "--generations", "1", "--threads", "1"]) == 0
    out, err = capsys.readouterr()
    assert "Score 30." in out and "P2" in err


@pytest.mark.parametrize(
    ("flag", "words"),
    [
        ("--on-time 9", "such as 0.9"),
        ("--break 30", "such as 30@11:30-13:00"),
        ("--break 30@11:30-25:00", "break, not_after: must be a time"),
        ("--max-trips 0", "max_trips: must be at least 1"),
        ("--shift-start 8h", "shift_start: must be a time"),
    ],
)
def test_a_bad_rule_flag_is_named(folder, capsys, flag, words):
    write(folder / "day.json", street_day([(5, 30)]))
    try:
        code = main(["solve", "day.json", *flag.split()])
    except SystemExit as stop:
        code = stop.code
    assert code == 2 and words in capsys.readouterr().err


def test_check_judges_the_stated_times(folder, capsys):
    scenario, plan = real_plan()
    write(folder / "day.json", scenario)
    for first_visit, code in ((629, 1), (630, 0)):
        second = replace(plan.routes[1], visits_at_min=(first_visit, 685))
        stated = replace(plan, routes=(plan.routes[0], second, plan.routes[2]))
        (folder / "plan.json").write_bytes(render("json", scenario, stated))
        assert main(["check", "day.json", "plan.json"]) == code
    assert "patient P4 is planned for 10:29, but is only free from 10:30" in capsys.readouterr().out
