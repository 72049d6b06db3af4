"""Words with their spelling evened out, so that "Tél.", "TEL" and "tel" are equal, as are "الأسم" and "اسم"."""

import re
import unicodedata
from functools import cache, lru_cache

_LETTERS = str.maketrans({"ة": "ه", "ى": "ي", "ی": "ي", "ک": "ك", "ـ": "", "ء": "", "œ": "oe", "#": " no "})
_NUMBER_SIGN = re.compile(r"(?<![^\W\d_])[nN] ?[°º]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_ARTICLE = re.compile(r"^[وب]?ال(?=..)")


@lru_cache(maxsize=20_000)
def words(text: str) -> tuple[str, ...]:
    letters = unicodedata.normalize("NFKD", _NUMBER_SIGN.sub(" no ", text[:200])).casefold().translate(_LETTERS)
    bare = _NOT_ASCII.sub(_without_mark, letters)
    found = _WORD.findall(bare)
    return tuple(found if bare.isascii() else (_ARTICLE.sub("", word) for word in found))


def _without_mark(letter: re.Match[str]) -> str:
    return "" if unicodedata.category(letter[0]) in ("Mn", "Cf") else letter[0]


def phrase(text: str) -> str:
    return " ".join(words(text))


@cache
def phrases(listing: str) -> frozenset[str]:
    """The phrases of a comma-separated listing."""
    return frozenset(phrase(item) for item in listing.split(","))
