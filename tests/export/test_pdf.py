import io
import re
from dataclasses import replace

import numpy as np
import pytest
import segno
from fpdf import FPDF
from pypdf import PdfReader

from modtop._export.formats import KINDS, render
from modtop._export.pdf.typesetter import Style, Typesetter, typed
from modtop._export.wording import quality_sentence
from modtop._geo.travel.travel_times import as_new_day
from modtop._i18n import language
from tests.days import street_day, with_minutes
from tests.export.plans import AWKWARD, office_day, office_plan, plan_named, plan_under_way, planned
from tests.geo.fakes import NE, NW, SE, SW, block, day_at, install


def pages(kind, scenario, plan, code="en"):
    with language.using(code):
        return PdfReader(io.BytesIO(render(kind, scenario, plan))).pages


def text_of(*some):
    return " ".join(" ".join(page.extract_text() for page in some).split())


def page_titled(some, title):
    return next(page for page in some if title in text_of(page)[:200])


@pytest.fixture(scope="module")
def report():
    return pages("pdf", *office_plan())


def test_the_first_page_sums_the_day_up(report):
    text = text_of(report[0])
    for expected in ("6 of 10", "340.5 of 460.5", "2 of 3", "Laboratories limit the day", "at most 1.4 % below"):
        assert expected in text
    assert "estimated at 30 km/h" in text
    assert "Charles Nicolle 5 5 Full" in text


def test_a_crew_sheet_has_times_addresses_and_telephones(report):
    text = text_of(page_titled(report, "Ambulance D1-1"))
    assert re.search(r"09:10 \S+ Hélène Aïssa Id 007 12, rue d'Égypte 36.84120, 10.19210 071000001", text)
    assert "Approximate position" in text
    assert "Sixth Person" not in text


def test_each_code_on_a_crew_sheet_holds_its_link(report):
    sheet = page_titled(report, "Ambulance D1-1")
    links = [note.get_object()["/A"]["/URI"] for note in sheet["/Annots"]]
    drawn = [np.array(picture.image.convert("L"))[::4, ::4] == 0 for picture in sheet.images]
    assert len(links) == len(drawn) == 2
    for link in links:
        expected = np.array(segno.make_qr(link, error="L", mask=2).matrix, dtype=bool)
        assert any(np.array_equal(expected, picture) for picture in drawn)


def test_those_left_out_are_listed_by_score_with_reasons(report):
    text = text_of(report[-1])
    assert "Not planned: 2" in text
    assert text.index("Graver Case") < text.index("Mild Case") < text.index("Could not be planned: 2")
    assert "Lost Address Id P9 90 No location Nowhere Lane" in text


def test_each_laboratory_gets_its_own_arrivals():
    first, second = map(text_of, pages("laboratories", *office_plan()))
    assert "09:33 D1-1 5/5 007 Hélène Aïssa" in first
    assert ("Sixth Person" in first, "Sixth Person" in second) == (False, True)


def test_the_summary_shows_nothing_of_any_patient():
    scenario = office_day()
    musts = tuple(replace(patient, must_visit=True) for patient in scenario.patients)
    scenario, plan = planned(replace(scenario, patients=musts), [("D1-1", ["007", "P3"], "O1")])
    summary = pages("summary", scenario, plan)
    text = text_of(*summary)
    assert "Must-visit patients not planned: 8." in text
    details = [part for p in scenario.patients for part in (p.id, p.name, p.phone, p.address, p.note) if part]
    assert [detail for detail in details if detail in text] == []
    assert not any(page.images or page.get("/Annots") for page in summary)


def test_the_summary_s_map_does_not_show_where_a_patient_lives():
    def drawing(shift):
        day = office_day()
        moved = (replace(day.patients[0], lat=day.patients[0].lat + shift), *day.patients[1:])
        content = pages("summary", *planned(replace(day, patients=moved), [("D1-1", ["007"], "O1")]))[0].get_contents()
        return [arguments for arguments, operator in content.operations if operator in (b"m", b"l", b"c")]

    assert drawing(0) == drawing(0.0003) != []


def test_french_has_french_words_and_numbers():
    assert "340,5 sur 460,5" in text_of(pages("pdf", *office_plan(), "fr")[0])


def test_arabic_pages_are_mirrored():
    def edges_of_tick_boxes(code):
        page = pages("laboratories", *office_plan(), code)[0]
        operations = page.get_contents().operations
        return [float(a[0]) for a, operator in operations if operator == b"re" and abs(float(a[2]) - 11.34) < 0.01]

    assert min(edges_of_tick_boxes("en")) > 500
    assert max(edges_of_tick_boxes("ar")) < 95


def test_markup_and_formulas_are_printed_as_typed():
    text = text_of(*pages("pdf", *plan_named(" ".join(AWKWARD))))
    assert [word for word in " ".join(AWKWARD).split() if word not in text] == []


def test_a_day_under_way_shows_what_is_done_and_what_is_ahead():
    sheet = page_titled(pages("pdf", *plan_under_way()), "Ambulance D1-1")
    assert "– Third Person" in text_of(sheet)
    assert re.search(r"09:05 \S+ Fourth Person", text_of(sheet))
    assert len(sheet["/Annots"]) == 1


