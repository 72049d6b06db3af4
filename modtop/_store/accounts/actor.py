"""On whose behalf the running thread acts. Each transaction of the store asks, so a page need not check rights itself.

A thread with no actor, as in the Python API or on the crews' page, is neither limited nor logged.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Literal

from modtop._errors import InputError
from modtop._i18n import _
from modtop._store.accounts import audit
from modtop._store.accounts.roles import RIGHTS, ROLE_TITLES, Act, Right, Role

Kind = Literal["account", "open_id", "shared_password", "this_computer", "command_line", "unknown"]

_REPEATED_REFUSAL_SECONDS = 60  # a page that refreshes itself would fill the log


class NotAllowed(InputError):
    """The actor's role lacks a right."""


@dataclass(frozen=True)
class Actor:
    kind: Kind
    role: Role | None  # None has no rights
    name: str = ""
    aliases: tuple[str, ...] = ()  # what an account may be named to apply to them, the most specific first

    def may(self, right: Right) -> bool:
        return self.role is not None and right in RIGHTS[self.role]

    def refusal(self) -> str:
        if self.role is None:
            return _("Sign in first.")
        return _("Your role ({role}) does not allow this. Ask a planner.").format(role=_(ROLE_TITLES[self.role]))

    def log(
        self, act: Act, detail: str = "", day: int | None = None, *, refused: bool = False, quiet_seconds: float = 0
    ) -> None:
        """`detail` must never come from a list, a file or a search: see `audit.Event`."""
        event = audit.Event(time.time(), self.kind, self.name, self.role, act.name, detail, day, refused)
        audit.append(event, quiet_seconds)

    def require(self, act: Act, detail: str = "", day: int | None = None, *, right: Right | None = None) -> None:
        """Logs and raises a refusal, unless the role has `right`: by default, the one that the act needs."""
        if not self.may(right or act.right):
            self.log(act, detail, day, refused=True, quiet_seconds=_REPEATED_REFUSAL_SECONDS)
            raise NotAllowed(self.refusal())


NOBODY = Actor("unknown", None)
THIS_COMPUTER = Actor("this_computer", "planner")

_acting: ContextVar[tuple[Actor | None] | None] = ContextVar("actor", default=None)
_finders: list[Callable[[], Actor | None]] = []


def find_actor_with(finder: Callable[[], Actor | None]) -> None:
    """Sets what is asked outside `acting`. The dashboard's finder works out the browser's user afresh each time."""
    _finders[:] = [finder]


def current_actor() -> Actor | None:
    if chosen := _acting.get():
        return chosen[0]
    return _finders[0]() if _finders else None


@contextmanager
def acting(actor: Actor | None) -> Iterator[None]:
    """With None, for what the product writes of its own accord, such as a cache."""
    token = _acting.set((actor,))
    try:
        yield
    finally:
        _acting.reset(token)


def may(right: Right) -> bool:
    """For hiding what would be refused."""
    actor = current_actor()
    return actor is None or actor.may(right)


def require(act: Act, day: int | None = None) -> None:
    if actor := current_actor():
        actor.require(act, day=day)


@contextmanager
def doing(act: Act, detail: str = "") -> Iterator[None]:
    """Checks the right to an act that is no single transaction, and logs it once it has succeeded."""
    actor = current_actor()
    if actor:
        actor.require(act)
    with acting(None):
        yield
    if actor:
        actor.log(act, detail)
