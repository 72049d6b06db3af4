"""Accounts, their rights in the store and at the gate, and the log."""

import hashlib
import io
import sys
from dataclasses import replace
from urllib.parse import urlencode

import pytest
from starlette.middleware.gzip import GZipMiddleware
from starlette.responses import Response

from modtop._cli.main import main
from modtop._errors import InputError
from modtop._export.log import log_csv
from modtop._intake.edits.calls import with_caller
from modtop._intake.triage import triage_of
from modtop._model.reports import Report
from modtop._model.scenario import Patient
from modtop._paths import ROOT, home
from modtop._server.gate import Gate
from modtop._server.job_queue import JobQueue
from modtop._server.sign_in.by_password import Throttle
from modtop._server.transfers import labelled
from modtop._store import addresses, backups, browsers, days, erasure, history, values
from modtop._store.access import remove_password, set_password, sign_in_method
from modtop._store.accounts import audit, management
from modtop._store.accounts.actor import NOBODY, THIS_COMPUTER, Actor, NotAllowed, acting, current_actor
from modtop._store.accounts.roles import PAGES
from modtop._store.database import database_path, transaction
from modtop._store.people import find_people
from tests.server.asgi import answer
from tests.store.helpers import is_private, plan_visiting, stored_bytes, three_patients, with_patient, without_patient

PASSWORD = "clé de l'équipe"
PLANNER = Actor("account", "planner", "planner-1")
CALL_TAKER = Actor("account", "call-taker", "desk-1")
READER = Actor("account", "read-only", "viewer-1")
CALLER = Patient(id="new", name="Synthetic caller", score=None, answers={"age": 80}, triaged=True)


@pytest.fixture(autouse=True)
def quick_passwords(monkeypatch):
    """Neither the hash's cost nor the pause after a wrong password. Returns the list of hashes worked out."""
    scrypt, hashes = hashlib.scrypt, []

    async def no_pause(seconds):
        pass

    monkeypatch.setattr(hashlib, "scrypt", lambda text, **cost: hashes.append(1) or scrypt(text, **cost | {"n": 2}))
    monkeypatch.setattr("modtop._server.sign_in.by_password.asyncio.sleep", no_pause)
    return hashes


@pytest.fixture
def gate():
    for actor in (PLANNER, CALL_TAKER, READER):
        management.add_account(actor.name, actor.role, PASSWORD)

    async def dashboard(scope, receive, send):
        await Response(b"patients", headers={"Content-Disposition": 'attachment; filename="Zyxa.csv"'})(
            scope, receive, send
        )

    return Gate(GZipMiddleware(dashboard, minimum_size=1))


@pytest.fixture
def day():
    scenario = with_patient(three_patients(), "P1", name="Zyxa", phone="20123456", address="Rue Wvuts")
    return days.read_day(days.create_day(replace(scenario, name="Day of Zyxa"), plan_visiting(scenario, "P1")))


def sign_in(gate, name, password=PASSWORD, **request):
    return answer(gate, form=urlencode({"name": name, "password": password}).encode(), **request)


def logged(*fields):
    return [tuple(getattr(event, field) for field in fields) for event in reversed(audit.events())]


def editing(change):
    return lambda day: days.edit_day(day.day_id, change)


def unnamed_write(day):
    with transaction(write=True) as db:
        db.execute("UPDATE days SET changed_at = 0")


def with_other_weights(scenario):
    return replace(scenario, triage=replace(triage_of(scenario), threshold=1))


CALL_TAKERS_WRITES = {
    "a caller": editing(lambda s: with_caller(s, CALLER)),
    "a phone": editing(lambda s: with_patient(s, "P1", phone="20654321")),
    "an address": lambda day: addresses.set_entry(addresses.CORRECTIONS, "Rue Wvuts", [1, 2]),
}
PLANNERS_WRITES = {
    "a removal": editing(lambda s: without_patient(s, "P2")),
    "a must-visit": editing(lambda s: with_patient(s, "P2", must_visit=True)),
    "an excluded caller": editing(lambda s: with_caller(s, replace(CALLER, excluded=True))),
    "a caller and the shift": editing(lambda s: replace(with_caller(s, CALLER), tmax_min=1)),
    "the weights": editing(with_other_weights),
    "a site": editing(lambda s: replace(s, hospitals=(replace(s.hospitals[0], capacity=77),))),
    "a plan": lambda day: days.save_plan(day, plan_visiting(day.scenario, "P2")),
    "a report": lambda day: days.add_reports(
        day.day_id, [Report(ambulance="D-1", outcome="done", patient="P1", at=490)]
    ),
    "a new day": lambda day: history.copy_day(day.day_id, "Zyxa"),
    "a deletion": lambda day: history.delete_day(day.day_id),
    "a day's value": lambda day: values.set_day_value(day.day_id, "search", {}),
    "a setting": lambda day: values.set_office_value("travel.osrm", "Zyxa"),
    "an erasure": lambda day: erasure.erase_person(find_people("Zyxa")[0]),
    "old days": lambda day: erasure.erase_days([day.day_id]),
    "a backup": lambda day: backups.backup_bytes(),
    "an account": lambda day: management.add_account("planner-2", "planner", PASSWORD),
    "the shared password": lambda day: set_password(PASSWORD),
    "a write that names no act": unnamed_write,
}


