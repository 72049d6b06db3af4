"""The guide's addresses. They mirror docs/, so the links between its files work as they are written."""

from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from modtop._paths import DOCS
from modtop._server.gate import language_of
from modtop._server.guide.pages import page_html, shipped_files

_PATH = "/guide"
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; img-src 'self' data:; style-src 'unsafe-inline'",
    "Referrer-Policy": "no-referrer",
}


def guide_address(language: str) -> str:
    """A language that has no guide gets the French one, the city's second language."""
    own = "guide.md" if language == "en" else f"guide.{language}.md"
    return f"{_PATH}/{own if (DOCS / own).exists() else 'guide.fr.md'}"


def guide_routes() -> list[Route]:
    return [Route(_PATH, _serve), Route(f"{_PATH}/{{name:path}}", _serve)]


def _serve(request: Request) -> Response:
    name, home = request.path_params.get("name", ""), guide_address(language_of(request))
    if name not in shipped_files():
        return RedirectResponse(home)
    if name.endswith(".md"):
        return HTMLResponse(page_html(name, home), headers=_HEADERS)
    return FileResponse(DOCS / name, headers=_HEADERS)
