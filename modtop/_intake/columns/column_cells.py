"""Tests on a column's cells that suggest what it holds."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from modtop._geo.geocoding.plus_codes import has_plus_code
from modtop._intake.values.ages import parse_age, unit_years
from modtop._intake.values.answers import is_code, parse_answer
from modtop._intake.values.cells import CellError, parse_count, parse_minutes, parse_number, parse_yes_no, western
from modtop._intake.values.coordinates import is_link, parse_coordinate, parse_position
from modtop._intake.values.grids import halves_of, is_large_number
from modtop._intake.values.levels import leading_number, level_points
from modtop._intake.values.symptom_text import read_symptom_text
from modtop._intake.values.time_spans import is_lone_time, states_a_span
from modtop._intake.vocabulary import ADDRESS_PARTS, PRECISIONS, QUESTIONS, position_trust, site_kind

Test = Callable[[str], bool]

_SAMPLE = 50
_TELEPHONE_SIZE = 1e7


def mostly(test: Test, cells: Sequence[str]) -> bool:
    """Whether at least half of the first cells pass the test. Pass only cells that are not blank."""
    return 2 * sum(map(test, cells[:_SAMPLE])) >= len(cells[:_SAMPLE])


def fits(role: str, cells: Sequence[str]) -> bool:
    return mostly_differ(cells) if role == "id" else role not in _FITS or mostly(_FITS[role], cells)


def mostly_differ(cells: Sequence[str]) -> bool:
    """Whether most cells are distinct, as patients' names and ids are, and those of a few call agents are not."""
    return len(cells) < 4 or 2 * len(set(cells)) > len(cells)


def numbers_in(cells: Sequence[str], parse: Callable[[str, str], float] = parse_number) -> list[float]:
    found = []
    for cell in cells:
        with suppress(CellError):
            found.append(parse(cell, "," if "," in cell else "."))
    return found


def holds_levels(cells: Sequence[str]) -> bool:
    """Whether the cells give urgency in words, known or not, rather than in numbers."""
    return not mostly(lambda text: not is_level(text), cells) or (
        bool(cells) and not any(map(_reads(parse_number), cells))
    )


def is_level(text: str) -> bool:
    return len(text) < 80 and level_points(text) is not None


def is_tick(text: str) -> bool:
    return _reads(parse_yes_no)(text) or is_code(text)


def is_fine_coordinate(text: str) -> bool:
    """Whether the text has decimals, a degree sign or the size of grid metres, unlike a count or a code."""
    return bool(re.search(r"[.,]\d*[1-9]|°", western(text))) or is_large_number(text)


def is_position(text: str) -> bool:
    return is_link(text) or _reads(parse_position)(text) or has_plus_code(text) or halves_of(text) is not None


def names_symptoms(text: str) -> bool:
    said = read_symptom_text(text)
    return bool(said.stated | said.denied)


def are_temperatures(cells: Sequence[str]) -> bool:
    """Whether the cells are body temperatures: 34 to 42, at most one decimal, and not all in one whole degree.

    The last two tests rule out the latitudes of one city.
    """
    is_precise = all(re.fullmatch(r"(?:3[4-9]|4[0-2])(?:[.,]\d)?(?: ?°C?)?", western(cell)) for cell in cells)
    return is_precise and len({cell[:2] for cell in cells}) > 1 and not all(map(str.isdigit, cells))


def is_telephone(text: str) -> bool:
    return bool(re.fullmatch(r"\+?(?:\d[ .]?){8,14}", western(text)))


def has_letters(text: str) -> bool:
    """Whether the text has three letters in a row, which a numeric date, a time or a number has not."""
    return bool(re.search(r"[^\W\d_]{3}", text))


def is_mail(text: str) -> bool:
    return bool(re.fullmatch(r"[^\s@]+@[^\s@]+\.\w+|\d{1,3}(\.\d{1,3}){3}", text))


def _reads(parse: Callable[[str], object]) -> Test:
    def reads(text: str) -> bool:
        try:
            parse(text)
        except CellError as error:
            return error.code in ("negative", "ambiguous_number", "ambiguous_duration")
        return True

    return reads


def _is_score(text: str) -> bool:
    return is_level(text) or any(value < _TELEPHONE_SIZE for value in numbers_in([text]))


def _is_answer(question: str, text: str) -> bool:
    return is_code(text) or _reads(partial(parse_answer, question))(text)


def _is_end(text: str) -> bool:
    return (is_lone_time(text) and not text.isdecimal()) or states_a_span(text)


def says_when(cells: Sequence[str]) -> bool:
    """Whether the cells are spans of the day. Bare numbers such as "10-15" are as likely to be minutes."""
    return bool(cells) and mostly(lambda text: states_a_span(text) and not re.fullmatch(r"[\d -]+", text), cells)


def are_flags(cells: Sequence[str]) -> bool:
    """Whether the cells say only yes or no. A "1" throughout may be a label."""
    return bool(cells) and all(map(_reads(parse_yes_no), cells)) and set(cells) != {"1"}


def is_words(text: str) -> bool:
    return not (is_tick(text) or is_mail(text))


_FITS: dict[str, Test] = {
    "lat": lambda text: _reads(partial(parse_coordinate, axis="lat"))(text) or is_large_number(text),
    "lon": lambda text: _reads(partial(parse_coordinate, axis="lon"))(text) or is_large_number(text),
    "position": is_position,
    **dict.fromkeys(("name", "first_name", "last_name", *ADDRESS_PARTS[2:]), is_words),
    "address": lambda text: is_words(text) and (has_plus_code(text) or not is_position(text)),
    "phone": lambda text: len(re.findall(r"\d", western(text))) >= 6 and not re.match(r"\d{4}-\d\d-\d\d", text),
    "score": _is_score,
    "rank": lambda text: _is_score(text) or leading_number(text) is not None,
    "service_min": _reads(parse_minutes),
    "age": _reads(parse_age),
    "age_unit": lambda text: unit_years(text) is not None,
    "birth_date": lambda text: len(re.findall(r"\d", text)) >= 4,
    "precision": lambda text: text.lower() in PRECISIONS,
    "kind": lambda text: site_kind(text) is not None,
    "trust": lambda text: position_trust(text) is not None,
    "symptoms": names_symptoms,
    **dict.fromkeys(("availability", "hours"), states_a_span),
    **dict.fromkeys(("not_before", "not_after", "opens", "closes"), _is_end),
    **dict.fromkeys(("capacity", "ambulances", "days_waited"), _reads(parse_count)),
    **dict.fromkeys(("must_visit", "excluded"), _reads(parse_yes_no)),
    **{question: partial(_is_answer, question) for question in QUESTIONS},
}
