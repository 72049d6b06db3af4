from dataclasses import replace

import pytest

from modtop._intake.households import proposed_households, with_households
from modtop._model.scenario import Crew, Patient
from tests.intake.lists import DAY

HOME = "12 rue de Marseille, Tunis"


def person(name="", address=HOME, phone="", **fields):
    return {"name": name, "address": address, "phone": phone, "lat": 36.8, "lon": 10.18, **fields}


def day_of(*people):
    return replace(DAY, patients=tuple(Patient(id=str(at), score=5, **own) for at, own in enumerate(people)))


def proposed(day):
    return ["".join(patient.id for patient in group) for group in proposed_households(day)]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (person("Sami Trabelsi"), person("TRABELSI Mouna", "12, Rue de Marseille 1001 TUNIS")),
        (person("Ben Salah Ali", "5 av. Hédi Chaker"), person("Rim Bensalah", "Avenue Hedi Chaker n°5")),
        (person("سامي الطرابلسي", "نهج مرسيليا عدد ١٢"), person("منى طرابلسي", "12 نهج مرسيليا")),
        (person("A", phone="+216 71 000 001"), person("B", phone="98 000 002 / 71000001")),
        (person("A", "Rue de Rome", "71000001"), person("B", "rue de Rome", "71000001")),
        (person("Sami Gharbi", precision="neighbourhood"), person("Rim Gharbi", precision="neighbourhood")),
        (person("Sami Gharbi", ""), person("Rim Gharbi", "")),
    ],
)
def test_an_address_with_a_telephone_or_a_family_name_is_proposed(one, other):
    assert proposed(day_of(one, person("Hedi Jlassi", "3 rue d'Alger"), other)) == ["02"]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (person("Mohamed Trabelsi"), person("Mohamed Gharbi")),
        (person("Mme Ben Ali Rim"), person("Mme Ben Salah Olfa")),
        (person("Sami Gharbi"), person("Rim Gharbi", "14 rue de Marseille, Tunis")),
        (person("Sami Gharbi"), person("Rim Gharbi", "12 bis rue de Marseille, Tunis")),
        (person("Sami Gharbi"), person("Rim Gharbi", lat=36.9)),
        (person("Sami Gharbi"), person("Gharbi Sami")),
        (person("Sami Gharbi"), person("Rim Gharbi", excluded=True)),
        (person("A", phone="00000000"), person("B", phone="00000000")),
        (person("Sami Gharbi", household="a"), person("Rim Gharbi", household="b")),
        *(
            (person("Sami Gharbi", place, "71000001", **more), person("Rim Gharbi", place, "71000001", **more))
            for place, more in [("El Menzah 6", {}), ("حي التضامن", {}), ("", {"precision": "neighbourhood"})]
        ),
        (person("Sami Gharbi", "Avenue 14 Janvier"), person("Rim Gharbi", "Avenue 14 Janvier")),
    ],
)
def test_less_than_that_is_not(one, other):
    assert proposed(day_of(one, other)) == []


def test_a_point_that_many_families_share_is_no_address():
    names = ("Sami Gharbi", "Rim Gharbi", "Ali Jlassi", "Olfa Mejri")
    assert proposed(day_of(*(person(name, "") for name in names))) == []


def test_accepting_gives_free_labels_and_a_newcomer_joins_their_household():
    day = day_of(
        person("Sami Gharbi", household="F1"),
        person("Rim Gharbi", phone="71000001"),
        person("Olfa Mejri", phone="71000001"),
        person("Ali Jlassi"),
        person("Nour Jlassi"),
        person("Hedi Jlassi"),
    )
    day = replace(day, crews=(Crew(ambulance=next(iter(day.ambulance_by_id)), done=("5",)),))
    accepted = with_households(day, proposed_households(day))
    assert [patient.household for patient in accepted.patients] == ["F1", "F1", "F1", "F2", "F2", ""]
    assert proposed(accepted) == []
