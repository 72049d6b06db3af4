"""The two ways to start the server: `modtop app`, and `streamlit run app.py`."""

import signal
import socket
import sys
from typing import Any

import streamlit as st

from modtop._errors import InputError, ModtopError
from modtop._i18n import _
from modtop._paths import ROOT
from modtop._server import kernels
from modtop._server.application import app_arguments, streamlit_options
from modtop._server.job_queue import QUEUE
from modtop._server.streamlit_internals import is_set_by_flag
from modtop._store.access import require_safe_address

_USUAL_PORTS = range(8501, 8601)


def serve(host: str, port: int | None, *, open_browser: bool) -> None:
    options = {**streamlit_options(), "server.address": host, "server.port": _free_port(host, port)}
    sys.argv = [str(ROOT / "app.py")]  # Streamlit takes its first item for the script
    signal.signal(signal.SIGTERM, lambda signum, frame: sys.exit(0))  # an orderly end, as for Ctrl+C
    try:
        st.App(ROOT / "app.py", **app_arguments(open_browser=open_browser)).run(config=options)
    finally:  # a second Ctrl+C skips the end of the application's lifespan
        kernels.stop_compiling()
        QUEUE.stop_all(seconds=5)


def arguments_for_streamlit_run() -> dict[str, Any]:
    """The keyword arguments of `st.App`. Streamlit has read its flags and settings by now, but answers nobody yet."""
    try:
        require_safe_address(st.get_option("server.address") or "0.0.0.0")
        return app_arguments(open_browser=not (is_set_by_flag("server.headless") and st.get_option("server.headless")))
    except ModtopError as error:
        sys.exit(f"modtop: {error}")


def _free_port(host: str, wanted: int | None) -> int:
    cause = None
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        try:
            with socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET) as trial:
                return trial.getsockname()[1]
        except (OSError, OverflowError) as error:
            cause = error
    raise InputError(_("cannot listen on {host}, port {port}: {cause}").format(host=host, port=port, cause=cause))
