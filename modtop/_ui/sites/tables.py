"""Hospitals and depots as tables, and the form that adds one."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from modtop._i18n import N_, _, is_right_to_left
from modtop._intake.edits.site_editing import (
    AMOUNTS,
    position_of,
    sites_of,
    with_new_site,
    with_site_edits,
    without_site,
)
from modtop._intake.faults import cause_text
from modtop._intake.values.time_spans import span_text
from modtop._intake.vocabulary import role_label
from modtop._model.scenario import Scenario, Site
from modtop._planning.office.addresses import OfficeGeocoder
from modtop._store.accounts.actor import may
from modtop._ui.shared import state
from modtop._ui.shared.editing.grid import grid
from modtop._ui.shared.text import errors_shown, isolated, plain

_TRUST = {"known": N_("Known"), "approximate": N_("Approximate"), "assumed": N_("Assumed")}


def shows_hours(scenario: Scenario) -> bool:
    """Whether the hospitals' table has a column of hours. A day without any gets a switch for it."""
    is_used = any((hospital.opens, hospital.closes) != (None, None) for hospital in scenario.hospitals)
    return is_used or st.toggle(role_label("hours"), key="show_hours")


def warn_of_hours(scenario: Scenario) -> None:
    for hospital in scenario.hospitals:
        if scenario.hours(hospital).is_empty:
            cause = cause_text("ends_before_start", span_text(hospital.opens, hospital.closes))
            st.warning(plain(_("{field}: {cause}").format(field=isolated(hospital.label), cause=cause)))


def site_table(scenario: Scenario, kind: str, with_hours: bool = False) -> None:
    amount, config = AMOUNTS[kind], st.column_config
    sites: Sequence[Site] = sites_of(scenario, kind)
    trust: dict[Any, str] = {name: _(label) for name, label in _TRUST.items()}
    columns: dict[str, Any] = {
        "id": config.TextColumn(role_label("id"), width=50, required=True),
        "name": config.TextColumn(role_label("name"), width=165 if with_hours else _name_width()),
        amount: config.NumberColumn(role_label(amount), width=125 if with_hours else 140, step=1),
        "hours": config.TextColumn(role_label("hours"), width=105, help=_hours_hint()),
        "lat": config.NumberColumn(role_label("lat"), width=75),
        "lon": config.NumberColumn(role_label("lon"), width=80),
        "position": config.SelectboxColumn(
            _("Position"), width=105, options=list(trust), format_func=trust.__getitem__, required=True
        ),
    }
    stored = [name for name in columns if name != "hours"]
    rows = [
        {name: getattr(site, name) for name in stored} | {"name": site.shown_name, "remove": ":material/delete:"}
        for site in sites
    ]
    if with_hours:
        rows = [row | {"hours": span_text(h.opens, h.closes)} for row, h in zip(rows, scenario.hospitals, strict=True)]
    else:
        del columns["hours"]
    edit, remove = partial(with_site_edits, kind=kind), partial(without_site, kind=kind)
    grid(f"{kind}_grid", scenario, rows, columns | {"remove": 40}, edit, {"remove": remove}, most_rows=7)


def _hours_hint() -> str:
    return _("When specimens are handed over, such as “8h-14h”. Empty means always open.")


def add_site_form(kind: str, title: str) -> None:
    if not may("plan"):
        return
    serial = st.session_state.get("sites_added", 0)
    with st.popover(title, key=f"add_{kind}_{serial}"), st.form(f"new_{kind}_{serial}", border=False, width=340):
        key = f"new_{kind}_{serial}"
        name = st.text_input(role_label("name"), key=f"{key}_name")
        amount = st.number_input(role_label(AMOUNTS[kind]), 0, 10**6, 1 if kind == "depot" else 10, key=f"{key}_amount")
        where = st.text_input(_("Address, coordinates or map link"), key=f"{key}_where")
        hours = st.text_input(role_label("hours"), key=f"{key}_hours", help=_hours_hint()) if kind == "hospital" else ""
        if st.form_submit_button(_("Add"), key=f"{key}_add"):
            with errors_shown():
                point, trust = position_of(where, OfficeGeocoder())
                state.edit(lambda latest: with_new_site(latest, kind, point, name.strip(), amount, trust, hours))
                st.session_state["sites_added"] = serial + 1
                st.rerun()


def _name_width() -> int:
    """Arabic names are shorter and Arabic headers longer; the last column, with the bin, must stay in sight."""
    return 185 if is_right_to_left() else 215
