"""A plan says whom it does not account for, and claims no more than is proven."""

import json
from dataclasses import replace

import pytest

import modtop
from modtop._cli.plan_lines import plan_lines
from modtop._errors import InputError
from modtop._export.wording import findings, headline_figures, quality_sentence
from modtop._intake.triage import example_note, example_triage, rests_on_example
from modtop._model.checker import broken_rules
from modtop._model.plan import visited_ids
from modtop._model.scenario import Triage
from modtop._planning.day_rules import minutes_until
from modtop._planning.during_day.tomorrow import tomorrow
from modtop._planning.optimize import plan_of_routes
from modtop._planning.rules import with_lock, with_patient_fields
from modtop._planning.spare_room import has_spare_room, with_spare_room_used
from modtop._planning.why.set_aside import overtaking_sentence
from tests.days import make_route, random_day, street_day
from tests.planning.ruled_days import solved

pytestmark = pytest.mark.usefixtures("untimed")


def triaged(patients, **options):
    """The example's threshold is 20."""
    day = replace(street_day(patients, **options), triage=example_triage())
    return with_patient_fields(day, day.patient_by_id, triaged=True)


def mixed_list():
    """P1 and P2 are planned, P2 doubtfully. P3 is under the threshold, P4 unplaced, P5 unscored and P6 excluded."""
    day = replace(triaged([(5, 50), (6, 40), (7, 10), (8, 30), (9, None), (9, 70)], ambulances=3), matrix=None)
    day = replace(day, travel=type(day.travel)(), tmax_min=200)
    day = with_patient_fields(with_patient_fields(day, ["P2"], doubtful=True), ["P6"], excluded=True)
    return with_patient_fields(day, ["P4"], lat=None, lon=None)


def test_paper_terminal_and_python_count_those_set_aside():
    day = mixed_list()
    plan = plan_of_routes(day, [make_route(day, "D-1", ["P1", "P2"], "H1")])
    counts = "Under the threshold: 1. Unplaced: 1. Doubtful position: 1. Rows to check: 1. Excluded: 1."
    assert findings(day, plan)[:3] == [
        "Patients not planned: 4. The cause is in the patient list. Idle ambulances: 2. Unused tests: 8.",
        "This plan is proven best, not counting those set aside: 3.",
        counts,
    ]
    assert "example weights" in findings(day, plan)[3]
    assert counts in plan_lines(day, plan)
    assert headline_figures(day, plan)[1] == ("Score", 90, 130)
    why = modtop.why(day, plan).to_dict()
    assert why["set_aside"]["under_threshold"] == ["P3"]
    assert why["unvisited"][0]["text"] == "Under the triage threshold (example weights)"
    assert sum(band["patients"] for band in why["coverage"]["score_bands"]) == 5


def test_the_example_is_named_only_where_it_decides():
    day = triaged([(5, 10)])
    assert rests_on_example(day, day.patients[0])
    assert example_note(replace(day, triage=Triage(weights={"fever": 3}, threshold=5))) == ""
    given = with_patient_fields(day, ["P1"], triaged=False)
    assert example_note(given) == ""
    applied = replace(given, triage=replace(example_triage(), threshold_for_given_scores=True))
    assert example_note(applied).startswith("The threshold is an example")


def test_spare_room_displaces_nobody_even_for_more_points():
    """The two on the other side would score 38 in place of P1's 20."""
    day = triaged([(14, 20), (-14, 19), (-14, 19), (3, 0)], tmax=30)
    assert has_spare_room(day, solved(day))
    changed, plan = with_spare_room_used(day, solved(day))
    assert visited_ids(plan) == {"P1", "P4"} and not broken_rules(changed, plan)
    assert visited_ids(solved(changed)) >= {"P1"}
    assert not has_spare_room(changed, plan)
    with pytest.raises(InputError, match="Nobody under the threshold fits"):
        with_spare_room_used(changed, plan)
    assert not any(p.threshold_waived for p in tomorrow(changed, replace(plan, routes=()), "", 0).patients)


@pytest.mark.parametrize("seed", range(6))
def test_spare_room_keeps_everyone_planned(seed):
    day = replace(random_day(seed, 24), triage=Triage(threshold=50, threshold_for_given_scores=True))
    plan = solved(day)
    if has_spare_room(day, plan):
        changed, fuller = with_spare_room_used(day, plan)
        assert visited_ids(fuller) > visited_ids(plan) and not broken_rules(changed, fuller)


@pytest.mark.parametrize("is_locked", [False, True])
def test_a_housemate_who_does_not_fit_costs_nobody_a_visit(is_locked):
    day = triaged([(10, 50), (10, 5), (2, 5)], tmax=27, ambulances=2, service=5)
    day = with_patient_fields(day, ["P1", "P2"], household="A")
    plan = solved(day)
    day = with_lock(day, plan, plan.routes[0].ambulance) if is_locked else day
    assert visited_ids(with_spare_room_used(day, plan)[1]) == {"P1", "P3"}


def test_the_planner_is_told_when_the_admitted_come_before_someone_above():
    day = with_patient_fields(triaged([(14, 20), (-14, 19), (-14, 19)], tmax=30), ["P2", "P3"], threshold_waived=True)
    assert overtaking_sentence(day, solved(day)).endswith("above it are not: 1.")


def test_a_plan_at_its_bound_is_not_best_while_a_must_visit_could_be_met():
    day = with_patient_fields(street_day([(5, 30), (6, 10)], hospitals=((0, 1),)), ["P2"], must_visit=True)
    plan = plan_of_routes(day, [make_route(day, "D-1", ["P1"], "H1")])
    assert plan.score == plan.bound
    earlier_release = {key: value for key, value in plan.to_dict().items() if key != "musts_proven"}
    for stored in (plan, modtop.load_plan(json.loads(json.dumps(plan.to_dict()))), modtop.load_plan(earlier_release)):
        assert not stored.proven_best
        assert quality_sentence(stored) == "Another plan may meet more must-visits."
        assert "No plan can score more" not in " ".join(plan_lines(day, stored))


@pytest.mark.parametrize("far", [6, 500])
def test_a_plan_is_best_if_no_plan_meets_more_must_visits(far):
    day = with_patient_fields(street_day([(5, 30), (far, 10)], hospitals=((0, 1),)), ["P1", "P2"], must_visit=True)
    plan = modtop.load_plan(solved(day).to_dict())
    assert plan.musts_unmet == ("P2",) and plan.proven_best


@pytest.mark.parametrize("seed", range(4))
def test_what_it_takes_is_never_worse_than_the_present_plan(seed, monkeypatch):
    day = random_day(seed, 40)
    plan = solved(day)
    monkeypatch.setattr("modtop._planning.study.Effort.search", lambda *arguments: None)  # the unluckiest search
    above = max(patient.score for patient in day.patients)
    needs = modtop.what_it_takes(day, plan, above)
    assert needs.ways[0].plan.score >= plan.score - 1e-6
    assert list(needs.sentences())[-1] == "The present plan already has them all."


def test_a_shift_may_end_after_midnight():
    assert [minutes_until("22:00", end) for end in ("23:30", "06:00", "22:00")] == [90, 480, 1440]
