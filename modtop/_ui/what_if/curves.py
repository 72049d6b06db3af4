"""The tab that draws score and patients against one resource."""

from typing import Any

import streamlit as st

from modtop._i18n import _
from modtop._model.scenario import Scenario
from modtop._planning.what_if.curves import Curve, curve
from modtop._ui.shared import state
from modtop._ui.shared.charts import chart
from modtop._ui.shared.searching import studies
from modtop._ui.shared.searching.margin_costs import margin_table
from modtop._ui.shared.searching.search_setting import setting_button
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import unmarked

Axis = tuple[str, str | None]


def curves_tab(day: state.Day) -> None:
    titles = _titles(day.scenario)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        axis = st.selectbox(_("What to vary"), list(titles), format_func=titles.__getitem__, key="axis", width=476)
        if st.button(_("Draw the curve"), type="primary"):
            studies.start(day, "curve", lambda plan, monitor: curve(day.scenario, plan, *axis, None, monitor))
        setting_button(day)
    found = studies.answer(day, "curve", _("Planning the day for each value…"))
    if found is None:
        return
    if found.quantity == "on_time":
        margin_table(found)
        studies.offer_baseline(day, found.baseline)
        return
    title = titles[found.quantity, found.site]
    scores, patients = st.columns(2)
    with scores:
        chart(_chart(found, title, "score", _("Score")), height=340)
    with patients:
        chart(_chart(found, title, "patients", _("Patients planned")), height=340)
    st.caption(_("The dashed line is today."))
    if len({point.musts_met for point in found.points}) > 1:
        st.info(_("Must-visit patients come first, so the score may dip where one more of them is planned."))
    studies.offer_baseline(day, found.baseline)
    with st.expander(_("As a table")):
        values, points, visits, musts = map(list, zip(*found.points, strict=True))
        columns = {title: values, _("Score"): points, _("Patients planned"): visits}
        table(columns | ({_("Must-visits met"): musts} if len(set(musts)) > 1 else {}))


def _titles(scenario: Scenario) -> dict[Axis, str]:
    titles: dict[Axis, str] = {("tmax_min", None): _("Shift, Tmax (min)")}
    if scenario.depots:
        titles["ambulances", None] = _("Ambulances in all")
    for depot in scenario.depots:
        titles["ambulances", depot.id] = _("Ambulances at {name}").format(name=unmarked(depot.label))
    for hospital in scenario.hospitals:
        titles["capacity", hospital.id] = _("Tests at {name}").format(name=unmarked(hospital.label))
    titles["on_time", None] = _("Safety margin")
    return titles


def _chart(found: Curve, across: str, field: str, title: str) -> dict[str, Any]:
    colour = "#0b6478"
    axis = {"values": [point.value for point in found.points]}
    x = {
        "field": "value",
        "type": "quantitative",
        "title": across,
        "axis": axis,
        "scale": {"zero": False, "nice": False},
    }
    y = {"field": field, "type": "quantitative", "title": title, "scale": {"zero": False}, "axis": {"tickMinStep": 1}}
    return {
        "data": {"values": [point._asdict() for point in found.points]},
        "layer": [
            {
                "mark": {"type": "line", "color": colour, "point": {"color": colour, "size": 60}, "tooltip": True},
                "encoding": {"x": x, "y": y},
            },
            {
                "mark": {"type": "rule", "strokeDash": [4, 4], "color": "#64748b"},
                "encoding": {"x": {"datum": found.today}},
            },
        ],
    }
