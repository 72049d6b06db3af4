"""Translation of messages. The English text is the key: `_("Row {row}").format(row=3)`."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime
from functools import cache, lru_cache, wraps
from gettext import GNUTranslations, NullTranslations
from io import BytesIO
from typing import NamedTuple, ParamSpec, TypeVar

from modtop._paths import BUNDLED_DATA

LANGUAGES = {"fr": "Français", "ar": "العربية", "en": "English"}
CATALOGUES = BUNDLED_DATA / "locale"
_ENGLISH_LOCALE = "en_GB"
LANGUAGE_COOKIE = "modtop_language"
DIRECTION_MARKS = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
# The fields that hold users' text or a span of time. Right-to-left catalogues wrap them in Unicode isolates, or
# ambulance 1-2 would read as 2-1 after an Arabic word.
_ISOLATED_FIELDS = re.compile(
    r"(?<!^)\{(id|ambulance|depot|hospital|other|name|text|file|folder|url|server|origin|span|hours)\}"
)

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def supported(tag: str | None) -> str | None:
    """Our language for a tag such as "fr-TN" or "ar_TN.UTF-8", if we have one."""
    code = (tag or "").strip().lower().replace("_", "-").partition("-")[0]
    return code if code in LANGUAGES else None


def first_supported(wishes: Iterable[str | None], accept_language: str) -> str:
    """The first supported language among `wishes`, else in a browser's Accept-Language header, else English."""
    accepted = (tag.partition(";")[0] for tag in accept_language.split(","))
    return next(filter(None, map(supported, [*wishes, *accepted])), "en")


class _Language:
    """The language of the running thread, because each browser's script runs in its own."""

    def __init__(self) -> None:
        self._chosen: ContextVar[str | None] = ContextVar("language", default=None)
        # Called in a thread that has no language yet. The dashboard makes it return the browser's language.
        self.fallback: Callable[[], str | None] = lambda: None

    def get(self) -> str:
        return self._chosen.get() or self.fallback() or supported(os.environ.get("MODTOP_LANGUAGE")) or "en"

    def set(self, code: str) -> None:
        self._chosen.set(code)

    @contextmanager
    def using(self, code: str) -> Iterator[None]:
        token = self._chosen.set(code)
        try:
            yield
        finally:
            self._chosen.reset(token)


language = _Language()


def in_current_language(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Wraps a function so that it runs in the caller's present language, in any thread and at any later time."""
    code = language.get()

    @wraps(function)
    def bound(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        with language.using(code):
            return function(*args, **kwargs)

    return bound


class _Catalogue(NamedTuple):
    texts: NullTranslations
    locale: str  # from the file's Language header; it decides how numbers and dates are written


@cache
def _catalogue(code: str) -> _Catalogue:
    """Loads a language's .po file and compiles it in memory, so that a corrected file needs no build step."""
    path = CATALOGUES / f"{code}.po"
    if not path.exists():
        return _Catalogue(NullTranslations(), _ENGLISH_LOCALE)
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    with path.open("rb") as file:
        messages = read_po(file)
    if messages.locale and messages.locale.text_direction == "rtl":
        for message in messages:
            forms = message.string or ""
            message.string = _isolated(forms) if isinstance(forms, str) else tuple(map(_isolated, forms))
    compiled = BytesIO()
    write_mo(compiled, messages, use_fuzzy=True)
    return _Catalogue(GNUTranslations(BytesIO(compiled.getvalue())), str(messages.locale))


def _isolated(translation: str) -> str:
    return _ISOLATED_FIELDS.sub("\u2068\\g<0>\u2069", translation)


def _(text: str) -> str:
    return _catalogue(language.get()).texts.gettext(text) if text else ""  # gettext keeps its header under ""


def ngettext(singular: str, plural: str, count: float) -> str:
    """The form of a text that goes with this count. English and French have two forms, and Arabic six."""
    shown = abs(round(float(count), 2))
    # gettext knows only whole numbers. A fraction takes the form that a hundred takes.
    return _catalogue(language.get()).texts.ngettext(singular, plural, int(shown) if shown.is_integer() else 100)


def N_(text: str) -> str:
    """Marks a constant for the catalogues; pass it through `_` where it is shown."""
    return text


def locale() -> str:
    return _catalogue(language.get()).locale


def is_right_to_left() -> bool:
    return _is_right_to_left(locale())


@cache
def _is_right_to_left(name: str) -> bool:
    from babel import Locale

    return Locale.parse(name).text_direction == "rtl"


def in_order(text: str) -> str:
    """Keeps "+20" or "MA+" in its order within right-to-left text, which would move the sign to the other end."""
    return f"\u2066{text}\u2069" if is_right_to_left() else text


def comma_list(names: Iterable[str]) -> str:
    """Names with the language's comma between them. Right to left, each is isolated, so the first is at the right."""
    if not is_right_to_left():
        return ", ".join(names)
    return "، ".join(name if name.startswith("\u2068") else f"\u2068{name}\u2069" for name in names)


def number(value: float, decimals: int = 2) -> str:
    """Formats a number as the current language writes it, with at most `decimals` decimals."""
    return _number(value, decimals, locale())


@lru_cache(maxsize=8192)  # a map or a table writes the same few scores thousands of times
def _number(value: float, decimals: int, name: str) -> str:
    from babel.numbers import format_decimal, get_group_symbol

    pattern = "#,##0" + ("." + "#" * decimals if decimals else "")
    text = format_decimal(value, pattern, locale=name)
    # Separate thousands with a thin space: beside coordinates and input fields, 7.656 would be read as a fraction.
    return text.replace(".", "\u202f") if get_group_symbol(name) == "." else text


def date_text(moment: date) -> str:
    """A day in words, as the current language writes it, with the time if there is one."""
    from babel.dates import format_date

    day = format_date(moment, "long", locale=locale())
    return _("{date}, {time}").format(date=day, time=f"{moment:%H:%M}") if isinstance(moment, datetime) else day


def date_in_text(text: str) -> date | None:
    """The day that `date_text` wrote as this whole text, in any of our languages."""
    found = re.fullmatch(r"([0-9]{1,2}) (\w+) ([0-9]{4})", text)
    if not found or found[2] not in _month_numbers():
        return None
    try:
        return date(int(found[3]), _month_numbers()[found[2]], int(found[1]))
    except ValueError:
        return None


@cache
def _month_numbers() -> dict[str, int]:
    from babel.dates import get_month_names

    locales = [_header_locale(code) for code in LANGUAGES]
    return {name: month for one in locales for month, name in get_month_names("wide", locale=one).items()}


def _header_locale(code: str) -> str:
    """A catalogue's locale, without the tenth of a second that it takes to load its texts."""
    path = CATALOGUES / f"{code}.po"
    found = re.search(rb'"Language: (\w+)', path.read_bytes()) if path.exists() else None
    return found[1].decode() if found else _ENGLISH_LOCALE
