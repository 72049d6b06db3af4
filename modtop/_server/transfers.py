"""Logs each download and upload as it passes the gate, so that none escapes, whichever page offered it."""

import asyncio
import hashlib
import threading
import zlib

from starlette.datastructures import MutableHeaders
from starlette.types import Message, Send

from modtop._store.accounts.actor import Actor
from modtop._store.accounts.roles import Act

_KEPT_LABELS = 200
_SAME_CLICK_SECONDS = 5  # Streamlit fetches a file once to test its address, and again to save it

# What each recent file is, and of which day, by the digest of its content. Its name could be a patient's.
_labels: dict[bytes, tuple[str, int | None]] = {}
_lock = threading.Lock()


def labelled(content: bytes, kind: str, day: int | None) -> bytes:
    """Notes what the log is to call this file when someone downloads it."""
    digest = hashlib.sha256(content).digest()
    with _lock:
        _labels.pop(digest, None)
        _labels[digest] = kind, day
        if len(_labels) > _KEPT_LABELS:
            del _labels[next(iter(_labels))]
    return content


def sending_download(send: Send, actor: Actor) -> Send:
    """Also adds `Cache-Control: no-store`: a download names patients, so no proxy or browser may keep a copy."""
    awaits_log = is_zipped = False

    async def sending(message: Message) -> None:
        nonlocal awaits_log, is_zipped
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            headers["Cache-Control"] = "no-store"
            awaits_log = "content-disposition" in headers  # a picture on a page has none
            is_zipped = headers.get("content-encoding") == "gzip"
        elif awaits_log:
            awaits_log = False
            await asyncio.to_thread(_log_download, actor, message.get("body", b""), is_zipped)
        await send(message)

    return sending


def answering_upload(send: Send, actor: Actor) -> Send:
    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start" and message["status"] < 300:
            await asyncio.to_thread(actor.log, Act.UPLOAD)
        await send(message)

    return sending


def _log_download(actor: Actor, body: bytes, is_zipped: bool) -> None:
    content = zlib.decompressobj(wbits=16 + zlib.MAX_WBITS).decompress(body) if is_zipped else body
    kind, day = _labels.get(hashlib.sha256(content).digest(), ("", None))
    actor.log(Act.EXPORT, kind, day, quiet_seconds=_SAME_CLICK_SECONDS)
