"""Messages between the board's scripts in the browser and the server."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

ASSETS = Path(__file__).with_name("assets")

_channel = st.components.v2.component("board_channel", js=(ASSETS / "channel.js").read_text(encoding="utf-8"))


def received(name: str) -> dict[str, Any] | None:
    """The browser's latest message on this channel, once. It stays in the widget's state, so no rerun can lose it."""
    message = (st.session_state.get(f"board_{name}") or {}).get("message")
    if not isinstance(message, dict) or message.get("serial") == st.session_state.get(f"board_{name}_seen"):
        return None
    st.session_state[f"board_{name}_seen"] = message.get("serial")
    return message


def listen(name: str, answer: Any = None, on_message: Callable[[], None] = lambda: None) -> None:
    """Opens the channel, and sends `answer`. Inside a fragment, a message reruns only that fragment."""
    with st.container(key=f"board_channel_{name}"):
        _channel(data={"name": name, "answer": answer}, key=f"board_{name}", on_message_change=on_message)
