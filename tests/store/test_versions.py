"""Migrations, backups and restoring."""

import sqlite3
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from modtop._cli.main import main
from modtop._errors import InputError
from modtop._files.errors import StorageError
from modtop._model.checker import broken_rules
from modtop._model.reports import Report
from modtop._paths import home
from modtop._planning.during_day.day_report import day_report
from modtop._planning.during_day.outlook import outlooks
from modtop._planning.office.live import live_scenario
from modtop._server.crew.links import links_of
from modtop._store import browsers, database, history, values
from modtop._store.backups import backup_bytes
from modtop._store.database import backups_folder, database_path
from modtop._store.days import add_reports, create_day, edit_day, read_day, save_plan, undo_edit
from modtop._store.schema import MIGRATIONS
from tests.store.helpers import as_after_restart, is_private, plan_visiting, three_patients

VERSIONS = Path(__file__).parent / "versions"


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as db:
        db.executescript(script)


def version_of(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA user_version").fetchone()[0]


def names():
    return [day.name for day in history.list_days()]


def store(name):
    return create_day(replace(three_patients(), name=name))


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS) + 1))
def test_a_database_of_each_version_opens(version):
    home().mkdir()
    run_sql(database_path(), (VERSIONS / f"{version}.sql").read_text(encoding="utf-8"))
    as_after_restart()
    day = browsers.day_of("planner", three_patients)
    assert (day.scenario.name, day.scenario.tmax_min, day.scenario.patients[0].name) == ("Lundi", 90, "Synthetic زينب")
    assert day.plan_is_stale and day.plan_record.settings.seed == 7
    assert (day.plan_record.plan.score, day.plan_record.plan.bound) == (30, 60)
    assert broken_rules(day.plan_record.scenario, day.plan_record.plan) == []
    assert not undo_edit(day.day_id, "planner").plan_is_stale
    assert values.office_value("street_tiles") is False and values.day_value(day.day_id, "search") == {"seconds": 5}
    assert version_of(database_path()) == len(MIGRATIONS)


def test_version_2_keeps_traffic_and_a_matrix_in_ticks():
    home().mkdir()
    run_sql(database_path(), (VERSIONS / "2.sql").read_text(encoding="utf-8"))
    as_after_restart()
    day = read_day(2).scenario
    assert (day.travel.traffic, day.travel.rough_min.delegation) == (1.3, 2.2)
    assert day.matrix.minutes[0, :3].tolist() == [0, float("inf"), 2 / 64]


@pytest.mark.parametrize(("day_id", "on_board", "next_visit"), [(1, ("P1", "P3"), 540), (2, ("P3",), 590)])
def test_ticks_of_version_2_become_assumed_reports(day_id, on_board, next_visit):
    home().mkdir()
    run_sql(database_path(), (VERSIONS / "2-under-way.sql").read_text(encoding="utf-8"))
    as_after_restart()
    day = read_day(day_id)
    plan = day.plan_record.plan
    assert day.is_under_way and not day.plan_is_stale
    endings = [line.ending for line in day_report(live_scenario(day), plan).lines]
    assert endings == ["done", "absent", "done", "unreported"] and day.scenario.crews[0].on_board == on_board
    add_reports(day_id, [Report(ambulance="D-1", outcome="refused", at=501.0, patient="P1")])
    (outlook,) = outlooks(live_scenario(read_day(day_id)), plan).values()
    assert (outlook.ambulance.crew.done, outlook.ahead[0].start_min) == (("P3",), next_visit)


def test_version_3_keeps_the_date_the_reports_and_the_links():
    home().mkdir()
    run_sql(database_path(), (VERSIONS / "3.sql").read_text(encoding="utf-8"))
    as_after_restart()
    day = read_day(3)
    live = live_scenario(day)
    assert (str(live.date), live.crews[0].done_at_min, live.patients[1].refused) == ("2026-03-04", (486.5,), True)
    assert len(live.log) == 2 and list(links_of(day)) == ["D-1"]
    assert not live_scenario(undo_edit(3, "planner")).patients[1].absent


