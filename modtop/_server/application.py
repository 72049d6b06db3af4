"""The dashboard as a web application: what `modtop app` serves."""

import streamlit as st
from starlette.middleware import Middleware

from modtop._paths import ROOT
from modtop._server.crew.routes import CrewPages
from modtop._server.gate import Gate
from modtop._server.private_logs import keep_logs_private
from modtop._server.streamlit_internals import route_pages_through_main_script
from modtop._server.street_tiles import tile_route
from modtop._store.access import sign_in_method


def application() -> st.App:
    keep_logs_private()
    route_pages_through_main_script()
    sign_in_method()  # says now what is wrong with the settings
    return st.App(ROOT / "app.py", routes=[tile_route()], middleware=[Middleware(CrewPages), Middleware(Gate)])
