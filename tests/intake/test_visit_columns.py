"""Availability, households and opening hours, from a list's columns and from edits."""

import datetime
from dataclasses import replace

import pytest

from modtop._errors import InputError
from modtop._export.csv_file import plan_csv
from modtop._i18n import LANGUAGES, language
from modtop._intake.columns.corrections import Choices
from modtop._intake.edits.calls import with_availability, with_caller
from modtop._intake.edits.editing import accepted, with_edits, with_patients
from modtop._intake.edits.site_editing import with_site_edits
from modtop._intake.edits.status import statuses
from modtop._model.scenario import Patient
from modtop._planning.assembly import assemble
from modtop._planning.office.addresses import OfficeGeocoder
from tests.intake.lists import DAY, as_text, codes, form, patients, sites, xlsx

HERE, THERE, FAR = "36.80, 10.20", "36.85, 10.20", "36.90, 10.20"


def listed(columns, **options):
    return form({"score": ["5"] * len(next(iter(columns.values()))), **columns}, **options)


def windows(found):
    return [(patient.not_before, patient.not_after) for patient in found.patients]


def households(header, labels, places, **options):
    return patients(as_text({"score": ["5"] * len(labels), header: labels, "GPS": places}), **options)


def labels(found):
    return [patient.household for patient in found.patients]


def test_availability_is_found_under_its_many_names():
    headers = "Disponibilité; dispo; Créneau souhaité; Horaire; Heure de visite; Disponible; أوقات التوفر; Time window"
    for header in [
        *headers.split("; "),
        "Visit time",
        "Quand êtes-vous disponible ?",
        "Disponibilités (matin/après-midi)",
    ]:
        assert windows(listed({header: ["après 14h", "matin"]})) == [("14:00", None), (None, "12:00")], header


def test_two_columns_are_found_under_their_many_names():
    pairs = (
        "not_before/not_after; Pas avant/Pas après; Disponible de/Disponible à; Available from/Available until; De/À;"
        "From/To; Heure début/Heure fin; Disponibilité (début)/Disponibilité (fin); من/إلى; متوفر من/متوفر حتى;"
        "À partir de/Jusqu'à; Disponible à partir de/Disponible jusqu'à; earliest/latest; Après/Avant; tw_start/tw_end"
    )
    for pair in pairs.split(";"):
        first, last = pair.strip().split("/")
        found = listed({first: ["9h", "2", "", "6"], last: ["11:30", "4", "midi", "14"]})
        assert windows(found) == [("09:00", "11:30"), ("14:00", "16:00"), (None, "12:00"), ("06:00", "14:00")], pair


def test_time_cells_of_a_workbook_are_read():
    rows = [["GPS", "score", "not_before", "not_after"], [HERE, 5, datetime.time(9, 30), 0.625]]
    assert windows(patients(xlsx({"a": rows}))) == [("09:30", "15:00")]


@pytest.mark.parametrize(
    "columns",
    [
        {"Heure d'appel": ["matin", "après-midi"]},
        {"Heure": ["09:00", "14:30"]},
        {"Rappeler après": ["14h", "15h"]},
        {"Indisponibilité": ["matin", "après 14h"]},
        {"Non disponible": ["matin", "après 14h"]},
        {"Disponible": ["oui", "non"]},
        {"Disponibilité/matin": ["1", "0"], "Disponibilité/après-midi": ["0", "1"]},
        {"Avant": ["2", "5"]},
        {"From": ["5", "10"], "To": ["9", "14"]},
        {"Début": ["09:12", "10:41"], "Fin": ["09:15", "10:47"]},
        {"Début appel": ["09:00", "10:00"], "Fin appel": ["10:00", "11:00"]},
        {"Start time": ["2026-06-15 09:00"] * 2, "End time": ["2026-06-15 11:00"] * 2},
    ],
    ids=lambda columns: next(iter(columns)),
)
def test_other_times_are_kept_and_limit_nobody(columns):
    found = listed(columns)
    assert (set(windows(found)), found.findings) == ({(None, None)}, ())
    assert set(found.patients[0].other_columns) == set(columns)


def test_what_is_not_understood_is_marked_kept_and_planned_until_it_is_mended():
    found = listed({"Dispo": ["après la sieste", "8h-10h ou 15h-17h", "14h-9h"]})
    assert codes(found) == [(2, "unread_time"), (3, "two_spans"), (4, "ends_before_start")]
    day = with_patients(DAY, found.patients)
    assert not any(map(day.why_unplannable, day.patients))
    assert "“après la sieste”" in statuses(day)["1"].text
    assert statuses(day)["3"].text == "Availability: 14:00-09:00 ends before it begins"

    day = with_edits(day, {"1": {"score": 9}, "2": {"availability": "15h-17h"}}, OfficeGeocoder())
    assert [status.code for status in statuses(day).values()][:2] == ["unread_time", "ok"]
    assert windows(day)[:2] == [(None, None), ("15:00", "17:00")]
    assert accepted(day, "1").patients[0].other_columns == {"Dispo": "après la sieste"}
    with pytest.raises(InputError, match="“bientôt” was not understood"):
        with_edits(day, {"2": {"availability": "bientôt"}}, OfficeGeocoder())


