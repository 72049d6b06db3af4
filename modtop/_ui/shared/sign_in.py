"""Who this browser's user is: asked at the start of each run of the script, and by each transaction of the store.

`_server/gate.py` checks a websocket only as it opens, and a sign-in can end later.
"""

from html import escape

import streamlit as st

from modtop._errors import ModtopError
from modtop._i18n import _
from modtop._server.private_logs import keep_logs_private
from modtop._server.sign_in.passes import PASS_COOKIE, SIGN_OUT_PATH
from modtop._server.streamlit_internals import in_script_thread, send_exceptions_to_logging
from modtop._store.access import holder_of, is_loopback, sign_in_method
from modtop._store.accounts.actor import NOBODY, THIS_COMPUTER, Actor, find_actor_with

_WATCH_SECONDS = 5


def require_sign_in() -> Actor:
    keep_logs_private()
    send_exceptions_to_logging()
    try:
        method = sign_in_method()
    except ModtopError:
        st.error(_("The sign-in settings cannot be read. Restart modtop to see why."))
        st.stop()
    actor = session_actor()
    if actor.role is None:
        if method is None:
            st.error(_("To use modtop from another computer, set a password with: modtop password"))
        else:
            st.info(_("Sign in first. If no password is asked for, start the dashboard with: modtop app"))
            _link("/", _("Sign in"))
        st.stop()
    return actor


def session_actor() -> Actor:
    """Worked out afresh each time, so that a change of an account applies to a page that is open."""
    try:
        method = sign_in_method()
    except ModtopError:
        return NOBODY
    if method is not None:
        return holder_of(method, str(st.context.cookies.get(PASS_COOKIE)))
    is_remote = isinstance(st.context.ip_address, str) and not is_loopback(st.context.ip_address)
    return NOBODY if is_remote else THIS_COMPUTER


def watch_sign_in(actor: Actor) -> None:
    """Redraws a page that is left open once its user's role or sign-in has changed."""
    if actor != THIS_COMPUTER:
        st.html("<style>div:has(> .st-key-sign_in_watch) { display: none; }</style>")
        with st.container(key="sign_in_watch"):
            _redraw_unless(actor)


def sign_out_link() -> None:
    _link(SIGN_OUT_PATH, _("Sign out"))


@st.fragment(run_every=_WATCH_SECONDS)
def _redraw_unless(actor: Actor) -> None:
    if session_actor() != actor:
        st.rerun()


def _link(path: str, text: str) -> None:
    """A link that opens in this tab. Streamlit's own open another, which would leave this one signed in."""
    st.html(f'<a href="{path}">{escape(text)}</a>', width="content")


# Callbacks and fragments run without app.py, each in a new thread.
find_actor_with(lambda: session_actor() if in_script_thread() else None)
