"""Words with their spelling evened out, so that "Tél.", "TEL" and "tel" are equal, as are "الأسم" and "اسم"."""

import re
import unicodedata
from functools import cache, lru_cache

_LETTERS = str.maketrans({"ة": "ه", "ى": "ي", "ی": "ي", "ک": "ك", "ـ": "", "ء": "", "œ": "oe", "#": " no "})
_NUMBER_SIGN = re.compile(r"(?<![^\W\d_])[nN] ?[°º]")
_NOT_ASCII = re.compile(r"[^\x00-\x7f]")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_ARABIC = re.compile("[\u0600-\u06ff]+")
_LATIN = re.compile("[A-Za-zÀ-ÖØ-öø-ÿœ]+")
_ARTICLE = re.compile(r"^[وب]?ال(?=..)")


@lru_cache(maxsize=20_000)
def words(text: str) -> tuple[str, ...]:
    letters = unicodedata.normalize("NFKD", _NUMBER_SIGN.sub(" no ", text[:200])).casefold().translate(_LETTERS)
    bare = _NOT_ASCII.sub(_without_mark, letters)
    found = _WORD.findall(bare)
    return tuple(found if bare.isascii() else (_ARTICLE.sub("", word) for word in found))


def _without_mark(letter: re.Match[str]) -> str:
    return "" if unicodedata.category(letter[0]) in ("Mn", "Cf") else letter[0]


def without_pronoun(word: str) -> str:
    """Arabic joins "your", "his", "her" and "my" to the end of a noun."""
    return re.sub("(?<=.{3})(?:ها|[كهيو])$", "", word)


def in_each_script(text: str) -> list[str]:
    """The French and the Arabic of a bilingual text such as "Fièvre / حمى". Nothing for a text in one script."""
    if not (_ARABIC.search(text) and re.search("[A-Za-z]", text)):
        return []
    return [re.sub(r"\(\W*\)", "", script.sub(" ", text)).strip(" /|-–:\n") for script in (_ARABIC, _LATIN)]


def phrase(text: str) -> str:
    return " ".join(words(text))


@cache
def phrases(listing: str) -> frozenset[str]:
    """The phrases of a comma-separated listing."""
    return frozenset(phrase(item) for item in listing.split(","))
