"""Words with their spelling evened out, so that "Tél.", "TEL" and "tel" are equal, as are "الأسم" and "اسم"."""

import re
import unicodedata
from functools import cache, lru_cache

_LETTERS = str.maketrans({"ة": "ه", "ى": "ي", "ی": "ي", "ک": "ك", "ـ": "", "ء": "", "œ": "oe", "#": " no "})


@lru_cache(maxsize=20_000)
def words(text: str) -> tuple[str, ...]:
    text = re.sub(r"(?<![^\W\d_])[nN] ?[°º]", " no ", text[:200])
    letters = unicodedata.normalize("NFKD", text).casefold().translate(_LETTERS)
    bare = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
    return tuple(re.sub(r"^و?ال(?=..)", "", word) for word in re.findall(r"[^\W\d_]+|\d+", bare))


def phrase(text: str) -> str:
    return " ".join(words(text))


@cache
def phrases(listing: str) -> frozenset[str]:
    """The phrases of a comma-separated listing."""
    return frozenset(phrase(item) for item in listing.split(","))
