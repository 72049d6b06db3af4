"""What the Undo button says of each kind of step, and that it undoes the step that it named."""

from dataclasses import replace

import pytest

from modtop._errors import ConflictError, InputError
from modtop._i18n import language
from modtop._model.reports import Report
from modtop._model.scenario import Triage
from modtop._model.settings import Settings
from modtop._planning.optimize import plan_of_routes
from modtop._planning.rules import with_crew, with_lock
from modtop._store import days, history
from modtop._ui.shared.editing.undo_texts import step_text
from modtop._ui.shared.text import unmarked
from tests.days import make_route, street_day, with_minutes
from tests.store.helpers import with_patient, without_patient

DAY = with_patient(street_day([(5, 10), (10, 20), (15, 30), (6, 5)], tmax=240, ambulances=2), "P1", name="Sample 1")
(HOSPITAL,), (DEPOT,) = DAY.hospitals, DAY.depots
CALLER = replace(DAY.patients[0], id="P9", name="Sample 9")


def plan(first, second="", scenario=DAY):
    stops = {"D-1": first.split(), "D-2": second.split()}
    return plan_of_routes(scenario, [make_route(scenario, name, own, "H1") for name, own in stops.items() if own])


@pytest.fixture
def day_id():
    return days.create_day(DAY, plan("P1 P2", "P3"))


def save(day_id, scenario, new_plan=None):
    return days.edit_day_and_plan(day_id, lambda day: (scenario, new_plan), "mine")


def search(day_id, *routes):
    day = days.read_day(day_id, "mine")
    return days.save_plan(day, plan(*routes, scenario=day.scenario), Settings())


def label(day_id):
    return unmarked(step_text(days.read_step(days.read_day(day_id, "mine"))))


def everyone(**changes):
    return replace(DAY, patients=tuple(replace(patient, **changes) for patient in DAY.patients))


EDITS = {
    "must visit Sample 1": with_patient(DAY, "P1", must_visit=True),
    "P2 excluded": with_patient(DAY, "P2", excluded=True),
    "P2 only by D-2": with_patient(DAY, "P2", ambulance="D-2", must_visit=True),
    "score of Sample 1, 10 to 12.5": with_patient(DAY, "P1", score=12.5),
    "position of P2": with_patient(DAY, "P2", lat=36.9, lon=10.2),
    "address of P2": with_patient(DAY, "P2", address="El Menzah", lat=36.9, lon=10.2),
    "id of Sample 1, P1 to P7": with_patient(DAY, "P1", id="P7"),
    "note of 4 patients": everyone(note="Ring twice"),
    "Sample 9 added": replace(DAY, patients=(*DAY.patients, CALLER), triage=Triage()),
    "P2 removed": without_patient(DAY, "P2"),
    "4 patients removed": replace(DAY, patients=(), name="Today"),
    "list of 1 patient": replace(DAY, patients=(replace(CALLER, score=1),), name="Today"),
    "list of 4 patients": everyone(name="Sample", score=1),
    "weights and threshold": replace(everyone(score=1), triage=Triage(threshold=3)),
    f"capacity of H1, {HOSPITAL.capacity} to 15": replace(DAY, hospitals=(replace(HOSPITAL, capacity=15),)),
    "ambulances of D, 2 to 3": replace(DAY, depots=(replace(DEPOT, ambulances=3),)),
    "H2 added": replace(DAY, hospitals=(HOSPITAL, replace(HOSPITAL, id="H2"))),
    "D-1 locked": with_lock(DAY, plan("P1 P2"), "D-1"),
    "shift minutes of D-2, 240 to 90": with_crew(DAY, "D-2", shift_min=90),
    "shift start, 08:00 to 09:30": replace(DAY, shift_start="09:30"),
    "traffic factor, 1 to 1.5": replace(DAY, travel=replace(DAY.travel, traffic=1.5)),
    "shift minutes, 240 to 200 · trips, 1 to 2 and 1 more": replace(DAY, tmax_min=200, max_trips=2, name="Today"),
}
PLANS = {
    "Sample 1 moved to D-2": (DAY, "P2", "P1 P3"),
    "P2 moved to D-2": (with_patient(DAY, "P2", must_visit=True, ambulance="D-2"), "P1", "P2"),
    "P4 added to D-1": (DAY, "P1 P4 P2", "P3"),
    "P3 left out": (with_patient(DAY, "P3", excluded=True), "P1 P2", ""),
    "order of the stops of D-1": (DAY, "P2 P1", "P3"),
    "visit to P4": (with_patient(DAY, "P4", must_visit=True), "P4 P3", "P2"),
    "must visit P2": (with_patient(DAY, "P2", must_visit=True), "P1 P2", "P3"),
    "new plan": (DAY, "P3", "P1 P2"),
    "shift minutes, 240 to 200, with its plan": (replace(DAY, tmax_min=200), "P2", "P1 P3"),
}


