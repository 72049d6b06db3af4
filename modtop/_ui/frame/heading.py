"""The first line of a page: its title, links to the other parts of its section, and Undo."""

import streamlit as st

from modtop._i18n import _
from modtop._store.accounts.actor import may
from modtop._store.accounts.roles import PAGES
from modtop._ui.frame.navigation import section_of
from modtop._ui.shared import state
from modtop._ui.shared.editing.edits import show_refusal, undo_button


def heading(day: state.Day, page: str) -> None:
    parts = [name for name in section_of(page) if name == page or may(PAGES[name].right)]
    with st.container(horizontal=True, horizontal_alignment="distribute", vertical_alignment="center"):
        key = "page_parts" if len(parts) > 1 else None
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content", key=key):
            for name in parts:
                if name == page:
                    st.header(_(PAGES[name].title), width="content")
                else:
                    st.page_link(f"pages/{name}.py", label=_(PAGES[name].title))
        undo_button(day)
    with st.container():  # always there, so that what follows keeps its place and its state
        show_refusal()
