"""Which column holds what, from its header and, where that leaves doubt, from its cells."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz import fuzz, process

from modtop._intake import vocabulary
from modtop._intake.answers import parse_age, parse_answer
from modtop._intake.cells import CellError, is_blank, parse_count, parse_minutes, parse_number, western
from modtop._intake.coordinates import is_link, parse_coordinate, parse_position
from modtop._intake.limits import MAX_COLUMNS
from modtop._intake.vocabulary import JOINED, RISKS, SITE_KINDS, SYMPTOMS, TRUST_WORDS, Role
from modtop._intake.words import phrase, phrases, words

EXACT, MISSPELT, WEAK, CONTAINED = 400, 300, 200, 100
PRECISIONS = ("exact", "street", "neighbourhood", "delegation", "not_found")

_SMALL_WORDS = phrases(vocabulary.SMALL_WORDS)
_SUBJECTS = frozenset(word for name in phrases(vocabulary.SUBJECTS) for word in name.split() if len(word) > 1)
_OTHER_SUBJECTS = phrases(vocabulary.OTHER_SUBJECTS)
_DAYS = phrases("days, jours, symptoms, symptômes, أيام, أعراض")  # such a duration is not a visit's
# Taking the first of two such columns could misplan the day, so the reader asks instead.
_DECISIVE = ("lat", "lon", "score", "service_min", "capacity", "ambulances")


class Match(NamedTuple):
    strength: int
    role: str


class Matcher:
    def __init__(self, roles: Mapping[str, Role]) -> None:
        self.roles = roles
        self._exact: dict[str, list[Match]] = {}
        self._parts: list[tuple[frozenset[str], Match]] = []
        for role, (_label, names) in roles.items():
            for strength, listing in zip((EXACT, WEAK), names.split("|"), strict=False):
                for name in filter(str.strip, listing.split(",")):
                    self._learn(words(name), Match(strength, role))
        self._spellings = [key for key in self._exact if len(key) > 4]
        self.matches = lru_cache(maxsize=2_000)(self._matches)

    def _learn(self, name: tuple[str, ...], match: Match) -> None:
        kept = _without(name, _SMALL_WORDS)
        for key in _keys(name) | _keys(kept):
            self._exact.setdefault(key, []).append(match)
        if len("".join(kept)) > 2 and not (match.strength == WEAK and match.role in ("id", "name", "address")):
            strength = CONTAINED + 10 * len(kept) + (5 if match.strength == EXACT else 0)
            self._parts.append((frozenset(kept), Match(strength, match.role)))

    def _matches(self, header: str) -> tuple[Match, ...]:
        """Every role that the header may name, the likeliest first."""
        is_of_days = _DAYS.intersection(words(header))
        return tuple(match for match in self._named(header) if not (is_of_days and match.role == "service_min"))

    def _named(self, header: str) -> tuple[Match, ...]:
        header = re.sub(r"(?<=[a-z])(?=[A-Z][a-zA-Z])", " ", header[:200])
        bare = _without(words(re.sub(r"\(.*?\)|\[.*?\]", " ", header)), _SMALL_WORDS)
        plain = _without(tuple(word for word in bare if not word.isdigit()), _SUBJECTS)
        unglued = (re.sub("^(patient|hospital|depot|site)(?=..)", "", "".join(bare)),)
        for name in (words(header), bare, plain, unglued):
            if found := [match for key in _keys(name) for match in self._exact.get(key, ())]:
                return tuple(sorted(set(found), reverse=True))
        if close := process.extractOne("".join(plain), self._spellings, scorer=fuzz.ratio, score_cutoff=86):
            drop = EXACT - MISSPELT
            return tuple(Match(match.strength - drop, match.role) for match in self._exact[close[0]])
        present = {form for word in words(header) for form in (word, word.removeprefix("و"))}
        found = [match for name, match in self._parts if name <= present]
        if present & _OTHER_SUBJECTS:
            found = [match for match in found if match.role == "birth_date"]
        return tuple(sorted(set(found), reverse=True))

    def rate(self, row: Sequence[str]) -> int:
        """How many different things a row names outright, were it the header."""
        best = [self.matches(cell)[:1] for cell in row[:MAX_COLUMNS] if 0 < len(cell) < 80]
        return len({match.role for found in best for match in found if match.strength >= WEAK})

    def assign(self, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> dict[int, Match]:
        """A role for each column that has one. Two columns keep one role only if neither is the plainer choice."""
        cells = [[row[column] if column < len(row) else "" for row in rows] for column in range(len(headers))]
        claims = [
            (match, column)
            for column, header in enumerate(headers)
            for match in self.matches(header)
            if match.strength == EXACT or _fits(match.role, cells[column])
        ]
        claims.sort(key=lambda claim: (not any(cells[claim[1]]), -claim[0].strength, claim[0].role == "note"))
        chosen: dict[int, Match] = {}
        holder: dict[str, int] = {}
        for match, column in claims:
            if column in chosen:
                continue
            first = holder.setdefault(match.role, column)
            is_rival = (
                first != column and match == chosen[first] and any(cells[column]) and cells[column] != cells[first]
            )
            if first == column or match.role in JOINED or (is_rival and match.role in _DECISIVE):
                chosen[column] = match
        return dict(sorted(chosen.items()))


def site_kind(text: str) -> str | None:
    return _named_by(text, SITE_KINDS)


def position_trust(text: str) -> str | None:
    return _named_by(text, TRUST_WORDS)


def _named_by(text: str, listings: Mapping[str, str]) -> str | None:
    for name in (phrase(text), *(word for word in words(text) if len(word) > 1)):
        for value, listing in listings.items():
            if name in phrases(listing):
                return value
    return None


def _keys(name: tuple[str, ...]) -> set[str]:
    return {"".join(name), "".join(sorted(name))} - {""}


def _without(name: tuple[str, ...], dropped: frozenset[str]) -> tuple[str, ...]:
    return tuple(word for word in name if word not in dropped) or name


def _reads(parse: Callable[[str], object]) -> Callable[[str], bool]:
    def fits(text: str) -> bool:
        try:
            parse(text)
        except CellError as error:
            return error.code in ("negative", "ambiguous_number", "ambiguous_duration")
        return True

    return fits


_FITS: dict[str, Callable[[str], bool]] = {
    "lat": _reads(lambda text: parse_coordinate(text, "lat")),
    "lon": _reads(lambda text: parse_coordinate(text, "lon")),
    "position": lambda text: is_link(text) or _reads(parse_position)(text),
    "address": lambda text: not is_link(text) and not _reads(parse_position)(text),
    "phone": lambda text: len(re.findall(r"\d", western(text))) >= 6,
    "score": _reads(parse_number),
    "service_min": _reads(parse_minutes),
    "age": _reads(parse_age),
    "birth_date": lambda text: bool(re.search(r"\d\d", text)),
    "precision": lambda text: text.lower() in PRECISIONS,
    "kind": lambda text: site_kind(text) is not None,
    "trust": lambda text: position_trust(text) is not None,
    **dict.fromkeys(("capacity", "ambulances", "days_waited"), _reads(parse_count)),
    **dict.fromkeys(
        (*SYMPTOMS, *RISKS, "must_visit", "excluded"), _reads(lambda text: parse_answer("condition", text))
    ),
}


def _fits(role: str, cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)][:50]
    if role == "score" and cells and not filled:  # an empty "Note" must not hide that the scores are missing
        return False
    return role not in _FITS or 2 * sum(map(_FITS[role], filled)) >= len(filled)
