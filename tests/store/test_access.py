"""Sign-in, without a socket: requests are handed straight to the gate."""

import io
import subprocess
import sys
import time

import pytest
from starlette.responses import PlainTextResponse

from modtop._cli.main import main
from modtop._errors import InputError
from modtop._paths import home
from modtop._server.gate import Gate
from modtop._server.sign_in.by_password import Throttle
from modtop._store.access import require_safe_address, set_password, sign_in_method
from modtop._store.accounts.passwords import PASS_SECONDS
from tests.server.asgi import ask
from tests.store.helpers import is_private, stored_bytes

PASSWORD = "clé de l'équipe"
FORM = b"password=cl%C3%A9+de+l%27%C3%A9quipe"
OPEN_ID = f"""
redirect_uri = "http://127.0.0.1/oauth2callback"
cookie_secret = "{"s" * 32}"
client_id = "modtop"
client_secret = "secret"
server_metadata_url = "http://127.0.0.1/metadata"
allowed = ["planner@example.org"]
"""
PRIVATE_PATHS = ["/media/abc.csv", "/_stcore/upload_file/a/b", "/_stcore/metrics", "/component/a/index.html"]


@pytest.fixture
def gate():
    return Gate(PlainTextResponse("patients"))


def write_open_id(text=OPEN_ID):
    home().mkdir(exist_ok=True)
    (home() / "openid.toml").write_text(text)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "planning.example", "127.0.0.1.example"])
def test_another_address_needs_sign_in(host):
    with pytest.raises(InputError, match="modtop password"):
        require_safe_address(host)
    write_open_id()
    require_safe_address(host)


def test_the_app_command_refuses_before_it_listens(monkeypatch, capsys):
    monkeypatch.setattr("modtop._server.launch.serve", lambda *args, **kwargs: pytest.fail("it would have listened"))
    assert main(["app", "--host", "0.0.0.0"]) == 2
    assert "modtop password" in capsys.readouterr().err


def test_without_sign_in_only_this_computer_is_served(gate):
    for host in ("localhost", "127.0.0.1", "[::1]"):
        require_safe_address(host)
        assert ask(gate, host=f"{host}:8501")[0] == 200
    assert ask(gate, client="192.0.2.1")[0] == 403
    assert ask(gate, host="planning.example")[0] == 403


def test_the_password_is_stored_hashed_for_the_owner(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO(f"short\n{PASSWORD}\n"))
    assert main(["password"]) == 2 and sign_in_method() is None
    assert main(["password"]) == 0
    assert sign_in_method().shared.matches("cle\u0301 de l'e\u0301quipe")
    assert b"quipe" not in stored_bytes() and is_private(home() / "password.json")
    assert main(["password", "--remove"]) == 0 and sign_in_method() is None


def test_everything_is_behind_the_password_until_it_changes_or_the_day_ends(gate, monkeypatch):
    set_password(PASSWORD)
    assert {ask(gate, path, cookie="modtop_pass=a.b.c")[0] for path in ["/", "/history", *PRIVATE_PATHS]} == {401}
    assert ask(gate, "/_stcore/stream", kind="websocket")[0] is None
    status, headers = ask(gate, "//history", form=FORM, x_forwarded_proto="https")
    assert (status, headers["location"]) == (303, "/history")
    assert "HttpOnly" in headers["set-cookie"] and "Secure" in headers["set-cookie"]
    cookie = headers["set-cookie"].partition(";")[0]
    status, headers = ask(gate, "/media/abc.csv", cookie=cookie)
    assert (status, headers["cache-control"]) == (200, "no-store")
    with monkeypatch.context() as patch:
        patch.setattr(time, "time", lambda now=time.time(): now + PASS_SECONDS + 5)  # noqa: B008
        assert ask(gate, cookie=cookie)[0] == 401
    set_password(PASSWORD)
    assert ask(gate, cookie=cookie)[0] == 401


def test_wrong_passwords_are_slowed_across_connections(gate):
    set_password(PASSWORD)
    now = [0.0]
    gate.by_password.throttle = Throttle(lambda: now[0])
    assert [ask(gate, form=form)[0] for form in (b"password=a", b"password=b", FORM)] == [401, 401, 429]
    assert ask(gate, form=FORM, client="127.0.0.2")[0] == 303
    now[0] += 1
    assert ask(gate, form=FORM)[0] == 303


def test_the_wait_doubles_up_to_a_minute():
    throttle, waits = Throttle(lambda: 0.0), []
    for _ in range(9):
        throttle.note("a", right=False)
        waits.append(throttle.wait_seconds("a"))
    assert waits == [0, 1, 2, 4, 8, 16, 32, 60, 60]


def test_a_damaged_password_file_lets_nobody_in(gate):
    home().mkdir()
    (home() / "password.json").write_text("{}")
    assert ask(gate)[0] == 503


def test_open_id_keeps_files_from_strangers(gate):
    write_open_id()
    assert {ask(gate, path, cookie="modtop_pass=x")[0] for path in PRIVATE_PATHS} == {401}


@pytest.mark.parametrize("key", ["allowed", "client_id", "cookie_secret"])
def test_an_incomplete_open_id_file_is_refused(key):
    write_open_id(OPEN_ID.replace(key, "other"))
    with pytest.raises(InputError, match=key):
        require_safe_address("127.0.0.1")


def test_no_value_reaches_the_log(monkeypatch):
    monkeypatch.delenv("MODTOP_LOG_DETAILS", raising=False)
    script = """if True:
        import logging, sys, threading, warnings
        from modtop._server.private_logs import keep_logs_private
        keep_logs_private()
        name = sys.argv[1]
        try:
            try:
                {}[name]
            except KeyError:
                float(name)
        except ValueError as error:
            logging.exception("Cell %s of row %d", name, 7)
            logging.error(error)
        warnings.warn(name)
        (thread := threading.Thread(target=int, args=[name])).start()
        thread.join()
        raise LookupError(name)
    """
    log = subprocess.run([sys.executable, "-c", script, "Zyxa"], capture_output=True, text=True).stderr
    assert "Zyxa" not in log
    assert all(text in log for text in ("of row 7", "KeyError", "ValueError", "UserWarning", "LookupError", "line 10"))
