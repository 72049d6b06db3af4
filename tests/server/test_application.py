import subprocess
import sys

SCRIPT = """
import sys
from streamlit.runtime.pages_manager import PagesManager
from modtop._server.application import app_arguments
app_arguments(open_browser=False)
print(PagesManager.uses_pages_directory, "modtop._ui" in sys.modules)
"""


def test_pages_go_through_app_py_before_the_server_listens_and_without_the_ui():
    """In a process of its own, since both the switch and the private logs are global."""
    assert subprocess.check_output([sys.executable, "-c", SCRIPT], text=True).split() == ["False", "False"]
