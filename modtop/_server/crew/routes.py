"""The requests under /crew/. A link's token takes the place of sign-in there, so none of them goes any further."""

import asyncio
import json
import posixpath
import re
from collections.abc import Callable
from functools import partial
from hashlib import sha256
from typing import Any, TypeVar

from starlette.applications import Starlette
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, RedirectResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from modtop._errors import ModtopError
from modtop._planning.office import live
from modtop._server.crew import files
from modtop._server.crew.limits import LONGEST_BODY, MOST_MESSAGES, RateLimit
from modtop._server.crew.links import PATH, Access, access_by, phones_address
from modtop._server.crew.messages import Delivery
from modtop._server.crew.tokens import name_in
from modtop._server.crew.view import crew_view
from modtop._server.crew.writer import Writer
from modtop._store.crew_links import crew_stamp
from modtop._store.database import transaction

Result = TypeVar("Result")

CONTACT_SECONDS = 120  # a phone that only asks is noted this often, to spare the disk
_SENDING_SECONDS = 30
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}


class CrewPages:
    """ASGI middleware that answers for /crew/, and passes every other request on."""

    def __init__(self, app: ASGIApp) -> None:
        self._app, self._own = app, _Endpoints().application()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or not _is_for_crews(scope["path"]):
            return await self._app(scope, receive, send)

        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                headers["Modtop-Time"] = f"{live.city_now().timestamp():.3f}"  # phones time their taps by it
            await send(message)

        return await self._own(scope, receive, sending)


def _is_for_crews(path: str) -> bool:
    """A proxy that lets only /crew/ through may judge /x/../crew/ by its tidied form, yet pass it on as it came."""
    tidied = posixpath.normpath(re.sub("/+", "/", path))
    return any(f"{form}/".startswith(f"{PATH}/") for form in (path, tidied))


class _Endpoints:
    def __init__(self) -> None:
        self._writer = Writer()
        self._one_check, self._one_view = asyncio.Lock(), asyncio.Lock()
        # Behind a proxy all phones may have one address, so a phone with a link is counted by that alone.
        self._by_link = RateLimit(burst=60, per_second=1)
        self._without_link = RateLimit(burst=30, per_second=1)
        self._for_files = RateLimit(burst=1000, per_second=20)

    def application(self) -> Starlette:
        routes = [
            *(Route(f"{PATH}{path}", self._file) for path in ("", "/", "/worker.js")),
            Route(f"{PATH}/day", self._day),
            Route(f"{PATH}/reports", self._reports, methods=["POST"]),
        ]
        app = Starlette(
            routes=routes,
            middleware=[Middleware(GZipMiddleware, compresslevel=6)],
            exception_handlers={ModtopError: lambda request, error: Response(status_code=503)},
        )
        app.router.redirect_slashes = False
        return app

    async def _file(self, request: Request) -> Response:
        _require(self._for_files.allows(_sender(request)))
        if await asyncio.to_thread(phones_address) is None:
            raise HTTPException(404)
        if request.scope["path"] == PATH:
            return RedirectResponse(f".{PATH}/")
        return await asyncio.to_thread(files.worker if request.scope["path"].endswith(".js") else files.page)

    async def _day(self, request: Request) -> Response:
        if not (name := self._link_name(request)):
            return await _ended()
        access, tag = await self._in_turn(self._one_check, partial(_look_up, name))
        if access is None:
            return await _ended()
        if live.city_now().timestamp() - (access.link.seen_at or 0) >= CONTACT_SECONDS:
            # A full disk must not keep a crew from its stops.
            await asyncio.gather(self._writer.write(Delivery(name, [], live.city_now())), return_exceptions=True)
        headers = {"ETag": f'"{tag}"'}
        if tag in request.headers.get("if-none-match", ""):  # a proxy may have marked it as weak
            return Response(status_code=304, headers=headers)
        return JSONResponse(await self._in_turn(self._one_view, partial(crew_view, access)), headers=headers)

    async def _in_turn(self, lock: asyncio.Lock, work: Callable[[], Result]) -> Result:
        """More threads at once would be no quicker, and would keep reports waiting."""
        async with lock:
            await self._writer.give_way(seconds=0.2)
            return await asyncio.to_thread(work)

    async def _reports(self, request: Request) -> Response:
        if not (name := self._link_name(request)):
            return await _ended()
        accepted = await self._writer.write(Delivery(name, await _messages_in(request), live.city_now()))
        return await _ended() if accepted is None else JSONResponse({"accepted": accepted})

    def _link_name(self, request: Request) -> str | None:
        name = name_in(request.headers.get("authorization", "").removeprefix("Bearer "))
        _require(self._by_link.allows(name) if name else self._without_link.allows(_sender(request)))
        return name


def _look_up(name: str) -> tuple[Access | None, str]:
    """What a link may see now, and a tag that changes whenever its view may have."""
    with transaction() as db:
        access = access_by(db, name)
        if access is None or access.ends <= live.city_now():
            return None, ""
        return access, sha256(repr((name, crew_stamp(db, access.link))).encode()).hexdigest()[:24]


async def _messages_in(request: Request) -> list[Any]:
    body = b""
    try:
        async with asyncio.timeout(_SENDING_SECONDS):
            async for chunk in request.stream():
                if len(body := body + chunk) > LONGEST_BODY:
                    raise HTTPException(413)
        messages = json.loads(body)
    except (TimeoutError, ClientDisconnect):
        raise HTTPException(408) from None
    except (ValueError, RecursionError):
        raise HTTPException(400) from None
    if not isinstance(messages, list):
        raise HTTPException(400)
    if len(messages) > MOST_MESSAGES:
        raise HTTPException(413)
    return messages


async def _ended() -> Response:
    """The same for a link that is wrong, withdrawn or past its end. Its body tells it from a proxy's own refusal."""
    is_on = await asyncio.to_thread(phones_address) is not None
    return JSONResponse({"ended": True}, 403 if is_on else 404)


def _require(is_within_rate: bool) -> None:
    if not is_within_rate:
        raise HTTPException(429, headers={"Retry-After": "10"})


def _sender(request: Request) -> str:
    return request.client.host if request.client else ""
