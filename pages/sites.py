"""The Hospitals and fleet page: laboratories and their capacities, depots and their ambulances."""

import streamlit as st

from modtop._i18n import _, comma_list, number
from modtop._ui.frame.heading import heading
from modtop._ui.shared import state
from modtop._ui.shared.text import plain
from modtop._ui.shared.upload.receiving import receive
from modtop._ui.sites.map import site_map
from modtop._ui.sites.tables import add_site_form, shows_hours, site_table, warn_of_hours
from modtop._ui.sites.upload import preview, site_templates

day = state.current()
scenario = day.scenario
heading(day, "sites")
above = st.container()

label = _("Or drop a list of hospitals or depots here")
if upload := receive("sites", label, beside=lambda: site_templates(day)):
    preview(upload, day)
    st.stop()

tables, chart = above.columns([3, 2])
with tables:
    with st.container(horizontal=True, vertical_alignment="center"):
        capacity = number(sum(hospital.capacity for hospital in scenario.hospitals))
        st.markdown(
            _("**Hospitals.** Specimens that their laboratories take: {count}").format(count=capacity), width="stretch"
        )
        with_hours = shows_hours(scenario)
        add_site_form("hospital", _("Add a hospital"))
    site_table(scenario, "hospital", with_hours)
    warn_of_hours(scenario)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(_("**Depots.** Ambulances: {count}").format(count=len(scenario.ambulance_by_id)), width="stretch")
        add_site_form("depot", _("Add a depot"))
    site_table(scenario, "depot")

with chart:
    site_map(scenario)
    if unsure := [site.id for site in (*scenario.hospitals, *scenario.depots) if site.position != "known"]:
        message = _("These positions are assumed or approximate; check them: {ids}")
        st.caption(plain(message.format(ids=comma_list(dict.fromkeys(unsure)))))
