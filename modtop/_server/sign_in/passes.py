"""The cookie that holds a browser's pass, whichever way it signed in."""

from ipaddress import ip_address
from urllib.parse import quote

from starlette.requests import HTTPConnection
from starlette.responses import RedirectResponse, Response

from modtop._store.accounts.passwords import PASS_SECONDS

PASS_COOKIE = "modtop_pass"
SIGN_OUT_PATH = "/sign-out"


def signed_in(new_pass: str, path: str, secure: bool) -> Response:
    """Gives the browser its pass, and sends it on to a page of this server."""
    response = RedirectResponse("/" + quote(path.lstrip("/")), 303)
    response.set_cookie(PASS_COOKIE, new_pass, PASS_SECONDS, httponly=True, secure=secure)
    return response


def is_over_tls(connection: HTTPConnection) -> bool:
    return "https" in (connection.scope["scheme"], connection.headers.get("x-forwarded-proto"))


def sender_of(connection: HTTPConnection) -> str:
    """The client's network address. Empty if a proxy gave anything else for it, since it goes into the log."""
    try:
        return str(ip_address((connection.client.host if connection.client else "").partition("%")[0]))
    except ValueError:
        return ""