def test_each_migration_is_preceded_by_a_backup(monkeypatch):
    store("Monday")
    now = len(MIGRATIONS)
    monkeypatch.setattr(database, "MIGRATIONS", [*MIGRATIONS, "CREATE TABLE a (x)", "CREATE TABLE b (x)"])
    assert names() == ["Monday"]
    backups = list(backups_folder().iterdir())
    assert sorted(map(version_of, backups)) == [now, now + 1] and version_of(database_path()) == now + 2
    assert all(b"Monday" in path.read_bytes() and is_private(path) for path in backups)


def test_a_failed_migration_leaves_the_file_as_it_was(monkeypatch):
    store("Monday")
    before = database_path().read_bytes()
    monkeypatch.setattr(database, "MIGRATIONS", [*MIGRATIONS, "DELETE FROM days; NONSENSE"])
    with pytest.raises(StorageError):
        names()
    assert database_path().read_bytes() == before


@pytest.mark.parametrize(
    ("script", "cause"), [("PRAGMA user_version = 999", "newer modtop"), ("PRAGMA application_id = 1", "not a modtop")]
)
def test_a_newer_or_foreign_file_is_refused_untouched(script, cause):
    store("Monday")
    run_sql(database_path(), script)
    before = database_path().read_bytes()
    for work in (names, lambda: store("Tuesday")):
        with pytest.raises(StorageError, match=cause):
            work()
    assert database_path().read_bytes() == before and list(home().iterdir()) == [database_path()]


def test_restore_brings_a_backup_back_and_keeps_what_it_replaces(tmp_path):
    monday, file = store("Monday"), tmp_path / ("copy #%.sqlite" if sys.platform == "win32" else "copy ?#%.sqlite")
    assert main(["backup", str(file)]) == 0
    assert is_private(file)
    store("Tuesday")
    seen = edit_day(monday, lambda scenario: replace(scenario, tmax_min=99))
    assert main(["restore", str(file)]) == 0
    assert names() == ["Monday"] and read_day(monday).revision > seen.revision
    with pytest.raises(InputError):  # a search that began before
        save_plan(seen, plan_visiting(seen.scenario))
    (replaced,) = backups_folder().iterdir()
    assert main(["restore", str(replaced)]) == 0
    assert names() == ["Tuesday", "Monday"]


def test_a_downloaded_backup_restores_on_a_new_computer(tmp_path, monkeypatch):
    store("Monday")
    (tmp_path / "download").write_bytes(backup_bytes())
    monkeypatch.setenv("MODTOP_HOME", str(tmp_path / "new"))
    assert main(["restore", str(tmp_path / "download")]) == 0
    assert names() == ["Monday"] and is_private(database_path())


def test_restore_sets_aside_a_damaged_database(tmp_path):
    store("Monday")
    main(["backup", str(tmp_path)])
    database_path().write_bytes(b"not a database" * 100)
    before = database_path().read_bytes()
    assert main(["restore", str(next(tmp_path.glob("modtop-backup-*.sqlite")))]) == 0
    assert names() == ["Monday"] and [path.read_bytes() for path in backups_folder().iterdir()] == [before]


@pytest.mark.parametrize("kind", ["missing", "empty", "text", "cut short", "newer", "itself"])
def test_a_bad_backup_is_refused_and_nothing_changes(tmp_path, capsys, kind):
    store("Monday")
    before, file = database_path().read_bytes(), database_path() if kind == "itself" else tmp_path / "backup"
    contents = {"empty": b"", "text": b"id,name\n" * 99, "cut short": before[:9000], "newer": before}
    if kind in contents:
        file.write_bytes(contents[kind])
    if kind == "newer":
        run_sql(file, "PRAGMA user_version = 999")
    assert main(["restore", str(file)]) == 2
    assert str(file) in capsys.readouterr().err
    assert database_path().read_bytes() == before and list(home().iterdir()) == [database_path()]


def test_backup_of_the_wrong_folder_fails(tmp_path, capsys):
    assert main(["backup", str(tmp_path / "copy")]) == 2
    assert "Nothing is stored" in capsys.readouterr().err
