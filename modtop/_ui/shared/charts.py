"""Draws every chart, with numbers on its axes and in its tooltips as the page's language writes them."""

from typing import Any

import streamlit as st

from modtop._i18n import number


def chart(spec: dict[str, Any], height: int) -> None:
    """`spec` is in Vega-Lite's format."""
    thousands, decimal = (sign for sign in number(1000.5) if not sign.isdigit())
    locale = {"number": {"decimal": decimal, "thousands": thousands, "grouping": [3], "currency": ["", ""]}}
    # Left to itself, an axis with a single value gives it six decimals.
    config = {"locale": locale, "axisQuantitative": {"format": ",.2~f"}}
    st.vega_lite_chart(spec | {"config": config}, height=height)
