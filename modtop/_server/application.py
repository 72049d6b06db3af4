"""What the dashboard adds to Streamlit's server, whichever command starts it."""

import sys
import tomllib
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from typing import Any

import streamlit as st
from starlette.middleware import Middleware

from modtop._paths import ROOT
from modtop._server import kernels
from modtop._server.announcement import announce_when_ready
from modtop._server.collector import shorten_pauses
from modtop._server.crew.routes import CrewPages
from modtop._server.gate import Gate
from modtop._server.guide.routes import guide_routes
from modtop._server.job_queue import QUEUE
from modtop._server.private_logs import keep_logs_private
from modtop._server.streamlit_internals import route_pages_through_main_script
from modtop._server.street_tiles import tile_route
from modtop._store.access import sign_in_method

_SWITCH_SECONDS = 0.0005  # Python's default is ten times as long


def streamlit_options() -> dict[str, Any]:
    """The settings of `.streamlit/config.toml`, by their dotted names."""
    sections = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    return {f"{section}.{name}": value for section, options in sections.items() for name, value in options.items()}


def app_arguments(*, open_browser: bool) -> dict[str, Any]:
    """Prepares this process to serve, and returns the keyword arguments of `st.App`."""
    keep_logs_private()
    route_pages_through_main_script()
    sign_in_method()  # says now what is wrong with the settings
    return {
        "routes": [tile_route(), *guide_routes()],
        "middleware": [Middleware(CrewPages), Middleware(Gate)],
        "lifespan": partial(_lifespan, open_browser=open_browser),
    }


@asynccontextmanager
async def _lifespan(app: st.App, *, open_browser: bool) -> AsyncIterator[None]:
    announce_when_ready(st.get_option("server.address"), st.get_option("server.port"), open_browser=open_browser)
    kernels.start_compiling()
    # Storing a report gives up the interpreter's lock dozens of times, and waits this long each time a page is drawn.
    sys.setswitchinterval(_SWITCH_SECONDS)
    shorten_pauses()
    try:
        yield
    finally:
        kernels.stop_compiling()
        QUEUE.stop_all(seconds=5)
