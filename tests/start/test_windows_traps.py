"""What Windows does differently, played here on any system."""

import errno
import os
import runpy
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest

from modtop._cli.main import main
from modtop._files import atomic
from modtop._files.atomic import write_whole
from modtop._files.errors import StorageError
from modtop._geo.streets.extracts import installed_origin
from modtop._jit import _cache_folder
from modtop._paths import ROOT
from modtop._store.access import sign_in_method
from modtop._store.backups import back_up
from modtop._store.database import connect, sqlite_uri
from modtop._store.days import create_day
from tests.geo.fakes import block, install
from tests.store.helpers import three_patients


def denied():
    return PermissionError(errno.EACCES, "Access is denied")


def contents(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}


@pytest.fixture
def out(tmp_path):
    folder = tmp_path / "out"
    folder.mkdir()
    for name in ("plan.json", "plan.csv"):
        (folder / name).write_bytes(b"yesterday")
        os.utime(folder / name, (1e9, 1e9))
    return folder


@pytest.fixture
def refuse_replacing(monkeypatch):
    """Takes a test of the target, and makes `Path.replace` raise where it holds."""
    replace = Path.replace

    def refuse(is_refused, error=denied):
        def refusing(draft, target):
            if is_refused(target):
                raise error()
            return replace(draft, target)

        monkeypatch.setattr(Path, "replace", refusing)

    return refuse


@pytest.fixture
def refuse_opening(monkeypatch):
    """As `refuse_replacing`, for `os.open`. It gives up on a caller that would try for ever."""
    real_open, refusals = os.open, []

    def refuse(is_refused):
        def refusing(path, *arguments, **options):
            if is_refused(Path(path)):
                refusals.append(path)
                assert len(refusals) < 20
                raise denied()
            return real_open(path, *arguments, **options)

        monkeypatch.setattr(os, "open", refusing)

    return refuse


@pytest.mark.parametrize("place", range(3))
def test_a_file_that_cannot_be_replaced_leaves_the_whole_batch_as_it_was(out, refuse_replacing, place):
    names, before = ["plan.json", "new.pdf"], contents(out)
    names.insert(place, "plan.csv")
    refuse_replacing(lambda target: target.name == "plan.csv")
    with pytest.raises(StorageError, match=r"plan\.csv: .* open in Excel .* nothing was written"):
        write_whole({out / name: b"today" for name in names})
    assert contents(out) == before


def test_ctrl_c_in_the_middle_of_a_batch_puts_it_back(out, refuse_replacing):
    before = contents(out)
    refuse_replacing(lambda target: target.name == "plan.csv", KeyboardInterrupt)
    with pytest.raises(KeyboardInterrupt):
        write_whole({out / "plan.json": b"today", out / "plan.csv": b"today"})
    assert contents(out) == before


def test_a_file_that_cannot_be_put_back_is_named_as_written(out, refuse_replacing):
    refuse_replacing(lambda target: (out / "plan.json").read_bytes() == b"today")
    with pytest.raises(StorageError, match=r"Only these files were written: .*plan\.json\. "):
        write_whole({out / "plan.json": b"today", out / "plan.csv": b"today"})


def test_a_virus_scanner_is_waited_for_and_no_copy_stays(out, refuse_replacing, monkeypatch):
    monkeypatch.setattr(atomic, "_RETRY_SECONDS", (0, 0))
    answers = iter([True, True])
    refuse_replacing(lambda target: next(answers, False))
    write_whole({out / "plan.json": b"today", out / "plan.csv": b"today"})
    assert [path.read_bytes() for path in out.iterdir()] == [b"today"] * 2


@pytest.mark.parametrize(
    ("is_refused", "cause"),
    [(lambda path: path.name == "plan.csv", "open in Excel"), (lambda path: path.parent.name == "out", "read-only")],
)
def test_solve_finds_a_locked_file_or_a_closed_folder_before_it_searches(
    out, refuse_opening, monkeypatch, capsys, is_refused, cause
):
    before = contents(out)
    monkeypatch.setattr("modtop._cli.solve._scenario", lambda arguments: pytest.fail("it went on"))
    refuse_opening(is_refused)
    assert main(["solve", "--out", str(out / "plan.csv"), "--out", str(out / "plan.json")]) == 2
    said = capsys.readouterr().err
    assert "plan.csv" in said and cause in said and contents(out) == before


def test_a_backup_says_the_same_of_an_open_file(out, refuse_replacing):
    create_day(three_patients())
    before = contents(out)
    refuse_replacing(lambda target: target.parent.name == "out")
    with pytest.raises(StorageError, match="another program"):
        back_up(out / "plan.csv")
    assert contents(out) == before


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"\\server\share\é 1.sqlite", "file:////server/share/%C3%A9%201.sqlite"),
        (r"C:\Users\a#b\m.sqlite", "file:///C:/Users/a%23b/m.sqlite"),
    ],
)
def test_sqlite_is_given_no_host(path, uri):
    assert sqlite_uri(PureWindowsPath(path)) == uri
    sqlite3.connect(f"{uri}?mode=memory", uri=True).close()  # a host would be an "invalid uri authority"


def test_a_database_opens_under_any_name(tmp_path):
    path = tmp_path / "é 100%41 #إسعاف.sqlite"
    path.touch()
    with closing(connect(path)) as db:
        db.execute("CREATE TABLE t (a)")
    assert path.stat().st_size > 0


def with_a_code_page(*arguments, piped=b""):
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    return subprocess.run(
        [sys.executable, "-m", "modtop", *arguments], input=piped, capture_output=True, env=environment
    )


def test_redirected_errors_are_utf_8():
    assert "قائمة é.sqlite" in with_a_code_page("restore", "قائمة é.sqlite").stderr.decode()


def test_a_piped_password_is_read_as_utf_8_or_refused():
    refused = with_a_code_page("password", piped="équipe de garde\r\n".encode("cp850"))
    assert refused.returncode == 2 and b"not UTF-8" in refused.stderr and sign_in_method() is None
    assert with_a_code_page("password", piped="équipe إسعاف\r\n".encode("utf-8-sig")).returncode == 0
    assert sign_in_method().shared.matches("équipe إسعاف")


def test_numba_is_shown_the_environments_runtime(tmp_path, monkeypatch):
    (tmp_path / "msvcp140.dll").touch()
    searched = []
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(sys, "prefix", str(tmp_path))
        windows.setattr(os, "add_dll_directory", searched.append, raising=False)
        runpy.run_path(ROOT / "modtop" / "_windows_runtime.py")
    assert searched == [str(tmp_path)] and "modtop._windows_runtime" in sys.modules


def test_streets_are_installed_under_a_user_name_in_any_script(tmp_path, monkeypatch):
    """Only on Windows has this ever failed."""
    monkeypatch.setenv("MODTOP_HOME", str(tmp_path / "Équipe إسعاف"))
    install(block())
    assert installed_origin() is not None


def test_kernels_go_elsewhere_if_their_folder_is_closed(tmp_path, monkeypatch, refuse_opening):
    closed = tmp_path / "closed"
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(closed))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda **options: pytest.fail("on Windows this would never return"))
    refuse_opening(lambda path: path.is_relative_to(closed))
    assert Path(_cache_folder.__wrapped__(ROOT / "modtop" / "_solve")).parent == tmp_path
