"""Reports in the database, and what edits, Undo and erasing do to them."""

from dataclasses import replace

import pytest

from modtop._errors import ConflictError, InputError
from modtop._model.reports import Report
from modtop._planning.office.live import live_scenario
from modtop._store import history
from modtop._store.days import add_reports, create_day, day_stamp, edit_day, edit_day_and_plan, read_day, undo_edit
from modtop._store.erasure import erase_person
from modtop._store.people import find_people
from tests.store.helpers import (
    as_after_restart,
    plan_visiting,
    stored_bytes,
    three_patients,
    with_patient,
    without_patient,
)


def done(patient, at, **more):
    return Report(ambulance="D-1", outcome="done", at=at, patient=patient, **more)


def under_way(scenario=None):
    scenario = scenario or with_patient(three_patients(), "P1", name="Synthetic One", phone="20 000 001")
    day_id = create_day(scenario, plan_visiting(scenario, *scenario.patient_by_id))
    add_reports(day_id, [done(scenario.patients[0].id, 485.0, id="first")])
    return day_id


def specimens(day_id):
    return [name for crew in live_scenario(read_day(day_id)).crews for name in crew.done]


def replanned(day):
    return live_scenario(day), day.plan_record.plan


def test_a_report_counts_once_and_puts_no_plan_out_of_date():
    day_id = under_way()
    stamp = day_stamp(day_id)
    assert add_reports(day_id, [done("P1", 485.2, id="first")]) == 0 and day_stamp(day_id) == stamp
    assert add_reports(day_id, [done("P2", 490.0)]) == 1 and day_stamp(day_id) != stamp
    as_after_restart()
    day = read_day(day_id)
    assert day.is_under_way and day.plan_fits and not day.plan_is_stale
    assert specimens(day_id) == specimens(history.copy_day(day_id, "Copy")) == ["P1", "P2"]


def test_a_day_whose_reports_were_all_taken_back_is_not_under_way():
    day_id = under_way()
    add_reports(day_id, [Report(ambulance="D-1", outcome="pending", at=486.0, patient="P1")])
    assert not read_day(day_id).is_under_way


def test_undo_takes_back_the_planners_own_report_unless_a_plan_rests_on_it():
    day_id = under_way()
    add_reports(day_id, [done("P2", 490.0)], "mine")
    add_reports(day_id, [done("P3", 495.0)])
    undo_edit(day_id, "mine")
    assert specimens(day_id) == ["P1", "P3"]
    add_reports(day_id, [done("P2", 490.0)], "mine")
    edit_day_and_plan(day_id, replanned, "theirs")
    with pytest.raises(ConflictError):
        undo_edit(day_id, "mine")
    assert specimens(day_id) == ["P1", "P2", "P3"]


def test_undoing_a_replan_keeps_the_reports():
    day_id = under_way()
    edit_day_and_plan(day_id, replanned, "mine")
    assert undo_edit(day_id, "mine").scenario.crews == () and specimens(day_id) == ["P1"]


def test_reports_follow_a_changed_id():
    day_id = under_way()
    edit_day(day_id, lambda now: with_patient(now, "P1", id="007"), "mine")
    assert specimens(day_id) == ["007"]
    undo_edit(day_id, "mine")
    assert specimens(day_id) == ["P1"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda now: without_patient(now, "P1"), "P1 has been tested"),
        (lambda now: with_patient(now, "P1", name="Synthetic Two", phone="20 000 002", lat=36.9), "P1 has been tested"),
        (lambda now: replace(now, depots=(replace(now.depots[0], ambulances=0),)), "D-1: has specimens"),
    ],
)
def test_an_edit_that_would_lose_a_specimen_is_refused(change, words):
    day_id = under_way()
    with pytest.raises(InputError, match=words):
        edit_day(day_id, change)
    assert specimens(day_id) == ["P1"]


@pytest.mark.parametrize("is_replanned", [False, True])
def test_erasing_a_patient_erases_their_reports(is_replanned):
    day_id = under_way(replace(with_patient(three_patients(), "P1", id="CIN-09876543"), matrix=None))
    add_reports(day_id, [done("P2", 495.0)])
    if is_replanned:
        edit_day_and_plan(day_id, lambda day: (live_scenario(day), None))
    erase_person(*find_people("CIN-09876543"))
    assert b"09876543" not in stored_bytes() and specimens(day_id) == ["P2"]
