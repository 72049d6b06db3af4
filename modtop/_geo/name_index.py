"""Finds gazetteer entries by name, however the name is spelled."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rapidfuzz import fuzz, process

from modtop._geo.gazetteer import Entry
from modtop._geo.spelling import joined, name_keys, skeleton

_TYPO_SIMILARITY = 83
_KNOWN_WEIGHT = 0.8
_GLUED_ARTICLE = re.compile("^a?l(?=...)")  # Lagba and Alagba for El Agba


class Match(NamedTuple):
    entry: Entry
    quality: float  # 1 for the same key
    trust: float = 1.0  # that the words are meant as this place at all


class NameIndex:
    def __init__(self, entries: Iterable[Entry]) -> None:
        self._by_key: dict[str, list[Entry]] = defaultdict(list)
        self._keys_by_skeleton: dict[str, set[str]] = defaultdict(set)
        self._keys_by_words: dict[tuple[str, ...], set[str]] = defaultdict(set)
        for entry in entries:
            for keys in filter(None, map(name_keys, entry.names)):
                key = joined(keys)
                self._by_key[key].append(entry)
                self._keys_by_skeleton[skeleton(keys)].add(key)
                self._keys_by_words[tuple(sorted(keys))].add(key)
        # A typing slip may change a letter, but Menzah 6 is never Menzah 5.
        self._keys_by_digits: dict[str, list[str]] = defaultdict(list)
        for key in self._by_key:
            self._keys_by_digits[_digits(key)].append(key)

    def named(self, name: str) -> list[Match]:
        return self.matches(name_keys(name))

    def matches(self, keys: Sequence[str]) -> list[Match]:
        """The entries that these words may name, the closest spelling first."""
        found: dict[Entry, float] = {}
        for key, quality in sorted(self._spellings(keys).items(), key=lambda item: (-item[1], item[0])):
            for entry in self._by_key[key]:
                found.setdefault(entry, quality)
        # "Mohamed Ali" is a place as it stands, so it is hardly a slip for Mohamedia.
        is_known = any(quality == 1 and entry.weight >= _KNOWN_WEIGHT for entry, quality in found.items())
        return [Match(entry, q * 0.8 if is_known and q < 1 else q) for entry, q in found.items()]

    def _spellings(self, keys: Sequence[str]) -> dict[str, float]:
        typed, bones = joined(keys), skeleton(keys)
        found = {} if typed in self._by_key else self._with_a_slip(typed)
        for key in self._keys_by_skeleton.get(bones, ()):
            # Few consonants fit many names, so then the vowels must be close too.
            similarity = fuzz.ratio(typed, key) / 100
            if similarity >= (0.5 if len(bones) >= 4 else 0.65 if len(bones) == 3 else 0.8):
                found[key] = 0.45 + 0.35 * similarity + 0.03 * min(len(bones), 6)
        if (bare := joined(_GLUED_ARTICLE.sub("", key) for key in keys)) in self._by_key:
            found[bare] = 0.9
        if not keys or not keys[0].isdigit():  # in "6, El Menzah" the number is the house's
            found |= dict.fromkeys(self._keys_by_words.get(tuple(sorted(keys)), ()), 0.95)
        return found | ({typed: 1.0} if typed in self._by_key else {})

    def _with_a_slip(self, typed: str) -> dict[str, float]:
        if len(typed) < 5:
            return {}
        keys = self._keys_by_digits.get(_digits(typed), [])
        close = process.extract(typed, keys, scorer=fuzz.ratio, score_cutoff=_TYPO_SIMILARITY, limit=4)
        return {key: 0.55 + (score - _TYPO_SIMILARITY) / 40 for key, score, _ in close}


def _digits(key: str) -> str:
    """With a mark for whether they lead, as in "20 Mars", or follow, as in "Menzah 6"."""
    return re.sub(r"\D+", "-", key)
