"""Fetches an extract over a poor connection: it resumes where it broke off, and checks what it got."""

import hashlib
import json
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import requests

from modtop._errors import InputError
from modtop._geo.servers import ServerError, connection_error, unusable, web_session
from modtop._geo.streets.extracts import MAX_EXTRACT_MB
from modtop._i18n import _
from modtop._progress import Step

PAUSE_S = 2.0
_TRIES = 3  # attempts in a row that receive nothing, before giving up
_PATIENCE_S = (10, 20)  # to connect, and for the next bytes
_PIECE_BYTES = 2**14


def stated_checksum(text: bytes) -> str | None:
    found = re.search(rb"\b[0-9a-fA-F]{32}\b", text[:1000])
    return found[0].decode().lower() if found else None


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, lambda: hashlib.md5(usedforsecurity=False)).hexdigest()


class Download:
    """A resumable download; only one may run at a time.

    What has arrived stays in `path` until `discard`, beside a note that identifies the file on the server.
    """

    def __init__(self, url: str, folder: Path) -> None:
        self.path, self._note = folder / "download.part", folder / "download.json"
        self._url = url
        self._identity: dict[str, str | None] = {}
        self._furthest = 0

    def fetch(self, step: Step) -> bool:
        """Downloads the file. Returns whether the server had a checksum; raises if the file does not match it."""
        with web_session() as session:
            expected = self._patiently(lambda: self._checksum(session), step)
            self._begin(expected)
            self._patiently(lambda: self._receive(session, step), step)
        if expected and checksum(self.path) != expected:
            self.discard()
            raise ServerError(_("The download does not match its checksum, so it was discarded. Try again."))
        return expected is not None

    def discard(self) -> None:
        self._note.unlink(missing_ok=True)  # without which the next download starts afresh
        with suppress(PermissionError):  # on Windows, while osmium still holds a file that it found damaged
            self.path.unlink(missing_ok=True)

    def _patiently(self, attempt: Callable[[], Any], step: Step) -> Any:
        failures = 0
        while True:
            step.check()
            before = self._furthest
            try:
                return attempt()
            except requests.RequestException as error:
                failures = 0 if self._furthest > before else failures + 1
                if failures == _TRIES:
                    raise self._explained(error) from None
            step.monitor.stop.wait(PAUSE_S * failures)

    def _explained(self, error: requests.RequestException) -> ServerError:
        cause = unusable(self._url) if error.response is not None else connection_error(self._url, error)
        kept = _("What has arrived is kept, and the next try goes on from there.") if self._size() else ""
        return ServerError(f"{cause} {kept}".strip())

    def _checksum(self, session: Any) -> str | None:
        with session.get(f"{self._url}.md5", timeout=_PATIENCE_S, stream=True) as response:
            if response.status_code in (403, 404, 410):
                return None
            response.raise_for_status()
            if (found := stated_checksum(next(response.iter_content(1000), b""))) is None:
                raise unusable(self._url)
            return found

    def _begin(self, expected: str | None) -> None:
        """Discards a partial download of another URL or checksum, since the server replaces its file daily."""
        try:
            self._identity = dict(json.loads(self._note.read_bytes()))
        except (OSError, ValueError, TypeError):
            self._identity = {}
        if (self._identity.get("url"), self._identity.get("checksum")) != (self._url, expected):
            self.discard()
            self._identity = {"url": self._url, "checksum": expected}
        self._furthest = self._size()

    def _receive(self, session: Any, step: Step) -> None:
        headers, version = {"Accept-Encoding": "identity"}, self._identity.get("version")
        if self._size() and (self._identity["checksum"] or version):
            headers["Range"] = f"bytes={self._size()}-"
            if not self._identity["checksum"]:
                headers["If-Range"] = str(version)
        with session.get(self._url, headers=headers, timeout=_PATIENCE_S, stream=True) as response:
            if response.status_code == 416 and "Range" in headers:  # all of it is here already
                return
            if response.status_code in (403, 404, 410):
                raise ServerError(_("The server has no file at {url}.").format(url=self._url))
            response.raise_for_status()
            resumed = re.match(r"bytes (\d+)-", response.headers.get("Content-Range", ""))
            start = int(resumed[1]) if resumed and response.status_code == 206 else 0
            if start > self._size():
                raise unusable(self._url)
            self._identity["version"] = response.headers.get("Last-Modified") or response.headers.get("ETag")
            self._note.write_text(json.dumps(self._identity), "utf-8")
            self._write(response, start, step)

    def _write(self, response: Any, start: int, step: Step) -> None:
        length = response.headers.get("Content-Length", "")
        total = start + int(length) if length.isdecimal() else 0
        with self.path.open("r+b" if start else "wb") as file:
            file.truncate(file.seek(start))
            for piece in response.iter_content(_PIECE_BYTES):
                if max(total, file.tell()) > MAX_EXTRACT_MB * 2**20:
                    too_large = _("the file is larger than {limit} MB").format(limit=MAX_EXTRACT_MB)
                    raise InputError(f"{self._url}: {too_large}")
                file.write(piece)
                self._furthest = max(self._furthest, file.tell())
                step.reach(file.tell() / (total or file.tell() + 2**26))

    def _size(self) -> int:
        return self.path.stat().st_size if self.path.exists() else 0
