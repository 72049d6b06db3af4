"""The dashboard's widgets: a folder for each page, one for the frame around them, and one of shared parts. Private."""

import streamlit as st

from modtop._server.streamlit_internals import route_pages_through_main_script

# On a server that skipped `app_arguments`, a first visit straight to a page runs that page's script without app.py, and
# so without sign-in. Every page imports this package before it draws anything, and so starts again through app.py.
if route_pages_through_main_script():
    st.rerun()
