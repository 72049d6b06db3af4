"""The settings of an OpenID Connect provider, and which of its claims about a person decide their role."""

import secrets
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from itsdangerous import BadData, URLSafeTimedSerializer

from modtop._errors import InputError
from modtop._i18n import _
from modtop._store.accounts.actor import NOBODY, Actor
from modtop._store.accounts.passwords import PASS_SECONDS
from modtop._store.accounts.registry import Account
from modtop._store.accounts.roles import Role

ID_PREFIX = "id:"

Claims = Mapping[str, Any]

_PROVIDER_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
# Given by the provider, and never to anyone else. Microsoft Entra's console shows `oid`, and not `sub`.
_IDS = ("oid", "sub")
# A person may be able to choose these, so they decide nothing unless the provider or the office vouches for them.
_NAMES = ("email", "preferred_username", "upn")
_VOUCHERS = ("email_verified", "xms_edov")  # the second is Microsoft Entra's
_LONGEST_CLAIM = 255


@dataclass(frozen=True)
class OpenId:
    provider: dict[str, Any]
    allowed: Sequence[str]  # planners: addresses, "@domain", "id:…", or "*" for all whom the provider signs in
    trusted_claims: Sequence[str] = ()  # those that only the provider's administrators can set
    accounts: Sequence[Account] = ()

    @property
    def roles(self) -> dict[str, Role]:
        """By alias. An account overrides the same entry of `allowed`."""
        planners: dict[str, Role] = dict.fromkeys(map(alias_key, self.allowed), "planner")
        return planners | {alias_key(account.name): account.role for account in self.accounts}

    def role_of(self, aliases: Sequence[str]) -> Role | None:
        roles = self.roles
        return next((roles[alias] for alias in aliases if alias in roles), None)

    def actor(self, claims: Claims) -> Actor:
        """Has no role if nothing on the lists applies to them."""
        ids, addresses = ids_in(claims), self.addresses_in(claims)
        if not ids:
            return NOBODY
        aliases = (*ids, *addresses, *(address[address.rindex("@") :] for address in addresses), "*")
        claimed = _texts(claims, _NAMES)
        name = addresses[0] if addresses else f"{claimed[0]} ({ids[0]})" if claimed else ids[0]
        return Actor("open_id", self.role_of(aliases), name, aliases)

    def addresses_in(self, claims: Claims) -> list[str]:
        """Those that someone vouches for."""
        verdicts = {str(claims.get(voucher)).lower() for voucher in _VOUCHERS}
        names = ["email"] * ("true" in verdicts) + list(self.trusted_claims)
        trusted = [name for name in names if name != "email" or "false" not in verdicts]
        return [text.lower() for text in _texts(claims, trusted) if "@" in text and not text.startswith(ID_PREFIX)]

    def new_pass(self, claims: Claims) -> str:
        """Holds the few claims that decide, and neither of the provider's tokens, so that the cookie stays small."""
        kept = {name: claims[name] for name in (*_IDS, *_NAMES, *_VOUCHERS, *self.trusted_claims) if name in claims}
        return self.signer("pass").dumps([secrets.token_hex(8), kept])

    def holder_of(self, shown_pass: str) -> Actor:
        try:
            return self.actor(self.signer("pass").loads(shown_pass, max_age=PASS_SECONDS)[1])
        except BadData:
            return NOBODY

    def signer(self, purpose: str) -> URLSafeTimedSerializer:
        """What it signs is void under another provider, where the same id is another person."""
        salt = f"{purpose} {self.provider['server_metadata_url']}"
        return URLSafeTimedSerializer(self.provider["cookie_secret"], salt)


def ids_in(claims: Claims) -> list[str]:
    return [ID_PREFIX + text for text in _texts(claims, _IDS)]


def alias_key(entry: str) -> str:
    """An id is case-sensitive, and an address is not. An id without an @ may lack its prefix."""
    entry = entry.strip()
    if entry.startswith(ID_PREFIX):
        return entry
    return entry.lower() if "@" in entry or entry == "*" else ID_PREFIX + entry


def read_open_id(path: Path, accounts: Sequence[Account]) -> OpenId:
    try:
        provider = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    allowed, trusted = provider.pop("allowed", None), provider.pop("trusted_claims", [])
    for key in _PROVIDER_KEYS:
        if not provider.get(key) or not isinstance(provider[key], str):
            raise InputError(f"{path}: {key}: {_('is missing')}")
    if len(provider["cookie_secret"]) < 32:  # whoever guesses it can sign in as anyone
        raise InputError(f"{path}: cookie_secret: {_('needs at least 32 random characters')}")
    if not allowed or not _is_list_of_texts(allowed):
        raise InputError(f"{path}: allowed: {_('must list the e-mail addresses that may sign in')}")
    if not _is_list_of_texts(trusted):
        raise InputError(f"{path}: trusted_claims: {_('must be a list of names of claims')}")
    return OpenId(provider, allowed, trusted, accounts)


def _is_list_of_texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(entry, str) for entry in value)


def _texts(claims: Claims, names: Sequence[str]) -> list[str]:
    values = (claims.get(name) for name in names)
    return [value for value in values if isinstance(value, str) and 0 < len(value) <= _LONGEST_CLAIM]
