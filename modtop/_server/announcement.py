"""Says where the dashboard is, and opens it in a browser."""

import os
import socket
import sys
import threading
import time
import webbrowser
from ipaddress import ip_address


def announce_when_ready(host: str, port: int, *, open_browser: bool) -> None:
    threading.Thread(target=_announce, args=(host, port, open_browser), daemon=True).start()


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
