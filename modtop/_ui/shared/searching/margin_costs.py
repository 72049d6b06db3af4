"""On request: a small table of what each safety margin costs in points."""

from dataclasses import replace

import streamlit as st

from modtop._i18n import _, number
from modtop._planning.day_rules import with_dispatch_defaults
from modtop._planning.what_if.changes import margin_text
from modtop._planning.what_if.comparison import signed
from modtop._planning.what_if.curves import Curve
from modtop._planning.what_if.margin import margin_costs
from modtop._server import kernels
from modtop._ui.shared import state
from modtop._ui.shared.searching import jobs
from modtop._ui.shared.searching.search_setting import algorithm_note, with_setting
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import errors_shown


def margin_costs_section(day: state.Day) -> None:
    """Draws the button, then the progress or the table. It needs no plan, and outlives the choice of another margin."""
    name, about = f"margin_costs_{day.day_id}", replace(day.scenario, on_time=None)
    if st.button(_("What does the margin cost?"), key="margin_costs", icon=":material/balance:"):
        plan = day.plan_record.plan if day.plan_record else None
        needs = kernels.needed(about) | kernels.needed(with_dispatch_defaults(about))  # without a margin, and with
        work = with_setting(day, lambda monitor: margin_costs(day.scenario, plan, monitor))
        jobs.start(name, work, about=about, needs=needs)
    job = jobs.watch(name, _("Planning the day with each margin…"))
    if job is None or job.about != about:
        return
    algorithm_note(day)
    with errors_shown():
        if found := job.result():
            margin_table(found)
    if job.monitor.stop.is_set():
        st.caption(_("Stopped early: this answer is rough, and may be incomplete."))


def margin_table(found: Curve) -> None:
    points, boldest = found.points, found.points[0]
    columns: dict[str, list] = {
        _("Safety margin"): [margin_text(point.value) for point in points],
        _("Score"): [point.score for point in points],
        _("Difference"): [_difference(point.score, boldest.score) for point in points],
        _("Patients planned"): [point.patients for point in points],
    }
    if len({point.musts_met for point in points}) > 1:
        columns[_("Must-visits met")] = [point.musts_met for point in points]
    table(columns)
    st.caption(_("The best plans found in a short search, under the day's variation."))


def _difference(score: float, most: float) -> str:
    if not (points := round(score - most, 6)) or not most:
        return ""
    return _("{points} ({share} %)").format(points=signed(points), share=number(100 * abs(points) / most, 1))
