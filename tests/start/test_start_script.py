"""tools/start.py in a folder of its own. A stand-in plays pip and the dashboard, so nothing is downloaded."""

import ast
import runpy
import shutil
import subprocess
import sys
from importlib.util import module_from_spec, spec_from_file_location

import pytest

from modtop._paths import ROOT

OFFLINE = "Retrying after connection broken by 'NewConnectionError'\nERROR: No matching distribution found for altair"
BROKEN_OFF = "Downloading numba.whl (3 MB)\nReadTimeoutError: Read timed out."


class Pip:
    """Records each installation. It fails with the next of `failures`, while there are any."""

    def __init__(self):
        self.calls, self.failures = [], []

    def script(self, arguments):
        self.calls.append(arguments)
        failure = self.failures.pop(0) if self.failures else None
        if failure is KeyboardInterrupt:
            raise failure
        return f"print({failure!r}); raise SystemExit(1)" if failure else ""


@pytest.fixture
def pip():
    return Pip()


@pytest.fixture
def start(tmp_path, pip):
    root = tmp_path / "Équipe (1) & إسعاف"
    (root / "tools").mkdir(parents=True)
    (root / ".venv").mkdir()
    for name in ("tools/start.py", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, root / name)
    spec = spec_from_file_location("start", root / "tools" / "start.py")
    start = module_from_spec(spec)
    spec.loader.exec_module(start)
    output_of = start.output_of

    def stand_in(*command, **options):
        script = pip.script(command) if "pip" in command else start.dashboard if "app" in command else ""
        return output_of(sys.executable, "-S", "-c", script, **options)

    start.output_of, start.dashboard = stand_in, "print('modtop is running at http://127.0.0.1:8503 (Ctrl+C stops it)')"
    start.really_succeeds, start.succeeds = start.succeeds, lambda *command: True
    return start


def test_a_later_start_needs_no_internet_until_the_pins_change(start, pip):
    assert [start.main([]), start.main([]), len(pip.calls)] == [0, 0, 1]
    (start.ROOT / "requirements.txt").write_text("altair==7")
    assert [start.main([]), len(pip.calls)] == [0, 2]


@pytest.mark.parametrize(
    ("printed", "french", "english"),
    [
        (OFFLINE, "connexion à internet", "internet connection"),
        ("ERROR: No matching distribution found for numba", "introuvable pour ce Python", "for this Python"),
        ("OSError: [Errno 28] No space left on device", "disque est plein", "disk is full"),
        ("HINT: this system does not have Windows Long Path support enabled", "trop long", "too long"),
        ("OSError: [WinError 5] Accès refusé", "autres fenêtres", "other windows"),
        ("something new", "install.log", "The cause is above"),
    ],
)
def test_a_failed_installation_says_why_in_both_languages_and_is_made_again(
    start, pip, capsys, printed, french, english
):
    pip.failures = [printed]
    assert start.main([]) == 1
    said = capsys.readouterr().err
    assert french in said and english in said
    assert [start.main([]), len(pip.calls)] == [0, 2]


def test_a_download_that_breaks_off_is_tried_again(start, pip):
    pip.failures = [BROKEN_OFF] * 2
    assert [start.main(["install"]), len(pip.calls)] == [0, 3]


def test_after_an_interruption_all_is_unpacked_again_even_if_the_next_start_is_offline(start, pip):
    pip.failures = [KeyboardInterrupt, OFFLINE]
    assert [start.main(["install"]) for _ in range(4)] == [130, 1, 0, 0]
    assert ["--force-reinstall" in call for call in pip.calls] == [False, True, True]


def test_a_second_double_click_waits_for_the_installation_or_shows_the_dashboard(start, pip, capsys, monkeypatch):
    opened = []
    monkeypatch.setattr(start.webbrowser, "open", opened.append)
    with start.locked("install"):
        assert start.main([]) == 1
    assert "another window" in capsys.readouterr().err and pip.calls == []
    start.main([])
    with start.locked("run"):
        assert start.main([]) == 0
    assert opened == ["http://127.0.0.1:8503"]
    assert start.main([]) == 0 and len(opened) == 1  # that address is stale now


def test_a_dashboard_that_fails_keeps_the_window_open(start, capsys):
    start.dashboard = "raise SystemExit(2)"
    assert start.main([]) == 1
    assert "stopped with the error above" in capsys.readouterr().err


def test_a_python_without_wheels_is_refused_by_name(start, pip, capsys):
    start._IS_SUITABLE = start._IS_SUITABLE.replace(repr(start.VERSIONS), "('3.99',)")
    start.succeeds, start.VERSIONS = start.really_succeeds, ("3.99",)
    assert start.main([]) == 1
    assert f"Found: {sys.version.split()[0]}" in capsys.readouterr().err and pip.calls == []


def test_a_folder_that_cannot_be_written_is_named(start, capsys):
    start.STATE.touch()
    assert start.main([]) == 1
    assert f"Cannot write in {start.ROOT}" in capsys.readouterr().err


def test_the_environment_finds_the_checkout_without_naming_its_folder(start):
    note = start.VENV / "Lib" / "site-packages" / "_editable_impl_modtop.pth"
    note.parent.mkdir(parents=True)
    note.write_text(str(start.ROOT), encoding="utf-8")
    start.main(["install"])
    assert (note.parent / note.read_text(encoding="ascii").strip()).resolve() == start.ROOT.resolve()


def test_an_old_python_can_read_the_script_and_the_tested_one_is_accepted():
    ast.parse((ROOT / "tools" / "start.py").read_text(encoding="utf-8"), feature_version=(3, 7))
    assert not subprocess.call([sys.executable, "-c", runpy.run_path(ROOT / "tools" / "start.py")["_IS_SUITABLE"]])


def test_cmd_can_read_the_batch_file():
    content = (ROOT / "modtop.bat").read_bytes()
    assert content.isascii() and content.count(b"\n") == content.count(b"\r\n")
