"""How the office signs in: with passwords, through an OpenID Connect provider, or not at all on one computer."""

import ipaddress
import json
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from modtop._errors import InputError
from modtop._files.atomic import write_whole
from modtop._files.errors import explaining
from modtop._i18n import _
from modtop._paths import home
from modtop._store.accounts.actor import NOBODY, Actor, doing
from modtop._store.accounts.open_id import OpenId, read_open_id
from modtop._store.accounts.passwords import PASS_SECONDS, Password, hashed
from modtop._store.accounts.registry import Account, name_key, read_accounts
from modtop._store.accounts.roles import Act
from modtop._store.database import make_private_folder

_SHARED = Actor("shared_password", "planner")
_NO_PASSWORD = Password("salt", "", "")  # matches nothing, in the time that a real one takes

# When each pass was signed out. An open tab holds on to its pass until it reconnects, as it does after a restart.
_ended_passes: dict[str, float] = {}


@dataclass(frozen=True)
class Passwords:
    shared: Password | None  # a planner's, given without a name
    accounts: Sequence[Account]

    def claimed_by(self, name: str) -> tuple[Actor, Password]:
        """Whom a name stands for, and their password. An unknown name gets one that is always wrong."""
        for account in self.accounts:
            if account.password and name_key(account.name) == name_key(name):
                return _actor_of(account), account.password
        # With no accounts the form asks for no name, but a password manager may send one.
        is_shared = not (name.strip() and self.accounts)
        return (_SHARED, self.shared) if self.shared and is_shared else (NOBODY, _NO_PASSWORD)

    def holder_of(self, shown_pass: str) -> Actor:
        for account in self.accounts:
            if account.password and account.password.accepts(shown_pass):
                return _actor_of(account)
        return _SHARED if self.shared and self.shared.accepts(shown_pass) else NOBODY


def sign_in_method() -> OpenId | Passwords | None:
    """Read each time, so that a change applies at once. A file that cannot be read lets nobody in."""
    accounts = read_accounts()
    with explaining(home()):
        if _open_id_path().exists():
            return read_open_id(_open_id_path(), [account for account in accounts if not account.password])
        shared = _read_password(_password_path()) if _password_path().exists() else None
    named = [account for account in accounts if account.password]
    return Passwords(shared, named) if shared or named else None


def holder_of(method: OpenId | Passwords, shown_pass: str) -> Actor:
    """Who a browser's pass is, with the role that they have now."""
    return NOBODY if shown_pass in _ended_passes else method.holder_of(shown_pass)


def sign_out(method: OpenId | Passwords, shown_pass: str) -> None:
    if (actor := holder_of(method, shown_pass)) != NOBODY:
        now = time.time()
        for expired in [ended for ended, at in _ended_passes.items() if now - at > PASS_SECONDS]:
            del _ended_passes[expired]
        _ended_passes[shown_pass] = now
        actor.log(Act.SIGN_OUT)


def set_password(password: str) -> None:
    with doing(Act.SET_SHARED_PASSWORD):
        stored = hashed(password)
        with explaining(home()):
            make_private_folder(home())
        write_whole({_password_path(): json.dumps(asdict(stored)).encode()})


def remove_password() -> None:
    with explaining(_password_path()):
        if _password_path().exists():
            with doing(Act.REMOVE_SHARED_PASSWORD):
                _password_path().unlink()


def is_loopback(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def require_safe_address(host: str) -> None:
    if sign_in_method() is None and not is_loopback(host):
        message = _("Other computers could reach {host}, so sign-in is needed. Set a password with: modtop password")
        raise InputError(message.format(host=host))


def _actor_of(account: Account) -> Actor:
    return Actor("account", account.role, account.name)


def _password_path() -> Path:
    return home() / "password.json"


def _open_id_path() -> Path:
    return home() / "openid.toml"


def _read_password(path: Path) -> Password:
    try:
        return Password(**json.loads(path.read_bytes()))
    except (ValueError, TypeError):
        raise InputError(f"{path}: {_('the file is damaged. Set a password with: modtop password')}") from None
