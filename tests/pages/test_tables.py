"""Tables and charts have one owner each, which writes them in the page's language."""

import ast
import json
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from modtop._paths import ROOT
from modtop._planning.rules import with_patient_fields
from modtop._store import days
from modtop._ui.patients import planned_visits
from modtop._ui.patients.columns import layout
from modtop._ui.patients.planned_visits import planned_cells
from modtop._ui.shared.tables import text_width
from tests.days import street_day
from tests.export.plans import planned

OWNERS = {"modtop/_ui/shared/tables.py", "modtop/_ui/shared/charts.py"}


def draws_a_table_or_chart(source):
    """Streamlit's commands are also methods of a column or a container. A scenario's `times.table` is not one."""
    calls = [node.func for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    return any(
        (call.attr in ("dataframe", "data_editor", "table") or call.attr.endswith("_chart"))
        and not ast.unparse(call.value).endswith(("times", "tables"))
        for call in calls
        if isinstance(call, ast.Attribute)
    )


def test_no_other_module_draws_a_table_or_a_chart():
    sources = [ROOT / "app.py", *(ROOT / "pages").rglob("*.py"), *(ROOT / "modtop" / "_ui").rglob("*.py")]
    found = [path for path in sources if draws_a_table_or_chart(path.read_text(encoding="utf-8"))]
    assert {path.relative_to(ROOT).as_posix() for path in found} == OWNERS


def drawn(code):
    def script(code):
        import datetime as dt

        import streamlit as st

        from modtop._i18n import language
        from modtop._ui.shared import charts, tables

        with language.using(code):
            cells = {"name": ["![x](x.png)", None], "score": [1920, None], "lat": [36.8, 36.9]}
            narrow = st.column_config.TextColumn("A header of some length", width=40, pinned=True)
            tables.table(cells | {"when": [dt.datetime(2026, 3, 2, 8)] * 2}, {"name": narrow})
            tables.text_table(["**a**"], [["![x](x.png)"]])
            charts.chart({"mark": "point", "data": {"values": [{"x": 1920}]}}, height=100)

    app = AppTest.from_function(script, args=(code,), default_timeout=120).run()
    assert not app.exception
    return app


def test_a_table_has_whole_headers_blank_gaps_and_the_language_s_numbers_and_dates():
    app = drawn("fr")
    proto = app.dataframe[0].proto
    columns = json.loads(proto.columns)
    assert columns["name"]["width"] >= text_width("A header of some length") and columns["name"]["pinned"]
    formats = [columns[name]["type_config"].get("format") for name in ("score", "lat", "when")]
    assert formats == ["localized", None, "DD/MM/YYYY HH:mm:ss"]
    assert proto.HasField("placeholder") and not proto.placeholder and not proto.column_order
    assert app.table[0].value.to_dict("list") == {r"\*\*a\*\*": [r"\!\[x\]\(x\.png\)"]}


def test_an_arabic_table_runs_right_to_left():
    proto = drawn("ar").dataframe[0].proto
    columns = [json.loads(proto.columns)[name] for name in proto.column_order]
    assert proto.column_order == ["when", "lat", "score", "name"]
    assert {(column["alignment"], column["pinned"]) for column in columns} == {("right", False)}


@pytest.mark.parametrize(("code", "signs"), [("en", ",."), ("fr", "\u202f,"), ("ar", "\u202f,")])
def test_a_chart_writes_numbers_in_the_page_s_language(code, signs):
    numbers = json.loads(drawn(code).get("vega_lite_chart")[0].proto.spec)["config"]["locale"]["number"]
    assert numbers["thousands"] + numbers["decimal"] == signs


def planned_day(with_times=True):
    day, plan = planned(street_day([(5, 50), (10, 40), (15, 30)], tmax=240, service=2), [("D-1", ["P2", "P1"], "H1")])
    if not with_times:
        plan = replace(plan, routes=tuple(replace(route, visits_at_min=None) for route in plan.routes))
    return days.read_day(days.create_day(day, plan))


@pytest.mark.parametrize("with_times", [True, False])
def test_planned_patients_have_their_ambulance_and_time(with_times):
    assert planned_cells(planned_day(with_times)) == {
        "P2": {"ambulance": "D-1", "time": "08:10"},
        "P1": {"ambulance": "D-1", "time": "08:17"},
    }


def test_an_outdated_plan_is_bracketed_and_not_lent_to_another_person_with_the_same_id():
    day = days.edit_day(planned_day().day_id, lambda day: with_patient_fields(day, ["P1"], name="Other", lat=36.7))
    assert planned_cells(day) == {"P2": {"ambulance": "(D-1)", "time": "(08:10)"}}


def test_a_role_that_may_not_see_plans_sees_no_ambulance(monkeypatch):
    day = planned_day()
    monkeypatch.setattr(planned_visits, "may", lambda right: right != "view_plans")
    assert planned_cells(day) == {}


@pytest.mark.parametrize(("letters", "wraps"), [(70, False), (160, True)])
def test_an_address_fits_a_laptop_on_one_line_or_else_wraps(letters, wraps):
    row = dict.fromkeys(("id", "name", "status", "accept", "ambulance", "time", "phone", "note"), "")
    found = layout([row | {"address": "e" * letters, "status": "Doubtful address"}], (), (), ())
    names = list(found.columns)
    assert sum(found.columns[name]["width"] for name in names[: names.index("address") + 1]) < 1300
    assert found.wraps == wraps
    assert found.columns["address"]["width"] * (2 if wraps else 1) >= text_width("e" * letters)
