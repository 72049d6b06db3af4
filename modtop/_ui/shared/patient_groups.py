"""Links to one group of patients, such as the unplaced, and the filter that they switch on."""

from collections.abc import Sequence

import streamlit as st

from modtop._i18n import _
from modtop._model.scenario import Patient, Scenario
from modtop._planning.why.set_aside import GROUPS, group_text, set_aside
from modtop._ui.shared.text import plain

_PARAMETER = "only"
_OF_POSITIONS = ("unplaced", "doubtful")


def group_link(group: str, count: int) -> None:
    page = "pages/addresses.py" if group in _OF_POSITIONS else "pages/patients.py"
    st.page_link(page, label=plain(group_text(group, count)), query_params={_PARAMETER: group})


def only_linked_group(scenario: Scenario, patients: Sequence[Patient]) -> list[Patient]:
    """Those of `patients` whom the link to this page was about, under a button that shows the others again."""
    group = st.query_params.get(_PARAMETER)
    if group not in GROUPS or not (members := set_aside(scenario).get(group)):
        return list(patients)
    st.button(
        plain(group_text(group, len(members))),
        key="only_group",
        icon=":material/close:",
        icon_position="right",
        help=_("Only these are shown. Click to show the others too."),
        on_click=_show_all,
    )
    names = {patient.id for patient in members}
    return [patient for patient in patients if patient.id in names]


def _show_all() -> None:
    st.query_params.pop(_PARAMETER, None)
