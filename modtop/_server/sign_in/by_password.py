"""Signing in with an account's password or the shared one, and slowing down guesses."""

import asyncio
import math
import time
from collections.abc import Callable
from urllib.parse import parse_qsl

from starlette.requests import Request
from starlette.responses import Response

from modtop._i18n import _
from modtop._server.sign_in.pages import password_page
from modtop._server.sign_in.passes import is_over_tls, sender_of, signed_in
from modtop._store.access import Passwords
from modtop._store.accounts.registry import name_key
from modtop._store.accounts.roles import Act

_LONGEST_FORM = 4096
_MEMORY_SECONDS = 3600


class Throttle:
    """Each wrong password doubles its sender's wait, up to a minute."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._failures: dict[tuple[str, str], tuple[int, float]] = {}  # by sender and name: how many, and when the last

    def wait_seconds(self, sender: str) -> int:
        theirs = [entry for (source, _name), entry in self._failures.items() if source == sender]
        if (count := sum(count for count, _last in theirs)) < 2:
            return 0
        last = max(last for _count, last in theirs)
        return math.ceil(max(0.0, last + min(60, 2 ** min(count - 2, 6)) - self._clock()))

    def note(self, sender: str, right: bool, name: str = "") -> None:
        """A right password clears only its own name's failures, or one account would buy guesses at the others."""
        now = self._clock()
        self._failures = {key: entry for key, entry in self._failures.items() if now - entry[1] < _MEMORY_SECONDS}
        count, _last = self._failures.pop((sender, name), (0, now))
        if not right:
            self._failures[sender, name] = (count + 1, now)


class PasswordSignIn:
    def __init__(self) -> None:
        self.throttle = Throttle()
        self._one_at_a_time = asyncio.Lock()

    async def attempt(self, request: Request, passwords: Passwords) -> Response:
        """An unknown name gets the same answer as a wrong password, after the same work."""
        form, sender = await _form(request), sender_of(request)
        name = form.get("name", "")
        actor, password = passwords.claimed_by(name)
        async with self._one_at_a_time:  # so that parallel guesses are no faster than guesses in a row
            if seconds := self.throttle.wait_seconds(sender):
                message = _("Too many wrong passwords. Try again in {seconds} s.")
                return password_page(429, passwords, message.format(seconds=seconds), name)
            right = await asyncio.to_thread(password.matches, form.get("password", ""))
            if not right:
                await asyncio.sleep(0.5)
            self.throttle.note(sender, right, name_key(name))
        # An unknown name is not logged: it may be a password, or a patient's name, typed in the wrong place.
        await asyncio.to_thread(actor.log, Act.SIGN_IN, sender, refused=not right)
        if right:
            return signed_in(password.new_pass(), request.scope["path"], is_over_tls(request))
        complaint = _("Wrong account name or password.") if passwords.accounts else _("Wrong password.")
        return password_page(401, passwords, complaint, name)


async def _form(request: Request) -> dict[str, str]:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > _LONGEST_FORM:
            return {}
    return dict(parse_qsl(body.decode(errors="replace")))
