"""The secret of a link: its name, signed with a key that lies outside the database and so outside every backup."""

import hmac
import re
import secrets
import threading
from pathlib import Path

from modtop._files.atomic import write_whole
from modtop._files.errors import explaining
from modtop._paths import home

_TOKEN = re.compile("([0-9a-f]{16})([0-9a-f]{32})")
_lock = threading.Lock()


def token_of(name: str) -> str:
    with _lock, explaining(_key_path()):
        if not _key_path().exists():
            write_whole({_key_path(): secrets.token_hex(32).encode()})
        return name + _signature(_key_path().read_bytes(), name)


def name_in(token: str) -> str | None:
    """None unless this office made the token. A guess is thus refused without a look at the database."""
    if not (parts := _TOKEN.fullmatch(token)):
        return None
    with explaining(_key_path()):
        try:
            key = _key_path().read_bytes()
        except FileNotFoundError:
            return None
    return parts[1] if hmac.compare_digest(parts[2], _signature(key, parts[1])) else None


def _signature(key: bytes, name: str) -> str:
    return hmac.new(key, name.encode(), "sha256").hexdigest()[:32]


def _key_path() -> Path:
    return home() / "crew.key"
