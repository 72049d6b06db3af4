"""The office's figures: where they come from, which days they reach, and how they are taken back."""

import json
from dataclasses import replace

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import modtop
from modtop._cli.main import main
from modtop._export.wording import variation_note
from modtop._geo.travel.travel_times import as_following_day, with_estimate, with_matrix, with_traffic
from modtop._intake.edits.editing import with_edits
from modtop._model.learned import Figures, Learned
from modtop._model.scenario import Variation
from modtop._model.travel import Matrix, Travel
from modtop._planning.learning.adoption import adoptable, with_learned
from modtop._planning.learning.free_flow import STREETS
from modtop._planning.office import adoptions
from modtop._planning.office import learned as office
from modtop._store import days, history
from modtop._store.accounts.actor import Actor, NotAllowed, acting
from modtop._store.database import database_path
from tests.learning import simulation as sim
from tests.learning.stored_days import TRUTH, store_reported_day

FIGURES = Figures(traffic=1.8, visit_min=14.0, setup_min=3.0, visit_variation=0.4)
LEARNED = Learned(figures=FIGURES, visits=300, days=3, basis=STREETS)


@pytest.fixture
def day():
    day, _plan = sim.town_day(np.random.default_rng(0), visits=3, crews=1)
    return replace(day, patients=(replace(day.patients[0], service_min=25.0), *day.patients[1:]))


def as_table(day, source):
    return with_matrix(day, Matrix(day.places, day.times.table(day.places)), source, "")


def test_an_office_without_real_reports_has_no_figures(capsys):
    assert (office.has_reports(), office.office_times(), database_path().exists()) == (False, None, False)
    store_reported_day(tapping=lambda events, _rng: [{**event, "source": "assumed"} for event in events])
    assert not office.has_reports()
    assert main(["times"]) == 2
    assert "No stored day has a visit with a reported time" in capsys.readouterr().err


def test_the_figures_follow_the_stored_days_and_count_a_copy_once():
    first = store_reported_day(visits=40)
    assert office.office_times().visits == 40
    history.copy_day(first, "Copy")
    second = store_reported_day(seed=1, visits=50)
    assert (office.office_times().visits, office.office_times().days) == (90, 2)
    done = days.read_day(second).reports[0]
    days.add_reports(second, [replace(done, outcome="refused", corrected_at=1400.0, id="")])
    assert office.office_times().visits == 89
    history.delete_day(second)
    assert office.office_times().visits == 40


