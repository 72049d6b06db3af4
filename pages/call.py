"""The Call form page: score a caller and add them to the list; below it, the weights behind the score."""

import streamlit as st

from modtop._i18n import _
from modtop._store.accounts.actor import may
from modtop._ui.call.form import call_form
from modtop._ui.call.triage_weights import triage_weights
from modtop._ui.frame.heading import heading
from modtop._ui.shared import state

day = state.current()
scenario = day.scenario
heading(day, "call")
call_form(scenario)

st.caption(
    _("The default weights and threshold are an example, not clinically validated. A higher score is more urgent.")
)
if not may("plan"):
    st.stop()
weights = st.expander(_("Weights and threshold"), "weights" in st.query_params, key="weights", on_change="rerun")
if weights.open:
    with weights:
        triage_weights(scenario)
