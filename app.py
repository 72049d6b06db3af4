"""The dashboard. Start it with `modtop app` or `streamlit run app.py`."""

import streamlit as st

if __name__ == "__main__":  # Streamlit runs this file for each redraw
    from modtop._ui.frame.dashboard import draw

    draw()
else:  # `streamlit run` finds `st.App` in this file's text, imports it once, and serves that
    from modtop._server.launch import arguments_for_streamlit_run

    app = st.App(__file__, **arguments_for_streamlit_run())
