"""One run of the dashboard: language, sign-in, then the chosen page."""

import streamlit as st

from modtop._ui.frame.language import apply_language, language_switch
from modtop._ui.frame.navigation import guide_link, run_chosen_page
from modtop._ui.frame.style import ICON, apply_style
from modtop._ui.shared import state
from modtop._ui.shared.sign_in import require_sign_in, watch_sign_in
from modtop._ui.shared.text import errors_shown


def draw() -> None:
    st.set_page_config(page_icon=ICON, layout="wide")
    apply_language()
    apply_style()
    apply_style("navigation.css")
    with st.container(key="corner", horizontal=True, vertical_alignment="center", wrap=False):
        guide_link()
        language_switch()

    with errors_shown():
        actor = require_sign_in()
        watch_sign_in(actor)
        state.remember_browser()
        run_chosen_page(actor)
