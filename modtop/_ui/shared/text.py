"""Escapes users' text, so that it is never read as Markdown or HTML and cannot reorder the text around it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape

import streamlit as st

from modtop._errors import ModtopError
from modtop._i18n import DIRECTION_MARKS

_OVERRIDES = re.compile("[\u202a-\u202e]")
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit detects links, icons, emoji and arrows after it undoes escapes, so a word joiner breaks them up instead.
_SPELLINGS = re.compile(r"(?<=:)(?=\S)(?!\d\d\b(?!\w*:))|(?<=@)|(?<=www)(?=\.)|(?<=[<>~])(?=[-=])|(?<=-)(?=[->])", re.I)
_WORD_JOINER = "\u2060"


def plain(text: object) -> str:
    """Escapes a text, on one line, for any widget that renders Markdown."""
    line = " ".join(_OVERRIDES.sub("", str(text)).split("\n")).strip()
    return _PUNCTUATION.sub(r"\\\g<0>", _SPELLINGS.sub(_WORD_JOINER, line))


def html(text: object) -> str:
    return f"<bdi>{escape(unmarked(text))}</bdi>"


def html_sentence(text: str) -> str:
    """As `html`, for our own words: they keep the page's direction even when they begin with a Latin name."""
    return escape(_OVERRIDES.sub("", text))


def unmarked(text: object) -> str:
    """Removes the invisible marks that change the direction of the text after them."""
    return DIRECTION_MARKS.sub("", str(text))


def isolated(text: object) -> str:
    """Wraps a name in a Unicode isolate, so that its direction cannot reorder the sentence around it."""
    return f"\u2068{unmarked(text)}\u2069"


def left_to_right(text: object) -> str:
    """Forces a text to read from left to right. An Arabic sentence would reorder a telephone number's digit groups."""
    return f"\u2066{unmarked(text)}\u2069"


def show_error(error: object) -> None:
    st.error("  \n".join(plain(line) for line in str(error).splitlines()))


@contextmanager
def errors_shown() -> Iterator[None]:
    try:
        yield
    except ModtopError as error:
        show_error(error)
