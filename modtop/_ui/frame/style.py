"""The look that all pages share."""

from pathlib import Path

import streamlit as st

ASSETS = Path(__file__).with_name("assets")
# Drawn here, because Streamlit fetches its own icons from the internet.
ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="7" fill="#0b6478"/>'
    '<path d="M13 6h6v7h7v6h-7v7h-6v-7H6v-6h7z" fill="#fff"/></svg>'
)


def apply_style(sheet: str = "style.css") -> None:
    st.html(ASSETS / sheet)
