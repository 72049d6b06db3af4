"""The file of named accounts. It is no part of a backup, so a restore cannot bring back an account that was removed."""

import threading
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from modtop._errors import InputError
from modtop._files.atomic import write_whole
from modtop._files.errors import explaining
from modtop._i18n import _
from modtop._paths import home
from modtop._store.accounts.passwords import Password
from modtop._store.accounts.roles import Role
from modtop._store.database import make_private_folder

# Held for reading too: Windows cannot replace a file that another thread has open.
lock = threading.RLock()


@dataclass(frozen=True)
class Account:
    name: str
    role: Role
    password: Password | None = None  # None gives a role to someone whom the OpenID provider signs in
    note: str = ""  # whose it is, where the name does not say


_FILE = TypeAdapter(list[Account])


def name_key(name: str) -> str:
    """Equal for the ways of typing one account's name."""
    return unicodedata.normalize("NFKC", name).strip().casefold()


def read_accounts() -> list[Account]:
    with lock, explaining(_path()):
        try:
            return _FILE.validate_json(_path().read_bytes()) if _path().exists() else []
        except ValidationError:
            advice = _("the file is damaged. Start afresh with: modtop account remove-all")
            raise InputError(f"{_path()}: {advice}") from None


def write_accounts(accounts: list[Account]) -> None:
    with lock, explaining(home()):
        make_private_folder(home())
        write_whole({_path(): _FILE.dump_json(accounts, indent=1)})


def _path() -> Path:
    return home() / "accounts.json"
