"""Starts Streamlit with the dashboard's settings, which an installed package cannot keep in .streamlit/."""

import os
import signal
import socket
import sys
import threading
import time
import webbrowser
from ipaddress import ip_address

from modtop._errors import InputError
from modtop._i18n import _
from modtop._paths import ROOT
from modtop._server import kernels
from modtop._server.application import application
from modtop._server.collector import shorten_pauses
from modtop._server.job_queue import QUEUE
from modtop._server.streamlit_internals import HIDDEN_OPTIONS

_USUAL_PORTS = range(8501, 8601)
_SWITCH_SECONDS = 0.0005  # Python's default is ten times as long
_OPTIONS = {
    "browser.gatherUsageStats": False,
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "minimal",
    "logger.level": "warning",
    "runner.magicEnabled": False,
    "server.enableWebsocketCompression": True,
    "server.fileWatcherType": "none",
    "server.headless": True,
    "server.maxUploadSize": 200,  # MB, for a road extract; each reader has its own limit
    "theme.base": "light",
    "theme.baseFontSize": 15,
    "theme.baseRadius": "6px",
    "theme.borderColor": "#d9e0e6",
    "theme.headingFontSizes": ["1.7rem", "1.5rem", "1.2rem", "1.05rem", "1rem", "1rem"],
    "theme.primaryColor": "#0b6478",
    "theme.secondaryBackgroundColor": "#f1f4f7",
    "theme.textColor": "#1b2733",
}


def serve(host: str, port: int | None, *, open_browser: bool) -> None:
    port = _free_port(host, port)
    threading.Thread(target=_announce, args=(host, port, open_browser), daemon=True).start()
    kernels.start_compiling()
    # Storing a report gives up the interpreter's lock dozens of times, and waits this long each time a page is drawn.
    sys.setswitchinterval(_SWITCH_SECONDS)
    shorten_pauses()
    sys.argv = [str(ROOT / "app.py")]  # Streamlit takes its first item for the script
    signal.signal(signal.SIGTERM, lambda signum, frame: sys.exit(0))  # an orderly end, as for Ctrl+C
    try:
        application().run(config={**_OPTIONS, **HIDDEN_OPTIONS, "server.address": host, "server.port": port})
    finally:
        QUEUE.stop_all(seconds=5)


def _free_port(host: str, wanted: int | None) -> int:
    cause = None
    for port in _USUAL_PORTS if wanted is None else [wanted]:
        try:
            with socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET) as trial:
                return trial.getsockname()[1]
        except (OSError, OverflowError) as error:
            cause = error
    raise InputError(_("cannot listen on {host}, port {port}: {cause}").format(host=host, port=port, cause=cause))


def _announce(host: str, port: int, open_browser: bool) -> None:
    reachable = "localhost" if _is_wildcard(host) else host
    while not _answers(reachable, port):
        time.sleep(0.1)
    url = f"http://[{reachable}]:{port}" if ":" in reachable else f"http://{reachable}:{port}"
    print(f"modtop is running at {url} (Ctrl+C stops it)", flush=True)
    if open_browser and _has_screen():
        webbrowser.open(url)


def _is_wildcard(host: str) -> bool:
    try:
        return ip_address(host).is_unspecified
    except ValueError:
        return False


def _answers(host: str, port: int) -> bool:
    try:
        socket.create_connection((host, port), timeout=1).close()
    except OSError:
        return False
    return True


def _has_screen() -> bool:
    return sys.platform != "linux" or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
