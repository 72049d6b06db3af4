"""The warning against mixing real patients with those of a sample day."""

import streamlit as st

from modtop._i18n import _, number
from modtop._intake.edits.editing import synthetic_count
from modtop._model.scenario import Scenario


def warn_of_synthetic_patients(scenario: Scenario, *, can_replace: bool = False) -> None:
    if count := synthetic_count(scenario):
        message = _("Synthetic patients on this day's list: {count}. Anyone you add is planned together with them.")
        if can_replace:
            message = _("Synthetic patients on this day's list: {count}. Replace the list to be rid of them.")
        st.warning(message.format(count=number(count)))
