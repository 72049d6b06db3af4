"""In the guides, bold type is kept for what the screen says, so that a renamed label cannot go unnoticed."""

import re

import pytest
from babel.messages.pofile import read_po

from modtop._paths import DOCS

GUIDES = {"en": "guide.md", "fr": "guide.fr.md", "ar": "guide.ar.md"}
UNTRANSLATED = {"PDF", "CSV"}


def spaced(text):
    """With one plain space for each line break or no-break space."""
    return " ".join(text.split())


def labels(code):
    """The language's texts, without a final count or full stop."""
    with (DOCS.parent / "data" / "locale" / f"{'fr' if code == 'en' else code}.po").open("rb") as file:
        texts = [
            message.id if code == "en" else message.string for message in read_po(file) if not message.pluralizable
        ]
    return {re.sub(r" ?: \{count\}$|\.$", "", spaced(text)) for text in texts}


@pytest.mark.parametrize("code", GUIDES)
def test_every_label_that_a_guide_quotes_is_in_the_catalogue(code):
    quoted = set(re.findall(r"\*\*(.+?)\*\*", spaced((DOCS / GUIDES[code]).read_text(encoding="utf-8"))))
    assert quoted
    assert quoted - labels(code) - UNTRANSLATED == set()


def test_every_picture_is_shown_by_a_guide():
    text = "".join((DOCS / name).read_text(encoding="utf-8") for name in GUIDES.values())
    assert set(re.findall(r"\(images/(.+?)\)", text)) == {path.name for path in (DOCS / "images").iterdir()}
