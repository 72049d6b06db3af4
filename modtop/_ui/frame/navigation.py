"""The top bar's pages, of which each role sees its own."""

import time

import streamlit as st

from modtop._i18n import _, language
from modtop._server.guide.routes import guide_address
from modtop._store.accounts.actor import Actor
from modtop._store.accounts.roles import PAGES, Act
from modtop._ui.shared import state

# The bar lists the first page of each section. The others are its tabs, and have addresses of their own.
_SECTIONS = (
    ("plan",),
    ("patients", "call", "addresses"),
    ("sites", "travel"),
    ("rules",),
    ("what_if", "compare"),
    ("during_day",),
    ("history",),
    ("settings",),
)
_FIRST = "plan"
_VIEW_SECONDS = 15 * 60  # a page that stays in use is logged again after this long
_LAST_VIEW = "last_view"
# A table's toolbar saves it as CSV from the browser, which the server cannot refuse.
_WITHOUT_TABLE_EXPORT = "<style>[data-testid=stElementToolbar] {display: none}</style>"
# Streamlit marks only the open page in the bar, and not the section of which it is a tab.
_OPEN_SECTION = """<style>[data-testid=stTopNavLink][href$="/PAGE"] {background: rgb(151 166 195 / 25%)}
[data-testid=stTopNavLink][href$="/PAGE"] p {font-weight: 600}</style>"""


def run_chosen_page(actor: Actor) -> None:
    """A page that the role may not see keeps its address, where it is refused in words."""
    listed = [first for first, *_others in _SECTIONS if actor.may(PAGES[first].right)]
    page = st.navigation({"": [_page(name, name in listed) for names in _SECTIONS for name in names]}, position="top")
    name = page.url_path or _FIRST
    if name == _FIRST and name not in listed:
        st.switch_page("pages/call.py")
    st.set_page_config(page_title=f"{page.title} · modtop")
    actor.require(Act.VIEW, name, right=PAGES[name].right)
    if not actor.may("export"):
        st.html(_WITHOUT_TABLE_EXPORT)
    if name not in listed:
        st.html(_OPEN_SECTION.replace("PAGE", section_of(name)[0]))
    _log_view(actor, name)
    page.run()


def section_of(page: str) -> tuple[str, ...]:
    return next(names for names in _SECTIONS if page in names)


def guide_link() -> None:
    """It opens in another tab, so that what is being typed here stays."""
    st.link_button(_("Guide"), guide_address(language.get()), icon=":material/help:", type="tertiary")


def _page(name: str, is_listed: bool) -> st.Page:
    title = _(PAGES[name].title)
    return st.Page(
        f"pages/{name}.py", title=title, default=name == _FIRST, visibility="visible" if is_listed else "hidden"
    )


def _log_view(actor: Actor, name: str) -> None:
    """Once for a page and a day, and not at each redraw."""
    day_id = None if name == "settings" else state.shown_day_id()
    seen, at = st.session_state.get(_LAST_VIEW, (None, 0))
    if seen != (actor, name, day_id) or time.time() - at > _VIEW_SECONDS:
        st.session_state[_LAST_VIEW] = (actor, name, day_id), time.time()
        actor.log(Act.VIEW, name, day_id, quiet_seconds=_VIEW_SECONDS)