@pytest.mark.parametrize("name", CALL_TAKERS_WRITES | PLANNERS_WRITES)
def test_a_write_needs_its_role_and_is_logged_without_the_patient(day, name):
    write = (CALL_TAKERS_WRITES | PLANNERS_WRITES)[name]
    refused, allowed = ([READER], CALL_TAKER) if name in CALL_TAKERS_WRITES else ([READER, CALL_TAKER], THIS_COMPUTER)
    before = database_path().read_bytes()
    for actor in refused:
        with acting(actor), pytest.raises(NotAllowed, match="Your role"):
            write(day)
    assert database_path().read_bytes() == before and sign_in_method() is None
    with acting(allowed):
        write(day)
    assert logged("name", "refused") == [*((actor.name, True) for actor in refused), (allowed.name, False)]
    log = (home() / "audit.sqlite").read_bytes() + log_csv(audit.events())
    assert [text for text in (b"Zyxa", b"P1", b"2012", b"2065", b"Wvuts", b"Synthetic") if text in log] == []


def test_a_call_taker_undoes_a_caller_but_not_a_planners_step_in_the_same_browser(day):
    days.edit_day(day.day_id, lambda s: replace(s, tmax_min=99), "shared")
    with acting(CALL_TAKER):
        days.edit_day(day.day_id, lambda s: with_caller(s, CALLER), "shared")
        assert len(days.undo_edit(day.day_id, "shared").scenario.patients) == 3
        with pytest.raises(NotAllowed):
            days.undo_edit(day.day_id, "shared")
    assert days.undo_edit(day.day_id, "shared").scenario == day.scenario


def test_looking_changes_nothing_for_others_and_needs_a_role(day):
    today = days.create_day(day.scenario)
    browsers.open_day("planner", today)
    with acting(READER):
        assert browsers.day_of("reader", three_patients).day_id == today
        browsers.open_day("reader", day.day_id)
    assert browsers.day_of("new", three_patients).day_id == today and not audit.events()
    with acting(NOBODY), pytest.raises(NotAllowed):
        days.read_day(today)


def test_a_job_acts_for_whoever_started_it():
    queue = JobQueue()
    with acting(PLANNER):
        asked = queue.start("a", "asked", lambda monitor: current_actor(), "light")
    with acting(READER):
        spare = queue.start("b", "spare", lambda monitor: [current_actor()], "spare")
        with pytest.raises(NotAllowed):
            queue.start("b", "asked", print)
    assert asked.finished.wait(60) and spare.finished.wait(60)
    assert (asked.result(), spare.result()) == (PLANNER, [None])


def test_every_page_is_in_the_table_of_rights():
    assert set(PAGES) == {page.stem for page in (ROOT / "pages").glob("*.py")}


@pytest.mark.parametrize(("actor", "status"), [(PLANNER, 200), (CALL_TAKER, 403), (READER, 403)])
def test_downloads_and_uploads_are_for_planners_and_are_logged(gate, actor, status):
    labelled(b"patients", "csv", 7)
    cookie = sign_in(gate, actor.name.upper()).cookies
    assert answer(gate, cookie=cookie).status == 200
    assert {answer(gate, "/media/a", cookie=cookie, accept_encoding=coding).status for coding in ("gzip", "")} == {
        status
    }
    assert answer(gate, "/_stcore/upload_file/a/b", method="PUT", cookie=cookie).status == status
    export = ("EXPORT", "csv", 7, False) if status == 200 else ("EXPORT", "", None, True)
    expected = [("SIGN_IN", "127.0.0.1", None, False), export, ("UPLOAD", "", None, status != 200)]
    assert logged("act", "detail", "day", "refused") == expected


def test_a_change_of_an_account_applies_to_its_pass_at_once(gate):
    cookie, other = sign_in(gate, READER.name).cookies, sign_in(gate, CALL_TAKER.name).cookies
    management.set_role(READER.name, "planner")
    assert answer(gate, "/media/a.csv", cookie=cookie).status == 200
    management.set_account_password(READER.name, PASSWORD)
    assert answer(gate, cookie=cookie).status == 401
    cookie = sign_in(gate, READER.name).cookies
    management.remove_account(READER.name)
    management.add_account(READER.name, "planner", PASSWORD)
    assert [answer(gate, cookie=shown).status for shown in (cookie, other)] == [401, 200]
    answer(gate, "/sign-out", cookie=other)
    assert answer(gate, cookie=other).status == 401


