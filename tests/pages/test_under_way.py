"""The pages on a day under way, run without a browser."""

import csv
import datetime as dt
import io
import re
from dataclasses import replace
from html import unescape
from zoneinfo import ZoneInfo

import pytest
from streamlit.testing.v1 import AppTest

from modtop._errors import InputError
from modtop._export.day_report_csv import day_report_csv
from modtop._export.formats import KINDS, render
from modtop._export.pdf.day_report import day_report_pdf
from modtop._model.reports import Report
from modtop._paths import ROOT
from modtop._planning.office import live
from modtop._planning.office.progress import report_of, with_progress
from modtop._server.crew import links
from modtop._server.job_queue import QUEUE
from modtop._store import days, history
from modtop._ui.board.selection import Selection
from modtop._ui.shared.searching import plan_search
from tests.days import street_day
from tests.export.plans import planned
from tests.planning.ruled_days import stops

DATE = dt.date(2026, 3, 2)
BROWSER = "b" * 32


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """Sets the city's clock. It starts at 08:20 on the day's date."""

    def set_clock(hour, minute, days_later=0):
        moment = dt.datetime.combine(DATE + dt.timedelta(days_later), dt.time(hour, minute), ZoneInfo("Africa/Tunis"))
        monkeypatch.setattr(live, "city_now", lambda: moment)

    monkeypatch.setenv("MODTOP_LOG_DETAILS", "1")  # or a page would change this process's logging
    monkeypatch.setattr(plan_search, "_needs_tightening", lambda day, record: False)
    set_clock(8, 20)
    return set_clock


def stored(**changes):
    """D-1 ends P1, P2 and P3 at 08:07, 08:14 and 08:21. D-2 ends P4 and P5 at 08:08 and 08:34. P6 is left out."""
    patients = [(5, 50), (10, 40), (15, 30), (6, 20), (30, 20), (200, 10)]
    day = street_day(patients, tmax=240, ambulances=2, hospitals=((20, 9), (25, 9)), service=2)
    routes = [("D-1", ["P1", "P2", "P3"], "H1"), ("D-2", ["P4", "P5"], "H2")]
    return days.create_day(*planned(replace(day, **changes), routes))


def said(day_id, *reports):
    days.add_reports(day_id, [Report(ambulance=a, outcome=what, at=at, patient=who) for a, what, at, who in reports])


def page(name, day_id, **state):
    app = AppTest.from_file(ROOT / "pages" / f"{name}.py", default_timeout=120)
    for key, value in {"shown_day": day_id, "modtop_browser": BROWSER, **state}.items():
        app.session_state[key] = value
    return checked(app.run())


@pytest.fixture(autouse=True)
def links_as_text(monkeypatch):
    """A page that is run alone knows no others to link to."""
    import streamlit as st

    monkeypatch.setattr(st, "page_link", lambda page, label, **options: st.text(label))


def checked(app):
    assert not app.exception, app.exception[0].stack_trace
    return app


def text(app):
    marked = [element.proto.body for element in app.get("html") if "<style" not in element.proto.body]
    plain = [element.value for kind in ("markdown", "caption", "info", "warning", "error") for element in app.get(kind)]
    words = unescape(re.sub(r"<[^>]+>", " ", " ".join(marked))) + " ".join(plain)
    return " ".join(re.sub("[\\\\\u2060\u2068\u2069]", "", words).split())


def click(app, label):
    (button,) = (button for button in app.button if re.sub("[\\\\\u2068\u2069]", "", button.label) == label)
    return checked(button.click().run())


def replanned(app, day_id, label="Re-plan from this time"):
    click(app, label)
    assert QUEUE.find(BROWSER, f"replan_{day_id}").finished.wait(600)
    return checked(app.run())


@pytest.fixture(autouse=True)
def no_job_left():
    yield
    QUEUE.forget(BROWSER, "replan_1")


def test_the_clock_runs_through_midnight_and_the_first_report_dates_the_day(clock):
    day_id = stored(shift_start="22:00")
    clock(1, 30, days_later=1)
    app = page("during_day", day_id)
    assert "Current time 01:30" in text(app) and app.date_input[0].value == DATE
    click(app, "Broken down")
    day = days.read_day(day_id)
    assert [report.at for report in day.reports] == [25 * 60 + 30] and day.scenario.date == DATE
    click(app, "Undo: report “Broken down” for D-1")
    assert not days.read_day(day_id).reports