@pytest.mark.parametrize("words", EDITS)
def test_an_edit_is_named(day_id, words):
    save(day_id, EDITS[words])
    assert label(day_id) == words
    with language.using("ar"):
        assert label(day_id) != words


@pytest.mark.parametrize("words", PLANS)
def test_a_change_of_plan_is_named(day_id, words):
    scenario, *routes = PLANS[words]
    save(day_id, scenario, plan(*routes, scenario=scenario))
    assert label(day_id) == words


def test_reports_and_a_replan_are_named(day_id):
    done = Report(ambulance="D-1", outcome="done", at=490, patient="P1")
    days.add_reports(day_id, [done], "mine")
    assert label(day_id) == "report “Done” for Sample 1"
    days.add_reports(day_id, [replace(done, patient="P2"), replace(done, ambulance="D-2", patient="P3")], "mine")
    assert label(day_id) == "2 reports"
    save(day_id, with_crew(DAY, "D-1", used_min=5), plan("P1 P2", "P3"))
    assert label(day_id) == "re-plan"


def test_a_search_is_named_only_when_it_goes_too(day_id):
    save(day_id, with_patient(DAY, "P2", phone="71 000 000"))
    searched = search(day_id, "P1")
    assert label(day_id) == "telephone of P2"
    assert days.undo_edit(day_id, "mine").plan_record.plan_id == searched
    save(day_id, replace(DAY, tmax_min=200))
    search(day_id, "P2")
    assert label(day_id) == "shift minutes, 240 to 200, and the plan made since"
    assert days.undo_edit(day_id, "mine").plan_record.plan_id == searched


def test_the_times_that_a_search_worked_out_are_undone_with_it(day_id):
    day = save(day_id, replace(DAY, patients=(*DAY.patients, CALLER)))
    days.edit_for_search(day, with_minutes(day.scenario, [[3] * 7] * 7))
    search(day_id, "P9")
    assert label(day_id) == "Sample 9 added, and the plan made since"
    undone = days.undo_edit(day_id, "mine")
    assert undone.scenario == DAY and undone.plan_fits and not undone.can_undo


def test_an_edit_undone_during_its_search_leaves_the_plan_as_it_was(day_id):
    edited = save(day_id, replace(DAY, tmax_min=200))
    undone = days.undo_edit(day_id, "mine")
    days.save_plan(edited, plan("P1", scenario=edited.scenario), Settings())
    assert days.read_day(day_id, "mine") == undone and len(history.list_plans(day_id)) == 2


def test_returning_to_a_searched_plan_is_a_step_of_its_own(day_id):
    first, second = search(day_id, "P1"), search(day_id, "P2")
    for chosen in (first, second):
        history.choose_plan(chosen, "mine")
        assert label(day_id) == "return to an earlier plan"
    assert [days.undo_edit(day_id, "mine").plan_record.plan_id for _step in range(2)] == [first, second]
    assert not days.read_day(day_id, "mine").can_undo


def test_the_named_step_is_undone_though_another_tab_has_edited_since(day_id):
    named = save(day_id, shorter := replace(DAY, tmax_min=200)).last_step
    save(day_id, with_patient(shorter, "P2", score=1))
    assert days.undo_edit(day_id, "mine", named).scenario == with_patient(DAY, "P2", score=1)
    with pytest.raises(InputError, match="already undone"):
        days.undo_edit(day_id, "mine", named)
    assert days.undo_edit(day_id, "mine").scenario == DAY


def test_a_step_that_another_tab_built_on_waits_its_turn(day_id):
    named = save(day_id, replace(DAY, tmax_min=200)).last_step
    save(day_id, replace(DAY, tmax_min=100))
    with pytest.raises(ConflictError):
        days.undo_edit(day_id, "mine", named)
    assert [days.undo_edit(day_id, "mine").scenario.tmax_min for _step in range(2)] == [200, 240]
