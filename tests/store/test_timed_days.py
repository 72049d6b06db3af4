from dataclasses import replace

import pytest

from modtop._cli.main import main
from modtop._errors import ConflictError
from modtop._model.checker import broken_rules
from modtop._model.scenario import Break, Handover, Variation
from modtop._planning.optimize import plan_of_routes
from modtop._planning.rules import with_lock, with_patient_fields
from modtop._store import history
from modtop._store.days import create_day, edit_day, read_day, save_plan
from modtop._store.erasure import erase_person
from modtop._store.merge import merged
from modtop._store.people import find_people
from tests.days import street_day
from tests.planning.busy_days import planned, told
from tests.planning.reporting import as_planned_until, entered
from tests.store.helpers import as_after_restart, stored_bytes, with_patient, without_patient


def morning():
    day = street_day([(5, 1), (6, 1), (6, 1), (8, 1), (9, 1)], tmax=200, service=5)
    day = with_patient_fields(day, ["P2", "P3"], household="Wvuts", not_before="08:10", not_after=700.5)
    day = replace(
        day,
        hospitals=(replace(day.hospitals[0], opens="08:00", closes="12:00"),),
        setup_min=2,
        max_trips=3,
        handover_min=4,
        max_on_board_min=90,
        rest_break=Break(minutes=10, not_before="08:30", not_after="08:50"),
        variation=Variation(leg=0.2),
        on_time=0.9,
    )
    return day, planned(day, D_1=["P1 P2 P3 H1", "P4 H1", "P5 H1"])


def stored_under_way():
    """The first trip is handed over, P4 is on board, and the rest is locked."""
    day, plan = morning()
    day = entered(as_planned_until(with_lock(day, plan, "D-1"), plan, 9 * 60), plan, "P4")
    plan, day_id = plan_of_routes(day, plan.routes), create_day(day)
    save_plan(read_day(day_id), plan)
    return day_id, day, plan


def test_rules_progress_and_times_survive_a_copy_and_a_backup(tmp_path):
    day_id, day, plan = stored_under_way()
    copy = history.copy_day(day_id, day.name)
    main(["backup", str(tmp_path / "copy")])
    history.delete_day(copy)
    main(["restore", str(tmp_path / "copy")])
    as_after_restart()
    assert read_day(copy).scenario == day
    assert read_day(copy).plan_record.plan.to_dict() == plan.to_dict()
    empty = history.emptied(day, "")
    assert (empty.rest_break, empty.hospitals, empty.on_time, empty.crews) == (day.rest_break, day.hospitals, 0.9, ())


@pytest.mark.parametrize(
    ("name", "trips", "handovers"),
    [
        ("P3", ["P1 P2", "P4", "P5"], [("P2", True), ("P4", False)]),
        ("P4", ["P1 P2 P3", "P5"], [("P3", True)]),
        ("P5", ["P1 P2 P3", "P4"], [("P3", True)]),
    ],
)
def test_erasure_keeps_the_trips_and_the_crew_consistent(name, trips, handovers):
    day_id, before, _plan = stored_under_way()
    erase_person(*find_people(name))
    as_after_restart()
    day = read_day(day_id)
    assert told(day.plan_record.plan) == [f"D-1: {trip} H1" for trip in trips]
    assert not broken_rules(day.scenario, day.plan_record.plan) and not day.plan_is_stale
    (crew,), (earlier,) = day.scenario.crews, before.crews
    assert [(handover.after, handover.at_min is not None) for handover in crew.handovers] == handovers
    assert set(zip(crew.done, crew.done_at_min, strict=True)) <= set(
        zip(earlier.done, earlier.done_at_min, strict=True)
    )


def test_a_family_name_leaves_the_household_which_stays_one():
    day = with_patient(with_patient(morning()[0], "P4", household="Wvuts"), "P1", household="F1")
    today = create_day(day)
    edit_day(today, lambda scenario: without_patient(scenario, "P3"))
    later = without_patient(day, "P3")
    tomorrow = create_day(replace(later, matrix=later.matrix.among(later.places)))
    erase_person(*find_people("P3"))
    assert b"Wvuts" not in stored_bytes()
    for day_id in (today, tomorrow):
        assert [patient.household for patient in read_day(day_id).scenario.patients] == ["F1", "F2", "F2", ""]


def test_rules_merge_by_field_and_progress_as_a_whole():
    day, plan = morning()
    longer, later = (
        replace(day, rest_break=replace(day.rest_break, **f)) for f in ({"minutes": 20}, {"not_after": 540})
    )
    assert merged(day, longer, later).rest_break == Break(minutes=20, not_before="08:30", not_after=540)
    with pytest.raises(ConflictError, match="Patients, P2, Not before: theirs is 10:00, yours is 09:00"):
        merged(day, with_patient(day, "P2", not_before="09:00"), with_patient(day, "P2", not_before="10:00"))
    seen = as_planned_until(day, plan, 8 * 60 + 31)
    handed_over = replace(seen.crews[0], handovers=(Handover(after="P3", hospital="H1", at_min=515),))
    with pytest.raises(ConflictError, match=r"D-1, Reports: you both changed it"):
        merged(seen, replace(seen, crews=(handed_over,)), entered(seen, plan, "P3", "absent"))
