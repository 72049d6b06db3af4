"""Each browser's language: how it is detected, the switch that changes it, and the direction of the page."""

import json

import streamlit as st

from modtop._i18n import LANGUAGE_COOKIE, LANGUAGES, _, first_supported, is_right_to_left, language, number
from modtop._server.streamlit_internals import in_script_thread
from modtop._ui.frame.builtin_texts import builtin_translations
from modtop._ui.frame.style import ASSETS

_CHOICE = "language_choice"  # not the widget's own key, whose state is dropped in a run that does not draw it
_SWITCH = "language_switch"
_SCRIPTS = ("watching.js", "language.js", "tables.js", "accessibility.js")


def apply_language() -> None:
    """Sets the language and the direction of the page. Call it before anything is drawn."""
    language.set(_session_language())
    if is_right_to_left():
        st.html(ASSETS / "right_to_left.css")
    settings = {
        "language": language.get(),
        "direction": "rtl" if is_right_to_left() else "ltr",
        "cookie": LANGUAGE_COOKIE if _CHOICE in st.session_state else None,
        "texts": builtin_translations(),
        "decimal": number(0.5)[1],
        "map": _("Map"),
    }
    script = "\n".join((ASSETS / name).read_text(encoding="utf-8") for name in _SCRIPTS)
    with st.container(key="language_script"):
        st.html(
            f"<script>{{ const settings = {json.dumps(settings)};\n{script} }}</script>", unsafe_allow_javascript=True
        )
    st.html("<style>div:has(> .st-key-language_script) { display: none; }</style>")


def language_switch() -> None:
    st.session_state[_SWITCH] = language.get()
    st.segmented_control(
        _("Language"),
        list(LANGUAGES),
        format_func=LANGUAGES.__getitem__,
        key=_SWITCH,
        on_change=_keep_choice,
        required=True,
        label_visibility="collapsed",
    )


def _keep_choice() -> None:
    st.session_state[_CHOICE] = st.session_state[_SWITCH]


def _session_language() -> str:
    wishes = [st.session_state.get(_CHOICE), st.context.cookies.get(LANGUAGE_COOKIE), st.context.locale]
    return first_supported(wishes, st.context.headers.get("Accept-Language", ""))


def _adopt_session_language() -> str | None:
    """Gives a callback or a fragment its browser's language: each runs in a new thread, before app.py or without it."""
    if not in_script_thread():
        return None
    code = _session_language()
    language.set(code)
    return code


language.fallback = _adopt_session_language
