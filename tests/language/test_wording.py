"""The faults of French and Arabic that a rule can catch."""

import re

import pytest

from tools.catalogues import forms, read_catalogue

_NAME = r"\{(name|names|source|target|hospital|depot|patient|city)\}"
# For each kind of fault: its language, its pattern, and a text that has it.
FAULTS = {
    # A name brings no article along, and "à" or "de" would have to contract with one.
    "a name after a preposition": (
        "fr",
        rf"(?i)\b(à|de|du|au|aux|vers|le|la|les) {_NAME}|\b[dl]’{_NAME}",
        "portés à {name}",
    ),
    "a straight apostrophe": ("fr", r"\w'\w", "l'heure"),
    "no unbreakable space at a sign": ("fr", r"[\w} ][;?!»%]|[\w} ]:( |$)|«[^\xa0]", "Score: 3"),
    "an English word": ("fr", r"(?<![{\w-])(None|[Ss]ynthetic|[Tt]he|and|with|of)(?![}\w-])", "None"),
    "English quotation marks": ("fr", "[“”]", "“matin”"),
    "a letter joined to a name": ("ar", rf"ـ ?{_NAME}", "لـ{name}"),
    "Latin punctuation": ("ar", r"[ء-ْ][,;?]|[“”]", "نعم, لا"),
    "another word for not planned": ("fr", r"(non|pas|sont) retenue?s?\b", "Patients non retenus"),
    "another Arabic word for not planned": ("ar", "مشمول", "غير مشمول بالزيارة"),
    "a percent sign that can wrap alone": ("ar", r"\s%", "25 %"),
    "Eastern digits": ("ar", "[٠-٩]", "٣"),
    "another word for a password": ("ar", "كلمة (ال)?(مرور|سر)", "كلمة المرور"),
    "another abbreviation of minutes": ("ar", r"\} د\b", "{minutes} د."),
}


@pytest.fixture(scope="module")
def catalogues():
    return {code: [message for message in read_catalogue(code) if message.id] for code in ("fr", "ar")}


@pytest.mark.parametrize("fault", FAULTS)
def test_no_translation_has(fault, catalogues):
    code, pattern, example = FAULTS[fault]
    assert re.search(pattern, example)
    assert [form for message in catalogues[code] for form in forms(message) if re.search(pattern, form)] == []


def test_no_arabic_text_is_left_in_english(catalogues):
    def has_words(text):
        return re.search("[a-z]{3}", re.sub(r"\{\w+\}|modtop", "", text))

    texts = (form for message in catalogues["ar"] for form in forms(message))
    assert [text for text in texts if has_words(text) and not re.search("[ء-ي]", text)] == []
