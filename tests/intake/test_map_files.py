"""Positions that are not in degrees, and lists as maps and web services save them."""

import io
import json
import zipfile

import pytest

from modtop._errors import InputError
from tests.intake.lists import as_text, codes, patients

# Worked out for this point with PROJ and Google's Open Location Code library.
POINT = (36.8123, 10.1789)


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"X": "605153", "Y": "4074699"}, "from_grid"),
        ({"Northing (m)": "4074699", "Easting (m)": "605153"}, "from_grid"),
        ({"X_UTM32N": "4074699", "Y_UTM32N": "605153"}, "from_grid"),
        ({"Location (UTM)": "32S 605153 4074699"}, "from_grid"),
        ({"X": "524829", "Y": "389976"}, "from_grid"),
        ({"geometry": "POINT(1133110 4412976)"}, "from_grid"),
        ({"X (EPSG:22332)": "605108", "Y (EPSG:22332)": "4074243"}, "from_grid"),
        ({"lat": "36.812.300", "lon": "10.178.900"}, "lost_point"),
        ({"lat": "368123", "lon": "101789"}, "lost_point"),
        ({"lat": "368,123", "lon": "101,789"}, "lost_point"),
        ({"lat": "36.8123", "lon": "10 178 900"}, "lost_point"),
        ({"lat": "36.8123", "lon": "101.789"}, "lost_point"),
        ({"Plus code": "8F8GR56H+WH"}, None),
        ({"GPS": "R56H+WH"}, None),
        ({"Adresse": "r56h+wh, Tunis, Tunisie"}, None),
    ],
)
def test_other_ways_to_write_a_position(columns, code):
    found = patients(as_text({**{header: [text] for header, text in columns.items()}, "score": ["5"]}))
    [patient] = found.patients
    assert (patient.lat, patient.lon) == pytest.approx(POINT, abs=1e-4)
    assert (codes(found), patient.is_at_door) == ([(2, code)] if code else [], True)


def test_a_short_plus_code_belongs_to_its_town():
    found = patients("Adresse;score\nRJGP+4Q Sousse;1\nRJGP+4Q Zzzqqq;1")
    assert (found.patients[0].lat, found.patients[0].lon) == pytest.approx((35.825, 10.637), abs=0.01)
    assert found.patients[1].doubtful


def test_large_numbers_that_fit_no_grid_are_named_for_what_they_are():
    found = patients("lat,lon,score\n36.8,10.2,1\n7654321,2345678,1")
    assert (codes(found), found.patients[1].lat) == ([(3, "not_degrees")] * 2, None)


def kml(*placemarks):
    point = "<Point><coordinates> 10.1789,36.8123,0 </coordinates></Point>"
    marks = "".join(f"<Placemark><name>Synthetic</name>{mark}{point}</Placemark>" for mark in placemarks)
    return f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Folder>{marks}</Folder></kml>'.encode()


def kmz(content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("images/icon.png", b"")
        archive.writestr("doc.kml", content)
    return file.getvalue()


FIELDS = {"name": "Synthetic", "score": 7}
FLAT = {**FIELDS, "lat": POINT[0], "lon": POINT[1]}
DATA = '<ExtendedData><Data name="Score"><value>7</value></Data></ExtendedData>'
DOCUMENTS = [
    [{"patient": {"name": "Synthetic", "home": {"lat": POINT[0], "lng": POINT[1]}}, "triage": {"score": 7}}],
    {"count": 1, "results": [{**FIELDS, "_geolocation": list(POINT), "_attachments": []}]},
    {"meta": {"pages": [{"number": 1}]}, "data": {"items": [FLAT]}},
    {"value": [{**FIELDS, "home": {"type": "Point", "coordinates": [*POINT[::-1], 4]}}]},
    {"headers": [{"column": name} for name in FLAT], "rows": [list(FLAT.values())]},
    [{"attributes": [{"displayName": name, "value": value} for name, value in FLAT.items()]}],
    [{**FIELDS, "addresses": [{"geoLocation": {"lat": POINT[0], "lng": POINT[1]}}, {"geoLocation": {"lat": 1.55}}]}],
    {"a": FLAT, "b": FLAT},
]


@pytest.mark.parametrize(
    "content",
    [
        kml(DATA),
        kmz(kml(DATA)),
        kml('<ExtendedData><SchemaData><SimpleData name="score">7</SimpleData></SchemaData></ExtendedData>'),
        kml("<description><![CDATA[Tél: 71000001<br>Score: 7<br>sonner fort]]></description>"),
        *map(json.dumps, DOCUMENTS),
        f"{json.dumps(FLAT)}\n{json.dumps(FLAT)}\n",
    ],
)
def test_the_same_patient_from_a_map_or_a_service(content):
    patient = patients(content).patients[0]
    assert (patient.name, (patient.lat, patient.lon), patient.score) == ("Synthetic", POINT, 7)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (kml(DATA)[:-9], "KML file is damaged"),
        (kmz(kml()), "holds no places"),
        ('{"error": "no"}', "no list of records"),
    ],
)
def test_a_map_or_a_reply_without_a_list_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        patients(content)
