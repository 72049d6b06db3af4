"""A real server and a real browser, driven as the planner would."""

import json
import os
import re
import secrets
import socket
import subprocess
import sys
import time
import urllib.request
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from shutil import which
from unittest import mock
from urllib.parse import urlsplit

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from modtop._intake.problem_files import load_problem
from modtop._paths import city_data
from modtop._store import browsers, days

PATIENCE_MS = 120_000  # generous: a first search compiles the solver
_TEST_ENV = {"MODTOP_TEST_LAZY_KERNELS": "1", "MODTOP_LOG_DETAILS": "1"}
_LAPTOP = {"width": 1366, "height": 768}
_SECTION_OF = {
    "Call form": "Patients",
    "Addresses": "Patients",
    "Travel times": "Hospitals and fleet",
    "Compare algorithms": "What if",
}
MODTOP = (sys.executable, "-m", "modtop")


def sample_day(name="default"):
    return load_problem(city_data() / "days" / f"{name}.json")


def small_day(patients=12):
    """The city's sites, and the first patients of its sample day."""
    day = sample_day()
    return replace(day, name="Test day", patients=day.patients[:patients])


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as trial:
        return trial.getsockname()[1]


class Server:
    def __init__(self, home, env=None, arguments=(), port=None, command=MODTOP, cwd=None):
        self.home, self.port = Path(home), port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._program, self._arguments = command, arguments
        self._env = {**os.environ, "MODTOP_HOME": str(home), **_TEST_ENV, **(env or {})}
        self._cwd = cwd
        self._log = self.home.parent / f"server-{self.port}.log"

    def command(self):
        return [*self._program, "app", "--port", str(self.port), "--no-browser", *self._arguments]

    def __enter__(self):
        self._log.parent.mkdir(parents=True, exist_ok=True)
        with self._log.open("ab") as log:
            self.process = subprocess.Popen(self.command(), env=self._env, cwd=self._cwd, stdout=log, stderr=log)
        deadline = time.monotonic() + PATIENCE_MS / 1000
        while not self._answers():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.__exit__()
                raise RuntimeError(f"The server did not start:\n{self.log()}")
            time.sleep(0.1)
        return self

    def __exit__(self, *error):
        self.process.terminate()
        try:
            self.process.wait(10)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    def log(self):
        return self._log.read_text(errors="replace")

    def _answers(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            direct.open(f"{self.url}/_stcore/health", timeout=5).close()
        except OSError:
            return False
        return True


def launch_chromium(playwright, *flags):
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    found = next(filter(None, map(which, names)), None)
    # No name resolves, so nothing leaves the machine. Blocking by routes instead would turn the browser's cache off.
    arguments = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server", "--disable-gpu"]
    # A full browser's toolbar is a web page too, and would cost a second of CPU in each window.
    unused = "InitialWebUI,PreloadTopChromeWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup"
    unused += ",AimEnabled,LensOverlay,MediaRouter,OptimizationHints,PaintHolding,RenderDocument"
    return playwright.chromium.launch(executable_path=found, args=[*arguments, f"--disable-features={unused}", *flags])


def _settling_script():
    wire = {
        "rerun": BackMsg.RERUN_SCRIPT_FIELD_NUMBER,
        "automatic": ClientState.IS_AUTO_RERUN_FIELD_NUMBER,
        "started": ForwardMsg.NEW_SESSION_FIELD_NUMBER,
        "finished": ForwardMsg.SCRIPT_FINISHED_FIELD_NUMBER,
        "cutShort": ForwardMsg.FINISHED_EARLY_FOR_RERUN,
    }
    return f"({Path(__file__).with_name('settling.js').read_text(encoding='utf-8')})({json.dumps(wire)})"


def _new_window(browser, locale):
    context = browser.new_context(locale=locale, viewport=_LAPTOP, reduced_motion="reduce")
    context.set_default_timeout(PATIENCE_MS / 2)
    context.add_init_script(_settling_script())
    return context.new_page()


# Emptied windows, by browser and locale. Each has Streamlit's scripts compiled, which halves the cost of a page.
_spare_windows = defaultdict(list)


class App:
    """One browser. `tiles` lists the street tiles that it asked for, and `outside` all else asked of other machines."""

    def __init__(self, browser, server, locale="en", others=None):
        self._browser, self._locale, self.server, self.home = browser, locale, server, server.home
        self.others = [] if others is None else others
        self._needs_day = not any(other.server.home == server.home for other in self.others)
        self.others.append(self)
        self.browser_id = secrets.token_hex(16)
        self.tiles, self.outside, self.errors = [], [], []
        spare = _spare_windows[browser, locale]
        self.page = spare.pop() if spare else _new_window(browser, locale)
        self.context = self.page.context
        self.context.add_cookies([{"name": "modtop_browser", "value": self.browser_id, "url": server.url}])
        self.context.on("request", self._note_request)
        self.context.on("weberror", self._note_error)

    def leave(self):
        """Empties the window, for a later `App` to use."""
        if self.page.is_closed():
            self.context.close()
            return
        self.context.remove_listener("request", self._note_request)
        self.context.remove_listener("weberror", self._note_error)
        self.page.evaluate("try { localStorage.clear(); sessionStorage.clear() } catch {}")  # a blank page has neither
        self.page.goto("about:blank")
        self.page.mouse.move(0, 0)
        self.context.clear_cookies()
        _spare_windows[self._browser, self._locale].append(self.page)

    def _note_error(self, event):
        self.errors.append(str(event.error))

    def _note_request(self, request):
        address = urlsplit(request.url)
        if address.hostname == "tile.openstreetmap.org":
            self.tiles.append(request.url)
        elif address.scheme not in ("data", "blob") and address.hostname != "127.0.0.1":
            self.outside.append(request.url)

    def another(self, locale="en"):
        return App(self._browser, self.server, locale, self.others)

    def open(self, path="", day=None, as_it_is=False, plan=None):
        """The first browser starts on `day` or on a small one; the others join it, unless given their own.

        `as_it_is` stores no day: the server shows what it has, or its sample day.
        """
        if day or (self._needs_day and not as_it_is):
            self._needs_day = False
            self.day_id = self._store(day or small_day(), plan)
        self.page.goto(f"{self.server.url}/{path}")
        self.settle()
        return self

    def _store(self, scenario, plan):
        with mock.patch.dict(os.environ, MODTOP_HOME=str(self.home)):
            day_id = days.create_day(scenario, plan)
            browsers.open_day(self.browser_id, day_id)
        return day_id

    def day(self):
        """This browser's day, as the store now has it."""
        with mock.patch.dict(os.environ, MODTOP_HOME=str(self.home)):
            return browsers.day_of(self.browser_id, sample_day)

    def reload(self):
        self.page.reload()
        self.settle()

    def settle(self):
        self.page.wait_for_function("hasSettled()", polling=25, timeout=PATIENCE_MS)
        assert not self.page.get_by_test_id("stException").count(), self.server.log()[-4000:]

    def goto(self, title):
        """Through the top bar, and then the section's tabs if the page is one of those."""
        tabs = self.page.locator(".st-key-page_parts a").filter(has=self.page.get_by_text(title, exact=True))
        if title in _SECTION_OF and not tabs.count():
            self.goto(_SECTION_OF[title])
        bar = self.page.get_by_test_id("stTopNavLink").filter(has=self.page.get_by_text(title, exact=True))
        bar.or_(tabs).filter(visible=True).first.click()
        self.settle()

    def button(self, name):
        """By its whole label, which an icon's name may precede."""
        label = re.compile(rf"^(\w+ (icon )?)?{re.escape(name)}$")
        exact = self.page.get_by_role("button").filter(has=self.page.get_by_text(name, exact=True))
        return exact.or_(self.page.get_by_role("button", name=label).filter(has_not=self.page.locator("p")))

    def click(self, name, nth=0):
        self.button(name).nth(nth).click()
        self.settle()

    def undo(self, change=""):
        """`change` is part of what the button must say."""
        self.page.locator(".st-key-undo button:enabled").filter(visible=True, has_text=change).click()
        self.settle()

    def fill(self, label, value):
        field = self.page.get_by_label(label, exact=True).and_(self.page.locator("input, textarea"))
        field.fill(str(value))
        field.blur()
        self.settle()

    def choose(self, label, option):
        boxes = self.page.get_by_test_id(re.compile("^st(Selectbox|MultiSelect)$"))
        boxes.filter(has_text=label).get_by_role("combobox").first.click()
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def upload(self, file, nth=0):
        if isinstance(file, tuple):
            file = {"name": file[0], "mimeType": "application/octet-stream", "buffer": file[1]}
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            self.page.locator('input[type="file"]').nth(nth).set_input_files(file)
        self.settle()

    def download(self, name):
        with self.page.expect_download(timeout=PATIENCE_MS) as download:
            self.button(name).first.click()
        return Path(download.value.path()).read_bytes()

    def see(self, text):
        found = self.page.get_by_text(text).filter(visible=True).first
        expect(found).to_be_visible(timeout=PATIENCE_MS / 2)
        return found

    def optimize(self):
        figures = self.page.locator("[data-plan]")
        before = figures.get_attribute("data-plan") if figures.count() else ""
        self.page.locator(".st-key-optimize button").click()
        self.page.locator(f'[data-plan]:not([data-plan="{before}"])').wait_for(timeout=PATIENCE_MS)
        self.settle()

    def map(self, nth=0):
        frame = self.page.locator('iframe[title*="st_folium"]').nth(nth).content_frame
        frame.locator("[data-drawn]").wait_for()
        return frame

    def shot(self, path, height=None):
        """`height` shows more of a long page."""
        if height:
            self.page.set_viewport_size({**_LAPTOP, "height": height})
            self.settle()
        self.page.screenshot(path=path)
        self.page.set_viewport_size(_LAPTOP)
