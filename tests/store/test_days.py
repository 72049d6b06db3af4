import stat
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib.metadata import version

import numpy as np
import pytest

from modtop._errors import ConflictError, InputError
from modtop._model.scenario import Crew, Patient, Triage
from modtop._model.settings import Settings
from modtop._paths import home
from modtop._store import browsers, history, steps, values
from modtop._store.database import database_path, transaction
from modtop._store.days import (
    create_day,
    edit_day,
    edit_day_and_plan,
    read_day,
    save_plan,
    undo_edit,
    update_bound,
)
from tests.days import random_day, with_minutes
from tests.store.helpers import as_after_restart, plan_visiting, three_patients, with_patient, without_patient


@pytest.fixture
def day():
    return read_day(create_day(three_patients()), "planner")


def set_tmax(day, minutes, browser="planner"):
    return edit_day(day.day_id, lambda scenario: replace(scenario, tmax_min=minutes), browser)


def count(table):
    with transaction() as db:
        return db.execute(f"SELECT count(*) FROM {table}").fetchone()[0]


@pytest.mark.parametrize("seed", range(6))
def test_a_day_comes_back_exactly(seed):
    scenario = with_patient(random_day(seed), "P1", name="زينب 'x' \u202e\0", answers={"fever": True, "age": 71.0})
    scenario = replace(scenario, triage=Triage(weights={"fever": 3}), crews=(Crew(ambulance="D0-1", start="09:30"),))
    scenario = without_patient(scenario, "P2")  # its row stays in the matrix
    day_id = create_day(scenario)
    as_after_restart()
    assert read_day(day_id).scenario == scenario


@pytest.mark.skipif(sys.platform == "win32", reason="there a file takes the rights of its folder")
def test_only_the_owner_can_read_it(day):
    assert stat.S_IMODE(database_path().stat().st_mode) == 0o600
    assert stat.S_IMODE(home().stat().st_mode) == 0o700


@pytest.mark.parametrize("changes", [{"score": -1}, {"id": "P2"}, {"name": "half a pair \ud83d"}])
def test_a_refused_edit_changes_nothing(day, changes):
    with pytest.raises(InputError):
        edit_day(day.day_id, lambda scenario: with_patient(scenario, "P1", **changes), "planner")
    assert read_day(day.day_id, "planner") == day


def test_an_edit_that_changes_nothing_is_no_step(day):
    assert set_tmax(day, day.scenario.tmax_min) == day


def test_a_plan_keeps_its_inputs_settings_and_version(day):
    settings = Settings(algorithm="ma", generations=3, seed=7, threads=1, parameters={"population": 9})
    plan = plan_visiting(day.scenario, "P1", bound=60)
    set_tmax(day, 99, "call taker")  # while the search ran
    save_plan(day, plan, settings)
    as_after_restart()
    now = read_day(day.day_id)
    record = now.plan_record
    assert (record.plan, record.scenario, record.settings) == (plan, day.scenario, settings)
    assert record.version == version("modtop")
    assert now.plan_is_stale and now.scenario.tmax_min == 99 and now.plan_scenario == day.scenario


def test_a_plan_is_stale_only_while_an_input_differs(day):
    save_plan(day, plan_visiting(day.scenario, "P1"))
    assert set_tmax(day, 61).plan_is_stale
    assert not undo_edit(day.day_id, "planner").plan_is_stale
    assert set_tmax(day, 62).plan_is_stale
    assert not set_tmax(day, 60).plan_is_stale
    mended = edit_day(day.day_id, lambda scenario: with_patient(scenario, "P1", phone="20 000 000"))
    assert not mended.plan_is_stale and mended.plan_scenario.patients[0].phone == "20 000 000"
    assert edit_day(day.day_id, lambda s: with_minutes(s, s.matrix.minutes * 2)).plan_is_stale


def test_a_bound_only_falls(day):
    plan_id = save_plan(day, plan_visiting(day.scenario, "P1"))
    for bound, kept in ((50, 50), (55, 50), (None, 50), (40, 40)):
        update_bound(plan_id, bound)
        assert read_day(day.day_id).plan_record.plan.bound == kept


def test_edits_at_the_same_time_are_all_kept(day):
    def add(scenario):
        caller = Patient(id=f"C{len(scenario.patients)}", score=1)
        return replace(scenario, patients=(*scenario.patients, caller))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: edit_day(day.day_id, add, f"browser {number}"), range(24)))
    assert len(read_day(day.day_id).scenario.patients) == 27


def test_an_edit_is_redone_on_what_the_other_saved_meanwhile(day):
    def slow(scenario):
        set_tmax(day, 99, "other")
        return with_patient(scenario, "P1", score=77)

    scenario = edit_day(day.day_id, slow).scenario
    assert (scenario.tmax_min, scenario.patients[0].score) == (99, 77)


def test_undo_takes_back_only_ones_own_edit(day):
    edit_day(day.day_id, lambda scenario: without_patient(scenario, "P2"), "planner")
    edit_day(day.day_id, lambda scenario: with_patient(scenario, "P3", score=99), "call taker")
    undone = undo_edit(day.day_id, "planner")
    assert undone.scenario == with_patient(day.scenario, "P3", score=99)
    assert not undone.can_undo and read_day(day.day_id, "call taker").can_undo
    with pytest.raises(InputError, match="nothing to undo"):
        undo_edit(day.day_id, "planner")


