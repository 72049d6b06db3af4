"""A crew's sheet: where its pages break, and what it says of whom."""

import datetime as dt
import io
import re
from collections import defaultdict
from dataclasses import replace
from zoneinfo import ZoneInfo

import pytest
from pypdf import PdfReader

from modtop._export.navigation import navigation_links
from modtop._export.pdf import codes, crew_sheet
from modtop._export.pdf.document import BOTTOM, Document
from modtop._export.pdf.reports import crew_report
from modtop._export.rows import crew_days
from modtop._i18n import LANGUAGES, language
from modtop._planning.office import live
from tests.export.plans import office_day, office_plan, planned
from tests.export.test_pdf import text_of

LENGTHS = [*range(1, 13), *range(14, 32, 3), 110]


@pytest.fixture(scope="module")
def routes_of_every_length():
    """Some patients are known only by their quarter, which multiplies the codes, and some have a long note."""
    day = office_day()
    first = replace(day.patients[0], service_min=1)
    patients = {
        length: [
            replace(
                first,
                id=f"P{length}x{n}",
                precision="neighbourhood" if n % 5 == 3 else "exact",
                note="Ring twice. " * (n % 3 * length % 7),
            )
            for n in range(1, length + 1)
        ]
        for length in LENGTHS
    }
    scenario = replace(
        day,
        tmax_min=1200,
        depots=(replace(day.depots[0], ambulances=len(LENGTHS)),),
        hospitals=(replace(day.hospitals[0], capacity=sum(LENGTHS)),),
        patients=tuple(patient for route in patients.values() for patient in route),
    )
    routes = [(f"D1-{n}", [p.id for p in route], "O1") for n, route in enumerate(patients.values(), 1)]
    return scenario, crew_days(*planned(scenario, routes))


@pytest.mark.parametrize("code", LANGUAGES)
def test_each_code_is_on_the_page_of_its_stop(code, routes_of_every_length, monkeypatch):
    scenario, days = routes_of_every_length
    page_of, printed = {}, defaultdict(list)

    class Watched(Document):
        def put(self, line, *place):
            page_of.update(dict.fromkeys(re.findall(r"P\d+x\d+", line.text), self.pdf.page))

    def note_code(document, content, offset, top, side):
        assert top + side < BOTTOM
        printed[document.pdf.page].append(content)

    def leave_room(document, scenario, day, colour, height):
        document.y += height + 4

    # Only the layout is at stake, and drawing takes most of the time.
    monkeypatch.setattr(codes, "_draw_code", note_code)
    monkeypatch.setattr(codes, "_draw_note", lambda document, note, *place: note_code(document, "", *place))
    monkeypatch.setattr(crew_sheet, "route_map", leave_room)
    with language.using(code):
        document, expected = Watched("", "", personal=True), defaultdict(list)
        for day in days:
            crew_sheet.draw_crew_sheet(document, scenario, day, "#000000", None)
            for link in navigation_links(day.trips[0]):
                stop = day.shift.stops[link.stops[0] - 1 if link.stops else -1]
                expected[page_of[stop.patient.id]].append(link.url)
    assert printed == expected
    assert len(page_of) == sum(LENGTHS) and set(page_of.values()) == set(range(1, document.pdf.page + 1))


def test_a_sheet_alone_has_its_own_patients_with_their_ages_and_the_city_s_time(monkeypatch):
    monkeypatch.setattr(live, "city_now", lambda: dt.datetime(2026, 3, 2, 7, 45, tzinfo=ZoneInfo("Africa/Tunis")))
    scenario, plan = office_plan()
    aged = replace(scenario.patients[0], answers={"age": 67}, address="12 rue d'Égypte, Tunis, Tunis")
    scenario = replace(scenario, patients=(aged, *scenario.patients[1:]))
    [page] = PdfReader(io.BytesIO(crew_report(scenario, plan, "D1-1"))).pages
    text = text_of(page)
    assert "Hélène Aïssa Id 007 · 67 years 12 rue d'Égypte, Tunis 36" in text and "Printed 2 March 2026, 07:45" in text
    assert "Sixth Person" not in text and "Graver Case" not in text
