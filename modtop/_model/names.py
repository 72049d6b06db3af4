"""Names as they are shown: those that modtop gave in the reader's language, and places without repeated parts.

A day stores one spelling, which changes only where it is shown. A name that a planner typed is shown as typed.
"""

import datetime as dt
import json
import re
import unicodedata
from functools import cache
from pathlib import Path

from modtop._i18n import date_in_text, date_text, language
from modtop._paths import BUNDLED_DATA, city_data

_NUMBER = re.compile(r"[0-9]+")
_REMARKS = re.compile(r"(.*?)((?: \([^()]*\))*)", re.DOTALL)  # such as " (copy)"
_PART = re.compile(r"(?:^|[,،])[^,،]*")
_ARTICLE = re.compile(r"^(?:l[ae]?|el) (?=\w)")
_POSTCODE = re.compile(r"^\d{4} | \d{4}$")


def shown_name(name: str) -> str:
    """A site's, a sample day's or a synthetic patient's name in the current language; any other, unchanged."""
    return _looked_up(name, _translations(city_data()).get(language.get(), {}))


def original_name(name: str) -> str:
    """The reverse of `shown_name`, from any language."""
    return _looked_up(name, _originals(city_data()))


def shown_day_name(name: str) -> str:
    """As `shown_name`, also for a day that is named after a date, and for a copy of either."""
    title, remarks = split_day_name(name)
    return (date_text(title) if isinstance(title, dt.date) else shown_name(title)) + remarks


def split_day_name(name: str) -> tuple[dt.date | str, str]:
    """The date or the untranslated title that a day is named by, and the remarks in brackets that follow it."""
    parts = _REMARKS.fullmatch(name)
    assert parts
    return date_in_text(parts[1]) or original_name(parts[1]), parts[2]


def without_repeats(place: str) -> str:
    """Drops each part between commas that repeats an earlier one, as where a town is named after its governorate."""
    kept, seen = [], set()
    for part in _PART.findall(place):
        letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", part.casefold()))
        key = _ARTICLE.sub("", " ".join(re.findall(r"\w+", letters)))
        if key not in seen or not key or key.isdecimal():
            kept.append(part)
        seen |= {key, _ARTICLE.sub("", _POSTCODE.sub("", key))}
    return "".join(kept)


def _looked_up(name: str, table: dict[str, str]) -> str:
    if not table or "{" in name:
        return name
    if name not in table and (number := _NUMBER.search(name)):
        template = table.get(_NUMBER.sub("{number}", name, count=1))
        return template.replace("{number}", number[0]) if template else name
    return table.get(name, name)


@cache
def _translations(city: Path) -> dict[str, dict[str, str]]:
    """By language, then by stored name. Another city's names.json adds to the bundled one."""
    tables: dict[str, dict[str, str]] = {}
    for path in (folder / "names.json" for folder in (BUNDLED_DATA, city)):
        for name, translations in (json.loads(path.read_bytes()) if path.exists() else {}).items():
            for code, translation in translations.items():
                tables.setdefault(code, {})[name] = translation
    return tables


@cache
def _originals(city: Path) -> dict[str, str]:
    return {translation: name for table in _translations(city).values() for name, translation in table.items()}
