"""The guide as it is served: in each language, with its pictures, and with no link that leads nowhere."""

import re
from html import unescape
from urllib.parse import unquote, urlsplit

import pytest
from starlette.applications import Starlette

from modtop._server.guide import pages, routes
from tests.server.asgi import answer


def get(path, **headers):
    return answer(Starlette(routes=routes.guide_routes()), path, **headers)


def redirect(path, **headers):
    return dict(get(path, **headers).headers)["location"]


@pytest.fixture
def docs(tmp_path, monkeypatch):
    folder = tmp_path / "docs"
    folder.mkdir()
    for module in (pages, routes):
        monkeypatch.setattr(module, "DOCS", folder)
    (folder / "guide.md").write_text(
        "# Guide\n\n[source](../app.py), [gone](gone.md), [français](guide.fr.md)", "utf-8"
    )
    (folder / "guide.fr.md").write_text("# Guide\n\n## L’équipe, 2\n\n## L’équipe, 2", "utf-8")
    return folder


def test_every_link_and_picture_of_the_guides_is_served():
    guides = [name for name in pages.shipped_files() if name.startswith("guide.")]
    assert {"guide.md", "guide.fr.md"} <= set(guides)
    for name in guides:
        page = get(f"/guide/{name}").text
        assert "<table>" in page and "<img" in page
        for link in map(unescape, set(re.findall(r'<(?:a|img) [^>]*(?:href|src)="([^"]+)"', page))):
            target = urlsplit(link)
            if target.scheme:
                continue
            path = target.path.removeprefix("/guide/")
            text = page
            if path.endswith(".md"):
                status, _headers, text = get(f"/guide/{path}")
                assert status == 200, (name, link)
            assert not path or path in pages.shipped_files(), (name, link)
            if target.fragment:
                assert f'id="{unquote(target.fragment)}"' in text, (name, link)


def test_a_language_gets_its_own_guide_or_else_the_french_one(docs):
    def opening(language):
        return get(redirect("/guide", accept_language=language)).text

    assert 'lang="en" dir="ltr"' in opening("en") and 'lang="fr" dir="ltr"' in opening("ar")
    (docs / "guide.ar.md").write_text("# الدليل\n\n## الجولات المثبّتة", "utf-8")
    assert 'lang="ar" dir="rtl"' in opening("ar") and 'id="الجولات-المثبّتة"' in opening("ar")
    assert re.findall('<h2 id="(.*?)"', opening("fr")) == ["léquipe-2", "léquipe-2-1"]


def test_a_link_to_what_is_not_shipped_is_plain_text(docs):
    assert '<p>source, gone, <a href="guide.fr.md">français</a></p>' in get("/guide/guide.md").text


@pytest.mark.parametrize("name", ["gone.md", "images", "../notes.md"])
def test_any_other_address_leads_to_the_guide(docs, name):
    (docs.parent / "notes.md").write_text("# Notes")
    assert redirect(f"/guide/{name}") == "/guide/guide.md"
