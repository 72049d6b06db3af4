"""The preview of an uploaded list of hospitals or depots, and the buttons that take it in."""

from functools import partial

import pandas as pd
import streamlit as st

from modtop._i18n import _
from modtop._intake.columns.layout import Layout
from modtop._intake.edits.editing import with_sites
from modtop._intake.edits.site_editing import AMOUNTS
from modtop._intake.rows.site_list import SITES, SiteList, read_sites
from modtop._intake.templates import site_template
from modtop._intake.values.time_spans import span_text
from modtop._intake.vocabulary import role_label
from modtop._planning.office.addresses import OfficeGeocoder
from modtop._ui.shared import state
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import errors_shown
from modtop._ui.shared.upload.receiving import Upload, cancel_button, findings_table, taken_in, understand
from modtop._ui.shared.upload.templates import template_buttons


def site_templates(day: state.Day) -> None:
    advice = _("One file may hold hospitals, depots or both.")
    template_buttons({"sites": (_("This day's sites"), site_template(day.scenario))}, advice)


def preview(upload: Upload, day: state.Day) -> None:
    read = partial(read_sites, scenario=day.scenario, geocoder=OfficeGeocoder())
    understand(upload, SITES, read, partial(_show, upload, day), (day.day_id, day.revision))


def _show(upload: Upload, day: state.Day, layout: Layout, found: SiteList) -> None:
    message = _("Hospitals read: {hospitals}. Depots read: {depots}. Nothing has changed yet.")
    st.success(message.format(hospitals=len(found.hospitals or ()), depots=len(found.depots or ())))
    replacing = _("Replace the hospitals") if found.hospitals else _("Replace the depots")
    with st.container(horizontal=True):
        label = _("Replace hospitals and depots") if found.hospitals and found.depots else replacing
        replaces = st.button(label, key="replace_sites", type="primary")
        adds = st.button(_("Add to the list"), key="add_sites")
        cancel_button(upload)
    if replaces or adds:
        with errors_shown():
            taken = read_sites(layout, day.scenario, OfficeGeocoder(), add=True) if adds else found
            state.edit_from(day.scenario, with_sites(day.scenario, taken.hospitals, taken.depots, adds))
            taken_in(upload, layout)
            st.rerun()
    if found.findings:
        findings_table(found.findings)
    for column, sites, amount in zip(st.columns(2), (found.hospitals, found.depots), AMOUNTS.values(), strict=True):
        if sites:
            shown = ("id", "name", amount, "lat", "lon")
            frame = pd.DataFrame([[getattr(site, name) for name in shown] for site in sites], columns=shown)
            if sites is found.hospitals and any(hours := [span_text(h.opens, h.closes) for h in found.hospitals]):
                frame.insert(3, "hours", hours)
            with column:
                table(frame, {name: role_label(name) for name in frame})
