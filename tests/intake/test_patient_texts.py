"""A patient's id and age, as a sheet or a card prints them."""

from dataclasses import replace

import pytest

from modtop._i18n import language
from modtop._intake.edits.editing import with_edits, with_patients
from modtop._intake.patient_texts import age_text, id_and_age, namesakes
from modtop._model.scenario import Patient
from modtop._model.scenario_json import scenario_from_dict, scenario_to_dict
from tests.intake.lists import DAY, form

AGES = {
    "67": "67 years",
    "1": "1 year",
    "8 mois": "8 months",
    "18 mois": "18 months",
    "2 ans et demi": "2 years",
    "nourrisson": "under 1 year",
    "60-69": "60 to 69 years",
    "90+": "90 years or over",
    "": "",
    "zorglub": "",
}


@pytest.mark.parametrize("beside", [{"Score": "40"}, {"Fièvre": "oui"}, {"Score": "40", "Fièvre": "oui"}])
def test_the_age_is_kept_whatever_gives_the_score(beside):
    found = form({"Âge": list(AGES), **{header: [cell] * len(AGES) for header, cell in beside.items()}})
    stored = scenario_from_dict(scenario_to_dict(with_patients(DAY, found.patients)))
    assert [age_text(patient) for patient in stored.patients] == list(AGES.values())


def test_an_age_beside_a_score_changes_no_score_and_raises_no_warning():
    found = form({"Date de naissance": ["16/06/1958", "31/31/1950"], "Score": ["40", "30"]})
    assert [(p.score, p.triaged, age_text(p)) for p in found.patients] == [(40, False, "67 years"), (30, False, "")]
    assert found.findings == ()
    cleared = with_edits(with_patients(DAY, found.patients), {"1": {"score": None}}, None)
    assert cleared.patients[0].score is None


def test_a_corrected_age_is_no_longer_a_range():
    day = with_patients(DAY, form({"Âge": ["60-69"], "Score": ["40"]}).patients)
    assert age_text(with_edits(day, {"1": {"answers": {"age": 62}}}, None).patients[0]) == "62 years"


def test_the_id_is_labelled_unless_it_stands_for_the_name():
    patient = Patient(id="12", name="Synthetic A", score=1, answers={"age": 67})
    assert id_and_age(patient) == "Id 12 · 67 years"
    assert id_and_age(replace(patient, answers={})) == "Id 12"
    with language.using("fr"):
        assert id_and_age(replace(patient, name="")) == "67 ans"


def test_namesakes_are_found_however_they_are_written():
    names = ["Synthétique Un", "UN synthetique", "Synthétique Deux", "", ""]
    patients = tuple(Patient(id=str(number), name=name, score=1) for number, name in enumerate(names))
    assert namesakes(replace(DAY, patients=patients)) == {"0", "1"}
