"""What an address, a name and a telephone number tell about who lives with whom."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from modtop._geo.spelling import Word, plain, skeleton, words_of
from modtop._intake.values.cells import is_blank, is_error, parse_identifier, western
from modtop._intake.words import phrase, phrases

_CACHED = 25_000  # a page asks about the whole list each time that it is drawn
_NUMBERED = re.compile(r"(?:\bn ?[°o.]?|\bnum\w*|عدد|رقم) ?\d")
_TITLES = (
    "mr mrs ms miss mme mlle madame monsieur dr pr haj hadj hajja patient patiente enfant bébé épouse ép veuve vve née"
    " synthetic synthétique fictif وهمي السيد السيدة الآنسة الحاج الحاجة حرم أرملة مريض"
)
_PARTICLES = "ben bent bou bel ould abd بن بنت بو ولد عبد"
# Neighbours often share one of these, and a list does not say which end of a name is the family's.
_GIVEN_NAMES = (
    "Mohamed Ahmed Ali Youssef Amine Sami Karim Slim Mehdi Hamza Omar Walid Khaled Hassen Hédi Habib Salah Anis Bilel"
    " Aymen Nabil Mourad Riadh Tarek Hichem Kamel Mustapha Ibrahim Mahmoud Yassine Adam Fatma Amel Leila Meriem Mariem"
    " Sarra Salma Amira Ines Imen Asma Sonia Nour Aicha Khadija Mouna Rim Olfa Samia Sana Hela Emna Marwa Nadia Zohra"
    " محمد أحمد علي يوسف أمين سامي كريم سليم مهدي حمزة عمر وليد خالد حسن الهادي الحبيب صالح أنيس بلال أيمن نبيل مراد"
    " رياض طارق هشام كمال مصطفى إبراهيم محمود ياسين آدم فاطمة آمال ليلى مريم سارة سلمى أميرة إيناس إيمان أسماء سنية نور"
    " عائشة خديجة منى ريم ألفة سامية سناء هالة آمنة مروى نادية زهرة"
)

_NO_HOUSEHOLD = (
    "0, no, non, none, aucun, aucune, néant, sans, alone, seul, seule, unknown, inconnu, لا, وحده, وحدها, بدون"
)


class Address(NamedTuple):
    key: tuple[str, ...]  # equal whatever the spelling, the order, the postcode and "Av." or "Avenue"
    has_number: bool  # of a house or a flat, rather than of a quarter such as El Menzah 6
    has_street: bool  # or a building


def household_label(text: str) -> str:
    """Empty for a cell that says "none" or "alone", which must not join all who are so."""
    is_none = is_blank(text) or is_error(text) or phrase(western(text)) in phrases(_NO_HOUSEHOLD)
    return "" if is_none else " ".join(parse_identifier(text).split())


def household_key(label: str) -> str:
    """Equal for "F1", "f 1" and "F-1"."""
    return phrase(western(label)) or label


@lru_cache(maxsize=_CACHED)
def read_address(text: str) -> Address:
    found = words_of(text)
    keys = [
        word.key if word.role == "number" else skeleton([word.key]) or word.key
        for before, word in zip([None, *found], found, strict=False)
        if word.role in ("name", "number") and not _is_postcode(word, before)
    ]
    keys += re.findall(r"\b(?:bis|ter)\b|(?<=\d)[a-h]\b|(?<= )[b-ce-h]\b", plain(text))  # 12 bis, 12A, Bloc B
    has_number = bool(_NUMBERED.search(plain(text))) or any(_is_house_number(found, at) for at in range(len(found)))
    return Address(tuple(sorted(keys)), has_number, any(word.role in ("street", "building") for word in found))


def _is_postcode(word: Word, before: Word | None) -> bool:
    return word.role == "number" and len(word.key) == 4 and not (before and before.role in ("street", "building"))


def _is_house_number(found: list[Word], at: int) -> bool:
    before, after = found[:at], found[at + 1 : at + 2]
    if found[at].role != "number" or len(found[at].key) > 3 or any(word.is_month for word in after):
        return False
    if not before or before[-1].role == "building" or any(word.role == "street" for word in after):
        return len(found) > 1
    kinds = [word.role for word in before if word.role not in ("name", "number")]
    return kinds[-1:] == ["street"] and before[-1].role != "street"  # "Rue de Rome 12"


@lru_cache(maxsize=_CACHED)
def telephones(text: str) -> frozenset[str]:
    """The numbers in a cell, without their country code. A filler such as 00000000 is none."""
    numbers = (re.sub(r"\D", "", part)[-8:] for part in re.split(r"[/;,|]| - |[^\W\d_]+", western(text)))
    return frozenset(number for number in numbers if len(number) >= 6 and len(set(number)) > 1)


@lru_cache(maxsize=_CACHED)
def family_names(name: str) -> frozenset[str]:
    """Keys for what may be the family name: the words in capitals if only some are, or else either end of the name."""
    capitals = " ".join(word for word in name.split() if word.isupper() and len(word.strip(".")) > 1)
    parts = _name_parts(name)
    if (stated := _name_parts(capitals)) and stated != parts:
        return frozenset(map(_name_key, stated))
    ends = {parts[0], parts[-1]} if len(parts) > 1 else set()
    return frozenset(_name_key(end) for end in ends if end not in _keys(_GIVEN_NAMES))


def _name_parts(name: str) -> list[str]:
    """The words of a name by their sound. A particle is joined to the next word: Ben Ali is not Ali."""
    parts, particle = [], ""
    for word in words_of(name):
        if word.key in _keys(_PARTICLES):
            particle += word.key
        elif word.role not in ("number", "break") and word.key not in _keys(_TITLES):
            parts.append(particle + word.key)
            particle = ""
    return parts


def _name_key(sound: str) -> str:
    consonants = skeleton([sound])
    return consonants if len(consonants) > 2 else sound


@cache
def _keys(listing: str) -> frozenset[str]:
    return frozenset(word.key for word in words_of(listing))
