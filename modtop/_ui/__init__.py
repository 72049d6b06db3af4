"""Private. The dashboard's parts."""

import streamlit as st
from streamlit.runtime.pages_manager import PagesManager

# Until st.navigation has run once, Streamlit serves the scripts in pages/ on their own, without app.py and so
# without sign-in. `modtop app` gets here before it listens. Under `streamlit run` the first script gets here with
# its first import, and starts again through app.py.
_served_alone = PagesManager.uses_pages_directory
PagesManager.uses_pages_directory = False
if _served_alone:
    st.rerun()
