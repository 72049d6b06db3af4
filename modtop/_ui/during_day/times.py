"""The tab that shows planned against real times, from all the office's reports, and adopts them."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from modtop._errors import InputError
from modtop._export.learned_times import basis_sentence, figure_text, figure_title, times_notes, times_table
from modtop._i18n import _, number
from modtop._model.learned import Learned
from modtop._model.scenario import Scenario
from modtop._planning.learning.adoption import adoptable
from modtop._planning.learning.estimates import LearnedTimes, Span
from modtop._planning.office import adoptions
from modtop._planning.office import learned as office
from modtop._planning.rules import checked
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.charts import chart
from modtop._ui.shared.editing.edits import save
from modtop._ui.shared.tables import text_table
from modtop._ui.shared.text import errors_shown, plain

_MOST_POINTS = 600  # the latest; more would hide each other


def has_times() -> bool:
    """Whether the tab has anything to show. It does not depend on the open day."""
    return office.has_reports() or adoptions.adopted() is not None


def times_tab(day: state.Day) -> None:
    times, adopted = office.office_times(), adoptions.adopted()
    figures, dots = st.columns([3, 2], gap="large")
    with figures:
        if times:
            _table(times)
        if times and may("administer"):
            _offer(day, adoptable(times, adopted), adopted)
        if adopted:
            _in_force(adopted)
        if may("plan") and adoptions.lacks_office_times(day.scenario):
            _offer_for_open_day(day)
    if times and times.spans:
        with dots:
            chart(_chart(times.spans[-_MOST_POINTS:]), height=340)
        dots.caption(
            _("Each dot is the time from one report to the next. Above the line, it took longer than planned.")
        )


def _table(times: LearnedTimes) -> None:
    titles, *rows = times_table(times)
    text_table(titles, rows)
    st.caption(plain(" ".join([basis_sentence(times), *times_notes(times)])))


def _offer(day: state.Day, proposal: Learned | None, adopted: Learned | None) -> None:
    if proposal is None:
        return
    changes = office.changes_for_new_days(day.scenario, proposal)
    if not changes and adopted:
        return
    line = _("{setting}: from {old} to {new}")
    lines = [
        line.format(setting=figure_title(name), old=figure_text(name, old), new=figure_text(name, new))
        for name, (old, new) in changes.items()
    ]
    with st.container(border=True):
        st.write(_("Adopting changes tomorrow, every new day, and this day if it has no plan yet."))
        st.markdown("\n".join(f"- {plain(line)}" for line in lines))
        if "visit_min" in changes:
            text = _(
                "The new visit minutes go to patients who are at {old} min, and to lists and callers that give none."
            )
            st.caption(plain(text.format(old=figure_text("visit_min", changes["visit_min"][0]))))
        # The button holds the figures that were shown, whatever reports arrive before the click.
        change = partial(adoptions.adopt, proposal)
        st.button(
            _("Adopt these figures"), key="adopt_times", icon=":material/check:", on_click=_change, args=(change,)
        )


def _in_force(adopted: Learned) -> None:
    values = [(name, value) for name, value in vars(adopted.figures).items() if value is not None]
    listed = " · ".join(f"{figure_title(name)} {figure_text(name, value)}" for name, value in values)
    text = _("New days use adopted figures. Visits behind them: {visits}.").format(visits=number(adopted.visits))
    st.success(f"{plain(text)}  \n{plain(listed)}")
    if may("administer"):
        label = _("Take back this adoption")
        st.button(label, key="take_back_times", icon=":material/undo:", on_click=_change, args=(adoptions.take_back,))


def _offer_for_open_day(day: state.Day) -> None:
    if day.is_under_way:
        st.caption(_("This day is under way, so it keeps the times with which it was planned."))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(_("Give this day the same times as new days"), key="times_for_day", on_click=_update_day)
        if day.plan_record:
            st.caption(_("You will then need to optimize it again."))


def _change(change: Callable[[], None]) -> None:
    with errors_shown():
        change()
        if state.current().plan_record is None:
            _update_day()


def _update_day() -> None:
    save(_updated)


def _updated(day: state.Day) -> tuple[Scenario, None]:
    if day.is_under_way:  # a first report may have come in since the page was drawn
        raise InputError(_("This day is under way, so it keeps the times with which it was planned."))
    return checked(adoptions.with_office_times(day.scenario)), None


def _chart(spans: Sequence[Span]) -> dict[str, Any]:
    most = max(max(span) for span in spans) * 1.03
    x, y = (
        {"field": field, "type": "quantitative", "title": title, "scale": {"domain": [0, most], "nice": False}}
        for field, title in (("planned", _("Planned (min)")), ("real", _("Real (min)")))
    )
    dots = [{"planned": round(span.planned_min, 1), "real": round(span.real_min, 1)} for span in spans]
    return {
        "encoding": {"x": x, "y": y},
        "layer": [
            {
                "data": {"values": dots},
                "mark": {
                    "type": "circle",
                    "color": "#0b6478",
                    "opacity": 0.45,
                    "size": 28,
                    "tooltip": True,
                    "clip": True,
                },
            },
            {
                "data": {"values": [{"planned": minutes, "real": minutes} for minutes in (0, most)]},
                "mark": {"type": "line", "color": "#64748b", "strokeDash": [4, 4]},
            },
        ],
    }
