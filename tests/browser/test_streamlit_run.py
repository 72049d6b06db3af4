"""`streamlit run app.py`, with only requirements.txt installed, is the dashboard that `modtop app` serves."""

import os
import site
import socket
import sys
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest
from playwright.sync_api import expect

from modtop._paths import ROOT
from modtop._server.launch import arguments_for_streamlit_run
from modtop._store.access import set_password
from tests.browser.harness import Server

# Python without `site` follows no .pth file, so it finds the libraries but no installed modtop.
STREAMLIT_RUN = (sys.executable, "-S", "-m", "streamlit", "run", ROOT / "app.py", "--server.headless=true")
LIBRARIES = {"PYTHONPATH": os.pathsep.join(site.getsitepackages())}
LOOK = """() => [document.documentElement, ...document.querySelectorAll(".stApp, [data-testid=stApp] button")]
    .map(getComputedStyle).map(style => [style.fontSize, style.color, style.borderRadius].join())"""


class StreamlitRun(Server):
    def command(self):
        return [*STREAMLIT_RUN, f"--server.port={self.port}"]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("streamlit")
    with StreamlitRun(elsewhere / "home", env=LIBRARIES, cwd=elsewhere) as server:
        yield server


def get(server, path):
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request("GET", path)
        response = connection.getresponse()
        return response.status, response.read()


def test_a_first_visit_straight_to_a_page_has_the_same_look_and_sends_nothing_out(server, visit, app):
    plain = visit(server).open("settings")
    expect(plain.page.locator(".st-key-language_switch")).to_be_visible()
    expect(plain.page).to_have_title("Settings · modtop")
    look = set(plain.page.evaluate(LOOK))
    assert look == set(app.open("settings").page.evaluate(LOOK)) and any(each.startswith("15px") for each in look)
    assert plain.outside == [] and f"running at {server.url}" in server.log()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux gives every 127.x.x.x to this computer alike")
def test_it_listens_on_one_loopback_address_only(server):
    socket.create_server(("127.0.0.2", server.port)).close()  # taken, if it listened on every address


def test_it_serves_the_crews_page_and_asks_for_sign_in(server, shared_server, monkeypatch):
    assert get(server, "/crew/") == get(shared_server, "/crew/") != get(server, "/")
    monkeypatch.setenv("MODTOP_HOME", str(server.home))
    set_password("a long enough password")
    try:
        assert [get(server, path)[0] for path in ("/", "/media/plan.csv")] == [401, 401]
    finally:
        Path(server.home, "password.json").unlink()


def test_it_refuses_another_address_without_sign_in(monkeypatch):
    monkeypatch.setattr("streamlit.get_option", {"server.address": "0.0.0.0"}.get)
    with pytest.raises(SystemExit, match="sign-in is needed"):
        arguments_for_streamlit_run()
