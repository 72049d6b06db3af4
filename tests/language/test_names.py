"""The names that modtop gave are shown in the reader's language, and stored as they were."""

import csv
import datetime as dt
import json
from dataclasses import replace

import pytest

from modtop._export.formats import render
from modtop._export.wording import day_title
from modtop._i18n import LANGUAGES, date_text, language
from modtop._intake.edits.editing import no_longer_the_sample, synthetic_count, with_edits
from modtop._intake.edits.site_editing import with_site_edits
from modtop._intake.problem_files import default_day, sample_days
from modtop._model.names import shown_day_name, shown_name, without_repeats
from modtop._paths import BUNDLED_DATA
from tests.export.plans import planned


@pytest.fixture(scope="module")
def day():
    whole = default_day()
    return replace(whole, patients=whole.patients[:3])


def test_every_bundled_name_is_translated():
    days = [json.loads(path.read_bytes()) for path in sample_days()]
    synthetic = {one["name"] for day in days for one in (day, *day["patients"])}
    sites = {site["name"] for day in days for site in (*day["depots"], *day["hospitals"])}
    sites |= {row["name"] for row in csv.DictReader((BUNDLED_DATA / "sites.csv").read_text("utf-8").splitlines())}
    with language.using("fr"):
        assert [name for name in synthetic if "ficti" not in shown_name(name)] == []
    with language.using("ar"):
        assert [name for name in synthetic if "وهمي" not in shown_name(name)] == []
        assert [name for name in sites if shown_name(name)[0] < "ء"] == []


@pytest.mark.parametrize(
    "name", ["Hôpital de La Rabta", "Synthetic 1 bis", "Synthetic {number}", "31 février 2026", ""]
)
def test_a_typed_name_stays(name):
    with language.using("ar"):
        assert shown_name(name) == shown_day_name(name) == name


def test_a_day_named_after_a_date_is_read_in_every_language():
    for date in (dt.date(2026, month, 2 * month) for month in range(1, 13)):
        written = {}
        for code in LANGUAGES:
            with language.using(code):
                written[code] = date_text(date)
        with language.using("ar"):
            assert {shown_day_name(f"{name} (2)") for name in written.values()} == {f"{written['ar']} (2)"}
    with language.using("ar"):
        assert shown_day_name("14 July 2026") == "14 جويلية 2026"


@pytest.mark.parametrize(
    ("name", "title"),
    [
        ("2 March 2026", "2 mars 2026"),
        ("1 mars 2026", "2 mars 2026"),
        ("Équipe de nuit", "2 mars 2026 · Équipe de nuit"),
        ("Synthetic day (copie)", "2 mars 2026 · Journée fictive (copie)"),
    ],
)
def test_a_title_has_one_date(day, name, title):
    with language.using("fr"):
        assert day_title(replace(day, name=name, date=dt.date(2026, 3, 2))) == title


def test_a_translation_that_comes_back_from_a_table_renames_nothing(day):
    hospital, patient = day.hospitals[0], day.patients[0]
    with language.using("ar"):
        assert hospital.label == "مستشفى شارل نيكول"
        edited = with_site_edits(day, {hospital.id: {"name": hospital.label, "capacity": 3}}, "hospital")
        assert edited.hospitals[0] == replace(hospital, capacity=3)
        assert with_edits(day, {patient.id: {"name": patient.label}}, None).patients == day.patients
        renamed = with_site_edits(day, {hospital.id: {"name": "الرابطة"}}, "hospital")
    assert renamed.hospitals[0].label == "الرابطة"


def test_a_sample_is_known_under_its_translated_names(day):
    copy = replace(day, name="Journée fictive, 25 patients (copie)")
    assert no_longer_the_sample(copy, "Lundi").name == "Lundi"
    assert synthetic_count(replace(day, patients=(replace(day.patients[0], name="مريض وهمي 001"),))) == 1


def test_files_for_programs_keep_the_stored_names(day):
    scenario, plan = planned(day, [("D1-1", ["P002"], "O1")])
    with language.using("ar"):
        geojson, table = (render(kind, scenario, plan).decode() for kind in ("geojson", "csv"))
    names = {
        value
        for feature in json.loads(geojson)["features"]
        for value in feature["properties"].values()
        if value == str(value)
    }
    assert {"Hôpital Charles Nicolle", "Synthetic 002"} <= names and "مستشفى شارل نيكول" not in names
    assert "مستشفى شارل نيكول" in table and "Synthetic" not in table


@pytest.mark.parametrize(
    ("place", "shown"),
    [
        ("Tunis, Tunis", "Tunis"),
        ("3 rue de Rome, 1002 Tunis, TUNIS, Tunisie", "3 rue de Rome, 1002 Tunis, Tunisie"),
        ("Manouba, La Manouba", "Manouba"),
        ("Mégrine, Ben Arous, Megrine", "Mégrine, Ben Arous"),
        ("حي النصر، أريانة, أريانة", "حي النصر، أريانة"),
        ("Rue de Tunis, Tunis", "Rue de Tunis, Tunis"),
        ("El Menzah 6, El Menzah", "El Menzah 6, El Menzah"),
        ("Bloc 2, 2, 2,, Ariana", "Bloc 2, 2, 2,, Ariana"),
    ],
)
def test_a_place_is_named_without_repeats(place, shown):
    assert without_repeats(place) == shown
