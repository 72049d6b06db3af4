"""Sign-in and rights for every request. Streamlit serves downloads and takes uploads without running the script."""

import asyncio

from starlette.requests import HTTPConnection, Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from modtop._errors import ModtopError
from modtop._i18n import LANGUAGE_COOKIE, _, first_supported, language
from modtop._server.sign_in.by_open_id import CALLBACK_PATH, OpenIdSignIn
from modtop._server.sign_in.by_password import PasswordSignIn
from modtop._server.sign_in.pages import notice_page, password_page, provider_page
from modtop._server.sign_in.passes import PASS_COOKIE, SIGN_OUT_PATH
from modtop._server.streamlit_internals import DOWNLOADS_PATH, UPLOADS_PATH
from modtop._server.transfers import answering_upload, sending_download
from modtop._store.access import Passwords, holder_of, is_loopback, sign_in_method, sign_out
from modtop._store.accounts.actor import THIS_COMPUTER, Actor, NotAllowed
from modtop._store.accounts.open_id import OpenId
from modtop._store.accounts.roles import Act

_HEALTH_PATH = "/_stcore/health"
_SIGN_OUT_PATHS = (SIGN_OUT_PATH, "/auth/logout")  # the second is Streamlit's, which an intranet may link to
_TOKEN_COOKIES = "_streamlit_user"  # the prefix of those in which `st.login` keeps a provider's tokens


class Gate:
    """ASGI middleware that admits a request by password, by OpenID Connect or, with neither set, from loopback."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app
        self.by_password = PasswordSignIn()
        self._by_open_id = OpenIdSignIn()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or scope["path"] == _HEALTH_PATH:
            return await self._app(scope, receive, send)
        connection = Request(scope, receive) if scope["type"] == "http" else HTTPConnection(scope)
        with language.using(language_of(connection)):
            answer = await self._admit(connection)
            if isinstance(answer, Actor):
                try:
                    send = await _watched(scope, send, answer)
                except NotAllowed as refusal:
                    answer = notice_page(403, str(refusal))
        if isinstance(answer, Actor):
            return await self._app(scope, receive, send)
        for name in connection.cookies:
            if name.startswith(_TOKEN_COOKIES) and name.isascii() and name.isidentifier():
                answer.delete_cookie(name)
        return await (answer if scope["type"] == "http" else WebSocketClose(1008))(scope, receive, send)

    async def _admit(self, connection: HTTPConnection) -> Actor | Response:
        """Who sent the request, or the response to send in place of the dashboard's."""
        try:
            method = sign_in_method()
        except ModtopError:
            return notice_page(503, _("The sign-in settings cannot be read. Restart modtop to see why."))
        if method is None:
            if _is_local(connection):
                return THIS_COMPUTER
            return notice_page(403, _("To use modtop from another computer, set a password with: modtop password"))
        if isinstance(connection, Request) and (step := await self._sign_in_step(connection, method)):
            return step
        actor = holder_of(method, connection.cookies.get(PASS_COOKIE, ""))
        if actor.role is not None:
            return actor
        return provider_page(401) if isinstance(method, OpenId) else password_page(401, method)

    async def _sign_in_step(self, request: Request, method: OpenId | Passwords) -> Response | None:
        if request.scope["path"] in _SIGN_OUT_PATHS:
            return await self._sign_out(request, method)
        if request.method == "POST" and "sign-in" in request.query_params:
            if isinstance(method, OpenId):
                return await self._by_open_id.begin(request, method)
            return await self.by_password.attempt(request, method)
        if request.scope["path"].endswith(CALLBACK_PATH) and isinstance(method, OpenId):
            return await self._by_open_id.finish(request, method)
        return None

    async def _sign_out(self, request: Request, method: OpenId | Passwords) -> Response:
        shown_pass, address = request.cookies.get(PASS_COOKIE, ""), "/"
        actor = holder_of(method, shown_pass)
        sign_out(method, shown_pass)
        if isinstance(method, OpenId):
            address = await self._by_open_id.sign_out_address(request, method, actor)
        response = RedirectResponse(address, 303)
        response.delete_cookie(PASS_COOKIE)
        return response


async def _watched(scope: Scope, send: Send, actor: Actor) -> Send:
    """Checks the right to a download or an upload, and returns a `send` that logs it."""
    if scope["path"].startswith(DOWNLOADS_PATH):
        await asyncio.to_thread(actor.require, Act.EXPORT)
        return sending_download(send, actor)
    if scope["path"].startswith(UPLOADS_PATH):
        await asyncio.to_thread(actor.require, Act.UPLOAD)
        return answering_upload(send, actor) if scope.get("method") == "PUT" else send
    return send


def _is_local(connection: HTTPConnection) -> bool:
    """Whether both the client's address and the Host header are loopback. Another host is a proxy or DNS rebinding."""
    host = connection.headers.get("host", "")
    name = host[: host.find("]") + 1] if host.startswith("[") else host.partition(":")[0]
    return connection.client is not None and is_loopback(connection.client.host) and is_loopback(name)


def language_of(connection: HTTPConnection) -> str:
    return first_supported([connection.cookies.get(LANGUAGE_COOKIE)], connection.headers.get("accept-language", ""))