def test_undo_passes_over_a_step_that_another_built_on(day):
    edit_day(day.day_id, lambda scenario: with_patient(scenario, "P1", score=1), "planner")
    set_tmax(day, 70)
    set_tmax(day, 80, "call taker")
    with pytest.raises(ConflictError):
        undo_edit(day.day_id, "planner")
    assert undo_edit(day.day_id, "planner").scenario == replace(day.scenario, tmax_min=80)


def test_a_plan_edit_and_its_rule_are_undone_together(day):
    first = save_plan(day, plan_visiting(day.scenario, "P1"))

    def force(seen):
        scenario = with_patient(seen.scenario, "P2", must_visit=True)
        return scenario, plan_visiting(scenario, "P1", "P2")

    edited = edit_day_and_plan(day.day_id, force, "planner")
    assert edited.plan_record.plan.score == 30 and not edited.plan_is_stale
    undone = undo_edit(day.day_id, "planner")
    assert (undone.plan_record.plan_id, undone.scenario) == (first, day.scenario)


def test_a_search_is_undone_with_the_input_that_it_followed(day):
    first = save_plan(day, plan_visiting(day.scenario, "P1"), Settings())
    assert not read_day(day.day_id, "planner").can_undo
    set_tmax(day, 90)
    seen = edit_day(day.day_id, lambda scenario: with_patient(scenario, "P1", phone="1"), "planner")
    second = save_plan(seen, plan_visiting(seen.scenario, "P2"), Settings())
    for plan_id, tmax in ((second, 90), (first, 60)):
        undone = undo_edit(day.day_id, "planner")
        assert (undone.plan_record.plan_id, undone.scenario.tmax_min, undone.plan_is_stale) == (plan_id, tmax, False)


def test_undo_leaves_another_persons_newer_plan(day):
    save_plan(day, plan_visiting(day.scenario, "P1"))
    theirs = save_plan(read_day(day.day_id, "other"), plan_visiting(day.scenario, "P2"))
    with pytest.raises(ConflictError):
        undo_edit(day.day_id, "planner")
    assert read_day(day.day_id).plan_record.plan_id == theirs


def test_many_edits_store_the_matrix_once_and_few_versions():
    scenario = with_minutes(random_day(0, 300), np.ones((len(random_day(0, 300).places),) * 2))
    day = read_day(create_day(replace(scenario, patients=scenario.patients[:5])))
    for minutes in range(steps.KEPT + 10):
        set_tmax(day, minutes)
    assert count("matrices") == 1 and count("snapshots") == steps.KEPT + 1
    assert database_path().stat().st_size < 2 * scenario.matrix.minutes.nbytes


def test_each_browser_keeps_its_day_and_a_new_one_joins_the_last_opened():
    first = browsers.day_of("a", three_patients)
    assert first.scenario == three_patients()
    second = create_day(random_day(0))
    browsers.open_day("b", second)
    assert [browsers.day_of(name, three_patients).day_id for name in "abc"] == [first.day_id, second, second]
    history.delete_day(second)
    assert browsers.day_of("b", three_patients).day_id == first.day_id


def test_asking_for_an_office_value_creates_nothing():
    assert values.office_value("geocoding.cache", {}) == {}
    assert not home().exists()


def test_values_are_updated_one_at_a_time(day):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: values.update_office_value("calls", lambda calls: calls + 1, 0), range(20)))
    assert values.office_value("calls") == 20


def test_history_copies_renames_and_deletes(day):
    old = save_plan(day, plan_visiting(day.scenario, "P1"), Settings())
    changed = set_tmax(day, 99)
    new = save_plan(changed, plan_visiting(changed.scenario, "P2", "P3"))
    values.set_day_value(day.day_id, "variants", [1])
    history.rename_plan(old, "Morning")
    listed = [(plan.name, plan.score, plan.planned) for plan in history.list_plans(day.day_id)]
    assert listed == [("", 50, 2), ("Morning", 10, 1)]

    copy, revived = read_day(history.copy_day(day.day_id, "Copy")), read_day(history.copy_plan(old, "Revived"))
    assert (copy.scenario.tmax_min, copy.plan_record.plan.score, copy.plan_is_stale) == (99, 50, False)
    assert (revived.scenario.tmax_min, revived.plan_record.plan.score, revived.plan_is_stale) == (60, 10, False)
    assert values.day_value(copy.day_id, "variants") == [1]

    assert read_day(history.choose_plan(old)).plan_is_stale
    history.delete_plan(old)
    assert read_day(day.day_id).plan_record.plan_id == new
    history.delete_day(day.day_id)
    assert [(entry.name, entry.plans) for entry in history.list_days()] == [("Revived", 1), ("Copy", 1)]
    with pytest.raises(InputError, match="deleted"):
        set_tmax(day, 5)


def test_a_new_day_keeps_the_set_up_and_nothing_of_the_patients():
    crew = Crew(ambulance="D-1", shift_min=45, done=("P1",), at="P1", used_min=12)
    empty = read_day(create_day(history.emptied(replace(three_patients(), crews=(crew,)), "Tuesday"))).scenario
    assert (empty.patients, empty.crews) == ((), (Crew(ambulance="D-1", shift_min=45),))
    assert empty.matrix.places == empty.places
