"""The top bar's pages, of which each role sees its own."""

import time

import streamlit as st

from modtop._i18n import N_, _
from modtop._store.accounts.actor import Actor
from modtop._store.accounts.roles import PAGES, Act
from modtop._ui.shared import state

_MENUS = {
    "": ("plan", "patients", "sites", "what_if", "during_day"),
    N_("Prepare"): ("call", "addresses", "travel", "rules"),
    N_("More"): ("history", "compare", "settings"),
}
_FIRST = "plan"
_FEW_PAGES = 6  # so few fit in the bar without menus
_VIEW_SECONDS = 15 * 60  # a page that stays in use is logged again after this long
_LAST_VIEW = "last_view"
# A table's toolbar saves it as CSV from the browser, which the server cannot refuse.
_WITHOUT_TABLE_EXPORT = "<style>[data-testid=stElementToolbar] {display: none}</style>"


def run_chosen_page(actor: Actor) -> None:
    """A page that the role may not see keeps its address, where it is refused in words."""
    allowed = [name for names in _MENUS.values() for name in names if actor.may(PAGES[name].right)]
    menus = _MENUS if len(allowed) > _FEW_PAGES else {"": sum(_MENUS.values(), ())}
    pages = {_(menu): [_page(name, name in allowed) for name in names] for menu, names in menus.items()}
    page = st.navigation(pages, position="top")
    name = page.url_path or _FIRST
    if name == _FIRST and name not in allowed:
        st.switch_page("pages/call.py")
    st.set_page_config(page_title=f"{page.title} · modtop")
    actor.require(Act.VIEW, name, right=PAGES[name].right)
    if not actor.may("export"):
        st.html(_WITHOUT_TABLE_EXPORT)
    _log_view(actor, name)
    page.run()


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
