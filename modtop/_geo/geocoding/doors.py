"""Which door a patient lives behind, so that a position saved there is given to nobody who lives elsewhere."""

import re
from itertools import pairwise

from modtop._geo.geocoding.plus_codes import has_plus_code
from modtop._geo.spelling import address_key, plain, words_of
from modtop._model.scenario import Patient

_SEPARATOR = "|"
_PHONE_DIGITS = 8  # the last so many, which leaves out the country's prefix
_NUMBER_AFTER_STREET = re.compile(r"\b(?:n|no|numero|عدد|رقم)\W*\d{1,3}\b")


def door_key(patient: Patient) -> str | None:
    """The key of their door among the corrections; None if nothing would tell it from a neighbour's in a later list.

    An address without a house number, such as a quarter's name, is one door only together with a telephone number.
    """
    if not patient.address.strip():
        return None
    if names_one_door(patient.address):
        return address_key(patient.address)
    digits = re.sub(r"\D", "", plain(patient.phone))[-_PHONE_DIGITS:]
    is_number = len(digits) == _PHONE_DIGITS and len(set(digits)) > 1  # lists fill a blank with 00000000
    return f"{address_key(patient.address)}{_SEPARATOR}{digits}" if is_number else None


def address_in(key: str) -> str:
    """The `address_key` within a key of the corrections."""
    return re.sub(rf"{re.escape(_SEPARATOR)}\d+$", "", key)


def names_one_door(address: str) -> bool:
    """Whether it has a house number. That of "El Menzah 6, rue …", "Rue 8601" or "Avenue 7 Novembre" is none."""
    if has_plus_code(address):
        return True
    words = words_of(address)
    for index, word in enumerate(words):
        stands_first = index == 0 or words[index - 1].role == "break"
        following = next((other.role for other in words[index + 1 :] if other.role != "break"), None)
        if word.role == "number" and len(word.key) < 4 and stands_first and following == "street":
            return True
    if number := _NUMBER_AFTER_STREET.search(plain(address)):
        before = words_of(number.string[: number.start()])
        is_of_building = bool(before) and before[-1].role in ("building", "area")
        return not is_of_building and any(one.role == "street" and two.role != "break" for one, two in pairwise(before))
    return False
