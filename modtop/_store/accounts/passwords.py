"""A password's hash, and the signed pass that a browser gets for giving it."""

import hashlib
import hmac
import secrets
import unicodedata
from dataclasses import dataclass

from itsdangerous import TimestampSigner

from modtop._errors import InputError
from modtop._i18n import _

SHORTEST_PASSWORD = 10
PASS_SECONDS = 12 * 3600  # a working day
_LONGEST_PASSWORD = 256  # so that it fits the sign-in form in any alphabet


@dataclass(frozen=True)
class Password:
    salt: str
    digest: str
    signing_key: str  # new with each password, so that changing it ends the sign-ins made with the old one

    def matches(self, attempt: str) -> bool:
        return hmac.compare_digest(_scrypt(attempt, self.salt), self.digest)

    def new_pass(self) -> str:
        """A signed token that a browser keeps, to show that it gave the password."""
        return TimestampSigner(self.signing_key).sign(secrets.token_hex(8)).decode()

    def accepts(self, shown_pass: str) -> bool:
        return TimestampSigner(self.signing_key).validate(shown_pass, max_age=PASS_SECONDS)


def hashed(password: str) -> Password:
    if len(password) < SHORTEST_PASSWORD:
        raise InputError(_("The password needs at least {count} characters.").format(count=SHORTEST_PASSWORD))
    if len(password) > _LONGEST_PASSWORD:
        raise InputError(_("The password may have at most {count} characters.").format(count=_LONGEST_PASSWORD))
    salt = secrets.token_hex(16)
    return Password(salt, _scrypt(password, salt), secrets.token_hex(32))


def confirmed(password: str, again: str) -> str:
    if password != again:
        raise InputError(_("The two passwords differ."))
    return password


def _scrypt(password: str, salt: str) -> str:
    # Keyboards spell the same accented or Arabic letter in different ways.
    typed = unicodedata.normalize("NFKC", password).encode(errors="replace")
    return hashlib.scrypt(typed, salt=salt.encode(), n=2**15, r=8, p=3, maxmem=2**26, dklen=32).hex()
