"""Requests that are handed straight to the gate, without a socket."""

import asyncio
from typing import NamedTuple


class Answer(NamedTuple):
    status: int | None  # None for a refused socket
    headers: list[tuple[str, str]]
    text: str

    @property
    def cookies(self):
        """Those that it sets, as a browser would send them back."""
        return "; ".join(value.partition(";")[0] for name, value in self.headers if name == "set-cookie")


def answer(gate, path="/", *, form=None, query="", method="GET", client="127.0.0.1", kind="http", **headers):
    scope = {
        "type": kind,
        "scheme": "http",
        "method": method if form is None else "POST",
        "path": path,
        "query_string": query.encode() if form is None else b"sign-in",
        "client": (client, 1),
        "headers": [(k.replace("_", "-").encode(), v.encode()) for k, v in {"host": "localhost:1", **headers}.items()],
    }
    sent = []

    async def receive():
        return {"type": "http.request", "body": form or b""}

    async def send(message):
        sent.append(message)

    asyncio.run(gate(scope, receive, send))
    fields = [(key.decode(), value.decode()) for key, value in sent[0].get("headers", [])]
    return Answer(
        sent[0].get("status"), fields, b"".join(message.get("body", b"") for message in sent).decode(errors="replace")
    )


def ask(gate, path="/", **request):
    """The status and the headers of the answer."""
    status, headers, _text = answer(gate, path, **request)
    return status, dict(headers)