def test_the_command_prints_the_table(capsys):
    store_reported_day()
    assert main(["times"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert lines[1].startswith("Traffic factor 1.3 1.8 ")
    assert "Set-up (min) 0 Cannot be told apart 100" in lines
    assert main(["times", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["visit_min"]["real"] == pytest.approx(14, rel=0.01)


def test_adopting_changes_no_stored_day_and_the_next_is_planned_as_it_goes():
    day_id = store_reported_day()
    before, proposal = days.read_day(day_id), adoptable(office.office_times())
    changes = office.changes_for_new_days(before.scenario, proposal)
    assert (changes["traffic"], changes["visit_min"]) == ((1.3, 1.8), (10, 14))
    adoptions.adopt(proposal)
    assert days.read_day(day_id) == before
    assert office.changes_for_new_days(before.scenario, proposal) == {}

    day, plan = sim.town_day(np.random.default_rng(1))
    day = adoptions.with_office_times(day)
    times = modtop.learn_times([(day, plan, sim.driven(day, plan, TRUTH, np.random.default_rng(1)))])
    assert [span.real_min for span in times.spans] == pytest.approx([span.planned_min for span in times.spans])
    assert times.figures["visit_min"].visits == 100


def test_a_factor_is_measured_against_the_estimate_that_tomorrow_will_have():
    day_id = store_reported_day()
    day = days.edit_day(day_id, lambda scenario: replace(scenario, travel=Travel())).scenario
    adoptions.adopt(adoptable(office.office_times()))
    assert adoptions.with_office_times(as_following_day(day)).travel.traffic == 1.8
    assert adoptions.with_office_times(day).travel == Travel()


def test_a_day_takes_the_figures_and_gives_them_back(day):
    day = as_table(day, "osm")
    given = with_learned(day, LEARNED)
    assert [patient.service_min for patient in given.patients] == [25, 14, 14]
    assert (given.setup_min, given.variation) == (3, Variation(visit=0.4))
    assert given.matrix.minutes == pytest.approx(day.matrix.minutes * 1.8 / 1.3, abs=1e-3)
    assert modtop.load(modtop.as_dict(given)).learned == given.learned
    back = with_learned(given, None)
    assert back.matrix.minutes == pytest.approx(day.matrix.minutes, abs=1e-3)
    assert replace(back, matrix=day.matrix) == day


def test_a_file_without_minutes_keeps_its_meaning(day):
    document = modtop.as_dict(with_learned(day, LEARNED))
    del document["patients"][1]["service_min"]
    assert modtop.load(document).patients[1].service_min == 10


def test_an_uploaded_table_gets_no_factor_until_it_is_given_up(day):
    adoptions.adopt(LEARNED)
    given = adoptions.with_office_times(table := as_table(day, "matrix"))
    assert (given.travel, given.matrix, given.setup_min) == (table.travel, table.matrix, 3)
    assert adoptions.with_office_times(with_estimate(given)).travel.traffic == 1.8


def test_what_the_planner_changes_afterwards_stays(day):
    adoptions.adopt(LEARNED)
    edited = with_traffic(adoptions.with_office_times(day), 2.5)
    assert adoptions.with_office_times(history.emptied(edited, "Next")).travel.traffic == 2.5
    adoptions.take_back()
    assert adoptions.with_office_times(edited) == with_traffic(day, 2.5)


def test_taking_back_returns_to_the_adoption_before(day):
    adoptions.adopt(LEARNED)
    first = adoptions.with_office_times(day)
    for _click in range(2):
        adoptions.adopt(replace(LEARNED, figures=replace(FIGURES, visit_min=8.0, leg_variation=0.1)))
    second = adoptions.with_office_times(first)
    assert [patient.service_min for patient in second.patients] == [25, 8, 8]
    adoptions.take_back()
    assert adoptions.with_office_times(second) == first


def test_a_figure_that_is_not_measured_again_is_kept():
    store_reported_day(truth=replace(TRUTH, visit_min=9, visit=0.3), radius_km=0.1)
    figures = adoptable(office.office_times(), LEARNED).figures
    assert (figures.traffic, figures.visit_min) == (1.8, pytest.approx(9, rel=0.2))


def test_a_day_that_the_dashboard_starts_has_the_adopted_figures():
    def script():
        from modtop._planning.during_day.tomorrow import tomorrow
        from modtop._ui.shared import state

        today = state.current()
        state.new_day(tomorrow(today.scenario, today.plan_record.plan, "Tomorrow", 0.0))

    today = store_reported_day(visits=6)
    adoptions.adopt(LEARNED)
    assert not AppTest.from_function(script, default_timeout=60).run().exception
    factors = {day.day_id: days.read_day(day.day_id).scenario.travel.traffic for day in history.list_days()}
    assert factors == {today: 1.3, today + 1: 1.8}


def test_only_a_planner_adopts():
    with acting(Actor("account", "call-taker", "taker-1")), pytest.raises(NotAllowed):
        adoptions.adopt(LEARNED)


def test_lists_and_cleared_cells_get_the_adopted_visit(day, tmp_path, capsys):
    adoptions.adopt(LEARNED)
    listed = tmp_path / "list.csv"
    listed.write_text("id,lat,lon,score,service_min\nA,36.8,10.18,5,\nB,36.81,10.18,5,20\n")
    assert main(["patients", str(listed)]) == 0
    assert [float(line.split(",")[8]) for line in capsys.readouterr().out.splitlines()[1:]] == [14, 20]
    edited = with_edits(adoptions.with_office_times(day), {"P0": {"service_min": None}}, None)
    assert edited.patients[0].service_min == 14


def test_the_note_says_which_variation_is_measured(day):
    given = with_learned(day, LEARNED)
    assert "(visits: 300): 25 % (assumed) for each drive, 40 % (measured) for each visit" in variation_note(given)
    assert "assumed, not measured" in variation_note(replace(given, variation=Variation(visit=0.5)))