def test_a_long_route_at_one_address_runs_over_pages_and_loses_no_stop():
    day = street_day([(5, 1)] * 45, hospitals=((0, 99),))
    names = [patient.id for patient in day.patients]
    sheet = [
        page for page in pages("pdf", *planned(day, [("D-1", names, "H1")])) if "Ambulance D-1" in text_of(page)[:200]
    ]
    assert len(sheet) > 1
    assert set(names) <= set(text_of(*sheet).split())


def without_positions():
    day = street_day([(5, 1), (9, 2)])
    tables = {
        table: tuple(replace(item, lat=None, lon=None) for item in getattr(day, table))
        for table in ("depots", "hospitals", "patients")
    }
    return planned(with_minutes(replace(day, **tables), day.matrix.minutes), [("D-1", ["P1"], "H1")])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "case",
    [
        without_positions,
        lambda: planned(replace(office_day(), name="", patients=(), depots=(), hospitals=()), []),
        lambda: plan_named("李😀\u202e\u2069\x00\u200d e\u0301 ٣ " + "ب" * 150),
    ],
    ids=["no positions", "nothing at all", "odd characters"],
)
def test_odd_days_give_a_file_of_every_kind(kind, case):
    with language.using("ar"):
        content = render(kind, *case())
    start = {"csv": b"\xef\xbb\xbf", "xlsx": b"PK", "gpx": b"<?xml", "json": b"{", "geojson": b"{"}.get(kind, b"%PDF")
    assert content.startswith(start)


@pytest.mark.parametrize(
    ("bound", "sentence"),
    [(340.5, "proven best"), (340.51, "at most 0.1 %"), (344, "at most 1.1 %")],
)
def test_the_proven_gap_is_never_rounded_down(bound, sentence):
    assert sentence in quality_sentence(replace(office_plan()[1], bound=bound))


@pytest.fixture(scope="module")
def typesetter():
    return Typesetter(FPDF())


@pytest.mark.parametrize(
    ("text", "rtl", "left_to_right"),
    [
        ("Cité النصر 2 أريانة", None, ["Cité", "أريانة", "2", "النصر"]),
        (typed("+216 71 000"), None, ["+216 71 000"]),
        ("المخبر " + typed("Lab 2 (a)") + " ممتلئ", True, ["ممتلئ", "Lab 2 (a)", "المخبر"]),
        (typed("a\u202ebc") + " 12", False, ["abc 12"]),
        ("李 a", None, ["\ufffd a"]),
    ],
)
def test_mixed_directions_come_in_reading_order(typesetter, text, rtl, left_to_right):
    (line,) = typesetter.lines(text, 200, Style(), rtl=rtl)
    assert [run.text.strip() for run in typesetter._visual_runs(line) if run.text.strip()] == left_to_right


def test_arabic_letters_are_joined(typesetter):
    assert typesetter.width("ببب", Style()) < 0.7 * 3 * typesetter.width("ب", Style())


@pytest.mark.parametrize("text", ["word " * 60, "x" * 300, "عبد الرحمان " * 40])
def test_long_text_keeps_to_its_column_and_says_that_it_is_cut(typesetter, text):
    lines = typesetter.lines(typed(text), 30, Style(), most=3)
    assert len(lines) == 3
    assert all(typesetter.width(line.text, Style()) <= 30.1 for line in lines)
    assert lines[-1].text.endswith("…")


def test_a_misplaced_patient_is_counted_outside_the_map_instead_of_shrinking_it():
    day = office_day()
    swapped = replace(day.patients[6], lat=day.patients[6].lon, lon=day.patients[6].lat)
    scenario, plan = planned(replace(day, patients=(day.patients[0], swapped)), [("D1-1", ["007"], "O1")])
    text = text_of(pages("pdf", scenario, plan)[0])
    assert "Outside this view: 1" in text
    assert " 2 km " in text


def test_a_crew_sheet_names_the_streets_around_its_stops_and_has_no_code_for_a_quarter():
    install(block(highway="residential", name="Rue du Sud"))
    day = day_at(NW, (36.8001, 10.105), NE)
    day = as_new_day(replace(day, patients=(day.patients[0], replace(day.patients[1], precision="neighbourhood"))))
    sheet = text_of(*pages("pdf", *planned(day, [("D-1", ["P1", "P2"], "H")]))[1:])
    assert "The streets around each stop" in sheet and sheet.count("Rue du Sud") >= 2
    assert "The door is not known" in " ".join(sheet.split())


@pytest.mark.parametrize("timed", [as_new_day, lambda day: day], ids=["streets", "estimate"])
@pytest.mark.parametrize("stops", [[NE], [NW], [NE, NE], [(36.9, 10.3), NE]], ids=["one", "at depot", "twins", "far"])
def test_installed_streets_are_printed_whatever_gave_the_times(timed, stops):
    install([([SW, SE, NE, NW, SW], {"highway": "residential", "name": "Rue du Tour"})])
    day = timed(replace(day_at(NW, *stops), tmax_min=480))
    route = ("D-1", [patient.id for patient in day.patients], "H")
    assert "The streets around each stop" in text_of(*pages("pdf", *planned(day, [route])))
