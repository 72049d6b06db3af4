"""The frame around the pages."""

import socket
import subprocess

from playwright.sync_api import expect

from modtop._paths import ROOT
from tests.browser.harness import MODTOP, Server


def test_the_very_first_request_goes_through_app_py_even_when_it_names_a_page(visit, tmp_path):
    """Streamlit would otherwise serve the page's script alone, with no sign-in and no language."""
    with Server(tmp_path / "home") as server:
        app = visit(server).open("settings")
        expect(app.page.locator(".st-key-language_switch")).to_be_visible()
        expect(app.page).to_have_title("Settings · modtop")


def test_every_page_opens_from_the_top_bar(app):
    app.open()
    titles = "Patients|Hospitals and fleet|What if|During the day|Call form|Addresses|Travel times|Rules|History"
    reached = set()
    for title in [*titles.split("|"), "Compare algorithms", "Settings"]:
        app.goto(title)
        expect(app.page).to_have_title(f"{title} · modtop")
        reached.add(app.page.url.rpartition("/")[2])
    assert reached | {"plan"} == {page.stem for page in (ROOT / "pages").glob("*.py")}


def test_it_says_where_it_listens(shared_server):
    assert f"http://127.0.0.1:{shared_server.port}" in shared_server.log()


def test_a_port_in_use_is_named_without_a_traceback():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        ended = subprocess.run([*MODTOP, "app", "--port", port], capture_output=True, text=True, timeout=120)
    assert ended.returncode == 2
    assert f"port {port}" in ended.stderr and "Traceback" not in ended.stderr