def test_a_day_of_another_date_says_so(clock):
    day_id = stored(date=DATE + dt.timedelta(1))
    app = page("during_day", day_id)
    assert "dated 3 March 2026, so it has not begun" in text(app)
    assert "This day has not begun" in text(click(app, "Broken down")) and not days.read_day(day_id).reports
    clock(8, 20, days_later=4)
    assert "dated 3 March 2026, so its shifts are over" in text(app.run())
    assert live.following_date(days.read_day(day_id).scenario) == DATE + dt.timedelta(4)
    checked(app.date_input[0].set_value(DATE + dt.timedelta(4)).run())
    assert "This day is dated" not in text(app)


def test_the_button_beside_an_ambulance_enters_only_its_own_visits():
    day_id = stored()
    app = page("during_day", day_id, chosen_crew="D-2")
    click(app, "Enter its due visits as done")
    assert live.live_scenario(days.read_day(day_id)).tested == {"P4"}
    click(app, "Enter every ambulance's due visits as done")
    assert live.live_scenario(days.read_day(day_id)).tested == {"P1", "P2", "P4"}


def test_a_handover_is_entered_moved_taken_back_and_entered_again(clock):
    day_id = stored()
    clock(9, 0)

    def handovers():
        crew = live.live_scenario(days.read_day(day_id)).ambulance_by_id["D-1"].crew
        return [(handover.hospital, handover.at_min) for handover in crew.made_handovers]

    app = click(page("during_day", day_id), "Enter its due visits as done")
    click(app, "Handed over")
    assert handovers() == [("H1", 506)]
    click(click(app, "Take back"), "Handed over")
    assert handovers() == [("H1", 506)]
    checked(app.time_input[-1].set_value(dt.time(9, 5)).run())
    assert "09:05 is after the current time, 09:00." in text(app)
    checked(app.time_input[-1].set_value(dt.time(8, 40)).run())
    assert handovers() == [("H1", 520)]
    click(app, "Take back")
    assert handovers() == []


def test_the_plan_page_warns_only_of_what_is_late_broken_or_new(clock):
    day_id = stored()
    said(day_id, ("D-1", "done", 487, "P1"), ("D-1", "done", 494, "P2"), ("D-2", "done", 488, "P4"))
    app = page("plan", day_id)
    assert "Done: 3 · To do: 2" in text(app) and "out of date" not in text(app)
    assert not app.warning and not any('class="trouble"' in element.proto.body for element in app.get("html"))

    said(day_id, ("D-1", "done", 521, "P3"), ("D-2", "broken_down", 520, None))
    days.edit_day(day_id, lambda day: replace(day, patients=(*day.patients, replace(day.patients[0], id="new"))))
    clock(8, 42)
    shown = text(checked(app.run()))
    assert "D-1: 20 min behind the plan." in shown and "D-2: Broken down. Visits left: 1." in shown
    assert "Not yet in the plan. New callers: 1." in shown


def test_the_smallest_raise_is_offered_and_reports_that_follow_do_not_block_the_proposal(untimed):
    day_id = stored()
    said(day_id, ("D-1", "done", 487, "P1"), ("D-1", "done", 494, "P2"))
    days.edit_day(day_id, lambda day: replace(day, hospitals=tuple(replace(h, capacity=1) for h in day.hospitals)))
    app = replanned(page("during_day", day_id), day_id)
    assert "2 specimens already on board D-1" in text(app)
    replanned(app, day_id, "Raise H1 to 2, and re-plan")
    assert [hospital.capacity for hospital in days.read_day(day_id).scenario.hospitals] == [2, 1]
    assert "bear on this proposal" not in text(app)

    said(day_id, ("D-2", "broken_down", 500, None))
    assert "bear on this proposal: D-2." in text(checked(app.run()))
    click(app, "Accept")
    day = days.read_day(day_id)
    assert stops(day.plan_record.plan)["D-1"] == ["P1", "P2"] and day.scenario.date == DATE
    assert live.live_scenario(day).ambulance_by_id["D-2"].crew.out_of_service


