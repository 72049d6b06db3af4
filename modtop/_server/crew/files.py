"""The page as one file, with its style, scripts and texts, so that a phone has either all of it or none."""

import json
from base64 import b64encode
from functools import cache
from hashlib import sha256
from pathlib import Path
from string import Template

from starlette.responses import HTMLResponse, Response

from modtop._i18n import LANGUAGES, _, is_right_to_left, language, locale
from modtop._server.crew.texts import TEXTS

_FOLDER = Path(__file__).with_name("page")
_SCRIPTS = ("storage.js", "sync.js", "day.js", "words.js", "apps.js", "screen.js", "main.js")


def page() -> Response:
    """It holds no secret. A phone may keep it, and so open its link again offline even without a service worker."""
    html, policy = _assembled()
    return HTMLResponse(html, headers={"Content-Security-Policy": policy, "Cache-Control": "private, max-age=43200"})


def worker() -> Response:
    headers = {"Content-Security-Policy": "default-src 'none'; connect-src 'self'"}
    return Response(_read("worker.js"), media_type="text/javascript", headers=headers)


@cache
def _assembled() -> tuple[str, str]:
    languages = json.dumps({code: _language(code) for code in LANGUAGES}, ensure_ascii=False).replace("<", "\\u003c")
    script = "\n".join(['"use strict";', f"const LANGUAGES = {languages};", *map(_read, _SCRIPTS)])
    style = _read("style.css")
    policy = (
        f"default-src 'none'; script-src {_hash(script)}; style-src {_hash(style)}; connect-src 'self'; "
        "worker-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )
    return Template(_read("index.html")).substitute(script=script, style=style), policy


def _language(code: str) -> dict[str, object]:
    with language.using(code):
        return {
            "name": LANGUAGES[code],
            "locale": locale().replace("_", "-"),
            "direction": "rtl" if is_right_to_left() else "ltr",
            "texts": {key: _(text) for key, text in TEXTS.items()},
        }


def _read(name: str) -> str:
    return (_FOLDER / name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"
