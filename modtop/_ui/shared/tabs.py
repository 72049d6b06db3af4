"""Tabs of which only the open one is worked out and sent."""

from collections.abc import Callable, Mapping

import streamlit as st


def lazy_tabs(key: str, parts: Mapping[str, Callable[..., None]], *arguments: object, first: str | None = None) -> None:
    """Draws tabs. `parts` maps each title to a function, and only the open tab's is called, with `arguments`.

    `first` is the title of the tab that is open at first.
    """
    for tab, draw in zip(st.tabs(list(parts), default=first, key=key, on_change="rerun"), parts.values(), strict=True):
        if tab.open:
            with tab:
                draw(*arguments)