def test_history_and_the_days_report_count_what_was_reported_against_the_first_promise(clock, untimed):
    day_id = stored()
    assert "5 of 6 planned" in page("history", day_id).selectbox[0].options[0]
    said(day_id, ("D-1", "done", 497, "P1"), ("D-2", "absent", 486, "P4"))
    click(replanned(page("during_day", day_id), day_id), "Accept")
    said(day_id, ("D-1", "done", 510, "P2"), ("D-1", "refused", 515, "P3"))

    shown = text(page("history", day_id))
    assert "Done 2 Absent 1 Refused 1 Not reported 1 Not planned 1 Carried over 4" in shown
    assert "2, of which 1 ended 15 min late" in shown
    assert "Carried over 4" in text(page("during_day", day_id, day_tab="End of the day"))
    assert len(page("during_day", day_id, day_tab="Reports").dataframe[0].value) == 4
    report = report_of(days.read_day(day_id))
    rows = csv.DictReader(io.StringIO(day_report_csv(report).decode("utf-8-sig")))
    keys = "date", "outcome", "planned_at", "reported_at", "delay_min", "carried_over"
    assert [tuple(row[key] for key in keys) for row in rows][:4] == [
        ("2026-03-02", "done", "08:07", "08:17", "10", "no"),
        ("2026-03-02", "done", "08:14", "08:30", "16", "no"),
        ("2026-03-02", "refused", "08:21", "08:35", "", "yes"),
        ("2026-03-02", "absent", "08:08", "08:06", "", "yes"),
    ]
    assert day_report_pdf(report).startswith(b"%PDF")


def test_a_crew_that_has_not_confirmed_its_new_route_is_named(untimed):
    day_id = stored()
    links.set_phones_address("https://crews.example.org")
    links.issue_links(day_id)
    said(day_id, ("D-1", "done", 487, "P1"), ("D-1", "broken_down", 490, None))
    assert "confirmed" not in text(page("plan", day_id))
    app = click(replanned(page("during_day", day_id), day_id), "Accept")
    for shown in (app, page("plan", day_id)):
        assert "New plan not yet confirmed by: D-1, D-2." in text(shown)


def test_files_made_under_way_send_nobody_to_a_stop_already_made():
    day_id = stored()
    said(day_id, ("D-1", "done", 487, "P1"), ("D-2", "done", 500, "P3"), ("D-2", "absent", 486, "P4"))
    day = days.edit_day(day_id, lambda day: replace(day, date=DATE, tmax_min=200))
    scenario, plan = with_progress(day, day.plan_scenario, day.plan_record.plan)
    files = {kind: render(kind, scenario, plan) for kind in KINDS}
    rows = list(csv.DictReader(io.StringIO(files["csv"].decode("utf-8-sig"))))
    assert [(row["ambulance"], row["patient"], row["status"]) for row in rows if row["ambulance"]] == [
        *(("D-1", "P1", "done"), ("D-1", "P2", "planned")),
        *(("D-2", "P3", "done"), ("D-2", "P5", "planned")),
    ]
    assert {row["date"] for row in rows} == {"2026-03-02"} and b"2 March 2026" in files["gpx"]


def test_nothing_but_a_replan_replaces_the_crews_plan():
    day_id = stored()
    first = days.read_day(day_id)
    other = planned(first.scenario, [("D-1", ["P1"], "H1")])[1]
    before = days.edit_day_and_plan(day_id, lambda day: (day.scenario, other), BROWSER)
    said(day_id, ("D-1", "done", 487, "P1"))
    for replacement in (
        lambda: days.save_plan(before, first.plan_record.plan),  # a search that began before the report
        lambda: history.choose_plan(first.plan_record.plan_id),
        lambda: history.delete_plan(before.plan_record.plan_id),
        lambda: days.undo_edit(day_id, BROWSER),
    ):
        with pytest.raises(InputError):
            replacement()

    tested = page("plan", day_id, board_selection=Selection(day_id, "patient", "P1"))
    assert "Tested" in text(tested) and "Move" not in [button.label for button in tested.button]
    click(page("plan", day_id, board_selection=Selection(day_id, "patient", "P5", "move"), move_to="D-2"), "Move")
    day = days.read_day(day_id)
    assert day.scenario.patient_by_id["P5"].ambulance == "D-2" and day.plan_record == before.plan_record


def test_a_what_if_answer_under_way_changes_the_day_and_leaves_the_plan_to_a_replan():
    def adopting(day, scenario, plan):
        from modtop._ui.shared.searching import studies

        studies.adopt(day, scenario, plan)

    day = days.read_day(stored())
    said(day.day_id, ("D-1", "done", 487, "P1"))
    assert "leave those reports out" in text(page("what_if", day.day_id))
    app = AppTest.from_function(
        adopting, args=(day, *planned(replace(day.scenario, tmax_min=500), [("D-1", ["P6"], "H1")]))
    )
    app.session_state["shown_day"] = day.day_id
    checked(app.run())
    after = days.read_day(day.day_id)
    assert after.scenario.tmax_min == 500 and after.plan_record == day.plan_record