def test_a_household_column_is_read_whatever_the_spelling_of_its_labels():
    for header in ("household", "Foyer", "Famille", "N° de ménage", "الأسرة", "household_id", "Code famille"):
        found = households(header, ["F1", "f 1", "aucun", "aucun", "F2"], [HERE, HERE, THERE, THERE, FAR])
        assert (labels(found), found.findings) == (["F1", "F1", "", "", "F2"], ()), header
    assert labels(households("Foyer", ["7", "3", "7"], [HERE, THERE, HERE])) == ["7", "3", "7"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Foyer", ["4", "2", "4"]),
        ("Taille du foyer", ["1", "2", "2"]),
        ("عدد أفراد الأسرة", ["1", "2", "2"]),
        ("Foyer", ["oui", "non", "oui"]),
        ("Foyer", ["1", "0", "1"]),
        ("Famille", ["marié", "veuf", "marié"]),
        ("Nom de famille", ["Gharbi", "Gharbi", "Mejri"]),
        ("Foyer de contamination", ["C1", "C1", "C2"]),
    ],
)
def test_a_column_about_households_makes_none(header, cells):
    assert labels(households(header, cells, [HERE, THERE, FAR])) == [""] * 3


def test_namesakes_are_parted_and_a_code_that_lives_in_two_places_is_reported():
    found = households("Foyer", ["Gharbi", "Gharbi", "Gharbi", "F1", "F1"], [HERE, THERE, HERE, HERE, FAR])
    assert labels(found) == ["Gharbi", "Gharbi-2", "Gharbi", "F1", "F1"]
    assert codes(found) == [(3, "new_household"), (6, "household_apart")]
    chosen = households("Foyer", ["4", "4"], [HERE, FAR], choices=Choices(roles={1: "household"}))
    assert labels(chosen) == ["4", "4"]


def test_a_second_list_joins_a_household_only_at_the_same_home():
    day = with_patients(DAY, households("Foyer", ["F1", "F2"], [HERE, THERE]).patients)
    assert labels(households("Foyer", ["F1", "F1", "f2"], [FAR, FAR, THERE], day=day, add=True)) == [
        "F1-2",
        "F1-2",
        "F2",
    ]


def test_a_caller_joins_a_household_at_its_address():
    caller = with_availability(DAY, Patient(id="?", name="A", score=5), "après 14h")
    day = with_caller(DAY, caller, DAY.patients[1].id)
    assert labels(day) == ["", "F1", "F1"]
    assert (day.patients[2].lat, day.patients[2].not_before) == (DAY.patients[1].lat, "14:00")


def hours(columns):
    found = sites(as_text({"Hôpital": ["A", "B"], "GPS": [HERE, THERE], "Capacité": ["5", "6"], **columns}))
    return [(hospital.opens, hospital.closes) for hospital in found.hospitals]


def test_hospitals_take_hours_in_one_column_or_two():
    expected = [("08:00", "14:00"), (None, None)]
    for header in ("Horaires", "Heures d'ouverture", "Ouverture", "Opening hours", "أوقات العمل"):
        assert hours({header: ["8h-14h", "24h/24"]}) == expected, header
    for pair in ("opens/closes", "Ouverture/Fermeture", "Heures d'ouverture/Heures de fermeture", "Open/Close", "De/À"):
        assert hours(dict(zip(pair.split("/"), (["8h", ""], ["14:00", ""]), strict=True))) == expected, pair
    with pytest.raises(InputError, match=r"row 3, column “Horaires”: .* separate spans"):
        hours({"Horaires": ["8h-14h", "8h-12h et 14h-17h"]})


def test_hours_are_typed_and_cleared_in_the_table():
    first = DAY.hospitals[0]
    day = with_site_edits(DAY, {first.id: {"hours": "jusqu'à 14h"}}, "hospital")
    assert day.hospitals[0] == replace(first, closes="14:00")
    assert with_site_edits(day, {first.id: {"hours": None}}, "hospital").hospitals[0] == first


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_plans_own_table_reads_back(code):
    first, second = DAY.patients
    both = (replace(first, not_before="09:00", household="F1"), replace(second, not_after="05:30", household="F2"))
    day = replace(DAY, patients=both)
    with language.using(code):
        found = patients(plan_csv(day, assemble(day, ())))
    assert sorted(zip(labels(found), windows(found), strict=True)) == [("F1", ("09:00", None)), ("F2", (None, "05:30"))]
