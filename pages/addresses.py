"""Addresses: how well each patient is placed, and the review of doubtful positions."""

from collections import Counter

import streamlit as st

from modtop._geo.geocoding.located import precision_text
from modtop._i18n import _, number
from modtop._intake.edits.review import review_list
from modtop._store.accounts.actor import may
from modtop._ui.addresses import online_search, review
from modtop._ui.frame.heading import heading
from modtop._ui.shared import state
from modtop._ui.shared.patient_groups import only_linked_group
from modtop._ui.shared.tables import table
from modtop._ui.shared.text import unmarked

top = st.container()  # filled once any finished job has saved its work
online_search.progress(state.current())
day = state.current()
with top:
    heading(day, "addresses")
waiting = review_list(day.scenario)

precisions = {p.id: p.precision if day.scenario.is_located(p.place) else "not_found" for p in day.scenario.patients}
counts = Counter(precisions.values()).most_common()
tally = " · ".join(f"{precision_text(precision)} ({number(count)})" for precision, count in counts)
st.caption(_("Patients by the precision of their position: {counts}").format(counts=tally or "0"))

left, right = st.columns([2, 3], gap="medium")
with left:
    if waiting:
        st.warning(_("Positions to review: {count}").format(count=number(len(waiting))))
    else:
        st.success(_("No position awaits review."))
    everyone = st.toggle(_("Show every patient"), key="review_everyone")
    listed = only_linked_group(day.scenario, day.scenario.patients if everyone else waiting)

if listed:
    with left:
        patient = review.choose_patient(listed)
        pins = review.choose_position(day, patient)
    with right:
        review.click_map(day, patient, pins)
    table(
        {
            _("Id"): [unmarked(p.id) for p in listed],
            _("Name"): [unmarked(p.shown_name) for p in listed],
            _("Telephone"): [unmarked(p.phone) for p in listed],
            _("Address"): [unmarked(p.shown_address) for p in listed],
            _("Score"): [p.score for p in listed],
            _("Precision"): [precision_text(precisions[p.id]) for p in listed],
        }
    )

if may("plan"):
    online_search.controls(day)
