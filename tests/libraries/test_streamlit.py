"""What `streamlit_internals.py` and the style sheets assume of Streamlit. Run these before raising its cap."""

import re
import sys
from pathlib import Path
from unittest.mock import MagicMock

import pytest
import streamlit as st
from streamlit import error_util
from streamlit.runtime.pages_manager import PagesManager
from streamlit.testing.v1 import AppTest
from streamlit.web.server.starlette.starlette_app import create_streamlit_routes

import modtop
from modtop._paths import ROOT
from modtop._server import streamlit_internals as internals
from modtop._server.application import streamlit_options

FRONT_END = Path(st.__file__).with_name("static")


@pytest.mark.parametrize(("first_line", "shown"), [("", "the page alone"), ("import modtop._ui", "app.py")])
def test_a_first_visit_straight_to_a_page_skips_app_py_but_for_our_guard(first_line, shown, tmp_path, monkeypatch):
    monkeypatch.setattr(PagesManager, "uses_pages_directory", None)
    # The guard runs on import, as in a new server.
    monkeypatch.delitem(sys.modules, "modtop._ui", raising=False)
    monkeypatch.delattr(modtop, "_ui", raising=False)
    (tmp_path / "pages").mkdir()
    (tmp_path / "pages" / "secret.py").write_text(f"import streamlit as st\n{first_line}\nst.text('the page alone')")
    (tmp_path / "app.py").write_text("import streamlit as st\nst.text('app.py')")

    visit = AppTest.from_file(tmp_path / "app.py", default_timeout=120).switch_page("pages/secret.py").run()
    assert [text.value for text in visit.text] == [shown]


def script_that_asks_where_it_runs():
    from concurrent.futures import ThreadPoolExecutor

    import streamlit as st

    from modtop._server.streamlit_internals import in_script_thread

    with ThreadPoolExecutor(1) as pool:
        st.session_state.update(script=in_script_thread(), job=pool.submit(in_script_thread).result())
    st.button("go", on_click=lambda: st.session_state.update(callback=in_script_thread()))


def test_scripts_and_callbacks_are_told_from_other_threads():
    page = AppTest.from_function(script_that_asks_where_it_runs, default_timeout=120).run()
    page.button[0].click().run()
    assert [page.session_state[key] for key in ("script", "callback", "job")] == [True, True, False]


def test_exceptions_go_to_logging_and_not_to_rich(monkeypatch):
    monkeypatch.setattr(error_util, "_print_rich_exception", rich := MagicMock())
    monkeypatch.setattr(error_util, "_LOGGER", logger := MagicMock())
    st.set_option("logger.enableRich", True)
    error_util.handle_uncaught_app_exception(ValueError())
    assert (rich.call_count, logger.error.call_count) == (1, 0)

    internals.send_exceptions_to_logging()
    error_util.handle_uncaught_app_exception(ValueError())
    assert (rich.call_count, logger.error.call_count) == (1, 1)


def test_each_of_our_options_still_exists():
    """Streamlit only warns of an unknown one, and `streamlit config show` hides some that we set."""
    assert set(streamlit_options()) <= set(st.config.get_config_options())


def test_the_addresses_that_the_gate_tells_apart():
    paths = {route.path for route in create_streamlit_routes(MagicMock())}
    assert f"{internals.DOWNLOADS_PATH}{{file_id:path}}" in paths
    assert f"{internals.UPLOADS_PATH}{{session_id}}/{{file_id}}" in paths


def test_the_front_end_has_every_element_that_we_style_or_translate():
    ours = [path for folder in ("modtop", "pages") for path in (ROOT / folder).rglob("*.*")]
    sources = " ".join(path.read_text(encoding="utf-8") for path in ours if path.suffix in (".py", ".css", ".js"))
    wanted = set(re.findall(r'data-testid="?(\w+)', sources))
    theirs = b" ".join(path.read_bytes() for path in FRONT_END.rglob("*.js"))
    assert len(wanted) > 10
    assert {name for name in wanted if not re.search(name.encode() + rb"\b", theirs)} == set()
