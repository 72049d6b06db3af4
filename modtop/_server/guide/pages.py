"""A Markdown file of docs/ as a web page, with a table of contents."""

import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from html import escape
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote, urlsplit

from modtop._i18n import _, is_right_to_left, language, supported
from modtop._paths import DOCS

if TYPE_CHECKING:
    from markdown_it.token import Token


class _Heading(NamedTuple):
    tag: str
    anchor: str
    text: str


def shipped_files() -> set[str]:
    """Their paths under docs/. Nothing else is served."""
    return {path.relative_to(DOCS).as_posix() for path in (*DOCS.glob("*.md"), *DOCS.glob("images/*"))}


def page_html(name: str, home: str) -> str:
    """`home` is the address of the reader's guide. The page's language is that of its name, as in guide.fr.md."""
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark").enable("table")
    tokens = markdown.parse((DOCS / name).read_text(encoding="utf-8"))
    headings = list(_anchored(tokens))
    _unlink_missing(tokens)
    body = markdown.renderer.render(tokens, markdown.options, {})
    contents = "".join(f'<a class="{h.tag}" href="#{h.anchor}">{escape(h.text)}</a>' for h in headings[1:])
    style = Path(__file__).with_name("style.css").read_text(encoding="utf-8")
    with language.using(supported(Path(name).stem.partition(".")[2]) or "en"):
        return f"""<!doctype html><html lang="{language.get()}" dir="{"rtl" if is_right_to_left() else "ltr"}">
<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(headings[0].text if headings else name)} · modtop</title>
<link rel="icon" href="data:,"><style>{style}</style>
<nav aria-label="{escape(_("Contents"))}">
<a class="home" href="{home}">modtop · {escape(_("Guide"))}</a>{contents}</nav>
<main>{body}</main></html>"""


def _anchored(tokens: Sequence["Token"]) -> Iterator[_Heading]:
    """Gives each heading the anchor that GitHub gives it, which is what the files link to."""
    seen: Counter[str] = Counter()
    for token, inline in pairwise(tokens):
        if token.type == "heading_open":
            text = "".join(part.content for part in inline.children or () if part.type in ("text", "code_inline"))
            kept = (char for char in text.lower() if char in " -_" or unicodedata.category(char)[0] in "LMN")
            slug = "".join(kept).replace(" ", "-")
            anchor = f"{slug}-{seen[slug]}" if seen[slug] else slug
            seen[slug] += 1
            token.attrSet("id", anchor)
            yield _Heading(token.tag, anchor, text)


def _unlink_missing(tokens: Sequence["Token"]) -> None:
    """A link to a file that is not served, such as a source file, becomes plain text."""
    shipped, is_missing = shipped_files(), False
    for part in (part for token in tokens for part in token.children or ()):
        if part.type == "link_open":
            target = urlsplit(str(part.attrGet("href")))
            is_missing = not target.scheme and unquote(target.path) not in ("", *shipped)
        if part.type in ("link_open", "link_close"):
            part.hidden = is_missing