def test_an_unknown_name_looks_like_a_wrong_password_and_is_not_logged(gate, quick_passwords):
    quick_passwords.clear()
    wrong, unknown = sign_in(gate, "desk-1", "a guess"), sign_in(gate, "Zyxa-1", client="127.0.0.2")
    assert wrong == unknown._replace(text=unknown.text.replace("Zyxa-1", "desk-1")) and wrong.status == 401
    assert len(quick_passwords) == 2
    assert logged("name", "refused") == [("desk-1", True), ("", True)] and b"Zyxa" not in stored_bytes()


def test_guesses_are_slowed_across_names_and_ones_own_password_does_not_clear_them(gate):
    gate.by_password.throttle = Throttle(lambda: 0.0)
    tries = [("planner-1", "a guess"), ("desk-1", PASSWORD), ("nobody", "a guess"), ("planner-1", PASSWORD)]
    assert [sign_in(gate, *attempt).status for attempt in tries] == [401, 303, 401, 429]


def test_the_shared_password_is_a_planners_beside_accounts_until_it_is_removed(gate):
    set_password("the shared password")
    cookie = sign_in(gate, "", "the shared password").cookies
    assert answer(gate, "/media/a.csv", cookie=cookie).status == 200
    assert sign_in(gate, "planner-1", "the shared password").status == 401
    remove_password()
    assert answer(gate, cookie=cookie).status == sign_in(gate, "", "").status == 401


def test_a_planner_always_remains():
    with pytest.raises(InputError, match="At least one"):
        management.add_account("desk-1", "call-taker", PASSWORD)
    management.add_account("planner-1", "planner", PASSWORD)
    steps = [lambda: management.remove_account("planner-1"), lambda: management.set_role("planner-1", "read-only")]
    for step in steps:
        with pytest.raises(InputError, match="At least one"):
            step()
    management.add_account("planner-2", "planner", PASSWORD)
    for step in steps:
        with acting(PLANNER), pytest.raises(InputError, match="your own role"):
            step()
    assert [account.role for account in management.accounts_in_use()] == ["planner", "planner"]


@pytest.mark.parametrize(("name", "cause"), [(" Desk-1 ", "already"), (" ", "1 to 60"), ("a\u202eb", "visible")])
def test_a_bad_name_is_refused(gate, name, cause):
    with pytest.raises(InputError, match=cause):
        management.add_account(name, "planner", PASSWORD)


def test_anyone_changes_their_own_password_by_giving_the_present_one(gate):
    with acting(READER):
        with pytest.raises(InputError, match="Wrong password"):
            management.set_own_password("a guess", "another password")
        with pytest.raises(NotAllowed):
            management.set_account_password("planner-1", "another password")
        management.set_own_password(PASSWORD, "another password")
    assert sign_in(gate, READER.name, "another password").status == 303


def test_a_damaged_file_of_accounts_lets_nobody_in_and_can_be_cleared(gate):
    (home() / "accounts.json").write_text('[{"name": "desk-1", "role": "chief"}]')
    assert answer(gate).status == 503
    assert main(["account", "remove-all"]) == 0 and answer(gate).status == 200


def test_commands_are_logged_and_a_restore_keeps_the_log_and_the_accounts(day, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.StringIO(f"{PASSWORD}\n" * 3))
    copy = str(tmp_path / "copy")
    commands = [["backup", copy], "account add planner-1 planner", "account add desk-1 read-only"]
    commands += ["account role desk-1 call-taker", "account password desk-1", "erase --patient Zyxa --yes"]
    for command in [*commands, ["restore", copy]]:
        assert main(command.split() if isinstance(command, str) else command) == 0
    capsys.readouterr()
    assert main(["account"]) == 0 and capsys.readouterr().out == "planner-1\tplanner\ndesk-1\tcall-taker\n"
    acts = ["BACK_UP", "ADD_ACCOUNT", "ADD_ACCOUNT", "SET_ROLE", "SET_PASSWORD", "ERASE_PATIENT", "RESTORE"]
    assert logged("kind", "act") == [("command_line", act) for act in acts]
    assert main(["log", "--days", "1"]) == 0 and "desk-1 (Call taker)" in capsys.readouterr().out
    assert b"quipe" not in stored_bytes()
    assert is_private(home() / "accounts.json") and is_private(home() / "audit.sqlite")


def test_a_damaged_log_stops_no_work_and_is_named_to_its_reader(day, caplog):
    (home() / "audit.sqlite").write_text("damaged " * 100)
    with acting(CALL_TAKER):
        assert len(CALL_TAKERS_WRITES["a caller"](day).scenario.patients) == 4
    assert "could not be written" in caplog.text and main(["log"]) == 2
