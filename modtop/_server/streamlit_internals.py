"""All that our Python code takes from Streamlit's private modules and undocumented addresses.

`pyproject.toml` caps Streamlit at the series tested with this file.
"""

import streamlit as st
from streamlit import config
from streamlit.runtime.pages_manager import PagesManager
from streamlit.runtime.scriptrunner import get_script_run_ctx

DOWNLOADS_PATH = "/media/"
UPLOADS_PATH = "/_stcore/upload_file/"


def is_set_by_flag(option: str) -> bool:
    """Whether a flag of `streamlit run`, or its environment variable, gave this option its value."""
    return config.get_where_defined(option) == config._DEFINED_BY_FLAG


def route_pages_through_main_script() -> bool:
    """Makes every request run app.py, which checks the sign-in. Returns True if that was not so until now.

    Until `st.navigation` has run once, Streamlit serves each script in pages/ on its own.
    """
    served_alone = bool(PagesManager.uses_pages_directory)
    PagesManager.uses_pages_directory = False
    return served_alone


def in_script_thread() -> bool:
    """Whether this thread runs a browser's script, callback or fragment, and so may read its session."""
    return get_script_run_ctx(suppress_warning=True) is not None


def send_exceptions_to_logging() -> None:
    """Where `rich` is installed, Streamlit would print a script's exception with it, bypassing `logging`."""
    st.set_option("logger.enableRich", False)
